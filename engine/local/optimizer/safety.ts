import { isAnsi, type Settings } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import { isNumeric } from "../../core/plan/types";
import { contains } from "../../language/functions/expressions";

const NEVER_FAIL = new Set([
  ...["=", "<=>", "<", "<=", ">", ">=", "and", "or", "not", "in", "isnull", "isnotnull", "isnan", "coalesce"],
  ...["startswith", "endswith", "contains", "lower", "upper", "length", "substring", "trim", "array_contains"],
  ...["year", "month", "dayofmonth", "dayofweek", "hour", "minute", "second", "unix_micros"],
]);
const FAIL_ONLY_UNDER_ANSI = new Set(["+", "-", "*", "/", "%", "div", "pmod", "abs", "negative"]);
/** A bad pattern fails for every row alike. */
const FAIL_ONLY_BY_PATTERN = new Set(["like", "ilike", "rlike"]);

/**
 * Whether the expression may be computed for rows that the query would have dropped first. It errs toward no: a
 * condition that stays where it was written is only slower.
 */
export function isSafeForAnyRow(expr: Typed, settings: Settings): boolean {
  return !contains(expr, (part) => {
    if (part.kind === "udf") return true;
    if (part.kind === "cast") return part.mode === "ansi";
    if (part.kind !== "call" || NEVER_FAIL.has(part.name)) return false;
    if (FAIL_ONLY_BY_PATTERN.has(part.name)) return part.args[1].kind !== "literal";
    // Intervals and dates overflow whatever the setting.
    return !FAIL_ONLY_UNDER_ANSI.has(part.name) || isAnsi(settings) || !isNumeric(part.type);
  });
}
