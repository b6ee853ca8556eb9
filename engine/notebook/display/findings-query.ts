// What the query behind some findings tells that their rows do not.

import { allOf, call, cast, filter, limit } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { TIMESTAMP } from "../../core/plan/types";
import { nodesOf } from "../../core/plan/walk";
import { parseExpression } from "../../language/sql/parse";
import type { DataOutput } from "./data-output";
import type { FindingScope } from "./findings";
import { callsKernel, type Runner } from "./source";

/** The call of `findings()` whose rows these are, though some may have been left out or put in another order. */
export function findingsUnder(plan: Plan): PlanOf<"procedure"> | undefined {
  if (plan.kind === "procedure") return plan.name === "findings" ? plan : undefined;
  const keepsColumns = PLAN_KINDS[plan.kind].columns === "same" && plan.kind !== "rename";
  return keepsColumns && "input" in plan ? findingsUnder(plan.input) : undefined;
}

/** How the search for findings was narrowed, which an empty list must own up to. */
export function narrowingOf(plan: Plan): Pick<DataOutput, "within"> {
  const procedure = findingsUnder(plan);
  if (!procedure) return {};
  const isFiltered = nodesOf(plan).some(({ kind }) => kind === "filter");
  if (procedure.args.from) return { within: isFiltered ? "range and filters" : "range" };
  return isFiltered ? { within: "filters" } : {};
}

type Emptiness = Pick<DataOutput, "hadNoRequests" | "hadNoTimes">;

/** An empty list must not pass for good news when there was nothing to look at. */
export async function emptinessOf(plan: Plan, runner: Runner): Promise<Emptiness> {
  const procedure = findingsUnder(plan);
  // The user's functions must not be called again.
  if (!procedure || callsKernel(procedure.input)) return {};
  const { time, from, to } = procedure.args;
  const at = cast(time, TIMESTAMP);
  const hasRows = async (rows: Plan) => (await runner.count(limit(rows, 1))) > 0;
  const timed = filter(procedure.input, call("isnotnull", at));
  if (await hasRows(from ? filter(procedure.input, allOf([call(">=", at, from), call("<", at, to)])) : timed))
    return {};
  const lacksTimes = (await hasRows(procedure.input)) && !(await hasRows(timed));
  return lacksTimes ? { hadNoTimes: true } : { hadNoRequests: true };
}

/** A finding is about those of `rows` whose `time` is in its stretch, and that `match`. */
export function findingRows(plan: Plan, scope: FindingScope): Readonly<{ rows: Plan; time: Expr; match: Expr }> {
  const procedure = findingsUnder(plan);
  if (!procedure) {
    throw cannotExplore(
      "These rows do not come straight from findings(), so the requests behind them are not known.",
      "Show them as in z.show(logs.findings()). A filter, a sort or a limit may follow the call.",
    );
  }
  if (scope.filter === undefined) {
    throw cannotExplore("This finding's filter is too long to have been kept whole.", "Read it with collect().");
  }

  return { rows: procedure.input, time: procedure.args.time, match: parseExpression(scope.filter) };
}
