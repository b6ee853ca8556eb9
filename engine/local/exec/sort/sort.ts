import type { SortKey } from "../../../core/plan/expr";
import type { Typed } from "../../../core/plan/typed";
import { nullsOf } from "../../../core/vectors/flat";
import { NUMBER, Slots } from "../../../core/vectors/slots";
import type { Steps } from "../../../core/vectors/steps";
import { sliceBatch, takeBatch } from "../../../core/vectors/take";
import type { Batch, Vector } from "../../../core/vectors/vector";
import { withOwnText } from "../compact";
import { RowBuffer } from "../row-buffer";
import type { Batches, NodeOf, Run } from "../run";
import { WideRows } from "../wide-rows";
import { orderBy, type Word } from "./radix";
import { wordsOf } from "./words";

/** For each row: the four arrays of a radix sort, and for each key its words. */
export const sortingBytes = (keyCount: number) => 16 + 8 * keyCount;

/** A top-k sorts its candidates again, and drops the losers, once it has this many more than it needs. */
const SPARE_CANDIDATES = 1024;

/** `offset` leaves out that many of the first rows, which saves putting their columns in order. */
export async function* sort(node: NodeOf<"sort">, input: Batches, run: Run, offset = 0): Batches {
  const { keys, limit = Number.POSITIVE_INFINITY } = node;
  if (limit === 0) return;
  const wide = new WideRows(node.input.output, run);
  const keyIndexes = keys.map(({ expr }) => wide.include(expr));
  const reservation = run.reserve("sort");
  const buffer = new RowBuffer(wide.types, reservation, sortingBytes(keys.length));

  function* sorted(): Steps<{ all: Batch; order: Uint32Array }> {
    const all = yield* buffer.drain();
    const words: Word[] = [];
    for (const [i, key] of keys.entries()) words.push(...(yield* wordsOf(all.columns[keyIndexes[i]], key)));
    const order = yield* orderBy(words, all.length);
    return { all, order: order.subarray(0, Math.min(limit, order.length)) };
  }

  const spare = Math.max(limit, Math.min(SPARE_CANDIDATES, run.batchRows));
  let bar: Bar | undefined;
  for await (const batch of input) {
    const rows = await wide.widen(batch);
    // Until there is a bar, a top-k takes in only enough rows to set one.
    for (let start = 0, end = 0; start < rows.length; start = end) {
      end = bar ? rows.length : start + limit + spare;
      const piece = sliceBatch(rows, start, end);
      const candidates = bar ? takeBatch(piece, bar.contenders(piece.columns[keyIndexes[0]])) : piece;
      if (candidates.length > 0) buffer.add(node.limit === undefined ? candidates : withOwnText(candidates));
      if (buffer.length < limit + spare || keys.length === 0) continue;
      const { all, order } = await run.perform(sorted());
      buffer.add(takeBatch(all, order));
      bar = new Bar(keys[0], all.columns[keyIndexes[0]], order[limit - 1], keys.length > 1);
    }
  }

  const { all, order } = await run.perform(sorted());
  const output = { length: all.length, columns: all.columns.slice(0, node.input.output.length) };
  for (let start = offset; start < order.length; start += run.batchRows) {
    yield takeBatch(output, order.subarray(start, start + run.batchRows));
  }
  reservation.release();
}

/** The first key of the last row that a top-k keeps so far. A row that sorts after it has no chance. */
class Bar {
  private readonly value: Slots;

  /** With `tiesContend`, there are further keys that may settle a tie in a later row's favour. */
  constructor(
    private readonly key: SortKey<Typed>,
    column: Vector,
    row: number,
    private readonly tiesContend: boolean,
  ) {
    this.value = new Slots(key.expr.type);
    this.value.reserve(1);
    this.value.putRow(0, column, row);
  }

  contenders(column: Vector): Uint32Array {
    const nulls = nullsOf(column);
    const numbers = column.encoding === "numbers" && this.value.kinds[0] === NUMBER ? column.values : undefined;
    const bar = this.value.numbers[0];
    const direction = this.key.descending ? -1 : 1;
    const rows: number[] = [];
    for (let row = 0; row < column.length; row++) {
      const isNull = nulls !== null && nulls[row] !== 0;
      if (numbers && !isNull && direction * (numbers[row] - bar) > 0) continue;
      const order = this.compare(column, row, isNull);
      if (order < 0 || (order === 0 && this.tiesContend)) rows.push(row);
    }
    return new Uint32Array(rows);
  }

  private compare(column: Vector, row: number, isNull: boolean): number {
    const barIsNull = this.value.isNull(0);
    if (isNull || barIsNull) return isNull === barIsNull ? 0 : isNull === this.key.nullsFirst ? -1 : 1;
    return this.value.compareRow(column, row, 0) * (this.key.descending ? -1 : 1);
  }
}
