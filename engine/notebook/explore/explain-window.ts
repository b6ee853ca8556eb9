import { allOf, call } from "../../core/plan/build";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { BIGINT, DOUBLE, field, type Schema, STRING } from "../../core/plan/types";
import type { Runner } from "../display/source";
import { isInside, overlap } from "../display/time-range";
import { timeSpan } from "../display/time-span";
import { wholeSeconds } from "./log-span";
import { type ValueCounts, valueCounts } from "./value-counts";
import { markedRows, rangeArgument, select } from "./window-counts";

export const EXPLAIN_SCHEMA: Schema = [
  field("dimension", STRING),
  field("value", STRING),
  field("requests", BIGINT),
  field("expected", DOUBLE),
  field("excess", DOUBLE),
];

const NO_ROWS: Plan = { kind: "local", schema: EXPLAIN_SCHEMA, rows: [] };

/** A share has risen by more than chance when it is this many standard deviations up. */
const BEYOND_CHANCE = 5;

/**
 * A value is expected to keep its share, which is blind to the time of day. Its excess counts for less the more of the
 * other requests have it, so the narrow value comes before the broad one that rose with it.
 *
 * If no share has risen, a surge is all the traffic at once. Only then is a value expected to keep its rate: `byTime`
 * is the window's length over that of the rest of the log.
 */
function ranked({ values, inside, other }: ValueCounts, byTime: number): Plan {
  const byShare = inside / other;
  const variance = `other * ${byShare}D * ${1 + byShare}D * (1 - (inside + other) / ${inside + other})`;
  const sql = `
    SELECT dimension, value, requests, expected, round(requests - expected, 1) AS excess
    FROM (
      SELECT dimension, value, inside AS requests, place,
        round(other * if(has_risen, ${byShare}D, ${Math.min(byShare, byTime)}D), 1) AS expected,
        if(has_risen, weight * (1 - other / ${other + 1}), 1) AS narrowness
      FROM (
        SELECT *, max((inside - other * ${byShare}D) / sqrt(${variance} + 1)) OVER () >= ${BEYOND_CHANCE} AS has_risen
        FROM counts
        WHERE inside > 0
      )
    )
    WHERE requests > expected
    ORDER BY excess * narrowness DESC, place, value`;
  return select(sql, { counts: values });
}

export async function runExplainWindow(plan: PlanOf<"procedure">, runner: Runner): Promise<Plan> {
  const { input, args } = plan;
  const range = rangeArgument(plan, runner.timeZone);
  const span = await timeSpan(input, args.time, runner);
  if (!span) return NO_ROWS;
  const log = wholeSeconds(span);
  const inside = isInside(args.time, range);
  const marked = markedRows(input, inside, allOf([call("not", inside), isInside(args.time, log)]));
  const counts = await valueCounts(input, marked, runner);
  if (counts.inside === 0 || counts.other === 0) return NO_ROWS;

  const covered = overlap(range, log);
  const length = covered.to - covered.from;
  // A range of stray times has no length within the log, and so no rate.
  return ranked(counts, length > 0 ? length / (log.to - log.from - length) : Infinity);
}
