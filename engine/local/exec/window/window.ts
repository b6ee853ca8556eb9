import type { Typed } from "../../../core/plan/typed";
import type { DataType } from "../../../core/plan/types";
import { constantVector } from "../../../core/vectors/build";
import { concatSteps } from "../../../core/vectors/concat";
import { KeyTable } from "../../../core/vectors/keys/key-table";
import { inSteps, type Steps } from "../../../core/vectors/steps";
import { slice, take } from "../../../core/vectors/take";
import { BATCH_ROWS, type Batch, type Vector } from "../../../core/vectors/vector";
import { findFunction } from "../../../language/functions/registry";
import type { Runs, WindowRows } from "../../../language/functions/window/rows";
import type { WindowCall } from "../../analyzer/node";
import { groupCallOf, inputsOfCall } from "../aggregate";
import { RowBuffer } from "../row-buffer";
import type { Batches, NodeOf, Run } from "../run";
import { orderBy, type Word } from "../sort/radix";
import { sortingBytes } from "../sort/sort";
import { wordOf, wordsOf } from "../sort/words";
import { recut } from "../sources";
import { WideRows } from "../wide-rows";
import { aggregateFrames } from "./aggregate-frames";
import { breaksIn, framesOf, NEW_PARTITION, NEW_PEERS, rangeBounds, runsBetween } from "./frames";

/** Roughly, for each row of the partitions in hand: their runs, and one call's state and result. */
const CALL_BYTES = 64;

/** Sorts all rows by partition and order, then works on a batch's worth of whole partitions at a time. */
export async function* window(node: NodeOf<"window">, input: Batches, run: Run): Batches {
  const wide = new WideRows(node.input.output, run);
  const partitionColumns = node.partitionBy.map((expr) => wide.include(expr));
  const orderColumns = node.orderBy.map(({ expr }) => wide.include(expr));
  const calls = node.calls.map((call) => compileCall(call, node, wide, run));
  const reservation = run.reserve("window");
  const buffer = new RowBuffer(wide.types, reservation, sortingBytes(1 + orderColumns.length));
  for await (const batch of input) buffer.add(await wide.widen(batch));

  const heldBytes = buffer.byteLength;
  const all = await run.perform(buffer.drain());
  const partition = await run.perform(partitionWord(node.partitionBy, partitionColumns, all));
  const words = [partition];
  for (const [i, key] of node.orderBy.entries()) {
    words.push(...(await run.perform(wordsOf(all.columns[orderColumns[i]], key))));
  }
  const order = await run.perform(orderBy(words, all.length));

  for (let start = 0, end = 0; start < order.length; start = end) {
    end = partitionEnd(order, partition.values, Math.min(order.length, start + run.batchRows) - 1);
    reservation.resize(heldBytes + (end - start) * CALL_BYTES);
    const rows = order.subarray(start, end);
    const columns: Vector[] = [];
    for (const [i, type] of wide.types.entries())
      columns.push(await run.perform(takeSteps(type, all.columns[i], rows)));
    const breaks = await run.perform(breaksIn(words, rows));
    const partitions = lazy(() => runsBetween(breaks, NEW_PARTITION));
    const peers = lazy(() => runsBetween(breaks, NEW_PEERS));
    const output = columns.slice(0, node.input.output.length);
    for (const call of calls) output.push(await call({ length: rows.length, columns }, partitions, peers));
    yield* recut([{ length: rows.length, columns: output }], run);
  }
  reservation.release();
}

/** A partition may be all the rows there are, and taking those at once would keep a Stop waiting. */
function* takeSteps(type: DataType, column: Vector, rows: Uint32Array): Steps<Vector> {
  if (rows.length <= 16 * BATCH_ROWS) return take(column, rows);
  const parts: Vector[] = [];
  yield* inSteps(rows.length, (start, end) => parts.push(take(column, rows.subarray(start, end))));
  return yield* concatSteps(type, parts);
}

function lazy(make: () => Runs): () => Runs {
  let runs: Runs | undefined;
  return () => (runs ??= make());
}

/** Partitions need to be together but not in order, so their keys are only numbered. */
function* partitionWord(keys: readonly Typed[], indexes: readonly number[], all: Batch): Steps<Word> {
  const table = new KeyTable(keys.map(({ type }) => type));
  const ids = new Uint32Array(all.length);
  yield* inSteps(all.length, (start, end) => {
    const columns = indexes.map((index) => slice(all.columns[index], start, end));
    ids.set(table.ids(columns, end - start), start);
  });
  return wordOf(ids, table.size - 1);
}

/** Where, in `order`, the partition that holds the place `inside` ends. */
function partitionEnd(order: Uint32Array, ids: Uint32Array, inside: number): number {
  let [low, high] = [inside + 1, order.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ids[order[middle]] === ids[order[inside]]) low = middle + 1;
    else high = middle;
  }
  return low;
}

function compileCall(call: WindowCall, node: NodeOf<"window">, wide: WideRows, run: Run) {
  const reader = (expr: Typed): ((batch: Batch) => Vector) => {
    if (expr.kind === "literal") return ({ length }) => constantVector(expr.value, length);
    const index = wide.include(expr);
    return ({ columns }) => columns[index];
  };
  const args = inputsOfCall(call).map(reader);
  const filter = call.filter && reader(call.filter);
  const bounds = rangeBounds(call.frame, node.orderBy, run.settings, reader);
  const entry = findFunction(call.name);

  return async (batch: Batch, partitions: () => Runs, peers: () => Runs): Promise<Vector> => {
    const frames = lazy(() => framesOf(call.frame, rows, (side) => bounds[side](batch, rows)));
    const rows: WindowRows = {
      length: batch.length,
      get partitions() {
        return partitions();
      },
      get peers() {
        return peers();
      },
      get frames() {
        return frames();
      },
    };
    const vectors = args.map((read) => read(batch));
    await run.checkpoint();
    if (entry?.kind === "window") return entry.compute(rows, vectors, groupCallOf(call, run.settings));
    return run.perform(aggregateFrames(call, rows, vectors, filter?.(batch), run));
  };
}
