import type { Value } from "../plan/values";

/** A run of rows, held by column. Operators never change a batch or a vector that they were given. */
export type Batch = Readonly<{ length: number; columns: readonly Vector[] }>;

/** One column of a batch. Any data type may come as `values`, `coded` or `constant`, and an operator takes them all. */
export type Vector = NumberVector | BooleanVector | CodedVector | ValueVector | ConstantVector;

export type NumberArray = Float64Array | Int32Array | Int16Array | Int8Array;

/** For values that are all JavaScript numbers. `nulls[i]` is 1 for a null, whose slot in `values` means nothing. */
export type NumberVector = Readonly<{
  encoding: "numbers";
  length: number;
  values: NumberArray;
  nulls: Uint8Array | null;
}>;

export const FALSE = 0;
export const TRUE = 1;
export const UNKNOWN = 2;

/** Each of `values` is `FALSE`, `TRUE` or `UNKNOWN` (null). */
export type BooleanVector = Readonly<{ encoding: "booleans"; length: number; values: Uint8Array }>;

export type Codes = Uint32Array | Uint16Array | Uint8Array;

export type CodedVector = Readonly<{ encoding: "coded"; length: number; codes: Codes; dictionary: Dictionary }>;
export type ValueVector = Readonly<{ encoding: "values"; length: number; values: readonly Value[] }>;
export type ConstantVector = Readonly<{ encoding: "constant"; length: number; value: Value }>;

/**
 * The values behind a coded vector. Many batches share one, and it may grow between them, but a code never changes
 * its value: so work done for a code can be remembered for as long as the dictionary lives. Entries may be null,
 * may repeat, and may be used by no row.
 */
export interface Dictionary {
  readonly size: number;
  /** Bytes held, for the memory budget. */
  readonly byteLength: number;
  /** What it makes its entries from. Others may share these, so `byteLength` leaves them out. */
  readonly sources?: readonly (Dictionary | ArrayBufferView)[];
  get(code: number): Value;
  /** A faster way to `get` many. */
  getAll?(codes: Codes): Value[];
}

/** The most rows that a source puts in one batch. */
export const BATCH_ROWS = 65_536;

export function valueAt(vector: Vector, row: number): Value {
  switch (vector.encoding) {
    case "numbers":
      return vector.nulls?.[row] ? null : vector.values[row];
    case "booleans":
      return vector.values[row] === UNKNOWN ? null : vector.values[row] === TRUE;
    case "coded":
      return vector.dictionary.get(vector.codes[row]);
    case "values":
      return vector.values[row];
    case "constant":
      return vector.value;
  }
}

export function valuesOf(vector: Vector): readonly Value[] {
  if (vector.encoding === "values") return vector.values;
  if (vector.encoding === "coded" && vector.dictionary.getAll) return vector.dictionary.getAll(vector.codes);
  const values = new Array<Value>(vector.length);
  for (let row = 0; row < vector.length; row++) values[row] = valueAt(vector, row);
  return values;
}

export function rowsOf(batch: Batch): Value[][] {
  const columns = batch.columns.map(valuesOf);
  return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
}
