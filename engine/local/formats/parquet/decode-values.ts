import type { Encoding } from "hyparquet";
import { parseFloat16 } from "hyparquet/src/convert.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { unsupported } from "../../../core/plan/errors";
import { type Long, toLong } from "../../../core/plan/values";
import { MICROS_PER_DAY } from "../../../core/time/calendar";
import { MAX_LONG, MIN_LONG } from "../../../core/values/long";
import { booleanVector, codedVector, numberVector, valueVector, vectorOf } from "../../../core/vectors/build";
import { sequence } from "../../../core/vectors/take";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import type { Vector } from "../../../core/vectors/vector";
import { bigEndian } from "../bytes/input";
import { type Cursor, takeBytes, takePrefixed, viewOf } from "./cursor";
import { decodeHybrid } from "./hybrid";
import { integerOf, unitOf } from "./leaf-types";
import type { Leaf } from "./schema";

/** Byte arrays, end to end. `ends` says where each stops. */
type Packed = Readonly<{ bytes: Uint8Array; ends: Uint32Array }>;

const WIDTHS = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 } as Record<string, number | undefined>;
const WORD = 2 ** 32;
const JULIAN_1970 = 2_440_588;
const MOST_PAGE_TEXT = 1 << 30;

export const SMALLER_PAGES = "Write the file with smaller pages, or leave this column out.";

/** A page's values, none of which is null, in any encoding but a dictionary's codes. */
export function decodeValues(leaf: Leaf, cursor: Cursor, count: number, encoding: Encoding): Vector {
  const { type, type_length = 0 } = leaf.element;
  if (count === 0) return valueVector([]);
  const width = WIDTHS[type ?? ""] ?? type_length;
  switch (encoding) {
    case "PLAIN":
      if (type === "BOOLEAN") return plainBooleans(takeBytes(cursor, Math.ceil(count / 8)), count);
      if (type === "BYTE_ARRAY") return fromArrays(leaf, plainArrays(cursor, count));
      return fromFixed(leaf, takeBytes(cursor, count * width).slice(), count);
    case "BYTE_STREAM_SPLIT":
      return fromFixed(leaf, joinStreams(takeBytes(cursor, count * width), count), count);
    case "RLE":
      if (type === "BOOLEAN") return booleanVector(decodeHybrid(takePrefixed(cursor), 1, new Uint8Array(count)));
      break;
    case "DELTA_BINARY_PACKED": {
      const values = deltas(cursor, type === "INT32" ? new Int32Array(count) : new BigInt64Array(count));
      return fromFixed(leaf, new Uint8Array(values.buffer), count);
    }
    case "DELTA_LENGTH_BYTE_ARRAY":
      return fromArrays(leaf, deltaArrays(cursor, new Int32Array(count)));
    case "DELTA_BYTE_ARRAY":
      return fromArrays(leaf, deltaArrays(cursor, deltas(cursor, new Int32Array(count))));
  }
  throw unsupported(`the Parquet encoding ${encoding ?? "of this page"} for "${leaf.path[0]}"`);
}

/** One value with nothing around it, as statistics hold them. */
export function decodeBound(leaf: Leaf, bytes: Uint8Array): Vector | undefined {
  const { type = "", type_length } = leaf.element;
  if (type === "BYTE_ARRAY") return fromArrays(leaf, { bytes, ends: Uint32Array.of(bytes.length) });
  if (type === "BOOLEAN") return bytes.length === 1 ? plainBooleans(bytes, 1) : undefined;
  return bytes.length === (WIDTHS[type] ?? type_length) ? fromFixed(leaf, bytes.slice(), 1) : undefined;
}

const plainBooleans = (bytes: Uint8Array, count: number) =>
  booleanVector(new Uint8Array(count).map((_, i) => (bytes[i >> 3] >> (i & 7)) & 1));

/** Closes up the arrays where they lie. */
function plainArrays(cursor: Cursor, count: number): Packed {
  const page = takeBytes(cursor);
  if (4 * count > page.length) throw new Error("a page ends early");
  const view = viewOf(page);
  const ends = new Uint32Array(count);
  let end = 0;
  for (let i = 0, at = 0; i < count; i++) {
    const length = view.getUint32(at, true);
    at += 4 + length;
    if (at > page.length) throw new Error("a page ends early");
    page.copyWithin(end, at - length, at);
    end += length;
    ends[i] = end;
  }
  return { bytes: page.subarray(0, end), ends };
}

function joinStreams(streams: Uint8Array, count: number): Uint8Array {
  const width = streams.length / count;
  return streams.map((_, i) => streams[(i % width) * count + Math.floor(i / width)]);
}

function deltas<T extends Int32Array | BigInt64Array>(cursor: Cursor, out: T): T {
  // The decoder could go round for ever on a header that the format does not allow.
  const header = { ...cursor };
  const [blockSize, miniblocks] = [readVarInt(header), readVarInt(header)];
  if (!(blockSize > 0 && miniblocks > 0 && miniblocks <= 1 << 16 && blockSize % (8 * miniblocks) === 0)) {
    throw new Error("a page has an impossible block size");
  }
  deltaBinaryUnpack(cursor, out.length, out);
  return out;
}

/** Each array begins with so many bytes of the one before it. */
function deltaArrays(cursor: Cursor, shared: Int32Array): Packed {
  const lengths = deltas(cursor, new Int32Array(shared.length));
  const ends = new Uint32Array(shared.length);
  let [end, own, previous] = [0, 0, 0];
  for (let i = 0; i < ends.length; i++) {
    if (lengths[i] < 0 || shared[i] < 0 || shared[i] > previous) throw new Error("a page has an impossible length");
    previous = shared[i] + lengths[i];
    own += lengths[i];
    end += previous;
    ends[i] = end;
  }
  const suffixes = takeBytes(cursor, own);
  if (end > MOST_PAGE_TEXT) throw unsupported("Parquet pages with over 1 GB of text", SMALLER_PAGES);
  const bytes = new Uint8Array(end);
  for (let i = 0, at = 0, before = 0, start = 0; i < ends.length; before = start, start = ends[i], at += lengths[i++]) {
    bytes.copyWithin(start, before, before + shared[i]);
    bytes.set(suffixes.subarray(at, at + lengths[i]), start + shared[i]);
  }
  return { bytes, ends };
}

function fromArrays({ type }: Leaf, { bytes, ends }: Packed): Vector {
  if (type.kind === "string") {
    const dictionary = new TextDictionary();
    dictionary.append(bytes, ends);
    return codedVector(sequence(ends.length, 1), dictionary);
  }
  const arrays = Array.from(ends, (end, i) => bytes.slice(ends[i - 1] ?? 0, end));
  if (type.kind === "float")
    return vectorOf(
      type,
      arrays.map((array) => parseFloat16(array) ?? null),
    );
  if (type.kind !== "binary" && type.kind !== "decimal") throw new Error("a page's encoding does not suit its type");
  return valueVector(type.kind === "decimal" ? arrays.map(bigEndian) : arrays);
}

/** `bytes` is all of its buffer, and may be kept. */
function fromFixed(leaf: Leaf, bytes: Uint8Array, count: number): Vector {
  const { element, type } = leaf;
  const buffer = bytes.buffer as ArrayBuffer;
  const { isUnsigned } = integerOf(element);
  switch (element.type) {
    case "FLOAT":
      return numberVector(Float64Array.from(new Float32Array(buffer)));
    case "DOUBLE":
      return numberVector(new Float64Array(buffer));
    case "INT32":
      if (type.kind === "decimal") return valueVector(Array.from(new Int32Array(buffer), (value) => BigInt(value)));
      return numberVector(isUnsigned ? Float64Array.from(new Uint32Array(buffer)) : new Int32Array(buffer));
    case "INT64":
      if (type.kind === "decimal") return valueVector([...new (isUnsigned ? BigUint64Array : BigInt64Array)(buffer)]);
      return fromLongs(leaf, buffer);
    case "INT96":
      return vectorOf(type, fromInt96(viewOf(bytes), count));
    default:
      return fromArrays(leaf, { bytes, ends: sequence(count, 1).map((n) => n * (bytes.length / count)) });
  }
}

function fromLongs({ element, type }: Leaf, buffer: ArrayBuffer): Vector {
  const unit = type.kind === "timestamp" ? unitOf(element) : "us";
  const numbers = unit === "ns" ? undefined : safeNumbers(new Int32Array(buffer), unit === "ms" ? 1000 : 1);
  if (numbers) return numberVector(numbers);
  const scaled = (long: bigint) => {
    if (unit === "ns") return (long - (long < 0n ? 999n : 0n)) / 1000n;
    const micros = unit === "ms" ? long * 1000n : long;
    // DuckDB stores infinity as the greatest number, whatever the unit. It must not wrap round to 1969.
    return micros > MAX_LONG ? MAX_LONG : micros < MIN_LONG ? -MAX_LONG : micros;
  };
  return vectorOf(
    type,
    Array.from(new BigInt64Array(buffer), (long) => toLong(scaled(long))),
  );
}

/** If they all fit, turns 64-bit integers into numbers, in the memory that they had. */
function safeNumbers(words: Int32Array, factor: number): Int32Array | Float64Array | undefined {
  const [count, limit] = [words.length / 2, Math.floor(2 ** 21 / factor) - 1];
  let beyondInt = factor - 1;
  for (let i = 0; i < count; i++) {
    if (words[2 * i + 1] > limit || words[2 * i + 1] < -limit) return undefined;
    beyondInt |= words[2 * i + 1] ^ (words[2 * i] >> 31);
  }
  if (beyondInt === 0) {
    for (let i = 0; i < count; i++) words[i] = words[2 * i];
    return words.slice(0, count);
  }
  const numbers = new Float64Array(words.buffer);
  for (let i = 0; i < count; i++) numbers[i] = (words[2 * i + 1] * WORD + (words[2 * i] >>> 0)) * factor;
  return numbers;
}

/** Nanoseconds into the day, and then its Julian number. */
function fromInt96(view: DataView, count: number): Long[] {
  const values = new Array<Long>(count);
  for (let i = 0, at = 0; i < count; i++, at += 12) {
    const micros = Math.floor((view.getInt32(at + 4, true) * WORD + view.getUint32(at, true)) / 1000);
    const days = view.getInt32(at + 8, true) - JULIAN_1970;
    const value = days * MICROS_PER_DAY + micros;
    values[i] = Number.isSafeInteger(value)
      ? value
      : toLong(BigInt.asIntN(64, BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(micros)));
  }
  return values;
}
