import { ref } from "../../core/plan/typed";
import type { Batch } from "../../core/vectors/vector";
import type { Node } from "../analyzer/node";
import { optimize } from "../optimizer/optimize";
import type { CachedTable } from "./cached-table";
import { indexIn, pick } from "./evaluate/layout";
import type { Batches, NodeOf, Run } from "./run";
import { recut } from "./sources";

const PROGRESS_MILLISECONDS = 100;

/** Gives the rows of a cache, filling it first if need be. `start` runs a node as this operator's input. */
export async function* cachedScan(node: NodeOf<"cache">, start: (input: Node) => Batches, run: Run): Batches {
  const { input, key, output } = node;
  const table = await run.shared.caches.open(key, input.output, () => start(input), run);
  if (!table) {
    yield* start(optimize({ kind: "project", input, exprs: output.map(ref), output }, run.settings));
    return;
  }
  const indexes = output.map(({ id }) => indexIn(input.output, id));
  for (const [i, { id }] of output.entries())
    if (run.keyColumns.has(id)) await table.mergeDictionaries(indexes[i], run);
  for await (const batch of recut(withProgress(table, run), run)) yield pick(batch, indexes);
}

function* withProgress({ batches, rows }: CachedTable, run: Run): Iterable<Batch> {
  const report = (done: number) =>
    run.report({ kind: "progress", label: "Cached table", unit: "rows", done, total: rows });
  let done = 0;
  let next = performance.now() + PROGRESS_MILLISECONDS;
  for (const batch of batches) {
    yield batch;
    done += batch.length;
    if (done < rows && performance.now() < next) continue;
    report(done);
    next = performance.now() + PROGRESS_MILLISECONDS;
  }
}
