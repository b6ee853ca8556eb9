import { unreachable } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findFunction } from "../../language/functions/registry";

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

/** It does not enter the plan of a subquery. */
export function partsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "literal":
    case "column":
    case "columnAt":
    case "star":
      return [];
    case "call":
      return [...expr.args, ...(expr.filter ? [expr.filter] : []), ...(expr.withinGroup ?? []).map((key) => key.expr)];
    case "udf":
      return expr.args;
    case "alias":
    case "cast":
      return [expr.input];
    case "case":
      return [
        ...expr.branches.flatMap(({ when, value }) => [when, value]),
        ...(expr.otherwise ? [expr.otherwise] : []),
      ];
    case "extract":
      return [expr.input, expr.key];
    case "over":
      return [expr.input, ...expr.partitionBy, ...expr.orderBy.map((key) => key.expr)];
    case "lambda":
      return [expr.body];
    case "subquery":
      return expr.values;
    default:
      return unreachable(expr);
  }
}

export function findAll<Kind extends Expr["kind"]>(exprs: readonly Expr[], kind: Kind): ExprOf<Kind>[] {
  const found: ExprOf<Kind>[] = [];
  const visit = (expr: Expr) => {
    if (expr.kind === kind) found.push(expr as ExprOf<Kind>);
    partsOf(expr).forEach(visit);
  };
  exprs.forEach(visit);
  return found;
}

export const withoutAlias = (expr: Expr): Expr => (expr.kind === "alias" ? withoutAlias(expr.input) : expr);

export const isGenerator = (expr: Expr): expr is ExprOf<"call"> =>
  expr.kind === "call" && findFunction(expr.name)?.kind === "generator";

export const isTimeWindow = (expr: Expr) =>
  expr.kind === "call" && (expr.name === "window" || expr.name === "session_window");

/** The number in `GROUP BY 2` or `ORDER BY 2`. */
export const ordinalOf = (expr: Expr) =>
  expr.kind === "literal" && expr.type.kind === "int" && expr.value !== null ? Number(expr.value) : undefined;
