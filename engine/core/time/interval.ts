import type { DataType, DayTimeUnit, YearMonthUnit } from "../plan/types";
import { type Long, toLong } from "../plan/values";
import { decimalText } from "../values/decimal";
import { addLong, fitsLong } from "../values/long";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "./calendar";
import { fractionText, parseFraction } from "./iso";

export type CalendarInterval = readonly [months: number, days: number, micros: Long];

export const DAY_TO_SECOND: DataType = { kind: "dayTimeInterval", start: "day", end: "second" };
export const YEAR_TO_MONTH: DataType = { kind: "yearMonthInterval", start: "year", end: "month" };

export const DAY_TIME_UNITS: readonly DayTimeUnit[] = ["day", "hour", "minute", "second"];
export const YEAR_MONTH_UNITS: readonly YearMonthUnit[] = ["year", "month"];

/** In microseconds for a day-time interval, and in months for a year-month one. */
export const UNIT_SIZE: Readonly<Record<DayTimeUnit | YearMonthUnit, number>> = {
  year: 12,
  month: 1,
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
};

const qualifier = (start: string, end: string) => (start === end ? start : `${start} TO ${end}`).toUpperCase();

const unitsBetween = (start: DayTimeUnit, end: DayTimeUnit) =>
  DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(start), DAY_TIME_UNITS.indexOf(end) + 1);

/** `INTERVAL '1 02:03:04.5' DAY TO SECOND`. */
export function dayTimeText(micros: Long, start: DayTimeUnit, end: DayTimeUnit): string {
  let rest = micros < 0 ? -BigInt(micros) : BigInt(micros);
  let text = micros < 0 ? "-" : "";
  for (const unit of unitsBetween(start, end)) {
    const size = BigInt(UNIT_SIZE[unit]);
    if (unit !== start) text += unit === "hour" ? " " : ":";
    text += String(rest / size).padStart(unit === "day" ? 1 : 2, "0");
    rest %= size;
  }
  return `INTERVAL '${text}${end === "second" ? fractionText(Number(rest)) : ""}' ${qualifier(start, end)}`;
}

/** `INTERVAL '1-2' YEAR TO MONTH`. */
export function yearMonthText(months: number, start: YearMonthUnit, end: YearMonthUnit): string {
  const size = Math.abs(months);
  const text = start === end ? Math.floor(size / UNIT_SIZE[start]) : `${Math.floor(size / 12)}-${size % 12}`;
  return `INTERVAL '${months < 0 ? "-" : ""}${text}' ${qualifier(start, end)}`;
}

/** `1 years 2 days 3.5 seconds`. */
export function calendarIntervalText([months, days, micros]: CalendarInterval): string {
  const time = BigInt(micros);
  const counts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: time / BigInt(MICROS_PER_HOUR),
    minutes: (time / BigInt(MICROS_PER_MINUTE)) % 60n,
    seconds: decimalText(time % BigInt(MICROS_PER_MINUTE), 6).replace(/\.?0+$/, ""),
  };
  const parts = Object.entries(counts).filter(([, count]) => Number(count) !== 0);
  return parts.map(([unit, count]) => `${count} ${unit}`).join(" ") || "0 seconds";
}

/** Splits `-1 02` or `INTERVAL -'1 02' DAY TO HOUR` into its sign and fields, if any units it names are these. */
function unwrap(text: string, start: string, end: string): { negative: boolean; body: string } | null {
  const literal = /^interval\s+([+-]?)'([^']*)'\s+(.+)$/i.exec(text.trim());
  if (literal && literal[3].toUpperCase().replace(/\s+/g, " ") !== qualifier(start, end)) return null;
  const signed = literal ? literal[2] : text.trim();
  return { negative: signed.startsWith("-") !== (literal?.[1] === "-"), body: signed.replace(/^[+-]/, "") };
}

/** Reads what `dayTimeText` writes, or the part in its quotes. */
export function parseDayTime(text: string, start: DayTimeUnit, end: DayTimeUnit): Long | null {
  const parts = unwrap(text, start, end);
  const units = unitsBetween(start, end);
  const fields = units.map((unit) => (unit === start ? "(\\d{1,19})" : `${unit === "hour" ? " " : ":"}(\\d\\d?)`));
  const match =
    parts && new RegExp(`^${fields.join("")}${end === "second" ? "(?:\\.(\\d{1,9}))?" : ""}$`).exec(parts.body);
  if (!match) return null;
  let size = BigInt(parseFraction(match[units.length + 1] ?? ""));
  for (const [i, unit] of units.entries()) {
    if (i > 0 && Number(match[i + 1]) >= (unit === "hour" ? 24 : 60)) return null;
    size += BigInt(match[i + 1]) * BigInt(UNIT_SIZE[unit]);
  }
  const micros = toLong(parts.negative ? -size : size);
  return fitsLong(micros) ? micros : null;
}

/** Reads what `yearMonthText` writes, or the part in its quotes. */
export function parseYearMonth(text: string, start: YearMonthUnit, end: YearMonthUnit): number | null {
  const parts = unwrap(text, start, end);
  const match = parts && (start === end ? /^(\d+)$/ : /^(\d+)-(\d+)$/).exec(parts.body);
  if (!match || Number(match[2] ?? 0) > 11) return null;
  const size = Number(match[1]) * UNIT_SIZE[start] + Number(match[2] ?? 0);
  const months = parts.negative ? 0 - size : size;
  return (months | 0) === months ? months : null;
}

// The parts of a calendar interval.
export const [MONTHS, DAYS, MICROS] = [0, 1, 2];

/** For each unit: the part of a calendar interval that it adds to, and how much. */
export const CALENDAR_UNITS = new Map<string, readonly [part: number, size: number]>([
  ["year", [MONTHS, 12]],
  ["month", [MONTHS, 1]],
  ["week", [DAYS, 7]],
  ["day", [DAYS, 1]],
  ["hour", [MICROS, MICROS_PER_HOUR]],
  ["minute", [MICROS, MICROS_PER_MINUTE]],
  ["second", [MICROS, MICROS_PER_SECOND]],
  ["millisecond", [MICROS, 1000]],
  ["microsecond", [MICROS, 1]],
]);

/** Reads `1 hour 30 minutes`, with or without `interval` before it. */
export function parseCalendarInterval(text: string): CalendarInterval | null {
  const body = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, "");
  const term = /([+-]?)\s*(?=\.?\d)(\d*)(?:\.(\d{0,9}))?\s+([a-z]+?)s?(?:\s+|$)/y;
  const totals: Long[] = [0, 0, 0];
  do {
    const match = term.exec(body);
    const unit = match && CALENDAR_UNITS.get(match[4]);
    if (!unit || (match[3] !== undefined && match[4] !== "second")) return null;
    const size = BigInt(match[2]) * BigInt(unit[1]) + BigInt(parseFraction(match[3] ?? ""));
    totals[unit[0]] = addLong(totals[unit[0]], toLong(match[1] === "-" ? -size : size));
  } while (term.lastIndex < body.length);
  const [months, days] = totals.map(Number);
  return (months | 0) === months && (days | 0) === days && fitsLong(totals[MICROS])
    ? [months, days, totals[MICROS]]
    : null;
}
