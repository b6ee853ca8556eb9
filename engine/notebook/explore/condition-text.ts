import type { Expr } from "../../core/plan/expr";
import { operandText, sqlText } from "../../language/sql/sql-text";

// The conditions that Keep and Exclude write into a filter paragraph.

export const argsOf = (expr: Expr, name: string) =>
  expr.kind === "call" && expr.name === name ? expr.args : undefined;

/** The `x` of `x IS NOT TRUE`. */
export function deniedBy(expr: Expr): Expr | undefined {
  const [same] = argsOf(expr, "not") ?? [];
  const [denied, truth] = (same && argsOf(same, "<=>")) ?? [];
  return truth?.kind === "literal" && truth.value === true ? denied : undefined;
}

/** The `x` of `NOT x` or of `x IS NOT TRUE`. */
export const oppositeOf = (expr: Expr): Expr | undefined => deniedBy(expr) ?? argsOf(expr, "not")?.[0];

export const disjunctsOf = (expr: Expr): Expr[] => argsOf(expr, "or")?.flatMap(disjunctsOf) ?? [expr];

/**
 * SQL that is true for just the rows where a condition is (`keeps`), or for all the others, nulls among them. Only the
 * condition's outer `and`, `or` and `<=>` are put more simply: there it makes no odds whether a miss is false or null.
 */
export function conditionText(expr: Expr, keeps: boolean, zone: string, within?: string): string {
  const denied = deniedBy(expr);
  if (denied) return conditionText(denied, !keeps, zone, within);
  const [left, right] = argsOf(expr, "<=>") ?? [];
  if (right?.kind === "literal") {
    const operand = operandText(left, zone);
    if (right.value === null) return `${operand} ${keeps ? "IS NULL" : "IS NOT NULL"}`;
    return `${operand} ${keeps ? "=" : "IS DISTINCT FROM"} ${sqlText(right, zone)}`;
  }
  if (!keeps) return `(${conditionText(expr, true, zone)}) IS NOT TRUE`;
  if (expr.kind !== "call" || (expr.name !== "and" && expr.name !== "or")) return sqlText(expr, zone);
  const joined = expr.args.map((arg) => conditionText(arg, true, zone, expr.name)).join(` ${expr.name.toUpperCase()} `);
  return within && within !== expr.name ? `(${joined})` : joined;
}
