import { call, literal, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { DOUBLE } from "../../core/plan/types";

/** Balanced, so that a long list does not make a deep tree. */
function joined(operator: "and" | "or", conditions: readonly Expr[]): Expr {
  if (conditions.length <= 1) return conditions[0] ?? literal(operator === "and");
  const half = conditions.length >> 1;
  return call(operator, joined(operator, conditions.slice(0, half)), joined(operator, conditions.slice(half)));
}

export const allOf = (conditions: readonly Expr[]) => joined("and", conditions);
export const anyOf = (conditions: readonly Expr[]) => joined("or", conditions);

/** Spark puts NaN above infinity, so this leaves it out too. */
export const isFiniteNumber = (number: Expr) =>
  call("<", call("abs", number), typedLiteral(Number.POSITIVE_INFINITY, DOUBLE));
