import { alias } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapExpr, type Replace } from "../../core/plan/expr-walk";
import type { Plan } from "../../core/plan/plan";
import { mapOwnExprs } from "../../core/plan/walk";
import { nameOf } from "../../local/analyzer/names";

/** What Spark would call the column of this expression, had it been sent as it was written. */
export function writtenName(expr: Expr): string {
  const spellings = new Map<Expr, string>([
    ...findAll([expr], "column").map((part) => [part, part.parts[part.parts.length - 1]] as const),
    ...findAll([expr], "star").map((part) => [part, "1"] as const),
    ...findAll([expr], "subquery").map((part) => [part, "scalarsubquery()"] as const),
  ]);
  return nameOf(expr, { spellings, resolved: new Map(), settings: {} });
}

/** A rewritten item of a select list, under the name that it had. */
export const underOwnName = (item: Expr, rewritten: Expr): Expr =>
  rewritten === item || item.kind === "alias" ? rewritten : alias(rewritten, writtenName(item));

/** Rewrites a node's expressions, and keeps the names of its columns. */
export function rewriteOwnExprs(plan: Plan, replace: Replace): Plan {
  const rewritten = mapOwnExprs(plan, replace);
  const named = (items: readonly Expr[]) => items.map((item) => underOwnName(item, mapExpr(item, replace)));
  if (rewritten === plan) return plan;
  if ("select" in plan && "select" in rewritten) return { ...rewritten, select: named(plan.select) };
  if (plan.kind !== "pivot" || rewritten.kind !== "pivot") return rewritten;
  return { ...rewritten, groupBy: plan.groupBy && named(plan.groupBy), aggregates: named(plan.aggregates) };
}

export const dropped = (input: Plan, columns: readonly string[]): Plan => ({ kind: "drop", input, columns });

export const renamed = (input: Plan, names: readonly { from: string; to: string }[]): Plan => ({
  kind: "rename",
  input,
  names,
});
