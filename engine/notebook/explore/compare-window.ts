import { anyOf, column, filter } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { BIGINT, field, type Schema, STRING } from "../../core/plan/types";
import { instantAt, wallClock } from "../../core/time/wall-clock";
import type { Runner } from "../display/source";
import { DAY } from "../display/time-grid";
import type { TimeRange } from "../display/time-range";
import { isInside } from "../display/time-range";
import type { TimeSpan } from "../display/time-span";
import { spanOfLog, wholeSeconds } from "./log-span";
import { typedText } from "./typed-range";
import { type ValueCounts, valueCounts } from "./value-counts";
import { markedRows, numberArgument, rangeArgument, select, TOTAL, TOTAL_VALUE } from "./window-counts";

export const COMPARE_SCHEMA: Schema = [
  field("dimension", STRING),
  field("value", STRING),
  field("requests", BIGINT),
  field("previous", BIGINT),
  field("change", BIGINT),
];

const MINUTE = 60_000;

/** The days that a range of instants takes up on the zone's clocks, rounded up. */
export const daysIn = (from: number, to: number, zone: string) =>
  Math.max(1, Math.ceil((wallClock(to, zone) - wallClock(from, zone)) / DAY));

/** Up to a day is set against the day before. More is set against whole weeks before, so that weekdays match too. */
export const usualDaysBefore = (days: number) => (days === 1 ? 1 : Math.ceil(days / 7) * 7);

/** Whole days are counted on the clocks, so nine o'clock meets nine o'clock even if they changed in between. */
function before(at: number, length: number, zone: string): number {
  if (length % DAY !== 0) return at - length;
  const second = Math.floor(at / 1000) * 1000;
  return instantAt(wallClock(second, zone) - length, zone) + (at - second);
}

export const earlierRange = ({ from, to }: TimeRange, length: number, zone: string): TimeRange => ({
  from: before(from, length, zone),
  to: before(to, length, zone),
});

/** The range of some length that ends with the minute of the log's last request. */
export function lastRange(log: TimeSpan, length: number, zone: string): TimeRange {
  const to = Math.ceil(wholeSeconds(log).to / MINUTE) * MINUTE;
  return { from: before(to, length, zone), to };
}

/** A log's first request comes a little after the log began: by a twentieth of the period, or by a few of its usual gaps. */
export function slackOf({ first, last, count }: TimeSpan, { from, to }: TimeRange): number {
  const length = to - from;
  return Math.min(length / 2, Math.max(length / 20, (8 * (last - first)) / count));
}

export const NO_REQUESTS = "There are no requests to compare.";

/** Why nothing can be set against the period `earlier`, or undefined if it can. */
export function lackOf(log: TimeSpan, earlier: TimeRange, zone: string): string | undefined {
  if (earlier.to <= earlier.from) return "The clocks skipped these hours in the earlier period.";
  if (log.first - earlier.from <= slackOf(log, earlier)) return undefined;
  const [since, until, first] = [earlier.from, earlier.to, log.first].map((at) => typedText(at, zone));
  return `The log lacks the earlier period, ${since} to ${until}: its first request is at ${first}.`;
}

/** A change counts for less the more of the requests had the value all along, so the narrow value comes first. */
function movers({ values, inside, other }: ValueCounts): Plan {
  const sql = `
    SELECT dimension, value, inside AS requests, other AS previous, inside - other AS change
    FROM (
      SELECT '${TOTAL}' AS dimension, '${TOTAL_VALUE}' AS value, ${inside}L AS inside, ${other}L AS other,
        -1 AS place, 1D AS narrowness
      UNION ALL
      SELECT dimension, value, inside, other, place,
        weight * (1 - least(inside / ${inside + 1}, other / ${other + 1})) AS narrowness
      FROM counts
      WHERE inside <> other
    )
    ORDER BY place >= 0, abs(change) * narrowness DESC, place, value`;
  return select(sql, { counts: values });
}

/** Its arguments are `time`, either `from` and `to` or the length `last`, and the length to go `back`. */
export async function runCompareWindow(plan: PlanOf<"procedure">, runner: Runner): Promise<Plan> {
  const { input, args } = plan;
  const zone = runner.timeZone;
  const log = await spanOfLog(input, args.time, runner);
  if (!log) throw new BlimpError({ code: "INVALID_ARGUMENT", message: NO_REQUESTS });
  const range = args.last ? lastRange(log, numberArgument(plan, "last"), zone) : rangeArgument(plan, zone);
  const earlier = earlierRange(range, numberArgument(plan, "back"), zone);
  const lack = lackOf(log, earlier, zone);
  if (lack) {
    const hint = args.last
      ? "Add the earlier log, or compare a shorter time."
      : 'Add the earlier log, or follow this one\'s end with compareWindow({ last: "1 day" }).';
    throw new BlimpError({ code: "INVALID_ARGUMENT", message: lack, hint });
  }
  const marked = markedRows(input, isInside(args.time, range), isInside(args.time, earlier));
  const compared = filter(marked, anyOf([column("_inside"), column("_other")]));
  return movers(await valueCounts(input, compared, runner));
}
