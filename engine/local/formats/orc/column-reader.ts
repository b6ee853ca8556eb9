import { unsupported } from "../../../core/plan/errors";
import type { DecimalType } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { type Zone, zoneOf } from "../../../core/time/zone";
import { fitPrecision, MAX_PRECISION, rescale } from "../../../core/values/decimal";
import { booleanVector, codedVector, numberVector, valueVector } from "../../../core/vectors/build";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import { type NumberArray, UNKNOWN, type Vector, valuesOf } from "../../../core/vectors/vector";
import { ByteInput } from "../bytes/input";
import { BitReader, ByteRunReader } from "./byte-runs";
import { IntegerReader, type Longs } from "./integer-reader";
import { type Encoding, StreamKind } from "./spec";
import { type Clock, fromJulian, timestampReader } from "./times";
import type { Column } from "./types";

/** What a column's reader needs of its stripe. */
export type StripeData = Readonly<{
  isJulian: boolean;
  hasDecimal64: boolean;
  zone(): Zone;
  streamOf(column: Column, kind: number): Uint8Array | undefined;
  encodingOf(column: Column): Readonly<{ kind: Encoding; dictionarySize: number }>;
}>;

/** Gives a column's next `count` values. */
export type ColumnReader = (count: number) => Vector;

const { PRESENT, DATA, LENGTH, DICTIONARY_DATA, SECONDARY } = StreamKind;
/** The most items in the lists or maps of one batch. A few bytes can claim any number, and each is an object. */
const MOST_ITEMS = 2 ** 25;
const DECIMAL64_DIGITS = 18;

export function columnReader(column: Column, stripe: StripeData): ColumnReader {
  const readValues = valueReader(column, stripe);
  const stream = stripe.streamOf(column, PRESENT);
  if (!stream?.length) return readValues;
  const bits = new BitReader(stream);
  return (count) => {
    const present = bits.read(count);
    let valueCount = 0;
    for (let row = 0; row < count; row++) valueCount += present[row];
    const values = readValues(valueCount);
    return valueCount === count ? values : withNulls(values, present);
  };
}

/** Reads the values that are not null, which are the only ones stored. */
function valueReader(column: Column, stripe: StripeData): ColumnReader {
  const { kind, dictionarySize } = stripe.encodingOf(column);
  const bytes = (stream: number) => stripe.streamOf(column, stream) ?? new Uint8Array(0);
  const integers = (stream: number, isSigned = false) =>
    new IntegerReader(bytes(stream), kind.endsWith("_V2") ? 2 : 1, isSigned);
  const children = column.children.map((child) => columnReader(child, stripe));
  switch (column.kind) {
    case "BOOLEAN": {
      const bits = new BitReader(bytes(DATA));
      return (count) => booleanVector(bits.read(count));
    }
    case "BYTE": {
      const runs = new ByteRunReader(bytes(DATA));
      return (count) => numberVector(new Int8Array(runs.read(count).buffer));
    }
    case "SHORT":
    case "INT":
    case "DATE": {
      const data = integers(DATA, true);
      const isJulian = column.kind === "DATE" && stripe.isJulian;
      return (count) => {
        const values = new Int32Array(onlyNumbers(data.read(count)));
        return numberVector(isJulian ? values.map(fromJulian) : values);
      };
    }
    case "LONG": {
      const data = integers(DATA, true);
      return (count) => longVector(data.read(count));
    }
    case "FLOAT":
    case "DOUBLE":
      return floatReader(new ByteInput(bytes(DATA)), column.kind === "FLOAT" ? 4 : 8);
    case "TIMESTAMP":
      return timeReader(integers(DATA, true), integers(SECONDARY), { isJulian: stripe.isJulian, zone: stripe.zone() });
    case "TIMESTAMP_INSTANT":
      return timeReader(integers(DATA, true), integers(SECONDARY), { isJulian: stripe.isJulian, zone: zoneOf("UTC") });
    case "DECIMAL": {
      const type = column.type as DecimalType;
      if (!stripe.hasDecimal64 || type.precision > DECIMAL64_DIGITS) {
        return decimalReader(new ByteInput(bytes(DATA)), integers(SECONDARY, true), type);
      }
      // These are in version 2 of the runs, whichever encoding the stripe names.
      const data = new IntegerReader(bytes(DATA), 2, true);
      return (count) => valueVector(Array.from<Long, Value>(data.read(count), BigInt));
    }
    case "BINARY":
    case "GEOMETRY":
    case "GEOGRAPHY":
      return binaryReader(new ByteInput(bytes(DATA)), integers(LENGTH));
    case "LIST":
    case "MAP":
      return collectionReader(integers(LENGTH), children);
    case "STRUCT":
      return structReader(children);
    case "UNION":
      return unionReader(new ByteRunReader(bytes(DATA)), children);
    default: {
      if (kind.startsWith("DIRECT")) return directTextReader(new ByteInput(bytes(DATA)), integers(LENGTH));
      const entries = new ByteInput(bytes(DICTIONARY_DATA));
      return codedTextReader(integers(DATA), readTexts(entries, integers(LENGTH), dictionarySize));
    }
  }
}

const longVector = (values: Longs) => (values instanceof Float64Array ? numberVector(values) : valueVector(values));

function onlyNumbers(values: Longs): Float64Array {
  if (values instanceof Float64Array) return values;
  throw new Error("a number is too large for its type");
}

function floatReader(data: ByteInput, width: 4 | 8): ColumnReader {
  return (count) => {
    // The copy is aligned, as the stream need not be.
    const { buffer } = new Uint8Array(data.take(count * width));
    return numberVector(width === 8 ? new Float64Array(buffer) : new Float64Array(new Float32Array(buffer)));
  };
}

function timeReader(data: IntegerReader, secondary: IntegerReader, clock: Clock): ColumnReader {
  const timestampOf = timestampReader(clock);
  return (count) => {
    const seconds = onlyNumbers(data.read(count));
    const nanos = onlyNumbers(secondary.read(count));
    const micros = new Float64Array(count);
    for (let row = 0; row < count; row++) {
      const value = timestampOf(seconds[row], nanos[row]);
      if (typeof value === "bigint") return valueVector(Array.from(seconds, (each, i) => timestampOf(each, nanos[i])));
      micros[row] = value;
    }
    return numberVector(micros);
  };
}

/** Each value has its own scale. */
function decimalReader(data: ByteInput, scales: IntegerReader, type: DecimalType): ColumnReader {
  const read = (scale: number) => {
    if (Math.abs(scale) > MAX_PRECISION) throw new Error("a decimal's scale is out of range");
    return fitPrecision(rescale(data.signedBig(), scale, type.scale), type.precision);
  };
  return (count) => valueVector(Array.from(onlyNumbers(scales.read(count)), read));
}

function binaryReader(data: ByteInput, lengths: IntegerReader): ColumnReader {
  return (count) => valueVector(Array.from<Long, Value>(lengths.read(count), (length) => data.take(length).slice()));
}

function readTexts(data: ByteInput, lengths: IntegerReader, count: number): TextDictionary {
  const sizes = lengths.readUpTo(count, data.remaining);
  const ends = new Uint32Array(count);
  let total = 0;
  for (let i = 0; i < count; i++) {
    total += sizes[i];
    ends[i] = total;
  }
  const dictionary = new TextDictionary();
  dictionary.append(data.take(total), ends);
  return dictionary;
}

function directTextReader(data: ByteInput, lengths: IntegerReader): ColumnReader {
  return (count) => {
    const dictionary = readTexts(data, lengths, count);
    const codes = new Uint32Array(count);
    for (let row = 0; row < count; row++) codes[row] = row + 1;
    return codedVector(codes, dictionary);
  };
}

function codedTextReader(data: IntegerReader, dictionary: TextDictionary): ColumnReader {
  return (count) => {
    const stored = data.readUpTo(count, dictionary.size - 2);
    const codes = dictionary.size <= 2 ** 16 ? new Uint16Array(count) : new Uint32Array(count);
    for (let row = 0; row < count; row++) codes[row] = stored[row] + 1;
    return codedVector(codes, dictionary);
  };
}

/** A list has one child, and a map has two. */
function collectionReader(lengths: IntegerReader, children: readonly ColumnReader[]): ColumnReader {
  return (count) => {
    const sizes = lengths.readUpTo(count, Number.MAX_SAFE_INTEGER);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (total > MOST_ITEMS) throw unsupported("ORC lists or maps this long", "Leave that column out.");
    const [items, values] = children.map((read) => valuesOf(read(total)));
    let end = 0;
    const collect = (size: number): Value => {
      end += size;
      const own = items.slice(end - size, end);
      return values ? { keys: own, values: values.slice(end - size, end) } : own;
    };
    return valueVector(Array.from(sizes, collect));
  };
}

function structReader(children: readonly ColumnReader[]): ColumnReader {
  return (count) => {
    const fields = children.map((read) => valuesOf(read(count)));
    return valueVector(Array.from({ length: count }, (_, row) => fields.map((values) => values[row])));
  };
}

/** Each row has a tag, which says whose value comes next. It is read as a struct with that one field set. */
function unionReader(data: ByteRunReader, children: readonly ColumnReader[]): ColumnReader {
  return (count) => {
    const tags = data.read(count);
    if (tags.some((tag) => tag >= children.length)) throw new Error("a value is not among its type's choices");
    const members = children.map((read, own) => valuesOf(read(tags.filter((tag) => tag === own).length)).values());
    const rowOf = (tag: number) => members.map((values, own) => (own === tag ? (values.next().value as Value) : null));
    return valueVector(Array.from(tags, rowOf));
  };
}

/** Moves each value to the next row that is present. */
function withNulls(vector: Vector, present: Uint8Array): Vector {
  switch (vector.encoding) {
    case "numbers":
      return numberVector(
        spread(vector.values, present, 0),
        present.map((bit) => bit ^ 1),
      );
    case "booleans":
      return booleanVector(spread(vector.values, present, UNKNOWN));
    case "coded":
      return codedVector(spread(vector.codes, present, 0), vector.dictionary);
    default: {
      const values = valuesOf(vector);
      let next = 0;
      return valueVector(Array.from(present, (bit) => (bit ? values[next++] : null)));
    }
  }
}

function spread<T extends NumberArray | Uint8Array | Uint16Array | Uint32Array>(
  values: T,
  present: Uint8Array,
  absent: number,
): T {
  const all = new (values.constructor as new (length: number) => T)(present.length);
  for (let row = 0, next = 0; row < present.length; row++) all[row] = present[row] ? values[next++] : absent;
  return all;
}
