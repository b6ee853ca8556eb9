import { BOOLEAN, type DataType, DOUBLE } from "../plan/types";
import { numberArrayOf, numberVector, vectorOf } from "./build";
import { Scratch } from "./grow";
import { TextDictionary } from "./text-dictionary";
import { ValueDictionary } from "./value-dictionary";
import {
  BATCH_ROWS,
  type BooleanVector,
  type CodedVector,
  type NumberVector,
  UNKNOWN,
  type Vector,
  valuesOf,
} from "./vector";

export type TextVector = CodedVector & Readonly<{ dictionary: TextDictionary }>;

export function isText(vector: Vector): vector is TextVector {
  return vector.encoding === "coded" && vector.dictionary instanceof TextDictionary;
}

/** Coded by a dictionary that makes its entries when asked, as the reader's does for the text of times. */
export function isComputed(vector: Vector): boolean {
  if (vector.encoding !== "coded") return false;
  return !(vector.dictionary instanceof TextDictionary || vector.dictionary instanceof ValueDictionary);
}

/** The same values in a typed array, unless one of them is not a `number`. */
export function asNumbers(vector: Vector): NumberVector | undefined {
  if (vector.encoding === "numbers") return vector;
  if (vector.encoding === "constant" && typeof vector.value === "number") {
    return numberVector(new Float64Array(vector.length).fill(vector.value));
  }
  const packed = vectorOf(DOUBLE, valuesOf(vector));
  return packed.encoding === "numbers" ? packed : undefined;
}

/** Numbers of any type as doubles, rounding those that a double cannot hold. Decimals stay unscaled. */
export function asDoubles(vector: Vector): NumberVector {
  if (vector.encoding === "numbers") return vector;
  return asNumbers(vector) ?? numberVector(Float64Array.from(valuesOf(vector), Number), nullsOf(vector));
}

/** `FALSE`, `TRUE` or `UNKNOWN` for each row of a boolean vector. */
export function truthsOf(vector: Vector): Uint8Array {
  if (vector.encoding === "booleans") return vector.values;
  if (vector.encoding === "constant") {
    return new Uint8Array(vector.length).fill(vector.value === null ? UNKNOWN : Number(vector.value));
  }
  return (vectorOf(BOOLEAN, valuesOf(vector)) as BooleanVector).values;
}

/** The same values in a typed array, if their type has one. */
export function packed(type: DataType, vector: Vector): Vector {
  if (vector.encoding === "numbers" || vector.encoding === "booleans") return vector;
  return type.kind === "boolean" || numberArrayOf(type) ? vectorOf(type, valuesOf(vector)) : vector;
}

/** 1 for each null row. May be null if there is none. */
export function nullsOf(vector: Vector): Uint8Array | null {
  if (vector.encoding === "numbers") return vector.nulls;
  if (vector.encoding === "constant") return vector.value === null ? new Uint8Array(vector.length).fill(1) : null;
  if (isText(vector)) return marked(vector.codes, 0);
  return vector.encoding === "booleans" ? marked(vector.values, UNKNOWN) : marked(valuesOf(vector), null);
}

function marked<T>(items: ArrayLike<T> & { indexOf(item: T): number }, wanted: T): Uint8Array | null {
  const first = items.indexOf(wanted);
  if (first < 0) return null;
  const marks = new Uint8Array(items.length);
  for (let row = first; row < marks.length; row++) if (items[row] === wanted) marks[row] = 1;
  return marks;
}

/** 1 for each row in which any of the vectors is null. */
export function anyNull(vectors: readonly Vector[]): Uint8Array | null {
  const masks = vectors.map(nullsOf).filter((mask) => mask !== null);
  if (masks.length <= 1) return masks[0] ?? null;
  const union = masks[0].slice();
  for (const mask of masks.slice(1)) for (let row = 0; row < union.length; row++) union[row] |= mask[row];
  return union;
}

const scratch = new Scratch();

/** The rows whose mark is `wanted`. */
export function rowsWhere(marks: Uint8Array, wanted: number): Uint32Array {
  const rows = marks.length <= BATCH_ROWS ? scratch.take(marks.length) : new Uint32Array(marks.length);
  return rows.slice(0, listRows(marks, wanted, rows));
}

function listRows(marks: Uint8Array, wanted: number, rows: Uint32Array): number {
  let count = 0;
  // Without a branch, which on real data would often be guessed wrong.
  for (let row = 0, { length } = marks; row < length; row++) {
    rows[count] = row;
    count += ((marks[row] ^ wanted) - 1) >>> 31;
  }
  return count;
}
