import { call } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import {
  DIMENSION_ORDER,
  isInside,
  markedRows,
  select,
  type TimeWindow,
  valueCounts,
  withColumns,
} from "./window-counts";

/** A share has risen by more than chance when it is this many standard deviations up. */
const BEYOND_CHANCE = 5;

/** `by_share` and `by_time` each turn a count in the rest of the log into the count to expect in the window. */
const SCALES = `
  SELECT all_inside, all_other, all_inside / all_other AS by_share,
    try_divide(overlap, last - first - overlap) AS by_time
  FROM (
    SELECT count_if(_inside) AS all_inside, count_if(_other) AS all_other, min(_at) AS first, max(_at) + 1 AS last,
      least(max(_to), max(_at) + 1) - greatest(min(_from), min(_at)) AS overlap
    FROM timed
  )
  WHERE all_other > 0`;

// A value is expected to keep its share. That is blind to the time of day, and of a surge's values it puts the rare
// before those that every request has, such as GET. If no share has risen, a surge is all the traffic at once: only then
// is a value expected to keep its rate.
const RANKED = `
  SELECT dimension, value, requests, expected, round(requests - expected, 1) AS excess
  FROM (
    SELECT dimension, value, inside AS requests,
      round(other * CASE
        WHEN max((inside - other * by_share) / sqrt(other * by_share * (1 + by_share) + 1)) OVER () >= ${BEYOND_CHANCE}
        THEN by_share ELSE least(by_share, by_time) END, 1) AS expected
    FROM counts CROSS JOIN scales
    WHERE inside > 0 AND (value IS NOT NULL OR inside + other < all_inside + all_other)
  )
  WHERE requests > expected
  ORDER BY excess DESC, ${DIMENSION_ORDER}, value`;

export function explainWindowPlan(rows: Plan, window: TimeWindow): Plan {
  const marked = markedRows(rows, window, call("not", isInside(window)));
  const [_at, _from, _to] = [window.time, window.from, window.to].map((time) => call("unix_seconds", time));
  const scales = select(SCALES, { timed: withColumns(marked, { _at, _from, _to }) });
  return select(RANKED, { counts: valueCounts(marked), scales });
}
