import type { SchemaElement, Statistics } from "hyparquet";
import { isFloating } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { comparator } from "../../../core/values/compare";
import { concat } from "../../../core/vectors/concat";
import { nullsOf, rowsWhere } from "../../../core/vectors/flat";
import { internerOf } from "../../../core/vectors/keys/interners";
import { TextInterner } from "../../../core/vectors/keys/text-interners";
import { sequence, take } from "../../../core/vectors/take";
import type { TextDictionary } from "../../../core/vectors/text-dictionary";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import { viewOf } from "./cursor";
import type { Leaf } from "./schema";

/** Values in the plain encoding. Entry `i` is `bytes[offsets[i] .. offsets[i + 1])`; a boolean takes a byte here. */
export type Entries = Readonly<{ bytes: Uint8Array; offsets: Uint32Array }>;

type Bounds = Pick<Statistics, "min_value" | "max_value">;

/** A leaf's values in one row group. `ids` has 0 for each null, and otherwise one more than the place of its entry. */
export type Coded = Readonly<{ ids: Uint32Array; entries: Entries; bounds: Bounds }>;

const WORD = 2 ** 32;

export function codeValues(leaf: Leaf, parts: readonly Vector[]): Coded {
  const { type, element } = leaf;
  const ids = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0));
  const interner = type.kind === "string" ? new TextInterner() : internerOf(type);
  let at = 0;
  for (const part of parts) {
    ids.set(interner.ids(part), at);
    at += part.length;
  }
  if (type.kind === "string") return { ids, ...textEntries((interner as TextInterner).dictionary) };
  // An interner takes -0 for 0.
  const hasMinusZero = isFloating(type) && parts.some((part) => valuesOf(part).some((value) => Object.is(value, -0)));
  const values = valuesOf(
    hasMinusZero ? eachAlone(concat(type, parts), ids) : interner.values(sequence(interner.size - 1, 1)),
  );
  const entries = element.type === "BYTE_ARRAY" ? binaryEntries(values as Uint8Array[]) : fixedEntries(element, values);
  return { ids, entries, bounds: boundsOf(leaf, values) };
}

/** Gives every value an entry of its own. */
function eachAlone(vector: Vector, ids: Uint32Array): Vector {
  const rows = rowsWhere(nullsOf(vector) ?? new Uint8Array(vector.length), 0);
  for (let i = 0; i < rows.length; i++) ids[rows[i]] = i + 1;
  return take(vector, rows);
}

function textEntries(dictionary: TextDictionary): Omit<Coded, "ids"> {
  const { size, offsets: starts } = dictionary;
  const bytes = new Uint8Array(starts[size] + 4 * (size - 1));
  // The text begins at the far end, and each entry moves down to its place behind its length.
  const shift = bytes.length - starts[size];
  bytes.set(dictionary.bytes.subarray(0, starts[size]), shift);
  const view = viewOf(bytes);
  const offsets = new Uint32Array(size);
  let [least, greatest] = [1, 1];
  for (let code = 1, at = 0; code < size; code++) {
    const length = starts[code + 1] - starts[code];
    view.setUint32(at, length, true);
    bytes.copyWithin(at + 4, shift + starts[code], shift + starts[code + 1]);
    at += 4 + length;
    offsets[code] = at;
    if (dictionary.compare(code, dictionary, greatest) > 0) greatest = code;
    else if (dictionary.compare(code, dictionary, least) < 0) least = code;
  }
  const textOf = (code: number) => bytes.slice(offsets[code - 1] + 4, offsets[code]);
  return {
    entries: { bytes, offsets },
    bounds: size > 1 ? { min_value: textOf(least), max_value: textOf(greatest) } : {},
  };
}

function binaryEntries(values: readonly Uint8Array[]): Entries {
  const offsets = new Uint32Array(values.length + 1);
  for (const [i, { length }] of values.entries()) offsets[i + 1] = offsets[i] + 4 + length;
  const bytes = new Uint8Array(offsets[values.length]);
  const view = viewOf(bytes);
  for (const [i, value] of values.entries()) {
    view.setUint32(offsets[i], value.length, true);
    bytes.set(value, offsets[i] + 4);
  }
  return { bytes, offsets };
}

function fixedEntries(element: SchemaElement, values: readonly Value[]): Entries {
  const [width, put] = putterOf(element);
  const bytes = new Uint8Array(width * values.length);
  const view = viewOf(bytes);
  const offsets = new Uint32Array(values.length + 1);
  for (let i = 0; i < values.length; i++) {
    put(view, width * i, values[i] as Long);
    offsets[i + 1] = width * (i + 1);
  }
  return { bytes, offsets };
}

function putterOf({
  type,
  type_length = 0,
}: SchemaElement): [number, (view: DataView, at: number, value: Long) => void] {
  switch (type) {
    case "BOOLEAN":
      return [1, (view, at, value) => view.setUint8(at, Number(value))];
    case "INT32":
      return [4, (view, at, value) => view.setInt32(at, Number(value), true)];
    case "INT64":
      return [8, putLong];
    case "FLOAT":
      return [4, (view, at, value) => view.setFloat32(at, value as number, true)];
    case "DOUBLE":
      return [8, (view, at, value) => view.setFloat64(at, value as number, true)];
    default:
      return [type_length, (view, at, value) => putBigEndian(view, at, BigInt(value), type_length)];
  }
}

function putLong(view: DataView, at: number, value: Long): void {
  if (typeof value === "bigint") {
    view.setBigInt64(at, value, true);
  } else {
    view.setInt32(at, value | 0, true);
    view.setInt32(at + 4, Math.floor(value / WORD), true);
  }
}

function putBigEndian(view: DataView, at: number, value: bigint, length: number): void {
  for (let i = length - 1, rest = value; i >= 0; i--, rest >>= 8n) view.setUint8(at + i, Number(rest & 0xffn));
}

function boundsOf({ type }: Leaf, values: readonly Value[]): Bounds {
  if (values.length === 0) return {};
  const compare = comparator(type);
  let [min, max] = [values[0], values[0]];
  for (const value of values) {
    if (compare(value, max) > 0) max = value;
    else if (compare(value, min) < 0) min = value;
  }
  // Readers disagree on where NaN sorts, and the format asks that a bound of zero cover both its signs.
  if (Number.isNaN(max)) return {};
  if (isFloating(type)) [min, max] = [min || -0, max || 0];
  return { min_value: min, max_value: max } as Bounds;
}
