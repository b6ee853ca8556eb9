import { instantAt, wallClock } from "../../core/time/wall-clock";
import type { Step } from "./data-output";

// Buckets of time, in milliseconds. Days and longer follow the zone's calendar, so a day can last 23 or 25 hours.

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const LENGTHS = { second: 1000, minute: 60_000, hour: HOUR, day: DAY, week: 7 * DAY, month: 30 * DAY, year: 365 * DAY };
/** The first Monday after 1970 began. */
const MONDAY = 4 * DAY;

const steps = (unit: Step["unit"], ...counts: number[]) => counts.map((count): Step => ({ unit, count }));

/** The steps that people use, shortest first. */
export const STEPS: readonly Step[] = [
  ...steps("second", 1, 5, 10, 15, 30),
  ...steps("minute", 1, 2, 5, 10, 15, 30),
  ...steps("hour", 1, 2, 3, 4, 6, 12),
  ...steps("day", 1),
  ...steps("week", 1),
  ...steps("month", 1, 3),
  ...steps("year", 1),
];

/** Roughly, for months and years. */
export const lengthOf = ({ unit, count }: Step) => LENGTHS[unit] * count;

export const isCalendarStep = (step: Step) => lengthOf(step) >= DAY;

/** The zone in which a type's values are read. A date has none, and is held as midnight in UTC. */
export const zoneFor = (type: string, timeZone: string) => (type === "date" ? "UTC" : timeZone);

function floorWall(wall: number, step: Step): number {
  const { unit, count } = step;
  if (unit !== "month" && unit !== "year") {
    const origin = unit === "week" ? MONDAY : 0;
    return origin + Math.floor((wall - origin) / lengthOf(step)) * lengthOf(step);
  }
  const date = new Date(Math.floor(wall / DAY) * DAY);
  if (unit === "month") return date.setUTCMonth(Math.floor(date.getUTCMonth() / count) * count, 1);
  return date.setUTCFullYear(Math.floor(date.getUTCFullYear() / count) * count, 0, 1);
}

/** The start of the bucket that holds a time. */
export function bucketStart(time: number, step: Step, zone: string): number {
  const wall = wallClock(time, zone);
  const start = floorWall(wall, step);
  return lengthOf(step) <= HOUR ? time - (wall - start) : instantAt(start, zone);
}

/** The end of the bucket that begins at `start`. One that is not on the zone's own grid lasts exactly its step. */
export function bucketEnd(start: number, step: Step, zone: string): number {
  const length = lengthOf(step);
  if (length <= HOUR || bucketStart(start, step, zone) !== start) return start + length;
  const next = floorWall(floorWall(wallClock(start, zone), step) + length * 1.25, step);
  return Math.max(instantAt(next, zone), start + 1);
}

/** The start of each bucket from `first` to `last`, or undefined if there would be more than `most`. */
export function bucketsFrom(first: number, last: number, step: Step, zone: string, most: number): number[] | undefined {
  if (!((last - first) / lengthOf(step) < most)) return undefined;
  const starts: number[] = [];
  for (let start = first; start <= last; start = bucketEnd(start, step, zone)) starts.push(start);
  return starts;
}

/** The longest step on which all these ascending times lie, if it gives no more than `most` buckets. */
export function stepOf(times: readonly number[], zone: string, most: number): Step | undefined {
  if (times.length === 0) return undefined;
  const [first, last] = [times[0], times[times.length - 1]];
  return STEPS.findLast((step) => {
    // A few times lie on a long step by chance: a lone 1 May is a day, and a lone noon an hour.
    const plain = step.count === 1 && lengthOf(step) <= DAY;
    if (!plain && times.length < 3) return false;
    const aligned = bucketStart(first, step, zone) === first || (times.length > 1 && first % lengthOf(step) === 0);
    const grid = aligned ? bucketsFrom(first, last, step, zone, most) : undefined;
    if (grid === undefined) return false;
    const starts = new Set(grid);
    if (!times.every((time) => starts.has(time))) return false;
    return plain || times.some((time, i) => bucketEnd(time, step, zone) === times[i + 1]);
  });
}

/** "day", or "5 minutes". */
export const stepName = ({ unit, count }: Step) => (count === 1 ? unit : `${count} ${unit}s`);
