import { isRepeated, offsetName, offsetSuffixes, wallClock } from "../../../core/time/wall-clock";
import type { Step } from "../data-output";
import {
  bucketEnd,
  bucketStart,
  bucketsFrom,
  isCalendarStep,
  isWholeDays,
  lengthOf,
  STEPS,
  stepName,
} from "../time-grid";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");

function partsOf(time: number, zone: string) {
  const wall = new Date(wallClock(time, zone));
  const [date, clock] = wall.toISOString().split("T");
  const month = MONTHS[wall.getUTCMonth()];
  const [year, weekday] = [String(wall.getUTCFullYear()), WEEKDAYS[wall.getUTCDay()]];
  return { date, clock: clock.slice(0, 8), year, month, weekday, day: `${wall.getUTCDate()} ${month}` };
}

const clockText = (clock: string, step?: Step) => (!step || step.unit === "second" ? clock : clock.slice(0, 5));

/** Names one bucket in full. An hour that the clocks repeat gets its offset, to tell the two apart. */
export function bucketLabel(start: number, step: Step | undefined, zone: string): string {
  const { date, clock, year, month, weekday } = partsOf(start, zone);
  if (step && isWholeDays(step) && clock === "00:00:00") {
    const { unit, count } = step;
    if (unit === "month" && count === 3) return `Quarter from ${month} ${year}`;
    const first = unit === "year" ? year : unit === "month" ? `${month} ${year}` : `${weekday} ${date}`;
    if (count > 1) return `${stepName(step)} from ${first}`;
    return unit === "week" ? `Week of ${date}` : first;
  }
  return `${weekday} ${date} ${clockText(clock, step)}${isRepeated(start, zone) ? ` (${offsetName(start, zone)})` : ""}`;
}

/** Names a stretch of whole buckets, up to but not including `end`. */
export function rangeLabel(start: number, end: number, step: Step | undefined, zone: string): string {
  const [from, to] = [partsOf(start, zone), partsOf(end, zone)];
  if (step && from.clock === "00:00:00" && to.clock === "00:00:00")
    return `${from.date} to ${partsOf(end - 1, zone).date}`;
  const shown = from.clock.endsWith(":00") && to.clock.endsWith(":00") ? step : undefined;
  const day = to.date === from.date ? "" : `${to.date} `;
  const [fromOffset, toOffset] = offsetSuffixes(start, end, zone);
  return `${from.date} ${clockText(from.clock, shown)}${fromOffset} to ${day}${clockText(to.clock, shown)}${toOffset}`;
}

/** A short label, with a second line wherever the day or the year differs from the label before. */
export function tickLabels(times: readonly number[], step: Step, zone: string): string[][] {
  let before: string | undefined;
  return times.map((time) => {
    const { clock, year, month, day } = partsOf(time, zone);
    if (step.unit === "year") return [year];
    const [label, context] = isCalendarStep(step)
      ? [step.unit === "month" ? month : day, year]
      : [clockText(clock, step), day];
    const lines = context === before ? [label] : [label, context];
    before = context;
    return lines;
  });
}

export type Tick = Readonly<{ at: number; label: readonly string[] }>;

/** At most `most` round times from `first` to `last`, no finer than the buckets. */
export function timeTicks(first: number, last: number, finest: Step | undefined, zone: string, most: number): Tick[] {
  // Every second or third day is a better answer than a single week.
  const room = (step: Step) => (step.unit === "day" || step.unit === "week" ? most * 3 : most);
  const usable = STEPS.filter((step) => !finest || lengthOf(step) >= lengthOf(finest));
  const step = usable.find((step) => (last - first) / lengthOf(step) < room(step)) ?? STEPS[STEPS.length - 1];
  const floor = bucketStart(first, step, zone);
  const start = floor < first ? bucketEnd(floor, step, zone) : floor;
  const all = start > last ? [first] : (bucketsFrom(start, last, step, zone, 20_000) ?? [first]);
  const times = all.filter((_, i) => i % Math.ceil(all.length / most) === 0);
  const labels = tickLabels(times, step, zone);
  return times.map((at, i) => ({ at, label: labels[i] }));
}
