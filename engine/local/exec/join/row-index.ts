import type { DataType } from "../../../core/plan/types";
import { anyNull } from "../../../core/vectors/flat";
import { KeyTable } from "../../../core/vectors/keys/key-table";
import { inSteps, type Steps } from "../../../core/vectors/steps";
import { slice } from "../../../core/vectors/take";
import type { Vector } from "../../../core/vectors/vector";

export type IndexKey = Readonly<{ type: DataType; vector: Vector; nullSafe: boolean }>;

/** Finds the rows that have given keys. With no keys, it finds them all: that is a nested loop. */
export class RowIndex {
  private constructor(
    private readonly table: KeyTable,
    /** The rows whose keys have the id `n` are `rows[starts[n] .. starts[n + 1])`, in rising order. */
    readonly starts: Uint32Array,
    readonly rows: Uint32Array,
    /** No two rows have the same keys. */
    readonly isUnique: boolean,
  ) {}

  /** Rows marked in `omitted` are left out, and so are those with a null that equals nothing. */
  static *build(keys: readonly IndexKey[], length: number, omitted?: Uint8Array): Steps<RowIndex> {
    const table = new KeyTable(keys.map(({ type }) => type));
    const ids = new Int32Array(length);
    yield* inSteps(length, (start, end) => {
      const vectors = keys.map(({ vector }) => slice(vector, start, end));
      const nulls = anyNull(vectors.filter((_, i) => !keys[i].nullSafe));
      ids.set(table.ids(vectors, end - start), start);
      for (let row = start; row < end; row++) if (nulls?.[row - start] || omitted?.[row]) ids[row] = -1;
    });
    table.freeze();

    // There is a run, which stays empty, for the id of keys that are not there.
    const starts = new Uint32Array(table.size + 3);
    let isUnique = true;
    yield* inSteps(length, (start, end) => {
      for (let row = start; row < end; row++) if (ids[row] >= 0 && starts[ids[row] + 2]++ > 0) isUnique = false;
    });
    for (let id = 2; id < starts.length; id++) starts[id] += starts[id - 1];
    const rows = new Uint32Array(starts[starts.length - 1]);
    yield* inSteps(length, (start, end) => {
      for (let row = start; row < end; row++) if (ids[row] >= 0) rows[starts[ids[row] + 1]++] = row;
    });
    return new RowIndex(table, starts, rows, isUnique);
  }

  get byteLength(): number {
    return this.table.byteLength + this.starts.byteLength + this.rows.byteLength;
  }

  /** The id of each row's keys. The next call overwrites them. */
  lookUp(keys: readonly Vector[], length: number): Uint32Array {
    return this.table.ids(keys, length);
  }
}
