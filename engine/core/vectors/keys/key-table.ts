import type { DataType } from "../../plan/types";
import { Scratch } from "../grow";
import { sequence } from "../take";
import type { Vector } from "../vector";
import type { Interner } from "./interner";
import { internerOf } from "./interners";
import { PairTable } from "./pair-table";

/**
 * Numbers the distinct rows of some key columns. Each column's values are numbered alone; then the number for the
 * columns so far is paired with that of the next. With no columns, every row has the id 0.
 */
export class KeyTable {
  private readonly columns: readonly Interner[];
  /** `steps[i]` brings in `columns[i + 1]`. */
  private readonly steps: readonly PairTable[];
  private readonly scratch = new Scratch();

  constructor(types: readonly DataType[]) {
    this.columns = types.map(internerOf);
    this.steps = types.slice(1).map(() => new PairTable());
  }

  /** The lowest id in use. */
  get first(): number {
    return this.steps.length === 0 && (this.columns[0]?.hasNull ?? true) ? 0 : 1;
  }

  /** One more than the last id. */
  get size(): number {
    return (this.steps.at(-1) ?? this.columns[0])?.size ?? 1;
  }

  get byteLength(): number {
    return [...this.columns, ...this.steps].reduce((bytes, part) => bytes + part.byteLength, 0);
  }

  /** From now on nothing is added, and a row that is not there gets the id `size`. */
  freeze(): void {
    for (const column of this.columns) column.freeze();
    for (const step of this.steps) step.frozen = true;
  }

  /** The id of each row. The next call overwrites them. */
  ids(keys: readonly Vector[], length: number): Uint32Array {
    if (keys.length === 0) return this.scratch.take(length);
    const ids = this.columns[0].ids(keys[0]);
    this.steps.forEach((step, i) => {
      const seconds = this.columns[i + 1].ids(keys[i + 1]);
      step.pairUp(ids, seconds, (this.steps[i - 1] ?? this.columns[0]).size, this.columns[i + 1].size);
    });
    return ids;
  }

  /** The key columns of the ids from `start` to before `end`. */
  keys(start: number, end: number): Vector[] {
    if (this.columns.length === 0) return [];
    const keys = new Array<Vector>(this.columns.length);
    const ids = sequence(end - start, start);
    for (let i = this.steps.length - 1; i >= 0; i--) {
      const { pairs } = this.steps[i];
      const seconds = new Uint32Array(ids.length);
      for (let row = 0; row < ids.length; row++) {
        seconds[row] = pairs[2 * ids[row] + 1];
        ids[row] = pairs[2 * ids[row]];
      }
      keys[i + 1] = this.columns[i + 1].values(seconds);
    }
    keys[0] = this.columns[0].values(ids);
    return keys;
  }
}
