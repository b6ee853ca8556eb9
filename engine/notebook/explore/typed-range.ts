import { BlimpError } from "../../core/plan/errors";
import { parseTimestamp, timestampText } from "../../core/time/iso";
import { parsePeriod } from "../../core/time/period";
import { wallClock } from "../../core/time/wall-clock";
import { zoneOf } from "../../core/time/zone";
import { instantText, microsAt } from "../../language/sql/literal-text";
import { DAY, HOUR } from "../display/time-grid";
import type { TimeRange } from "../display/time-range";

// The range picker's text, and its presets.

const MINUTE = 60_000;
const PRESETS = Object.entries({
  "5 minutes": 5 * MINUTE,
  hour: HOUR,
  "24 hours": DAY,
  "7 days": 7 * DAY,
  "30 days": 30 * DAY,
});

/** A time on the zone's clocks. The second of two that read alike gets its offset. */
export function typedText(time: number, zone: string): string {
  const micros = microsAt(time);
  const text = timestampText(micros, zoneOf(zone));
  return Number(parseTimestamp(text, zoneOf(zone))) === Number(micros) ? text : instantText(micros, zone);
}

const invalid = (message: string, hint: string) => new BlimpError({ code: "INVALID_ARGUMENT", message, hint });

const isBareClock = (text: string) => /^\s*\d\d?:\d\d/.test(text);

/** Puts the date of the instant `day` before a time that has none. */
function withDate(clock: string, end: keyof TimeRange, zone: string, day: number): string {
  const date = new Date(wallClock(day, zone)).toISOString().split("T")[0];
  // Up to midnight is the whole of the date.
  if (end === "to" && /^(0?0|24):00(:00)?$/.test(clock)) return date;
  return `${date} ${clock.replace(/^\d:/, "0$&")}`;
}

function typedEnd(typed: string, end: keyof TimeRange, zone: string, log: TimeRange | undefined, day?: number): number {
  const text = day !== undefined && isBareClock(typed) ? withDate(typed.trim(), end, zone, day) : typed;
  if (text.trim() === "" && log) return log[end];
  const period = parsePeriod(text, zoneOf(zone));
  if (!period) {
    const label = end === "from" ? "From" : "To";
    throw invalid(
      `${label} is not a time: "${typed}".`,
      "Write it as 14:30, 2025-06-12, 2025-06-12 14:30 or 2025-06-12 14:30:05.",
    );
  }
  // "To 12 June" takes in that day, but "to 14:30" stops as 14:30 begins.
  const hasClock = /\d[ T]\d/.test(text);
  return Number(end === "to" && !hasClock ? period.to : period.from) / 1000;
}

/**
 * The range between two typed times. An end that is left empty is the `log`'s own. One without a date is on the day of
 * the other, or else on the first day of the range that is `shown`.
 */
export function typedRange(fromText: string, toText: string, zone: string, log?: TimeRange, shown = log): TimeRange {
  const hasDate = (text: string) => text.trim() !== "" && !isBareClock(text);
  let day = shown?.from;
  if (hasDate(fromText)) day = typedEnd(fromText, "from", zone, log);
  // The end is left out, so a range up to midnight is of the day before.
  else if (hasDate(toText)) day = typedEnd(toText, "to", zone, log) - 1;
  const from = typedEnd(fromText, "from", zone, log, day);
  const to = typedEnd(toText, "to", zone, log, day);
  if (to <= from) throw invalid("This range does not end after it starts.", "Make To later than From.");
  return { from, to };
}

/** Ranges that end with the log, which may be years old, and are shorter than it. */
export function presetsFor(log: TimeRange): Readonly<{ label: string; range: TimeRange }>[] {
  const to = Math.ceil(log.to / MINUTE) * MINUTE;
  return PRESETS.filter(([, length]) => length < log.to - log.from).map(([name, length]) => ({
    label: `Last ${name}`,
    range: { from: to - length, to },
  }));
}

const COMPARED = Object.entries({ hour: HOUR, day: DAY, week: 7 * DAY });

/** The periods of which the log has two, but for the wait until its first request. */
export const comparisonsFor = ({ from, to }: TimeRange) =>
  COMPARED.map(([name, length]) => ({ name, length })).filter(({ length }) => to - from >= 1.95 * length);
