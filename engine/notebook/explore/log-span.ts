import type { Expr } from "../../core/plan/expr";
import { namesIn } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import type { Runner } from "../display/source";
import type { TimeRange } from "../display/time-range";
import { type TimeSpan, timeSpan } from "../display/time-span";

/** From the second of the first time to the end of the second of the last. */
export const wholeSeconds = ({ first, last }: TimeSpan): TimeRange => ({
  from: Math.floor(first / 1000) * 1000,
  to: Math.floor(last / 1000) * 1000 + 1000,
});

/** That one client first came at noon does not mean that the log began then. */
function withoutOtherFilters(plan: Plan, time: string): Plan {
  if (plan.kind !== "filter") return plan;
  const input = withoutOtherFilters(plan.input, time);
  return namesIn(plan.condition).some((read) => sameName(read, time)) ? { ...plan, input } : input;
}

/** The span of the log that some rows were filtered from, without its stray times. */
export const spanOfLog = (rows: Plan, time: Expr, runner: Runner): Promise<TimeSpan | undefined> =>
  timeSpan(withoutOtherFilters(rows, namesIn(time).at(-1) ?? ""), time, runner);
