import { BlimpError } from "../../../core/plan/errors";
import { isAnsi } from "../../../core/plan/settings";
import { suggest } from "../../../core/plan/suggest";
import { constant, type Typed } from "../../../core/plan/typed";
import { BIGINT, BOOLEAN, DATE, DOUBLE, INT, TIMESTAMP } from "../../../core/plan/types";
import type { Long } from "../../../core/plan/values";
import { plusDays, plusMonths, toLocalMicros } from "../../../core/time/arithmetic";
import {
  addMonths,
  civilOf,
  DAY_NAMES,
  daysInMonth,
  daysOf,
  floorMod,
  MICROS_PER_DAY,
  SECONDS_PER_DAY,
  secondsOf,
  weekdayOf,
} from "../../../core/time/calendar";
import { CALENDAR_UNITS, DAYS, MICROS, MONTHS } from "../../../core/time/interval";
import { dateTruncator, timestampTruncator } from "../../../core/time/truncate";
import type { Zone } from "../../../core/time/zone";
import { addLong, divideLong, floorDivideLong, multiplyLong, subtractLong } from "../../../core/values/long";
import { resolveCast } from "../cast/convert";
import { parseWhole } from "../cast/parse";
import { type Call, defineScalar } from "../entry";
import { ansiError, unexpectedType } from "../errors";
import { rememberLast } from "../kernels";
import { checkDate, checkTimestamp } from "../operator/temporal";
import { truncateKernel } from "./kernels";
import { ANY_TIMESTAMP, dateParam, intParams, sessionZone, textParam, timestampParam, zoneFor } from "./params";

function defineDayShift(name: string, aliases: string[], sign: number, result: string) {
  return defineScalar({
    name,
    aliases,
    params: [dateParam(), { name: "days", type: "any" }],
    doc: `The date a number of days ${sign > 0 ? "later" : "earlier"}.`,
    example: { sql: `${name}('2025-06-17', 30)`, result },
    display: (args) => `${name}(${args.join(", ")})`,
    coerce({ args: [date, days], settings, span }) {
      if (
        days.kind === "literal" &&
        typeof days.value === "string" &&
        !isAnsi(settings) &&
        parseWhole(days.value, false) === null
      ) {
        const message = `The days given to ${name} must be a whole number, not "${days.value}".`;
        throw new BlimpError({ code: "SECOND_FUNCTION_ARGUMENT_NOT_INTEGER", message, span });
      }
      const takesText = days.type.kind === "string" && (days.kind === "literal" || isAnsi(settings));
      if (takesText || /^(tinyint|smallint|int|void)$/.test(days.type.kind))
        return [date, resolveCast(days, INT, settings)];
      throw unexpectedType(name, "days", "int", days, span);
    },
    returns: DATE,
    row: () => (date: number, days: number) => (date + sign * days) | 0,
  });
}

function lastDay(days: number): number {
  const { year, month } = civilOf(days);
  return daysOf(year, month, daysInMonth(year, month));
}

/** By two letters, three, or the whole name; or -1. */
function weekdayNamed(text: string): number {
  const wanted = text.toLowerCase();
  return DAY_NAMES.findIndex((name) => [2, 3, name.length].some((n) => name.slice(0, n).toLowerCase() === wanted));
}

function monthsBetween(end: Long, start: Long, zone: Zone): number {
  const [a, b] = [end, start].map((micros) => {
    const days = zone.dateOf(micros);
    const { year, month, day } = civilOf(days);
    const seconds = day * SECONDS_PER_DAY + secondsOf(subtractLong(micros, zone.startOf(days)));
    return { months: year * 12 + month, day, seconds, isLast: days === lastDay(days) };
  });
  const whole = a.day === b.day || (a.isLast && b.isLast);
  return a.months - b.months + (whole ? 0 : (a.seconds - b.seconds) / (31 * SECONDS_PER_DAY));
}

const UNITS = new Map([...CALENDAR_UNITS, ["quarter", [MONTHS, 3]], ["dayofyear", [DAYS, 1]]]);

function unitNamed(name: string) {
  const unit = UNITS.get(name.toLowerCase());
  if (unit) return unit;
  const message = `"${name}" is not a unit of time.`;
  throw new BlimpError({
    code: "INVALID_PARAMETER_VALUE.DATETIME_UNIT",
    message,
    hint: suggest(name, [...UNITS.keys()]),
  });
}

/** The complete months from one local time to another. */
function completeMonths(start: Long, end: Long): number {
  const [a, b] = [start, end].map((local) => {
    const days = Number(floorDivideLong(local, MICROS_PER_DAY));
    const { year, month, day } = civilOf(days);
    return { months: year * 12 + month, within: Number(subtractLong(local, multiplyLong(days - day, MICROS_PER_DAY))) };
  });
  const months = b.months - a.months;
  if (months > 0 && b.within < a.within) return months - 1;
  return months < 0 && b.within > a.within ? months + 1 : months;
}

/** With a unit that it does not know, Spark does not compute the value, which so cannot fail. */
function skipIfUnknown({ args }: Call, unitAt: number, truncatorOf: (unit: string) => unknown): readonly Typed[] {
  const unit = args[unitAt];
  if (unit.kind !== "literal" || truncatorOf(String(unit.value))) return args;
  return args.map((arg) => (arg === unit ? arg : constant(null, arg.type)));
}

export const calendarFunctions = [
  defineScalar({
    name: "date_trunc",
    params: [textParam("unit"), timestampParam()],
    coerce: (call) => skipIfUnknown(call, 0, (unit) => timestampTruncator(unit, sessionZone(call))),
    doc: "The start of a timestamp's year, quarter, month, week, day, hour, minute, second or millisecond, in the session's time zone. Another unit gives null.",
    example: { sql: "date_trunc('hour', '2025-06-17 14:05:09')", result: "2025-06-17 14:00:00" },
    returns: TIMESTAMP,
    nullable: true,
    row(call) {
      const truncatorFor = rememberLast((unit: string) => timestampTruncator(unit, sessionZone(call)));
      return (unit: string, micros: Long) => truncatorFor(unit)?.truncate(micros) ?? null;
    },
    vector: (call) => truncateKernel(sessionZone(call)),
  }),
  defineScalar({
    name: "trunc",
    params: [dateParam(), textParam("unit")],
    coerce: (call) => skipIfUnknown(call, 1, dateTruncator),
    lastFirst: () => true,
    doc: "The first day of a date's year, quarter, month or week. Another unit gives null.",
    example: { sql: "trunc('2025-06-17', 'quarter')", result: "2025-04-01" },
    returns: DATE,
    nullable: true,
    row() {
      const truncatorFor = rememberLast(dateTruncator);
      return (days: number, unit: string) => truncatorFor(unit)?.(days) ?? null;
    },
  }),
  defineDayShift("date_add", ["dateadd"], 1, "2025-07-17"),
  defineDayShift("date_sub", [], -1, "2025-05-18"),
  defineScalar({
    name: "datediff",
    aliases: ["date_diff"],
    params: [dateParam("end"), dateParam("start")],
    doc: "The days from the second date to the first.",
    example: { sql: "datediff('2025-06-17', '2025-06-01')", result: "16" },
    returns: INT,
    row: () => (end: number, start: number) => (end - start) | 0,
  }),
  defineScalar({
    name: "add_months",
    params: [dateParam(), ...intParams("months")],
    doc: "The date a number of months later, or the last day of that month if it is too short.",
    example: { sql: "add_months('2025-01-31', 1)", result: "2025-02-28" },
    returns: DATE,
    row: () => (days: number, months: number) => checkDate(addMonths(days, months)),
  }),
  defineScalar({
    name: "months_between",
    params: [
      timestampParam("end"),
      timestampParam("start"),
      { name: "roundOff", type: BOOLEAN, default: constant(true, BOOLEAN) },
    ],
    doc: "The months from the second time to the first. It is whole if they share a day of the month, or both end one; otherwise a month counts as 31 days, and `roundOff` keeps eight places.",
    example: { sql: "months_between('2025-06-30', '2025-02-28')", result: "4.0" },
    returns: DOUBLE,
    row(call) {
      const zone = sessionZone(call);
      return (end: Long, start: Long, roundOff: boolean) => {
        const months = monthsBetween(end, start, zone);
        return roundOff ? Math.round(months * 1e8) / 1e8 + 0 : months;
      };
    },
  }),
  defineScalar({
    name: "last_day",
    params: [dateParam()],
    doc: "The last day of a date's month.",
    example: { sql: "last_day('2024-02-10')", result: "2024-02-29" },
    returns: DATE,
    row: () => lastDay,
  }),
  defineScalar({
    name: "next_day",
    params: [dateParam(), textParam("dayOfWeek")],
    doc: "The first later date that falls on a day of the week, named as `Mo`, `Mon` or `Monday`.",
    example: { sql: "next_day('2025-06-17', 'Mon')", result: "2025-06-23" },
    returns: DATE,
    nullable: true,
    row({ settings }) {
      const weekdayFor = rememberLast(weekdayNamed);
      return (days: number, name: string) => {
        if (weekdayFor(name) >= 0) return days + 1 + floorMod(weekdayFor(name) - weekdayOf(days + 1), 7);
        if (isAnsi(settings)) throw ansiError("ILLEGAL_DAY_OF_WEEK", `"${name}" is not a day of the week.`);
        return null;
      };
    },
  }),
  defineScalar({
    name: "timestampadd",
    aliases: ["timestamp_add"],
    params: [textParam("unit"), { name: "quantity", type: BIGINT }, ANY_TIMESTAMP],
    doc: "A timestamp moved by a number of units, from MICROSECOND up to YEAR.",
    example: { sql: "timestampadd(MINUTE, 90, TIMESTAMP '2025-06-17 14:00:00')", result: "2025-06-17 15:30:00" },
    display: (args) => `timestampadd(${args.join(", ")})`,
    returns: ({ args }) => args[2].type,
    row(call) {
      const zone = zoneFor(call.type, call);
      const unitFor = rememberLast(unitNamed);
      return (unit: string, quantity: Long, micros: Long) => {
        const [part, size] = unitFor(unit);
        const amount = multiplyLong(quantity, size);
        if (part === MICROS) return checkTimestamp(addLong(micros, amount));
        return checkTimestamp((part === MONTHS ? plusMonths : plusDays)(micros, Number(amount), zone));
      };
    },
  }),
  defineScalar({
    name: "timestampdiff",
    aliases: ["timestamp_diff"],
    params: [textParam("unit"), timestampParam("start"), timestampParam("end")],
    doc: "The complete units from one timestamp to another, by the clocks of the session's time zone.",
    example: {
      sql: "timestampdiff(HOUR, TIMESTAMP '2025-06-17 09:30:00', TIMESTAMP '2025-06-17 14:00:00')",
      result: "4",
    },
    display: (args) => `timestampdiff(${args.join(", ")})`,
    returns: BIGINT,
    row(call) {
      const zone = sessionZone(call);
      const unitFor = rememberLast(unitNamed);
      return (unit: string, start: Long, end: Long) => {
        const [part, size] = unitFor(unit);
        const [from, to] = [toLocalMicros(start, zone), toLocalMicros(end, zone)];
        if (part === MONTHS) return divideLong(completeMonths(from, to), size);
        return divideLong(subtractLong(to, from), part === DAYS ? size * MICROS_PER_DAY : size);
      };
    },
  }),
];
