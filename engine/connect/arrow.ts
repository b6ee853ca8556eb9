import * as arrow from "@uwdata/flechette";
import { unreachable } from "../core/plan/errors";
import { notOnSpark } from "../core/plan/refusals";
import type { DataType, Schema } from "../core/plan/types";
import { type Long, type MapValue, toLong, type Value } from "../core/plan/values";
import { vectorOf } from "../core/vectors/build";
import type { Batch } from "../core/vectors/vector";

const DAY_MILLISECONDS = 86_400_000;
const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };

type Convert<From, To> = (value: From) => To;

const orNull =
  <From, To>(convert: Convert<NonNullable<From>, To>): Convert<From, To | null> =>
  (value) =>
    value === null || value === undefined ? null : convert(value);

/** One of Spark's Arrow streams, of `length` rows. A stream of no columns could not say how many. */
export function fromArrow(bytes: Uint8Array, schema: Schema, length: number): Batch {
  if (schema.length === 0) return { length, columns: [] };
  // Typed arrays can only be laid over bytes that are aligned, and these may lie anywhere in a message.
  const table = arrow.tableFromIPC(new Uint8Array(bytes), EXACT);
  const columns = schema.map(({ type }, index) => {
    const column = table.getChildAt(index);
    const read = readerOf(type, column.type);
    return vectorOf(
      type,
      Array.from({ length }, (_, row) => read(column.at(row))),
    );
  });
  return { length, columns };
}

const childrenOf = (type: arrow.DataType): arrow.Field[] => ("children" in type ? type.children : []);

function readerOf(type: DataType, held: arrow.DataType): Convert<unknown, Value> {
  const children = childrenOf(held);
  switch (type.kind) {
    case "bigint":
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
      return orNull((value) => toLong(value as bigint));
    case "date":
      return orNull((value) => Math.round((value as number) / DAY_MILLISECONDS));
    case "calendarInterval":
      return orNull((value) => {
        const [months, days, nanoseconds] = value as Float64Array;
        return [months, days, Math.round(nanoseconds / 1000)];
      });
    case "binary":
      return orNull((value) => (value as Uint8Array).slice());
    case "array": {
      const read = readerOf(type.element, children[0].type);
      return orNull((value) => Array.from(value as ArrayLike<unknown>, (item) => read(item)));
    }
    case "map": {
      const [key, item] = childrenOf(children[0].type);
      const [readKey, readItem] = [readerOf(type.key, key.type), readerOf(type.value, item.type)];
      return orNull((value) => {
        const entries = value as [unknown, unknown][];
        return { keys: entries.map((entry) => readKey(entry[0])), values: entries.map((entry) => readItem(entry[1])) };
      });
    }
    case "struct": {
      // Spark renames fields that repeat, so these names may not be the schema's.
      const readers = type.fields.map((field, i) => readerOf(field.type, children[i].type));
      return orNull((value) => readers.map((read, i) => read((value as Record<string, unknown>)[children[i].name])));
    }
    default:
      return (value) => (value ?? null) as Value;
  }
}

/** Columns and fields are named by position, since names may repeat. The schema that goes along has the real ones. */
export function toArrow(schema: Schema, rows: readonly (readonly Value[])[]): Uint8Array {
  const fields = schema.map(({ type, nullable }, index) =>
    arrow.field(String(index), type.kind === "void" ? arrow.nullType() : arrowType(type), nullable),
  );
  const columns = schema.map(({ type }, index) => {
    const write = writerOf(type);
    return arrow.columnFromArray(
      rows.map((row) => write(row[index])),
      fields[index].type,
    );
  });
  const table = new arrow.Table({ version: arrow.Version.V5, endianness: arrow.Endianness.Little, fields }, columns);
  return arrow.tableToIPC(table, { format: "stream" }) as Uint8Array;
}

function writerOf(type: DataType): Convert<Value, unknown> {
  switch (type.kind) {
    case "timestamp":
    case "timestamp_ntz":
      return orNull((value) => BigInt(value as Long));
    case "date":
      return orNull((value) => (value as number) * DAY_MILLISECONDS);
    case "calendarInterval":
      return orNull((value) => {
        const [months, days, microseconds] = value as Long[];
        return [months, days, BigInt(microseconds) * 1000n];
      });
    case "array": {
      const write = writerOf(type.element);
      return orNull((value) => (value as Value[]).map(write));
    }
    case "map": {
      const [writeKey, writeItem] = [writerOf(type.key), writerOf(type.value)];
      return orNull((value) => {
        const { keys, values } = value as MapValue;
        return keys.map((key, i) => [writeKey(key), writeItem(values[i])]);
      });
    }
    case "struct": {
      const writers = type.fields.map((field) => writerOf(field.type));
      return orNull((value) => writers.map((write, i) => write((value as Value[])[i])));
    }
    default:
      return (value) => value;
  }
}

const SIMPLE_TYPES = {
  boolean: arrow.bool,
  tinyint: arrow.int8,
  smallint: arrow.int16,
  int: arrow.int32,
  bigint: arrow.int64,
  float: arrow.float32,
  double: arrow.float64,
  string: arrow.utf8,
  binary: arrow.binary,
  date: arrow.dateDay,
  timestamp: () => arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"),
  timestamp_ntz: () => arrow.timestamp(arrow.TimeUnit.MICROSECOND),
  dayTimeInterval: () => arrow.duration(arrow.TimeUnit.MICROSECOND),
  yearMonthInterval: () => arrow.interval(arrow.IntervalUnit.YEAR_MONTH),
  calendarInterval: () => arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO),
};

function arrowType(type: DataType): arrow.DataType {
  switch (type.kind) {
    case "decimal":
      return arrow.decimal(type.precision, type.scale);
    case "array":
      return arrow.list(arrow.field("element", arrowType(type.element), type.containsNull));
    case "map":
      return arrow.map(
        arrow.field("key", arrowType(type.key), false),
        arrow.field("value", arrowType(type.value), type.valueContainsNull),
      );
    case "struct":
      return arrow.struct(type.fields.map((field, i) => arrow.field(String(i), arrowType(field.type), field.nullable)));
    case "void":
      throw notOnSpark("This local data", "a list, map or struct in it has no type", "Give createDataFrame a schema.");
    default:
      return SIMPLE_TYPES[type.kind]?.() ?? unreachable(type as never);
  }
}
