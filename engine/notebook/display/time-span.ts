import { aggregate, call, cast, filter } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { DATE } from "../../core/plan/types";
import { cellsOf, millisecondsOf } from "./cells";
import { COUNT_ROWS, type Runner } from "./source";
import { DAY } from "./time-grid";

// When some rows begin and end, leaving out stray times: the few lines that a wrong clock dated 1970 or 2099.

/** The first and last of some times, in milliseconds, and how many there are. */
export type TimeSpan = Readonly<{ first: number; last: number; count: number }>;

/** The times of one day. `weight` is how many requests they stand for, which is more than `count` if they are totals. */
export type Day = TimeSpan & Readonly<{ weight: number }>;

const YEAR = 365 * DAY;

/** The days on which a column of timestamps or dates has values, in order. It takes one pass. */
export async function daysOf(plan: Plan, time: Expr, runner: Runner, weight = COUNT_ROWS): Promise<Day[]> {
  const measures = [call("min", time), call("max", time), COUNT_ROWS, weight];
  const { schema, rows } = await runner.collect(
    aggregate(filter(plan, call("isnotnull", time)), [cast(time, DATE)], measures),
  );
  const days = cellsOf(schema, rows, runner.timeZone).map(([, first, last, count, weight]) => ({
    first: millisecondsOf(first),
    last: millisecondsOf(last),
    count: Number(count),
    weight: Math.max(Number(weight), Number(count)),
  }));
  return days.filter(({ first, last }) => !Number.isNaN(first + last)).sort((a, b) => a.first - b.first);
}

export function spanOf(days: readonly Day[]): TimeSpan | undefined {
  if (days.length === 0) return undefined;
  const count = days.reduce((sum, day) => sum + day.count, 0);
  return { first: days[0].first, last: days[days.length - 1].last, count };
}

const weightOf = (days: readonly Day[]) => days.reduce((sum, { weight }) => sum + weight, 0);

/** A clock that was never set starts at 1970, and can date many lines before it is put right. */
function withoutUnsetClock(days: readonly Day[]): readonly Day[] {
  const start = days.findIndex(({ first }) => first > 7 * DAY);
  const isUnset = start > 0 && days[0].first > -DAY && days[start].first > 20 * YEAR;
  return isUnset && weightOf(days.slice(0, start)) < weightOf(days) / 2 ? days.slice(start) : days;
}

/**
 * Times are strays if they are few, and far from the rest for how long the rest last. More than a few are a period
 * of their own, however far off.
 */
export function withoutStrays(all: readonly Day[]): readonly Day[] {
  const days = withoutUnsetClock(all);
  const total = weightOf(days);
  const few = Math.max(Math.min(total / 4, 5), Math.min(total / 500, 100));
  // In a short log, a line from a few days earlier is no surprise.
  const isFar = (gap: number, length: number, strays: number) =>
    gap > Math.max(YEAR, length) || (gap > Math.max(2 * DAY, 5 * length) && strays <= total / 100);

  let kept = days;
  for (let start = 0, before = 0; start < days.length && before <= few; before += days[start++].weight) {
    for (let end = days.length - 1, strays = before; end >= start && strays <= few; strays += days[end--].weight) {
      const { first } = days[start];
      const { last } = days[end];
      const gaps = [first - (days[start - 1]?.last ?? -Infinity), (days[end + 1]?.first ?? Infinity) - last];
      const standsApart = gaps.every((gap) => isFar(gap, last - first, strays));
      if (standsApart && end - start + 1 < kept.length) kept = days.slice(start, end + 1);
    }
  }
  return kept;
}

/** The span of a column of times without its strays, or undefined if it has no values. */
export async function timeSpan(plan: Plan, time: Expr, runner: Runner): Promise<TimeSpan | undefined> {
  return spanOf(withoutStrays(await daysOf(plan, time, runner)));
}
