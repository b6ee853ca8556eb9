import type { Long } from "../plan/values";
import { fitsLong } from "../values/long";
import { civilOf, daysOf, fractionOf, isValidDate, microsOf, SECONDS_PER_DAY, secondsOf } from "./calendar";
import { findZone, twoDigits, type Zone, zoneOf } from "./zone";

// Dates and timestamps as casts and literals read and write them.

export function dateText(days: number): string {
  const { year, month, day } = civilOf(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${String(Math.abs(year)).padStart(4, "0")}-${twoDigits(month)}-${twoDigits(day)}`;
}

/** `.25` for 250,000 microseconds, and nothing for none. */
export const fractionText = (micros: number) =>
  micros === 0 ? "" : `.${String(micros).padStart(6, "0").replace(/0+$/, "")}`;

/** `2015-05-17 10:05:03.25`. */
export function timestampText(micros: Long, zone: Zone): string {
  const local = zone.toLocal(secondsOf(micros));
  const days = Math.floor(local / SECONDS_PER_DAY);
  const time = local - days * SECONDS_PER_DAY;
  const clock = `${twoDigits(Math.floor(time / 3600))}:${twoDigits(Math.floor(time / 60) % 60)}:${twoDigits(time % 60)}`;
  return `${dateText(days)} ${clock}${fractionText(fractionOf(micros))}`;
}

const isBlank = (code: number) => code <= 32 || code === 127;

/** Drops the spaces and control characters that a cast from text ignores. */
export function trimBlanks(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;

/** Reads `2015`, `2015-5` or `2015-05-17`, which any time may follow. */
export function parseDate(text: string): number | null {
  const match = DATE.exec(trimBlanks(text));
  if (!match) return null;
  const days = validDays(match[1], match[2], match[3]);
  return days !== null && (days | 0) === days ? days : null;
}

function validDays(year: string, month = "1", day = "1"): number | null {
  return isValidDate(+year, +month, +day) ? daysOf(+year, +month, +day) : null;
}

const CLOCK = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?`;
const TIMESTAMP = new RegExp(String.raw`^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]${CLOCK})?)?)?$`, "s");
const TIME_ALONE = new RegExp(String.raw`^(?:T|(?=\d\d?:))()()()${CLOCK}$`, "s");
const ZONE_GROUP = 8;

/** Reads a date, a time of today, or both. A zone after the seconds takes the place of `defaultZone`. */
export function parseTimestamp(text: string, defaultZone: Zone): Long | null {
  const trimmed = trimBlanks(text);
  const match = TIMESTAMP.exec(trimmed) ?? TIME_ALONE.exec(trimmed);
  if (!match) return null;
  const zoneName = match[ZONE_GROUP];
  const zone = zoneName === undefined ? defaultZone : findZone(zoneName.trim());
  return zone ? timestampOf(match, zone) : null;
}

/** What becomes of a zone in text that is read as a TIMESTAMP_NTZ. Casts drop it, and CSV and JSON refuse the text. */
export type WrittenZone = "drop" | "refuse";

/** Reads a date, with or without a time, as a TIMESTAMP_NTZ. */
export function parseTimestampNtz(text: string, written: WrittenZone = "drop"): Long | null {
  const match = TIMESTAMP.exec(trimBlanks(text));
  if (!match) return null;
  const zoneName = match[ZONE_GROUP];
  if (zoneName !== undefined && (written === "refuse" || !findZone(zoneName.trim()))) return null;
  return timestampOf(match, zoneOf("UTC"));
}

function timestampOf(match: RegExpExecArray, zone: Zone): Long | null {
  const [, year, month, day, hour = "0", minute = "0", second = "0", fraction = ""] = match;
  if (+hour > 23 || +minute > 59 || +second > 59) return null;
  const days = year === "" ? zone.dateOf(Date.now() * 1000) : validDays(year, month, day);
  if (days === null) return null;
  const local = days * SECONDS_PER_DAY + +hour * 3600 + +minute * 60 + +second;
  const micros = microsOf(zone.toInstant(local), parseFraction(fraction));
  return fitsLong(micros) ? micros : null;
}

/** The digits after a decimal point, as microseconds. Further digits are dropped. */
export const parseFraction = (digits: string) => (digits === "" ? 0 : Number(digits.slice(0, 6).padEnd(6, "0")));

const NAMED_DAYS = new Map([
  ["yesterday", -1],
  ["today", 0],
  ["tomorrow", 1],
]);

/** `epoch`, `now`, `today`, `yesterday` and `tomorrow`, which Spark knows in literals, but not in data. */
export function namedTimestamp(text: string, zone: Zone): Long | null {
  const word = text.trim().toLowerCase();
  const now = Date.now() * 1000;
  if (word === "epoch") return 0;
  if (word === "now") return now;
  const days = NAMED_DAYS.get(word);
  return days === undefined ? null : zone.startOf(zone.dateOf(now) + days);
}
