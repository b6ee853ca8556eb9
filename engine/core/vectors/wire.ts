import { BlimpError } from "../plan/errors";
import type { Value } from "../plan/values";
import { booleanVector, codedVector, constantVector, numberVector, valueVector } from "./build";
import { TextDictionary } from "./text-dictionary";
import { ValueDictionary } from "./value-dictionary";
import { type Batch, type CodedVector, UNKNOWN, type Vector } from "./vector";

/** A batch as plain data that shares no memory with the engine, for `postMessage`. */
export type WireBatch = Readonly<{ length: number; columns: readonly WireVector[] }>;

type WireVector =
  | Exclude<Vector, CodedVector>
  | Readonly<{ encoding: "coded"; length: number; codes: Uint32Array; entries: Value[] }>
  /** Code 0 is null, and code `n` is the UTF-8 that ends at `ends[n - 1]`. */
  | Readonly<{ encoding: "text"; length: number; codes: Uint32Array; bytes: Uint8Array; ends: Uint32Array }>;

export function toWire(batch: Batch): { batch: WireBatch; transfer: ArrayBuffer[] } {
  const columns = batch.columns.map(vectorToWire);
  const transfer = columns.flatMap((column) =>
    Object.entries(column).flatMap(([key, part]) =>
      key !== "value" && ArrayBuffer.isView(part) ? [part.buffer as ArrayBuffer] : [],
    ),
  );
  return { batch: { length: batch.length, columns }, transfer };
}

function vectorToWire(vector: Vector): WireVector {
  switch (vector.encoding) {
    case "numbers":
      return { ...vector, values: vector.values.slice(), nulls: vector.nulls?.slice() ?? null };
    case "booleans":
      return { ...vector, values: vector.values.slice() };
    case "coded":
      return codedToWire(vector);
    default:
      return vector;
  }
}

function codedToWire(vector: CodedVector): WireVector {
  const { dictionary, length } = vector;
  const isText = dictionary instanceof TextDictionary;
  const { codes, used } = renumber(vector, isText);
  if (!isText) return { encoding: "coded", length, codes, entries: used.map((code) => dictionary.get(code)) };
  const { offsets } = dictionary;
  const ends = new Uint32Array(used.length - 1);
  let end = 0;
  for (let i = 1; i < used.length; i++) {
    end += offsets[used[i] + 1] - offsets[used[i]];
    ends[i - 1] = end;
  }
  const bytes = new Uint8Array(end);
  // Entries that are neighbours, as the lines of a file are, go in one copy.
  for (let first = 1, last = 1; first < used.length; first = ++last) {
    while (last + 1 < used.length && used[last + 1] === used[last] + 1) last++;
    const run = dictionary.bytes.subarray(offsets[used[first]], offsets[used[last] + 1]);
    bytes.set(run, ends[last - 1] - run.length);
  }
  return { encoding: "text", length, codes, bytes, ends };
}

/** Numbers the codes that rows use from 0, in order of first use. */
function renumber(vector: CodedVector, keepZero: boolean): { codes: Uint32Array; used: number[] } {
  const used = keepZero ? [0] : [];
  /** One more than each old code's new one. */
  const renumbered = new Uint32Array(vector.dictionary.size);
  if (keepZero) renumbered[0] = 1;
  const codes = new Uint32Array(vector.length);
  for (let row = 0; row < codes.length; row++) {
    const old = vector.codes[row];
    renumbered[old] ||= used.push(old);
    codes[row] = renumbered[old] - 1;
  }
  return { codes, used };
}

/** Takes anything, since the sender may be the kernel, and gives a batch that is safe to index. */
export function fromWire(wire: unknown): Batch {
  const { length, columns } = fieldsOf(wire);
  check(typeof length === "number" && Number.isInteger(length) && length >= 0 && length < 2 ** 31);
  check(Array.isArray(columns));
  const vectors = Array.from(columns, (column) => vectorFromWire(fieldsOf(column), length));
  check(vectors.every((vector) => vector.length === length));
  return { length, columns: vectors };
}

function vectorFromWire(wire: Record<string, unknown>, length: number): Vector {
  const { values, nulls, codes, entries, bytes, ends } = wire;
  switch (wire.encoding) {
    case "numbers":
      check(
        values instanceof Float64Array ||
          values instanceof Int32Array ||
          values instanceof Int16Array ||
          values instanceof Int8Array,
      );
      check(nulls === null || (nulls instanceof Uint8Array && nulls.length === length && allBelow(nulls, 2)));
      return numberVector(values, nulls);
    case "booleans":
      check(values instanceof Uint8Array && allBelow(values, UNKNOWN + 1));
      return booleanVector(values);
    case "constant":
      check(isValue(wire.value, 0));
      return constantVector(wire.value, length);
    case "values":
      check(isValues(values, 0));
      return valueVector(values);
    case "coded":
      check(isValues(entries, 0) && codes instanceof Uint32Array && allBelow(codes, entries.length));
      return codedVector(codes, new ValueDictionary(entries));
    default: {
      check(wire.encoding === "text" && bytes instanceof Uint8Array && ends instanceof Uint32Array);
      check(ends.every((end, i) => end <= (i + 1 < ends.length ? ends[i + 1] : bytes.length)));
      check(codes instanceof Uint32Array && allBelow(codes, ends.length + 1));
      return codedVector(codes, TextDictionary.of(bytes, ends));
    }
  }
}

/** Deeper than any real type, and a stop to values that contain themselves. */
const MOST_DEPTH = 200;

function isValue(value: unknown, depth: number): value is Value {
  if (typeof value !== "object") return value !== undefined && typeof value !== "function" && typeof value !== "symbol";
  if (value === null || value instanceof Uint8Array) return true;
  if (Array.isArray(value)) return isValues(value, depth + 1);
  const { keys, values } = value as Record<string, unknown>;
  return isValues(keys, depth + 1) && isValues(values, depth + 1) && keys.length === values.length;
}

function isValues(values: unknown, depth: number): values is Value[] {
  if (!Array.isArray(values) || depth > MOST_DEPTH) return false;
  for (let i = 0; i < values.length; i++) if (!isValue(values[i], depth)) return false;
  return true;
}

function allBelow(numbers: Uint8Array | Uint32Array, limit: number): boolean {
  for (let i = 0; i < numbers.length; i++) if (numbers[i] >= limit) return false;
  return true;
}

function fieldsOf(value: unknown): Record<string, unknown> {
  check(typeof value === "object" && value !== null);
  return value as Record<string, unknown>;
}

function check(condition: boolean): asserts condition {
  if (!condition) throw new BlimpError({ code: "MALFORMED_BATCH", message: "A batch of rows arrived damaged." });
}
