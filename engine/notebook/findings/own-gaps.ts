import { aggregate, call, cast } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll, namesIn } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { TIMESTAMP } from "../../core/plan/types";
import { type Candidate, excessOf } from "./candidates";
import { sumOf } from "./series";
import type { Site } from "./signals";
import { timeDuring } from "./traffic";

// Rows that the user filtered out by their time are missing, but the site had them. That is no drop.

function goesByTime(condition: Expr, time: Expr): boolean {
  const namesTime = namesIn(condition).some((name) => namesIn(time).some((each) => sameName(each, name)));
  const hasTimeConstant = findAll([condition], "literal").some(
    ({ type, value }) =>
      type.kind.startsWith("timestamp") || type.kind === "date" || /^\d{4}-\d\d-\d\d/.test(String(value)),
  );
  return namesTime || hasTimeConstant;
}

/** It gives the same object if there are no such filters. */
function withoutTimeFilters(plan: Plan, time: Expr): Plan {
  if (!("input" in plan) || (plan.kind !== "filter" && PLAN_KINDS[plan.kind].rows !== "same")) return plan;
  const input = withoutTimeFilters(plan.input, time);
  if (plan.kind === "filter" && goesByTime(plan.condition, time)) return input;
  if (input === plan.input) return plan;
  // A cache of other rows than the user's would be filled, and never freed.
  return plan.kind === "cache" ? input : { ...plan, input };
}

export async function withoutOwnGaps(site: Site, candidates: readonly Candidate[]): Promise<readonly Candidate[]> {
  const { runner, input, time, grid, totals } = site;
  const drops = candidates.filter(({ signal }) => signal.kind === "drop");
  const rows = withoutTimeFilters(input, time);
  if (drops.length === 0 || rows === input) return candidates;
  const counts = drops.map((drop) => call("count_if", timeDuring(cast(time, TIMESTAMP), grid, [drop])));
  const [unfiltered] = (await runner.collect(aggregate(rows, [], counts))).rows;
  const gaps = drops.filter((drop, i) => Number(unfiltered[i]) - sumOf(totals.requests, drop) > excessOf(drop) / 3);
  return candidates.filter((each) => !gaps.includes(each));
}
