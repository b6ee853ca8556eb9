import { call, literal } from "../../core/plan/build";
import type { Expr, ExprOf } from "../../core/plan/expr";
import type { Typed } from "../../core/plan/typed";
import { isIntegral, isNumeric } from "../../core/plan/types";
import { rescale } from "../../core/values/decimal";
import { fitsLong } from "../../core/values/long";

// Spark rewrites some comparisons with a literal while it settles their types, and names the column after the result.

type Resolved = ReadonlyMap<Expr, Typed>;

/** The comparison as Spark names it, or `expr` itself. Its operands must have been resolved. */
export function rewrittenComparison(expr: Expr, resolved: Resolved): Expr {
  if (expr.kind !== "call") return expr;
  if (expr.name === "=" || expr.name === "<=>") return asFlagTest(expr, resolved);
  return ["<", "<=", ">", ">="].includes(expr.name) ? withWholeBound(expr, resolved) : expr;
}

/** `flag = 1` is `flag`, and `flag = 0` is `NOT flag`. */
function asFlagTest(expr: ExprOf<"call">, resolved: Resolved): Expr {
  const flag = expr.args.find((arg) => resolved.get(arg)?.type.kind === "boolean");
  const number = expr.args.find((arg) => arg.kind === "literal" && isNumeric(arg.type) && arg.value !== null);
  if (!flag || number?.kind !== "literal") return expr;
  const value = Number(number.value) / 10 ** (number.type.kind === "decimal" ? number.type.scale : 0);
  if (value !== 0 && value !== 1) return expr;
  const test = value === 1 ? flag : call("not", flag);
  return expr.name === "=" ? test : call("and", call("isnotnull", flag), test);
}

/** For a whole `n`, `n > 2.5` is `n > 2`. A bound that no bigint reaches decides the answer, even for a null. */
function withWholeBound(expr: ExprOf<"call">, resolved: Resolved): Expr {
  const at = expr.args.findIndex((arg) => arg.kind === "literal" && arg.type.kind === "decimal");
  const [bound, other] = [expr.args[at], resolved.get(expr.args[1 - at])];
  if (bound?.kind !== "literal" || bound.type.kind !== "decimal" || typeof bound.value !== "bigint") return expr;
  if (!other || !isIntegral(other.type)) return expr;
  const isUpper = expr.name.startsWith("<") === (at === 1);
  const rounding = isUpper === expr.name.endsWith("=") ? "floor" : "ceiling";
  const whole = rescale(bound.value, bound.type.scale, 0, rounding);
  if (!fitsLong(whole)) return literal(isUpper === whole > 0n);
  return { ...expr, args: expr.args.with(at, literal(whole)) };
}
