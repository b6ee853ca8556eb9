import { valueVector } from "../../core/vectors/build";
import { isText } from "../../core/vectors/flat";
import { Footprint } from "../../core/vectors/footprint";
import { type Batch, type Dictionary, type Vector, valuesOf } from "../../core/vectors/vector";
import { ownText } from "./compact";

/** Within this share of the budget, a dictionary is kept however little of it is used, since that copies nothing. */
const CAREFREE_SHARE = 1 / 16;
/** Rows are copied out of a dictionary until they number this share of its entries. */
const SPARSE_SHARE = 1 / 4;

/**
 * Counts the batches that an operator or a cache holds on to. The few rows that pass a filter would keep the text of
 * all the others alive, through their dictionaries, so such rows are given copies of their own.
 */
export class Keeper {
  private readonly footprint = new Footprint();
  private readonly copiedRows = new WeakMap<Dictionary, number>();

  constructor(
    private readonly budget: number,
    private readonly compact = (batch: Batch) => batch,
  ) {}

  get bytes(): number {
    return this.footprint.bytes;
  }

  /** Gives the batch to hold in place of this one. */
  add({ length, columns }: Batch): Batch {
    const held = this.compact({ length, columns: columns.map((vector) => this.detached(vector)) });
    this.footprint.add(held);
    return held;
  }

  private detached(vector: Vector): Vector {
    if (vector.encoding !== "coded" || this.footprint.has(vector.dictionary)) return vector;
    const { dictionary } = vector;
    const rows = (this.copiedRows.get(dictionary) ?? 0) + vector.length;
    if (this.bytes + dictionary.byteLength < CAREFREE_SHARE * this.budget) return vector;
    if (rows > SPARSE_SHARE * dictionary.size) return vector;
    this.copiedRows.set(dictionary, rows);
    return isText(vector) ? ownText(vector) : valueVector(valuesOf(vector));
  }
}
