import type { Expr, ExprOf } from "../../core/plan/expr";
import { findFunction } from "../../language/functions/registry";

export const isGenerator = (expr: Expr): expr is ExprOf<"call"> =>
  expr.kind === "call" && findFunction(expr.name)?.kind === "generator";

export const isTimeWindow = (expr: Expr) =>
  expr.kind === "call" && (expr.name === "window" || expr.name === "session_window");

/** The number in `GROUP BY 2` or `ORDER BY 2`. */
export const ordinalOf = (expr: Expr) =>
  expr.kind === "literal" && expr.type.kind === "int" && expr.value !== null ? Number(expr.value) : undefined;
