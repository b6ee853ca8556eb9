import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { findFunction } from "./registry";

export type Aggregate = Extract<Plan, { kind: "aggregate" }>;

/** The parts of an expression that are worked out for the same row: not a subquery, nor a window's own function. */
function partsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "call":
    case "udf":
      return expr.args;
    case "alias":
    case "cast":
    case "extract":
      return [expr.input];
    case "case":
      return [
        ...expr.branches.flatMap(({ when, value }) => [when, value]),
        ...(expr.otherwise ? [expr.otherwise] : []),
      ];
    case "over":
      return partsOf(expr.input);
    default:
      return [];
  }
}

export const aggregates = (expr: Expr): boolean =>
  (expr.kind === "call" && findFunction(expr.name)?.kind === "aggregate") || partsOf(expr).some(aggregates);

/** The names in the columns that an expression reads, qualifiers and fields among them. */
export const namesIn = (expr: Expr): string[] =>
  expr.kind === "column" ? [...expr.parts] : partsOf(expr).flatMap(namesIn);

/** A node as the aggregate that it is, if it is one: a `select` of totals has no `groupBy`. */
export function asAggregate(plan: Plan): Aggregate | undefined {
  if (plan.kind === "aggregate") return plan;
  return plan.kind === "project" && plan.select.some(aggregates)
    ? { ...plan, kind: "aggregate", groupBy: [] }
    : undefined;
}
