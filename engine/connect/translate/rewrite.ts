import { alias } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { inputsOf } from "../../core/plan/walk";
import { nameOf } from "../../local/analyzer/names";
import { findAll } from "../../local/analyzer/syntax";

type Replace = (expr: Expr) => Expr | undefined;

const EXPR_KINDS = new Set<unknown>(
  "literal column columnAt star call alias cast case extract over lambda subquery udf".split(" "),
);

/** The keys under which a plan or an expression holds something other than expressions. */
const OPAQUE = new Set(["plan", "views", "span", "type", "returns", "value", "schema", "options"]);

function mapParts<Whole extends object>(whole: Whole, replace: Replace, skipped: readonly unknown[] = []): Whole {
  let copy: Record<string, unknown> | undefined;
  for (const [key, part] of Object.entries(whole)) {
    if (typeof part !== "object" || part === null || skipped.includes(part)) continue;
    const isExpr = EXPR_KINDS.has(part.kind) && key !== "plan";
    if (!isExpr && OPAQUE.has(key)) continue;
    const mapped = isExpr ? mapExpr(part, replace) : mapParts(part, replace);
    if (mapped === part) continue;
    copy ??= (Array.isArray(whole) ? [...whole] : { ...whole }) as Record<string, unknown>;
    copy[key] = mapped;
  }
  return (copy as Whole | undefined) ?? whole;
}

/** From the top down: what `replace` answers for is not entered, and nor is a subquery's plan. Unchanged parts are kept. */
export const mapExpr = (expr: Expr, replace: Replace): Expr =>
  replace(expr) ?? (expr.kind === "literal" ? expr : mapParts(expr, replace));

/** The same for the expressions of one node, not those of its inputs. */
export const mapOwnExprs = <Node extends Plan>(plan: Node, replace: Replace): Node =>
  plan.kind === "local" ? plan : mapParts(plan, replace, inputsOf(plan));

export function ownExprs(plan: Plan): Expr[] {
  const exprs: Expr[] = [];
  mapOwnExprs(plan, (expr) => {
    exprs.push(expr);
    return expr;
  });
  return exprs;
}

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
