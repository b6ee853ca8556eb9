import { isAnsi } from "../../../core/plan/settings";
import { constant } from "../../../core/plan/typed";
import {
  CALENDAR_INTERVAL,
  DATE,
  type DataType,
  decimalOf,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { daysOf, isValidDate, MICROS_PER_MINUTE, microsOf, SECONDS_PER_DAY } from "../../../core/time/calendar";
import { DAY_TO_SECOND, YEAR_TO_MONTH } from "../../../core/time/interval";
import { zoneOf } from "../../../core/time/zone";
import { decimalText } from "../../../core/values/decimal";
import { addLong, fitsLong, multiplyLong } from "../../../core/values/long";
import { resolveCast } from "../cast/convert";
import { type Call, defineMacro, defineScalar, type Param, type Signature } from "../entry";
import { ansiError, unexpectedType, wrongArgumentCount } from "../errors";
import { checkInterval } from "../operator/interval";
import { checkDate, checkTimestamp } from "../operator/temporal";
import { intParams, zoneFor } from "./params";

const OUT_OF_BOUNDS = "DATETIME_FIELD_OUT_OF_BOUNDS.WITH_SUGGESTION";
const LAST_YEAR = 999_999_999;
const SECONDS = decimalOf(18, 6);

const canFail = ({ args, settings }: Call) => !isAnsi(settings) || args.some((arg) => arg.nullable);

const isRealDate = (year: number, month: number, day: number) =>
  Math.abs(year) <= LAST_YEAR && isValidDate(year, month, day);

const zeroByDefault = (...names: string[]): Param[] =>
  intParams(...names).map((param) => ({ ...param, default: constant(0, INT) }));

const SECONDS_PARAM: Param = { name: "secs", type: SECONDS, default: constant(0n, SECONDS) };

const clockMicros = (hours: number, minutes: number, micros: bigint): Long =>
  addLong(multiplyLong(hours * 60 + minutes, MICROS_PER_MINUTE), toLong(micros));

const PARTS: readonly Param[] = [
  ...intParams("years", "months", "days", "hours", "mins"),
  { name: "secs", type: decimalOf(16, 6) },
];
const TIME_ZONE: Param = { name: "timezone", type: STRING, optional: true };

function defineMakeTimestamp(name: string, type: DataType, doc: string, example: Signature["example"]) {
  const safe = name.startsWith("try_");
  return defineScalar({
    name,
    params: type.kind === "timestamp" ? [...PARTS, TIME_ZONE] : PARTS,
    doc,
    example,
    returns: type,
    nullable: (call) => safe || canFail(call),
    row:
      (call) =>
      (year: number, month: number, day: number, hour: number, minute: number, second: bigint, zoneName?: string) => {
        const zone = zoneName === undefined ? zoneFor(type, call) : zoneOf(zoneName);
        // Spark keeps only the low 32 bits.
        const micros = Number(BigInt.asIntN(32, second));
        // Second 60 is the start of the next minute.
        const isRealTime =
          hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && micros >= 0 && micros <= MICROS_PER_MINUTE;
        if (isRealDate(year, month, day) && isRealTime) {
          const local =
            daysOf(year, month, day) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + Math.floor(micros / 1e6);
          return checkTimestamp(microsOf(zone.toInstant(local), micros % 1e6));
        }
        if (safe || !isAnsi(call.settings)) return null;
        const code = Math.floor(micros / 1e6) === 60 && micros % 1e6 ? "INVALID_FRACTION_OF_SECOND" : OUT_OF_BOUNDS;
        const time = `${year}-${month}-${day} ${hour}:${minute}:${decimalText(second, 6)}`;
        throw ansiError(code, `${time} is not a real time.`, `try_${name}`);
      },
  });
}

/** The parts are for the `_ltz` function of the same name to check. Spark's forms with a TIME cannot be written. */
function defineMakeFromDateOrParts(name: string, doc: string, example: Signature["example"]) {
  const rest = ["month", "day", "hour", "minute", "second", "timezone"];
  return defineMacro({
    name,
    params: [{ name: "year", type: "any" }, ...rest.map((name): Param => ({ name, type: "any", optional: true }))],
    doc,
    example,
    // Spark leaves the zone out of the name of try_make_timestamp.
    display: (args) => `${name}(${args.slice(0, name.startsWith("try_") ? 6 : 7).join(", ")})`,
    expand({ args, apply, settings, span }) {
      if (args.length >= PARTS.length) return apply(`${name}_ltz`, ...args);
      if (args.length > 3) throw wrongArgumentCount(name, "1, 6 or 7", args.length, span);
      const [date, time] = args;
      if (date.type.kind !== "date" && date.type.kind !== "void") {
        const hint = "Give a date alone, or all six parts from the year to the second.";
        throw Object.assign(unexpectedType(name, "date", "a date", date, span), { hint });
      }
      if (!time) return resolveCast(date, TIMESTAMP, settings);
      if (time.type.kind === "void") return constant(null, TIMESTAMP);
      throw unexpectedType(name, "time", "of the type TIME, which Blimp lacks", time, span);
    },
  });
}

function defineMakeInterval(name: string, doc: string, example: Signature["example"]) {
  const safe = name.startsWith("try_");
  return defineScalar({
    name,
    params: [...zeroByDefault("years", "months", "weeks", "days", "hours", "mins"), SECONDS_PARAM],
    doc,
    example,
    returns: CALENDAR_INTERVAL,
    nullable: (call) => safe || canFail(call),
    row:
      ({ settings }) =>
      (years: number, months: number, weeks: number, days: number, hours: number, minutes: number, micros: bigint) => {
        const [allMonths, allDays, time] = [years * 12 + months, weeks * 7 + days, clockMicros(hours, minutes, micros)];
        if ((allMonths | 0) === allMonths && (allDays | 0) === allDays && fitsLong(time))
          return [allMonths, allDays, time];
        if (safe || !isAnsi(settings)) return null;
        throw ansiError("ARITHMETIC_OVERFLOW", "The result is too large for an interval.", `try_${name}`);
      },
  });
}

export const makeFunctions = [
  defineScalar({
    name: "make_date",
    params: intParams("year", "month", "day"),
    doc: "A date from its parts. One that does not exist gives null, or fails in ANSI mode.",
    example: { sql: "make_date(2025, 6, 17)", result: "2025-06-17" },
    returns: DATE,
    nullable: canFail,
    row:
      ({ settings }) =>
      (year: number, month: number, day: number) => {
        if (isRealDate(year, month, day)) return checkDate(daysOf(year, month, day));
        if (isAnsi(settings)) throw ansiError(OUT_OF_BOUNDS, `${year}-${month}-${day} is not a real date.`);
        return null;
      },
  }),
  defineMakeFromDateOrParts(
    "make_timestamp",
    "A timestamp from its six parts, in the given zone or else the session's. One that does not exist gives null, or fails in ANSI mode. Given a date alone, it is the start of that day.",
    { sql: "make_timestamp(2025, 6, 17, 14, 5, 9.5, 'Europe/Paris')", result: "2025-06-17 12:05:09.5" },
  ),
  defineMakeFromDateOrParts(
    "try_make_timestamp",
    "As `make_timestamp`, but a time that does not exist always gives null.",
    {
      sql: "try_make_timestamp(2025, 6, 31, 0, 0, 0)",
      result: null,
    },
  ),
  defineMakeTimestamp("make_timestamp_ltz", TIMESTAMP, "The same as `make_timestamp` with six parts.", {
    sql: "make_timestamp_ltz(2025, 6, 17, 14, 5, 9, '-04:00')",
    result: "2025-06-17 18:05:09",
  }),
  defineMakeTimestamp("try_make_timestamp_ltz", TIMESTAMP, "The same as `try_make_timestamp` with six parts.", {
    sql: "try_make_timestamp_ltz(2025, 6, 17, 24, 0, 0)",
    result: null,
  }),
  defineMakeTimestamp(
    "make_timestamp_ntz",
    TIMESTAMP_NTZ,
    "A TIMESTAMP_NTZ from its parts. One that does not exist gives null, or fails in ANSI mode.",
    {
      sql: "make_timestamp_ntz(2025, 6, 17, 14, 5, 9.5)",
      result: "2025-06-17 14:05:09.5",
    },
  ),
  defineMakeTimestamp(
    "try_make_timestamp_ntz",
    TIMESTAMP_NTZ,
    "As `make_timestamp_ntz`, but a time that does not exist always gives null.",
    {
      sql: "try_make_timestamp_ntz(2025, 2, 29, 0, 0, 0)",
      result: null,
    },
  ),
  defineMakeInterval(
    "make_interval",
    "An interval that can mix months, days and time. It can be added to a date or a timestamp, but not compared.",
    { sql: "make_interval(0, 1, 2, 3, 4)", result: "1 months 17 days 4 hours" },
  ),
  defineMakeInterval("try_make_interval", "As `make_interval`, but an interval that is too large always gives null.", {
    sql: "try_make_interval(200000000)",
    result: null,
  }),
  defineScalar({
    name: "make_dt_interval",
    params: [...zeroByDefault("days", "hours", "mins"), SECONDS_PARAM],
    doc: "An interval of days, hours, minutes and seconds.",
    example: { sql: "make_dt_interval(1, 2, 30)", result: "INTERVAL '1 02:30:00' DAY TO SECOND" },
    returns: DAY_TO_SECOND,
    row: () => (days: number, hours: number, minutes: number, micros: bigint) =>
      checkInterval(clockMicros(days * 24 + hours, minutes, micros), DAY_TO_SECOND),
  }),
  defineScalar({
    name: "make_ym_interval",
    params: zeroByDefault("years", "months"),
    doc: "An interval of years and months.",
    example: { sql: "make_ym_interval(1, 14)", result: "INTERVAL '2-2' YEAR TO MONTH" },
    returns: YEAR_TO_MONTH,
    row: () => (years: number, months: number) => checkInterval(years * 12 + months, YEAR_TO_MONTH),
  }),
];
