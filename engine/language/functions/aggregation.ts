import type { Expr } from "../../core/plan/expr";
import { sameRowParts } from "../../core/plan/expr-walk";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { findFunction } from "./registry";

export type Aggregate = PlanOf<"aggregate">;

/** Whether an expression, as it was written, takes many rows to give one value. */
export const aggregates = (expr: Expr): boolean =>
  (expr.kind === "call" && findFunction(expr.name)?.kind === "aggregate") || sameRowParts(expr).some(aggregates);

/** A node as the aggregate that it is, if it is one: a `select` of totals has no `groupBy`. */
export function asAggregate(plan: Plan): Aggregate | undefined {
  if (plan.kind === "aggregate") return plan;
  return plan.kind === "project" && plan.select.some(aggregates)
    ? { ...plan, kind: "aggregate", groupBy: [] }
    : undefined;
}
