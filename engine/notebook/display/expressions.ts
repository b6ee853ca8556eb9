import { call, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { DOUBLE } from "../../core/plan/types";

export { allOf, anyOf, isNotTrue } from "../../core/plan/build";

/** The conditions that must all hold for this one to. */
export const conjunctsOf = (expr: Expr): Expr[] =>
  expr.kind === "call" && expr.name === "and" ? expr.args.flatMap(conjunctsOf) : [expr];

/** The `x` and the value of `x <=> value`. */
export function fixedBy(condition: Expr): readonly Expr[] | undefined {
  const args = condition.kind === "call" && condition.name === "<=>" ? condition.args : undefined;
  return args?.[1].kind === "literal" && args[0].kind !== "literal" ? args : undefined;
}

/** Spark puts NaN above infinity, so this leaves it out too. */
export const isFiniteNumber = (number: Expr) =>
  call("<", call("abs", number), typedLiteral(Number.POSITIVE_INFINITY, DOUBLE));
