import type { Long } from "../plan/values";
import { addLong, divideLong, remainderLong } from "../values/long";
import { addMonths, fractionOf, MICROS_PER_DAY, microsOf, SECONDS_PER_DAY, secondsOf } from "./calendar";
import type { Zone } from "./zone";

/** A timestamp as the zone's clocks show it: microseconds since their 1970-01-01 00:00. */
export const toLocalMicros = (micros: Long, zone: Zone): Long =>
  addLong(micros, microsOf(zone.offsetAt(secondsOf(micros))));

export const fromLocalMicros = (local: Long, zone: Zone): Long =>
  microsOf(zone.toInstant(secondsOf(local)), fractionOf(local));

/** Moves the local date and keeps the time on the clock, so a day may last 23 or 25 hours. */
function moveDate(micros: Long, zone: Zone, move: (days: number) => number): Long {
  const instant = secondsOf(micros);
  const offset = zone.offsetAt(instant);
  const days = Math.floor((instant + offset) / SECONDS_PER_DAY);
  const local = instant + offset + (move(days) - days) * SECONDS_PER_DAY;
  return microsOf(zone.toInstant(local, offset), fractionOf(micros));
}

export const plusMonths = (micros: Long, months: number, zone: Zone): Long =>
  months === 0 ? micros : moveDate(micros, zone, (days) => addMonths(days, months));

export const plusDays = (micros: Long, count: number, zone: Zone): Long =>
  count === 0 ? micros : moveDate(micros, zone, (days) => days + count);

/** The interval's whole days go by the calendar, and the rest by the stopwatch. */
export function plusDayTime(micros: Long, interval: Long, zone: Zone): Long {
  if (zone.fixedOffset !== undefined) return addLong(micros, interval);
  const days = Number(divideLong(interval, MICROS_PER_DAY));
  return addLong(plusDays(micros, days, zone), remainderLong(interval, MICROS_PER_DAY));
}
