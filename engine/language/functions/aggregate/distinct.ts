import type { DataType } from "../../../core/plan/types";
import { rowsWhere } from "../../../core/vectors/flat";
import { grown, Scratch } from "../../../core/vectors/grow";
import { KeyTable } from "../../../core/vectors/keys/key-table";
import { PairTable } from "../../../core/vectors/keys/pair-table";
import type { Steps } from "../../../core/vectors/steps";
import { gather, take } from "../../../core/vectors/take";
import type { Vector } from "../../../core/vectors/vector";
import type { Accumulator } from "./accumulator";

/** Passes on only the first row of each group that has given values in its first `types.length` arguments. */
export class Distinct implements Accumulator {
  private readonly values: KeyTable;
  private readonly pairs = new PairTable();
  /** For each value, one more than the first group and than the latest that had it. Most rows need no more. */
  private seenIn = new Int32Array(0);
  private groupCount = 0;
  private readonly scratch = new Scratch();

  constructor(
    private readonly inner: Accumulator,
    private readonly types: readonly DataType[],
  ) {
    this.values = new KeyTable(types);
  }

  get byteLength(): number {
    return this.inner.byteLength + this.values.byteLength + this.pairs.byteLength + this.seenIn.byteLength;
  }

  reserve(groupCount: number): void {
    this.groupCount = Math.max(this.groupCount, groupCount);
    this.inner.reserve(groupCount);
  }

  add(args: readonly Vector[], groups: Uint32Array): void {
    const ids = this.values.ids(args.slice(0, this.types.length), groups.length);
    this.seenIn = grown(this.seenIn, 2 * this.values.size);
    const rows = this.newRows(ids, groups);
    if (rows.length === 0) return;
    this.inner.add(
      args.map((arg) => take(arg, rows)),
      gather(groups, rows),
    );
  }

  *settle(): Steps {
    if (this.inner.settle) yield* this.inner.settle();
  }

  results(start: number, end: number): Vector {
    return this.inner.results(start, end);
  }

  private newRows(ids: Uint32Array, groups: Uint32Array): Uint32Array {
    const { seenIn, pairs } = this;
    const isNew = new Uint8Array(ids.length);
    const unsure = this.scratch.take(ids.length);
    let count = 0;
    for (let row = 0; row < ids.length; row++) {
      const at = ids[row] << 1;
      const mark = (groups[row] + 1) | 0;
      if (seenIn[at] === mark || seenIn[at + 1] === mark) continue;
      if (seenIn[at] === 0) {
        seenIn[at] = mark;
        isNew[row] = 1;
      } else {
        seenIn[at + 1] = mark;
        unsure[count++] = row;
      }
    }
    const rows = unsure.subarray(0, count);
    const pairIds = gather(groups, rows);
    let next = pairs.size;
    pairs.pairUp(pairIds, gather(ids, rows), this.groupCount, this.values.size);
    for (let i = 0; i < count; i++) {
      if (pairIds[i] !== next) continue;
      isNew[rows[i]] = 1;
      next++;
    }
    return rowsWhere(isNew, 1);
  }
}
