import type { ErrorCode } from "../../../core/plan/error-codes";
import { BlimpError } from "../../../core/plan/errors";
import { type Settings, timeZoneOf } from "../../../core/plan/settings";
import type { CastMode } from "../../../core/plan/typed";
import {
  type DataType,
  type DecimalType,
  isAnyTimestamp,
  isFloating,
  isIntegral,
  sameType,
  typeName,
} from "../../../core/plan/types";
import { type Long, type MapValue, toLong, type Value } from "../../../core/plan/values";
import { fromLocalMicros, toLocalMicros } from "../../../core/time/arithmetic";
import { MICROS_PER_SECOND, microsOf, secondsOf } from "../../../core/time/calendar";
import { parseCalendarInterval, parseDayTime, parseYearMonth, UNIT_SIZE } from "../../../core/time/interval";
import { parseDate, parseTimestamp, parseTimestampNtz, trimBlanks } from "../../../core/time/iso";
import { zoneOf, zoneOfType } from "../../../core/time/zone";
import {
  type Decimal,
  fromNumber,
  MAX_PRECISION,
  parseDecimal,
  rescale,
  toDecimalType,
  toNumber,
} from "../../../core/values/decimal";
import {
  divideLong,
  fitsLong,
  MAX_LONG,
  MIN_LONG,
  multiplyLong,
  remainderLong,
  subtractLong,
  truncateToLong,
  wrapLong,
} from "../../../core/values/long";
import { castText, displayText } from "../../../core/values/text";
import { ansiError, typeMismatch } from "../errors";
import { rangeCheck, wrapper } from "./integral";
import { parseBoolean, parseDouble, parseWhole } from "./parse";
import { bitsOf, isInterval } from "./rules";

export type Caster = (value: Value) => Value;

/** Takes a value that is not null, of the narrower type that the cast's source ensures. */
type Convert = (value: never) => Value;

type Cast = Readonly<{
  from: DataType;
  to: DataType;
  mode: CastMode;
  settings: Settings;
  /** For a value that cannot be converted: throws in ANSI mode, and otherwise gives null. */
  fail(code: ErrorCode, value: Value): null;
}>;

const INVALID = "CAST_INVALID_INPUT";
const OVERFLOW = "CAST_OVERFLOW";
const LONGEST_QUOTE = 100;

const encoder = new TextEncoder();
const same = (value: Value) => value;

/** Converts values, null included, as Spark's cast does. */
export function caster(from: DataType, to: DataType, mode: CastMode, settings: Settings): Caster {
  if (from.kind === "void" || sameType(from, to)) return same;
  const fail = (code: ErrorCode, value: Value) => {
    // Intervals came with ANSI mode, and follow its rules in the legacy one too.
    if (mode === "try" || (mode === "legacy" && !isInterval(from) && !isInterval(to))) return null;
    const text = displayText(from, timeZoneOf(settings))(value).slice(0, LONGEST_QUOTE);
    const problem = code.includes("INVALID") ? "is not a valid" : "is out of range for";
    const message = `The ${typeName(from)} "${text}" ${problem} ${typeName(to)}.`;
    throw mode === "ansi"
      ? ansiError(code, message, "try_cast")
      : new BlimpError({ code, message, hint: "Use try_cast to get null instead." });
  };
  const convert = converter({ from, to, mode, settings, fail });
  return (value) => (value === null ? null : convert(value as never));
}

export function cannotCast(from: DataType, to: DataType): BlimpError {
  return typeMismatch("CAST_WITHOUT_SUGGESTION", `There is no cast from ${typeName(from)} to ${typeName(to)}.`);
}

function converter(cast: Cast): Convert {
  const { from, to, mode, settings } = cast;
  if (to.kind === "string") return castText(from, timeZoneOf(settings), mode !== "legacy");
  if (from.kind === "string") return fromString(cast);
  if (from.kind === "date") return isAnyTimestamp(to) ? startOfDay(cast) : () => null;
  if (isIntegral(to)) return toIntegral(cast);
  switch (to.kind) {
    case "boolean":
      return (value: Long) => Number(value) !== 0;
    case "double":
      return toDouble(from);
    case "float": {
      const convert = toDouble(from);
      return (value) => Math.fround(convert(value));
    }
    case "decimal":
      return toDecimal(cast, to);
    case "binary":
      return (value: Long) => bigEndian(value, bitsOf(from) / 8);
    case "date": {
      const zone = zoneOfType(from, timeZoneOf(settings));
      return (value: Long) => zone.dateOf(value);
    }
    case "timestamp":
    case "timestamp_ntz":
      return isAnyTimestamp(from) ? onSessionClocks(cast) : toTimestamp(cast);
    case "dayTimeInterval":
    case "yearMonthInterval":
      return toInterval(cast, UNIT_SIZE[to.end]);
    default:
      return nested(cast);
  }
}

function fromString(cast: Cast): Convert {
  const { to, fail } = cast;
  if (to.kind === "decimal") return toDecimal(cast, to);
  const parse = parser(cast);
  const code = isInterval(to) ? "INVALID_INTERVAL_FORMAT" : INVALID;
  return (text: string) => parse(text) ?? fail(code, text);
}

function parser({ from, to, mode, settings }: Cast): (text: string) => Value {
  if (isIntegral(to)) {
    const inRange = rangeCheck(to);
    return (text) => {
      const value = parseWhole(text, mode === "legacy");
      return value !== null && inRange(value) ? value : null;
    };
  }
  switch (to.kind) {
    case "boolean":
      return parseBoolean;
    case "double":
      return parseDouble;
    case "float":
      return (text) => {
        const value = parseDouble(text);
        return value === null ? null : Math.fround(value);
      };
    case "binary":
      return (text) => encoder.encode(text);
    case "date":
      return parseDate;
    case "timestamp": {
      const zone = zoneOf(timeZoneOf(settings));
      return (text) => parseTimestamp(text, zone);
    }
    case "timestamp_ntz":
      return parseTimestampNtz;
    case "dayTimeInterval":
      return (text) => parseDayTime(text, to.start, to.end);
    case "yearMonthInterval":
      return (text) => parseYearMonth(text, to.start, to.end);
    case "calendarInterval":
      return parseCalendarInterval;
    default:
      throw cannotCast(from, to);
  }
}

function toIntegral({ from, to, mode, fail }: Cast): Convert {
  const inRange = rangeCheck(to);
  const wrap = wrapper(to);
  if (isFloating(from)) {
    if (mode !== "legacy") {
      return (value: number) =>
        Math.abs(value) <= 2 ** 63 && inRange(truncateToLong(value)) ? truncateToLong(value) : fail(OVERFLOW, value);
    }
    // Java stops at the ends of an int or a long, and only then wraps to a narrower type.
    if (to.kind === "bigint") return truncateToLong;
    return (value: number) => wrap(Math.max(-(2 ** 31), Math.min(value, 2 ** 31 - 1)));
  }
  const whole = wholePart(from);
  if (mode === "legacy" && (isIntegral(from) || from.kind === "decimal")) return (value) => wrap(whole(value));
  return (value) => {
    const result = whole(value);
    return inRange(result) ? result : fail(OVERFLOW, value);
  };
}

function wholePart(from: DataType): (value: never) => Long {
  switch (from.kind) {
    case "boolean":
      return Number;
    case "decimal":
      return (value: bigint) => toLong(rescale(value, from.scale, 0, "down"));
    case "timestamp":
      return secondsOf;
    case "dayTimeInterval":
    case "yearMonthInterval":
      return (value: Long) => divideLong(value, UNIT_SIZE[from.end]);
    default:
      return (value: Long) => value;
  }
}

function toDouble(from: DataType): (value: never) => number {
  if (from.kind === "decimal") return (value: bigint) => toNumber(value, from.scale);
  return from.kind === "timestamp" ? (value: Long) => Number(value) / MICROS_PER_SECOND : Number;
}

function toDecimal({ from, fail }: Cast, to: DecimalType): Convert {
  const read = decimalReader(from);
  return (value: Value) => {
    const decimal = read(value as never);
    // NaN and the infinities become null even in ANSI mode.
    if (!decimal) return from.kind === "string" ? fail(INVALID, value) : null;
    const result = toDecimalType(decimal, to);
    if (result !== null) return result;
    const unreadable = from.kind === "string" && String(decimal.unscaled).length - decimal.scale > MAX_PRECISION;
    return fail(unreadable ? "NUMERIC_OUT_OF_SUPPORTED_RANGE" : "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION", value);
  };
}

function decimalReader(from: DataType): (value: never) => Decimal | null {
  if (from.kind === "string") return (text: string) => parseDecimal(trimBlanks(text));
  if (from.kind === "decimal") return (unscaled: bigint) => ({ unscaled, scale: from.scale });
  if (from.kind === "timestamp" || (from.kind === "dayTimeInterval" && from.end === "second")) {
    return (micros: Long) => ({ unscaled: BigInt(micros), scale: 6 });
  }
  if (isFloating(from)) return fromNumber;
  const whole = wholePart(from);
  return (value) => ({ unscaled: BigInt(whole(value)), scale: 0 });
}

/** From an instant to what the session's clocks read at it, or back. */
function onSessionClocks({ to, settings, fail }: Cast): Convert {
  const zone = zoneOf(timeZoneOf(settings));
  const shift = to.kind === "timestamp" ? fromLocalMicros : toLocalMicros;
  return (value: Long) => {
    const micros = shift(value, zone);
    return fitsLong(micros) ? micros : fail(OVERFLOW, value);
  };
}

function startOfDay({ to, settings, fail }: Cast): Convert {
  const zone = zoneOfType(to, timeZoneOf(settings));
  return (days: number) => {
    const micros = zone.startOf(days);
    return fitsLong(micros) ? micros : fail(OVERFLOW, days);
  };
}

function toTimestamp({ from, fail }: Cast): Convert {
  if (from.kind === "boolean") return Number;
  if (from.kind === "decimal") return (value: bigint) => wrapLong(toLong(rescale(value, from.scale, 6, "down")));
  if (isFloating(from)) {
    return (value: number) =>
      Number.isFinite(value) ? truncateToLong(value * MICROS_PER_SECOND) : fail(INVALID, value);
  }
  return (seconds: Long) => {
    const micros = microsOf(Number(seconds));
    return fitsLong(micros) ? micros : micros > 0 ? MAX_LONG : MIN_LONG;
  };
}

/** A number counts the interval's last unit, whose size is `unit`. */
function toInterval({ from, to, fail }: Cast, unit: number): Convert {
  if (from.kind === to.kind) {
    return unit === MICROS_PER_SECOND ? same : (value: Long) => subtractLong(value, remainderLong(value, unit));
  }
  const scale = from.kind === "decimal" ? from.scale : 0;
  return (value: Long) => {
    const size = toLong(rescale(BigInt(multiplyLong(value, unit)), scale, 0));
    const fits = to.kind === "dayTimeInterval" ? fitsLong(size) : Math.abs(Number(size)) < 2 ** 31;
    return fits ? size : fail(OVERFLOW, value);
  };
}

function bigEndian(value: Long, length: number): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigInt64(0, BigInt(value));
  return bytes.slice(8 - length);
}

function nested({ from, to, mode, settings }: Cast): Convert {
  if (from.kind === "array" && to.kind === "array") {
    const convert = caster(from.element, to.element, mode, settings);
    return (items: Value[]) => items.map(convert);
  }
  if (from.kind === "map" && to.kind === "map") {
    const convertKey = caster(from.key, to.key, mode, settings);
    const convertValue = caster(from.value, to.value, mode, settings);
    return (map: MapValue) => {
      const keys = map.keys.map(convertKey);
      return keys.includes(null) ? null : { keys, values: map.values.map(convertValue) };
    };
  }
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = from.fields.map((field, i) => caster(field.type, to.fields[i].type, mode, settings));
    return (values: Value[]) => fields.map((convert, i) => convert(values[i]));
  }
  throw cannotCast(from, to);
}
