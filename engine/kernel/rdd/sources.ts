import { column, project } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { readAhead } from "../../core/ports/read-ahead";
import { sliceBatch } from "../../core/vectors/take";
import { TextDictionary } from "../../core/vectors/text-dictionary";
import { type Batch, type Vector, valuesOf } from "../../core/vectors/vector";
import { runProcedures } from "../api/session/procedures";
import { rowMaker } from "../api/values/to-js";
import { type Chunk, endPartition, feed, feedPartition, type Producer, type Run, type Sink } from "./run";

/** About the size of one of Spark's splits, so that `mapPartitions` never holds a whole large file. */
const PARTITION_ROWS = 200_000;

/** Records are made this many at a time, so that they die young, which costs the garbage collector least. */
const CHUNK_ROWS = 1024;
const LINES_PER_DECODE = 64;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function textLines(paths: readonly string[]): Producer<string> {
  const read: Plan = { kind: "read", format: "text", paths, options: {} };
  const plan = project(read, ["value", "_file", "_line"].map(column));
  return async (sink, run) => {
    const { batches } = await run.session.backend.execute({ plan, settings: run.settings }, run.job);
    await feedBatches(
      // In a browser, the next batch then crosses from the engine while the user's functions run on this one.
      readAhead(batches, 2),
      ({ columns }) => ({
        items: decodeLines(columns[0]),
        origins: { files: valuesOf(columns[1]), lines: valuesOf(columns[2]) },
      }),
      sink,
      run,
    );
  };
}

/**
 * One call of the decoder for a few lines is much quicker than one for each. It is only a few, since a line that the
 * user keeps also keeps those that were decoded with it.
 */
function decodeLines(vector: Vector): string[] {
  if (vector.encoding !== "coded" || !(vector.dictionary instanceof TextDictionary))
    return valuesOf(vector) as string[];
  const { codes, dictionary } = vector;
  const { bytes, offsets } = dictionary;
  const lines: string[] = [];
  for (let row = 0; row < codes.length; ) {
    let end = row + 1;
    while (end < codes.length && end - row < LINES_PER_DECODE && codes[end] === codes[end - 1] + 1) end++;
    const [from, to] = [offsets[codes[row]], offsets[codes[end - 1] + 1]];
    const text = decoder.decode(bytes.subarray(from, to));
    // Offsets into the bytes are those into the text only when each character is one byte.
    const isAscii = text.length === to - from;
    for (; row < end; row++) {
      const code = codes[row];
      lines.push(
        isAscii ? text.slice(offsets[code] - from, offsets[code + 1] - from) : (dictionary.get(code) as string),
      );
    }
  }
  return lines;
}

export function frameRows<T>(plan: Plan): Producer<T> {
  return async (sink, run) => {
    const { backend } = run.session;
    const query = await runProcedures(run.session.query(plan, run.settings), backend, run.job);
    const { schema, batches } = await backend.execute(query, run.job);
    const objectsOf = rowMaker(schema);
    await feedBatches(batches, (batch) => ({ items: objectsOf(batch) as T[] }), sink, run);
  };
}

/** Each file starts a partition of its own. */
async function feedBatches<T>(
  batches: AsyncIterable<Batch>,
  chunkOf: (batch: Batch) => Chunk<T>,
  sink: Sink<T>,
  run: Run,
) {
  let [file, rows]: [unknown, number] = [undefined, 0];
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; start += CHUNK_ROWS) {
      const chunk = chunkOf(sliceBatch(batch, start, start + CHUNK_ROWS));
      if (rows >= PARTITION_ROWS || (rows > 0 && chunk.origins?.files[0] !== file)) {
        endPartition(run);
        rows = 0;
      }
      [file, rows] = [chunk.origins?.files[0], rows + chunk.items.length];
      await feed(chunk, sink, run);
      if (run.cursor.done) return;
    }
  }
  endPartition(run);
}

/** Cuts a list into partitions where Spark would. */
export function slices<T>(items: readonly T[], count: number): Producer<T> {
  const cut = (index: number) => Math.floor((index * items.length) / count);
  return async (sink, run) => {
    for (let index = 0; index < count && !run.cursor.done; index++) {
      await feedPartition(items.slice(cut(index), cut(index + 1)), sink, run);
    }
  };
}

export function numbers(start: number, count: number, step: number): Producer<number> {
  return async (sink, run) => {
    for (let done = 0; done < count && !run.cursor.done; done += PARTITION_ROWS) {
      const length = Math.min(PARTITION_ROWS, count - done);
      await feedPartition(
        Array.from({ length }, (_, index) => start + (done + index) * step),
        sink,
        run,
      );
    }
  };
}
