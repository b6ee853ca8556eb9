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

/** The conditions that must all hold for this one to. */
export const conjunctsOf = (expr: Expr): Expr[] =>
  expr.kind === "call" && expr.name === "and" ? expr.args.flatMap(conjunctsOf) : [expr];

/** The `x` and the value of `x <=> value`. */
export function fixedBy(condition: Expr): readonly Expr[] | undefined {
  const args = condition.kind === "call" && condition.name === "<=>" ? condition.args : undefined;
  return args?.[1].kind === "literal" && args[0].kind !== "literal" ? args : undefined;
}

/** True wherever a condition is false or null. */
export const isNotTrue = (condition: Expr) => call("not", call("<=>", condition, literal(true)));

/** Spark puts NaN above infinity, so this leaves it out too. */
export const isFiniteNumber = (number: Expr) =>
  call("<", call("abs", number), typedLiteral(Number.POSITIVE_INFINITY, DOUBLE));
