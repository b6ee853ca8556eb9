import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import type { Typed } from "../../core/plan/typed";
import { isIntegral, typeName } from "../../core/plan/types";
import type { Long } from "../../core/plan/values";
import { constantValue, isConstant } from "../../language/functions/row";
import { fail } from "./errors";
import type { Env } from "./relation";
import { Resolver } from "./resolver";
import { scopeOf } from "./scope";

/** Resolves an expression that has no columns to read. */
export const resolveAlone = (expr: Expr, env: Env): Typed => new Resolver(env).resolve(expr, scopeOf());

export function wholeNumber(
  expr: Expr,
  env: Env,
  what: string,
  errorClass: "INVALID_LIMIT_LIKE_EXPRESSION" | "UNEXPECTED_INPUT_TYPE",
): Long {
  const typed = findAll([expr], "column").length === 0 ? resolveAlone(expr, env) : undefined;
  if (!typed || !isConstant(typed)) fail(`${errorClass}.IS_UNFOLDABLE`, `${what} must be a constant.`, expr.span);
  if (!isIntegral(typed.type)) {
    fail(`${errorClass}.DATA_TYPE`, `${what} must be a whole number, not ${typeName(typed.type)}.`, expr.span);
  }
  return (
    (constantValue(typed, env.settings) as Long | null) ?? fail(`${errorClass}.IS_NULL`, `${what} is null.`, expr.span)
  );
}
