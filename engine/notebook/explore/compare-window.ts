import { call, column, filter, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { namesIn } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { wallClock } from "../../core/time/wall-clock";
import { parseExpression } from "../../language/sql/parse";
import {
  DIMENSION_ORDER,
  isInside,
  markedRows,
  select,
  type TimeWindow,
  TOTAL,
  TOTAL_VALUE,
  valueCounts,
  withColumns,
} from "./window-counts";

const DAY = 86_400_000;

/** The days that a range of instants takes up on the zone's clocks, rounded up. */
export const daysIn = (from: number, to: number, zone: string) =>
  Math.max(1, Math.ceil((wallClock(to, zone) - wallClock(from, zone)) / DAY));

/** Up to a day is set against the day before. More is set against whole weeks before, so that weekdays match too. */
export const usualDaysBefore = (days: number) => (days === 1 ? 1 : Math.ceil(days / 7) * 7);

/** Days are counted on the clocks, so nine o'clock meets nine o'clock even if they changed in between. */
function earlier(window: TimeWindow, days: number): TimeWindow {
  const back = (time: Expr) => call("-", time, parseExpression(`INTERVAL ${days} DAYS`));
  return { ...window, from: back(window.from), to: back(window.to) };
}

// A log's first request comes a little after the log began: by a twentieth of the period, or by a few of its usual gaps.
const COVERAGE = `
  SELECT CASE
      WHEN first IS NULL THEN 'There are no requests to compare.'
      WHEN until <= since THEN 'The clocks skipped these hours in the earlier period.'
      WHEN unix_seconds(first) - unix_seconds(since) > slack THEN concat(
        'The log lacks the earlier period, ', since, ' to ', until, ': its first request is at ', first, '.')
    END AS problem, unix_seconds(last) AS last, slack
  FROM (
    SELECT *, least(length / 2, greatest(length / 20, 8 * (unix_seconds(last) - unix_seconds(first)) / requests)) AS slack
    FROM (
      SELECT min(_at) AS first, max(_at) AS last, count(_at) AS requests, min(_from) AS since, min(_to) AS until,
        unix_seconds(min(_to)) - unix_seconds(min(_from)) AS length
      FROM timed
    )
  )`;

/** That one client first came at noon does not mean that the log began then. */
function withoutOtherFilters(plan: Plan, time: string): Plan {
  if (plan.kind !== "filter") return plan;
  const input = withoutOtherFilters(plan.input, time);
  return namesIn(plan.condition).some((read) => sameName(read, time)) ? { ...plan, input } : input;
}

/** One row: the `problem` that rules a comparison out or else null, the log's `last` second, and the `slack` at its ends. */
export function coveragePlan(rows: Plan, window: TimeWindow, daysBefore: number): Plan {
  const { time, from, to } = earlier(window, daysBefore);
  const log = withoutOtherFilters(rows, namesIn(time).at(-1) ?? "");
  return select(COVERAGE, { timed: withColumns(log, { _at: time, _from: from, _to: to }) });
}

const MOVERS = `
  SELECT dimension, value, inside AS requests, other AS previous, inside - other AS change
  FROM (
    SELECT '${TOTAL}' AS dimension, '${TOTAL_VALUE}' AS value, all_inside AS inside, all_other AS other
    FROM totals CROSS JOIN coverage
    UNION ALL
    SELECT dimension, value, inside, other FROM counts CROSS JOIN totals
    WHERE inside <> other AND inside + other < all_inside + all_other
  )
  ORDER BY dimension <> '${TOTAL}', abs(change) DESC, ${DIMENSION_ORDER}, value`;

/** Not written as SQL, which the error would quote as if it were the user's. */
const NO_PROBLEM: Expr = {
  kind: "case",
  branches: [{ when: call("isnull", column("problem")), value: literal(true) }],
  otherwise: call("isnull", call("raise_error", column("problem"))),
};

export function compareWindowPlan(rows: Plan, window: TimeWindow, daysBefore: number): Plan {
  const before = isInside(earlier(window, daysBefore));
  const marked = filter(markedRows(rows, window, before), parseExpression("_inside OR _other"));
  const totals = select("SELECT count_if(_inside) AS all_inside, count_if(_other) AS all_other FROM marked", {
    marked,
  });
  const coverage = filter(coveragePlan(rows, window, daysBefore), NO_PROBLEM);
  return select(MOVERS, { counts: valueCounts(marked), totals, coverage });
}
