import type { Long } from "../plan/values";
import { addLong } from "../values/long";
import { addMonths, MICROS_PER_MINUTE, microsOf, SECONDS_PER_DAY } from "./calendar";
import { parseDate, parseTimestamp } from "./iso";
import { findZone, type Zone } from "./zone";

/** The timestamps from `from` until just before `to`. */
export type Period = Readonly<{ from: Long; to: Long }>;

const WRITTEN = /^(\d{4}(-\d\d?(-\d\d?)?)?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d+))?)?)?([^\d:.].*)?)?$/;

/**
 * The period that a written time stands for, which is as long as its last part: `2015-05` is a month, `2015-05-18` a
 * day and `2015-05-18 10:05` a minute. A zone or an offset after the clock takes the place of `defaultZone`.
 */
export function parsePeriod(text: string, defaultZone: Zone): Period | null {
  const match = WRITTEN.exec(text.trim());
  if (!match) return null;
  const [, date, month, day, hour, minute, second, fraction = "", zoneName] = match;
  const zone = zoneName === undefined ? defaultZone : findZone(zoneName.trim());
  const days = parseDate(date);
  if (!zone || days === null) return null;
  if (hour === undefined) {
    const next = day ? days + 1 : addMonths(days, month ? 1 : 12);
    return { from: zone.startOf(days), to: zone.startOf(next) };
  }
  const from = parseTimestamp(`${date} ${hour}:${minute ?? 0}:${second ?? 0}.${fraction}`, zone);
  if (from === null) return null;
  // An hour ends by the clock, so it lasts twice as long when the clocks go back, and no time when they skip it.
  if (minute === undefined) return { from, to: microsOf(zone.toInstant(days * SECONDS_PER_DAY + (+hour + 1) * 3600)) };
  const length = second === undefined ? MICROS_PER_MINUTE : 10 ** Math.max(0, 6 - fraction.length);
  return { from, to: addLong(from, length) };
}
