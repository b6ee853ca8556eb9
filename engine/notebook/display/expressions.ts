import { call, anyOf as eitherOf, ONE_ROW, project, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { planKey } from "../../core/plan/key";
import { DOUBLE } from "../../core/plan/types";

/** Text that is equal exactly when two expressions were built alike. */
export const exprKey = (expr: Expr) => planKey(project(ONE_ROW, [expr]));

/** Several values of one key become an `IN`, which is quicker and shorter. It may be null where they would be false. */
export function anyOf(conditions: readonly Expr[]): Expr {
  const [pairs, rest]: [(readonly Expr[])[], Expr[]] = [[], []];
  for (const condition of conditions) {
    const pair = fixedBy(condition);
    if (pair?.[1].kind === "literal" && pair[1].value !== null) pairs.push(pair);
    else rest.push(condition);
  }
  if (pairs.length < 2 || new Set(pairs.map(([key]) => exprKey(key))).size > 1) return eitherOf(conditions);
  return eitherOf([call("in", pairs[0][0], ...pairs.map(([, value]) => value)), ...rest]);
}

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
