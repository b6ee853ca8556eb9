import { call, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { namesIn } from "../../core/plan/expr-walk";
import { conjunctsOf, exprKey } from "../display/expressions";
import { argsOf, oppositeOf } from "./condition-text";

// The lists of values in a condition, which a chip says more briefly than the code does.

/** The key and the values of `x = 1`, `x IN (1, 2)` or `x IS NULL`. */
export function listIn(condition: Expr): readonly Expr[] | undefined {
  const [missing] = argsOf(condition, "isnull") ?? [];
  return missing
    ? [missing, literal(null)]
    : (argsOf(condition, "=") ?? argsOf(condition, "<=>") ?? argsOf(condition, "in"));
}

/** The key and the values of a condition that rules some constants out. */
export function ruledOutBy(condition: Expr): readonly Expr[] | undefined {
  const opposite = oppositeOf(condition);
  const list = opposite && listIn(opposite);
  return list?.slice(1).every(({ kind }) => kind === "literal") ? list : undefined;
}

const isBlank = (value: Expr) => value.kind === "literal" && (value.value === "-" || value.value === "");

/** The conditions, with those that rule out values of one name made one. A log's dash goes last, as it names nothing. */
export function withListsMerged(conditions: readonly Expr[], nameOf: (key: Expr) => string): Expr[] {
  const lists = conditions.map(ruledOutBy);
  const keys = lists.map((list) => list && nameOf(list[0]));
  return conditions.flatMap((condition, at) => {
    const same = lists.flatMap((list, i) => (list && keys[i] === keys[at] ? [list] : []));
    if (same.length < 2) return [condition];
    if (keys.indexOf(keys[at]) < at) return [];
    const values = new Map(same.flatMap((list) => list.slice(1)).map((value) => [exprKey(value), value]));
    const sorted = [...values.values()].sort((a, b) => Number(isBlank(a)) - Number(isBlank(b)));
    return [call("not", call("in", same[0][0], ...sorted))];
  });
}

/** Whether a row whose key is null fails one of the conditions for that reason, as it does `x <> 1`. */
export function dropsNulls(conditions: readonly Expr[], key: Expr): boolean {
  return conditions.some((condition) => {
    if (argsOf(condition, "isnotnull")) return namesIn(condition).some((name) => namesIn(key).includes(name));
    const [negated] = argsOf(condition, "not") ?? [];
    const [tested] = (negated && (argsOf(negated, "=") ?? argsOf(negated, "in"))) ?? [];
    return tested !== undefined && exprKey(tested) === exprKey(key);
  });
}

/** The keys, if each option gives one value to each of the same several keys. */
export function combinedKeys(options: readonly Expr[]): Expr[] | undefined {
  const keysOf = (option: Expr) => conjunctsOf(option).map((each) => listIn(each)?.length === 2 && listIn(each)?.[0]);
  const keys = options.map(keysOf);
  const kinds = new Set(keys.map((each) => each.map((key) => key && exprKey(key)).join()));
  const found = keys[0].flatMap((key) => key || []);
  return kinds.size === 1 && found.length > 1 && found.length === keys[0].length ? found : undefined;
}
