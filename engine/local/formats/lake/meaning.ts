// Parquet, ORC and Avro store some types as plain numbers or bytes, and note beside them what those stand for. A reader
// gives such values as they are stored, and marks their type with a meaning. This file turns the one into the other.
import { BlimpError } from "../../../core/plan/errors";
import * as T from "../../../core/plan/types";
import type { Long, MapValue, Value } from "../../../core/plan/values";
import { MICROS_PER_DAY, SECONDS_PER_DAY } from "../../../core/time/calendar";
import { MAX_PRECISION } from "../../../core/values/decimal";
import { divideLong, fitsLong, floorDivideLong, multiplyLong } from "../../../core/values/long";
import { hexBytes } from "../../../core/values/text";
import { ByteInput } from "../bytes/input";
import { type Convert, findField, widener } from "./evolve";

export type TimeUnit = "s" | "ms" | "us" | "ns";

/** It is plain data, since a Parquet leaf's type goes to reader threads. */
export type Meaning = Readonly<
  | { kind: "time"; unit: TimeUnit; isUtc?: boolean }
  | { kind: "duration" | "timestamp" | "date"; unit: TimeUnit }
  | { kind: "uuid" | "boolean" }
  /** Twelve bytes of months, days and milliseconds. */
  | { kind: "interval"; isSigned?: boolean }
  /** `what` follows "holds" in a sentence. An opaque column cannot even be read as it is stored. */
  | { kind: "refused"; what: string; isOpaque?: boolean }
>;

type StoredType = T.DataType & Readonly<{ meaning?: Meaning }>;

export const withMeaning = (type: T.DataType, meaning: Meaning | undefined): StoredType =>
  meaning ? { ...type, meaning } : type;
export const meaningOf = (type: StoredType) => type.meaning;

export const refused = (type: T.DataType, what: string) => withMeaning(type, { kind: "refused", what });
export const opaque = (type: T.DataType, what: string) => withMeaning(type, { kind: "refused", what, isOpaque: true });
export const wideDecimal = (type: T.DataType) => refused(type, `decimals of more than ${MAX_PRECISION} digits`);

/** How a column is read. With no `convert` its values stay as they are, and with a `refusal` it cannot be read. */
export type Reading = Readonly<{ type: T.DataType; convert?: Convert; refusal?: BlimpError }>;

/** Where the user has `declared` a type that suits the stored values but not their meaning, they are given as stored. */
export function readingOf(column: T.Field, path: string, declared?: T.DataType): Reading {
  const refuse = (what: string, isOpaque = false) => {
    const name = JSON.stringify(column.name);
    const asStored = ` For its values as they are stored, declare it as ${T.typeName(column.type)} with .schema().`;
    return new BlimpError({
      code: "UNSUPPORTED_FEATURE",
      message: `In "${path}", the column ${name} holds ${what}, which Blimp cannot read.`,
      hint: `To read the other columns, add .drop(${name}) to the call that reads the file.${isOpaque ? "" : asStored}`,
    });
  };

  function read(stored: StoredType, wanted: T.DataType | undefined): Reading {
    const { meaning, ...type } = stored;
    if (!meaning) return readParts(type, wanted);
    const mayBeStored = wanted !== undefined && widener(type, wanted) !== undefined;
    if (meaning.kind === "refused") {
      const reading = readParts(type, wanted);
      return mayBeStored && !meaning.isOpaque
        ? reading
        : { ...reading, refusal: refuse(meaning.what, meaning.isOpaque) };
    }
    const meant = scalarReading(meaning, (what) => {
      throw refuse(what);
    });
    return mayBeStored && !widener(meant.type, wanted) ? { type } : meant;
  }

  function readParts(type: T.DataType, wanted: T.DataType | undefined): Reading {
    if (type.kind === "array") {
      const element = read(type.element, wanted?.kind === "array" ? wanted.element : undefined);
      const convert = (items: Value) => (items as Value[]).map(nullSafe(element));
      return joined({ ...type, element: element.type }, [element], convert);
    }
    if (type.kind === "map") {
      const map = wanted?.kind === "map" ? wanted : undefined;
      const [key, value] = [read(type.key, map?.key), read(type.value, map?.value)];
      return joined({ ...type, key: key.type, value: value.type }, [key, value], (entries) => ({
        keys: (entries as MapValue).keys.map(nullSafe(key)),
        values: (entries as MapValue).values.map(nullSafe(value)),
      }));
    }
    if (type.kind !== "struct") return { type };
    // A field that the user left out is dropped later, so it is left as stored and cannot fail the others.
    const parts = type.fields.map(({ name, type: part }) =>
      read(part, wanted?.kind === "struct" ? (findField(wanted.fields, name)?.type ?? part) : undefined),
    );
    const converts = parts.map(nullSafe);
    const fields = type.fields.map((field, place) => ({ ...field, type: parts[place].type }));
    return joined(T.structOf(fields), parts, (values) => (values as Value[]).map((value, i) => converts[i](value)));
  }

  const reading = read(column.type, declared);
  return reading.convert ? { ...reading, convert: nullSafe(reading) } : reading;
}

function nullSafe({ convert }: Reading): Convert {
  return (value) => (value === null || !convert ? value : convert(value));
}

function joined(type: T.DataType, parts: readonly Reading[], convert: Convert): Reading {
  const refusal = parts.find((part) => part.refusal)?.refusal;
  return { type, convert: parts.some((part) => part.convert) ? convert : undefined, refusal };
}

const DIGITS: Readonly<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 };
const DURATION: T.DataType = { kind: "dayTimeInterval", start: "day", end: "second" };

/** `fail` is called for a value that the type cannot hold. */
function scalarReading(meaning: Exclude<Meaning, { kind: "refused" }>, fail: (what: string) => never): Reading {
  function microsOf(value: Value, unit: TimeUnit, divide: (value: Long, by: number) => Long): Long {
    if (unit === "ns") return divide(value as Long, 1000);
    const micros = multiplyLong(value as Long, 10 ** (DIGITS.us - DIGITS[unit]));
    return fitsLong(micros) ? micros : fail(`a ${meaning.kind} of ${value} ${unit}`);
  }
  switch (meaning.kind) {
    case "time": {
      const { unit, isUtc } = meaning;
      const textOf = (value: Value) => timeText(Number(value), unit) ?? fail(`a time of day of ${value} ${unit}`);
      return { type: T.STRING, convert: isUtc ? (value) => `${textOf(value)}+00` : textOf };
    }
    case "duration":
      return { type: DURATION, convert: (value) => microsOf(value, meaning.unit, divideLong) };
    case "timestamp":
      return { type: T.TIMESTAMP, convert: (value) => microsOf(value, meaning.unit, floorDivideLong) };
    case "date": {
      const daysOf = (value: Value) => floorDivideLong(microsOf(value, meaning.unit, floorDivideLong), MICROS_PER_DAY);
      return { type: T.DATE, convert: daysOf };
    }
    case "boolean":
      return { type: T.BOOLEAN, convert: (value) => value !== 0 };
    case "uuid":
      return {
        type: T.STRING,
        convert: (bytes) => uuidText(bytes as Uint8Array) ?? fail("a UUID of the wrong length"),
      };
    case "interval":
      return { type: T.CALENDAR_INTERVAL, convert: (bytes) => intervalOf(bytes as Uint8Array, meaning.isSigned) };
  }
}

/** As in 13:45:01.25, which sorts as the times do. DuckDB and PostgreSQL allow 24:00:00. */
function timeText(ticks: number, unit: TimeUnit): string | undefined {
  const perSecond = 10 ** DIGITS[unit];
  if (ticks < 0 || ticks > SECONDS_PER_DAY * perSecond) return undefined;
  const seconds = Math.floor(ticks / perSecond);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => padded(Math.floor(part), 2))
    .join(":");
  const fraction = padded(ticks % perSecond, DIGITS[unit]).replace(/0+$/, "");
  return fraction === "" ? clock : `${clock}.${fraction}`;
}

const padded = (number: number, digits: number) => String(number).padStart(digits, "0");

function uuidText(bytes: Uint8Array): string | undefined {
  if (bytes.length !== 16) return undefined;
  const digits = hexBytes(bytes).join("").toLowerCase();
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** The formats call all three parts unsigned, but DuckDB reads the first two with a sign, and Arrow all three. */
function intervalOf(bytes: Uint8Array, isSigned = false): Value {
  const { view } = new ByteInput(bytes);
  const millis = isSigned ? view.getInt32(8, true) : view.getUint32(8, true);
  return [view.getInt32(0, true), view.getInt32(4, true), millis * 1000];
}
