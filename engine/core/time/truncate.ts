import type { Long } from "../plan/values";
import { floorDivideLong, multiplyLong } from "../values/long";
import { civilOf, daysOf, microsOf, SECONDS_PER_DAY, secondsOf, weekdayOf } from "./calendar";
import type { Zone } from "./zone";

function startOfMonths(months: number): (days: number) => number {
  return (days) => {
    const { year, month } = civilOf(days);
    return daysOf(year, month - ((month - 1) % months), 1);
  };
}

/** Gives the first day of the week, month, quarter or year, if `unit` names one of them. */
export function dateTruncator(unit: string): ((days: number) => number) | undefined {
  switch (unit.toUpperCase()) {
    case "WEEK":
      return (days) => days - weekdayOf(days);
    case "MONTH":
    case "MON":
    case "MM":
      return startOfMonths(1);
    case "QUARTER":
      return startOfMonths(3);
    case "YEAR":
    case "YYYY":
    case "YY":
      return startOfMonths(12);
    default:
      return undefined;
  }
}

export type Truncator = Readonly<{
  truncate(micros: Long): Long;
  /** The result depends only on the zone's offset and on the local time in steps of this many seconds; or 0. */
  step: number;
}>;

const CLOCK_UNITS = new Map(
  Object.entries({ SECOND: 1, MINUTE: 60, HOUR: 3600, DAY: SECONDS_PER_DAY, DD: SECONDS_PER_DAY }),
);

export function timestampTruncator(unit: string, zone: Zone): Truncator | undefined {
  const name = unit.toUpperCase();
  if (name === "MICROSECOND") return { step: 0, truncate: (micros) => micros };
  if (name === "MILLISECOND")
    return { step: 0, truncate: (micros) => multiplyLong(floorDivideLong(micros, 1000), 1000) };
  const firstDay = dateTruncator(name);
  if (firstDay) return { step: SECONDS_PER_DAY, truncate: (micros) => zone.startOf(firstDay(zone.dateOf(micros))) };
  const step = CLOCK_UNITS.get(name);
  if (step === undefined) return undefined;
  return {
    step,
    truncate(micros) {
      const instant = secondsOf(micros);
      const offset = zone.offsetAt(instant);
      // Keeping the offset keeps apart the two hours that share a name when the clocks go back.
      return microsOf(zone.toInstant(Math.floor((instant + offset) / step) * step, offset));
    },
  };
}
