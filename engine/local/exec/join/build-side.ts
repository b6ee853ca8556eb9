import type { Attribute, Typed } from "../../../core/plan/typed";
import { constantVector } from "../../../core/vectors/build";
import type { Batch } from "../../../core/vectors/vector";
import { RowBuffer } from "../row-buffer";
import type { Batches, Run } from "../run";
import { WideRows } from "../wide-rows";
import { RowIndex } from "./row-index";

export type BuildKey = Readonly<{ expr: Typed; nullSafe: boolean }>;

/** For each row: its id, its place in an index, and its share of a key table. */
const INDEX_BYTES = 24;

/** The side of a join that is held in memory. */
export class BuildSide {
  /** The input's columns, then the keys. After the last row there may be one of nulls, which `length` leaves out. */
  rows: Batch = { length: 0, columns: [] };
  private readonly wide: WideRows;
  private readonly keyColumns: readonly number[];
  private readonly reservation;
  private bytes = 0;

  constructor(
    columns: readonly Attribute[],
    private readonly keys: readonly BuildKey[],
    private readonly run: Run,
  ) {
    this.wide = new WideRows(columns, run);
    this.keyColumns = keys.map(({ expr }) => this.wide.include(expr));
    this.reservation = run.reserve("join");
  }

  async load(input: Batches, withNullRow: boolean): Promise<void> {
    const { types } = this.wide;
    const buffer = new RowBuffer(types, this.reservation, INDEX_BYTES);
    for await (const batch of input) buffer.add(await this.wide.widen(batch));
    const { length, byteLength } = buffer;
    if (withNullRow) buffer.add({ length: 1, columns: types.map(() => constantVector(null, 1)) });
    this.rows = { ...(await this.run.perform(buffer.drain())), length };
    this.bytes = byteLength - length * INDEX_BYTES;
  }

  keyColumn(key: number) {
    return this.rows.columns[this.keyColumns[key]];
  }

  /** An index on the first `keyCount` keys. */
  async index(keyCount = this.keys.length, omitted?: Uint8Array): Promise<RowIndex> {
    const keys = this.keys
      .slice(0, keyCount)
      .map(({ expr, nullSafe }, i) => ({ type: expr.type, vector: this.keyColumn(i), nullSafe }));
    const index = await this.run.perform(RowIndex.build(keys, this.rows.length, omitted));
    this.bytes += index.byteLength;
    this.reservation.resize(this.bytes);
    return index;
  }

  release(): void {
    this.reservation.release();
  }
}
