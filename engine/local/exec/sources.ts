import { BIGINT } from "../../core/plan/types";
import { toLong } from "../../core/plan/values";
import { batchOf, numberVector, vectorOf } from "../../core/vectors/build";
import { sliceBatch } from "../../core/vectors/take";
import type { Batch, Vector } from "../../core/vectors/vector";
import type { Batches, NodeOf, Run } from "./run";
import type { Skips } from "./skips";

export function scan({ table, output, filters }: NodeOf<"scan">, run: Run, skips: Skips): Batches {
  const context = { signal: run.signal, report: run.report, onSkip: skips.add };
  return recut(table.scan({ columns: output.map(({ name }) => name), filters }, context), run);
}

export function kernelRows({ closure }: NodeOf<"kernelRows">, run: Run): Batches {
  return recut(run.closures.rows(closure, run.settings), run);
}

export async function* recut(batches: Batches | Iterable<Batch>, { batchRows }: Run): Batches {
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; start += batchRows) yield sliceBatch(batch, start, start + batchRows);
  }
}

export async function* local({ output, rows }: NodeOf<"local">, { batchRows }: Run): Batches {
  for (let start = 0; start < rows.length; start += batchRows)
    yield batchOf(output, rows.slice(start, start + batchRows));
}

export async function* range(node: NodeOf<"range">, { batchRows }: Run): Batches {
  const [start, end, step] = [node.start, node.end, node.step].map(BigInt);
  const count = (end - start + step + (step > 0n ? -1n : 1n)) / step;
  for (let done = 0n; done < count; done += BigInt(batchRows)) {
    const length = Math.min(batchRows, Number(count - done));
    yield { length, columns: node.output.map(() => progression(start + done * step, step, length)) };
  }
}

function progression(first: bigint, step: bigint, length: number): Vector {
  const span = step * BigInt(length);
  if ([first, span, first + span].some((value) => typeof toLong(value) === "bigint")) {
    return vectorOf(
      BIGINT,
      Array.from({ length }, (_, i) => toLong(first + step * BigInt(i))),
    );
  }
  const values = new Float64Array(length);
  for (let i = 0, from = Number(first), by = Number(step); i < length; i++) values[i] = from + i * by;
  return numberVector(values);
}
