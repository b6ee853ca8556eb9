import { BlimpError } from "../../core/plan/errors";
import { instantAt, wallClock } from "../../core/time/wall-clock";
import { type Step, TIME_UNITS } from "./data-output";

// Buckets of time, in milliseconds. Days and longer follow the zone's calendar, so a day can last 23 or 25 hours.

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
const LENGTHS = { second: 1000, minute: 60_000, hour: HOUR, day: DAY, week: 7 * DAY, month: 30 * DAY, year: 365 * DAY };
/** The first Monday after 1970 began. */
const MONDAY = 4 * DAY;

export const WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split(" ");

/** No chart has more buckets than this. */
export const MOST_BUCKETS = 5000;

/** The `bucket` that folds every week into one. */
export const HOUR_OF_WEEK = "hour of week";

export const steps = (unit: Step["unit"], ...counts: number[]) => counts.map((count): Step => ({ unit, count }));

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

export const isWholeDays = (step: Step) => lengthOf(step) % DAY === 0;

/** The zone in which a type's values are read. A date has none, and is held as midnight in UTC. */
export const zoneFor = (type: string, timeZone: string) => (type === "date" ? "UTC" : timeZone);

function floorWall(wall: number, step: Step): number {
  const { unit, count } = step;
  if (unit !== "month" && unit !== "year") {
    const origin = unit === "week" ? MONDAY : 0;
    return origin + Math.floor((wall - origin) / lengthOf(step)) * lengthOf(step);
  }
  const date = new Date(Math.floor(wall / DAY) * DAY);
  const months = unit === "year" ? count * 12 : count;
  const month = date.getUTCFullYear() * 12 + date.getUTCMonth();
  return date.setUTCFullYear(0, Math.floor(month / months) * months, 1);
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

const ABBREVIATIONS = new Map<string, Step["unit"]>(
  Object.entries({ s: "second", sec: "second", m: "minute", min: "minute", h: "hour", d: "day", w: "week" } as const),
);

const LONGEST_STEP = 1000 * LENGTHS.year;

/** Reads "5 minutes", "1 hour", "day" or "15m". `option` names the text's place, for the error. */
export function parseStep(text: string, option: string): Step {
  const [, digits, word = ""] = /^\s*(\d*)\s*([a-z]+)\s*$/.exec(text.toLowerCase()) ?? [];
  const named = (name: string) => TIME_UNITS.find((unit) => unit === name) ?? ABBREVIATIONS.get(name);
  // "ms" is not the plural of "m".
  const unit = named(word) ?? (word.length > 2 ? named(word.replace(/s$/, "")) : undefined);
  const step = unit && { unit, count: Number(digits || 1) };
  if (step && step.count > 0 && lengthOf(step) <= LONGEST_STEP) return inLargestUnit(step);
  throw new BlimpError({
    code: "INVALID_OPTION",
    message: `The ${option} ${JSON.stringify(text)} is not a length of time from 1 second to 1,000 years.`,
    hint: `Write a whole number and a unit, as in "5 minutes". The units are ${TIME_UNITS.join(", ")}.`,
  });
}

/** 24 hours are a day, and 7 days a week, which begins on Monday. No number of days is a month. */
function inLargestUnit(step: Step): Step {
  if (step.unit === "month" || step.unit === "year") return step;
  const units = TIME_UNITS.slice(0, TIME_UNITS.indexOf("month"));
  const unit = units.findLast((each) => lengthOf(step) % LENGTHS[each] === 0) ?? step.unit;
  return { unit, count: lengthOf(step) / LENGTHS[unit] };
}

/** "day", or "5 minutes". */
export const stepName = ({ unit, count }: Step) => (count === 1 ? unit : `${count} ${unit}s`);
