import type { Long } from "../../../core/plan/values";
import { daysOf, fractionOf, microsOf, SECONDS_PER_DAY, secondsOf } from "../../../core/time/calendar";
import type { Zone } from "../../../core/time/zone";

/** Timestamps count seconds from the start of 2015 in the writer's zone. */
const EPOCH = daysOf(2015, 1, 1) * SECONDS_PER_DAY;
const FIRST_GREGORIAN_DAY = daysOf(1582, 10, 15);
/** Before this, Java's old date classes know only a zone's present standard offset. */
export const FIRST_MODERN_SECOND = daysOf(1900, 1, 1) * SECONDS_PER_DAY;
/** From 1 March of the year 0 in the Julian calendar to 1970. */
const JULIAN_DAYS_TO_1970 = 719_470;

/** How a file's writer counted time. Spark writes with the Julian calendar for dates before the Gregorian began. */
export type Clock = Readonly<{ zone: Zone; isJulian: boolean }>;

/** The day that has, in the Gregorian calendar, the date that `days` had in the writer's. */
export function fromJulian(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const sinceMarch = days + JULIAN_DAYS_TO_1970;
  const year = Math.floor((4 * sinceMarch + 3) / 1461);
  return daysOf(year, 3, 1) + sinceMarch - Math.floor((1461 * year) / 4);
}

/** Reads the two numbers that a timestamp is stored as. */
export function timestampReader({ zone, isJulian }: Clock): (seconds: number, nanos: number) => Long {
  const epoch = zone.toInstant(EPOCH);
  const standardOffset = Math.min(zone.offsetAt(EPOCH), zone.offsetAt(EPOCH + 182 * SECONDS_PER_DAY));
  return (storedSeconds, storedNanos) => {
    const zeros = storedNanos & 7;
    const nanos = Math.floor(storedNanos / 8) * TENS[zeros];
    let seconds = storedSeconds + epoch;
    if (nanos > 999_999 && (seconds < 0 || (seconds === 0 && zeros === 0 && nanos % 1000 === 0))) seconds--;
    if (isJulian && seconds < FIRST_MODERN_SECOND) {
      const local = seconds + standardOffset;
      const days = Math.floor(local / SECONDS_PER_DAY);
      seconds = zone.toInstant(local + (fromJulian(days) - days) * SECONDS_PER_DAY);
    }
    return microsOf(seconds, Math.floor(nanos / 1000));
  };
}

/** The low three bits of the nanoseconds say how many trailing zeros were left off. */
const TENS = [1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

/** Before 1970, every reader takes off a second if the fraction reaches a millisecond. */
export function secondsToStore(micros: Long): number {
  const seconds = secondsOf(micros);
  return seconds + (seconds < 0 && fractionOf(micros) >= 1000 ? 1 : 0) - EPOCH;
}

/**
 * That rule leaves no way to store the last second of 1969, which others read as the first of 1970. We tell it apart
 * by keeping the trailing zeros of its nanoseconds, as no writer otherwise does.
 */
export function nanosToStore(micros: Long): number {
  const nanos = fractionOf(micros) * 1000;
  if (nanos === 0 || secondsOf(micros) === -1) return nanos * 8;
  let zeros = TENS.length - 1;
  while (nanos % TENS[zeros] !== 0) zeros--;
  return (nanos / TENS[zeros]) * 8 + zeros;
}
