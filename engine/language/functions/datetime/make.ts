import { isAnsi } from "../../../core/plan/settings";
import { constant } from "../../../core/plan/typed";
import { CALENDAR_INTERVAL, DATE, decimalOf, INT, STRING, TIMESTAMP } from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { daysOf, isValidDate, MICROS_PER_MINUTE, microsOf, SECONDS_PER_DAY } from "../../../core/time/calendar";
import { DAY_TO_SECOND, YEAR_TO_MONTH } from "../../../core/time/interval";
import { zoneOf } from "../../../core/time/zone";
import { decimalText } from "../../../core/values/decimal";
import { addLong, fitsLong, multiplyLong } from "../../../core/values/long";
import { type Call, defineScalar, type Param, type Signature } from "../entry";
import { ansiError } from "../errors";
import { checkInterval } from "../operator/interval";
import { checkDate, checkTimestamp } from "../operator/temporal";
import { intParams, sessionZone } from "./params";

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

function defineMakeTimestamp(name: string, doc: string, example: Signature["example"]) {
  const safe = name.startsWith("try_");
  return defineScalar({
    name,
    params: [
      ...intParams("year", "month", "day", "hour", "minute"),
      { name: "second", type: decimalOf(16, 6) },
      { name: "timezone", type: STRING, optional: true },
    ],
    doc,
    example,
    // Spark leaves the zone out of the name of try_make_timestamp.
    display: (args) => `${name}(${args.slice(0, safe ? 6 : 7).join(", ")})`,
    returns: TIMESTAMP,
    nullable: (call) => safe || canFail(call),
    row:
      (call) =>
      (year: number, month: number, day: number, hour: number, minute: number, second: bigint, zoneName?: string) => {
        const zone = zoneName === undefined ? sessionZone(call) : zoneOf(zoneName);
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
        throw ansiError(code, `${time} is not a real time.`, "try_make_timestamp");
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
  defineMakeTimestamp(
    "make_timestamp",
    "A timestamp from its parts, in the given zone or else the session's. One that does not exist gives null, or fails in ANSI mode.",
    { sql: "make_timestamp(2025, 6, 17, 14, 5, 9.5, 'Europe/Paris')", result: "2025-06-17 12:05:09.5" },
  ),
  defineMakeTimestamp("try_make_timestamp", "As `make_timestamp`, but a time that does not exist always gives null.", {
    sql: "try_make_timestamp(2025, 6, 31, 0, 0, 0)",
    result: null,
  }),
  defineScalar({
    name: "make_interval",
    params: [...zeroByDefault("years", "months", "weeks", "days", "hours", "mins"), SECONDS_PARAM],
    doc: "An interval that can mix months, days and time. It can be added to a date or a timestamp, but not compared.",
    example: { sql: "make_interval(0, 1, 2, 3, 4)", result: "1 months 17 days 4 hours" },
    returns: CALENDAR_INTERVAL,
    nullable: canFail,
    row:
      ({ settings }) =>
      (years: number, months: number, weeks: number, days: number, hours: number, minutes: number, micros: bigint) => {
        const [allMonths, allDays, time] = [years * 12 + months, weeks * 7 + days, clockMicros(hours, minutes, micros)];
        if ((allMonths | 0) === allMonths && (allDays | 0) === allDays && fitsLong(time))
          return [allMonths, allDays, time];
        if (isAnsi(settings)) throw ansiError("ARITHMETIC_OVERFLOW", "The result is too large for an interval.");
        return null;
      },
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
