import type { Expr, SortKey } from "./expr";
import type { Plan } from "./plan";
import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, STRING, VOID } from "./types";
import { toLong, type Value } from "./values";

export const typedLiteral = (value: Value, type: DataType): Expr => ({ kind: "literal", value, type });

/** A whole number is an int or a bigint, and any other a double. */
export function literal(value: null | boolean | number | bigint | string): Expr {
  if (value === null) return typedLiteral(null, VOID);
  if (typeof value === "boolean") return typedLiteral(value, BOOLEAN);
  if (typeof value === "string") return typedLiteral(value, STRING);
  if (typeof value === "bigint") return typedLiteral(toLong(value), BIGINT);
  if (!Number.isSafeInteger(value)) return typedLiteral(value, DOUBLE);
  return (value | 0) === value ? typedLiteral(value | 0, INT) : typedLiteral(value, BIGINT);
}

/** The column of exactly this name: a dot in it is not a qualifier. */
export const column = (name: string): Expr => ({ kind: "column", parts: [name] });
export const columnAt = (index: number): Expr => ({ kind: "columnAt", index });
export const call = (name: string, ...args: Expr[]): Expr => ({ kind: "call", name, args });
export const alias = (input: Expr, name: string): Expr => ({ kind: "alias", input, names: [name] });
export const cast = (input: Expr, type: DataType): Expr => ({ kind: "cast", input, type });
export const ascending = (expr: Expr): SortKey => ({ expr, descending: false, nullsFirst: true });
export const descending = (expr: Expr): SortKey => ({ expr, descending: true, nullsFirst: false });

/** Balanced, so that a long list does not make a deep tree. */
function joined(operator: "and" | "or", conditions: readonly Expr[]): Expr {
  if (conditions.length <= 1) return conditions[0] ?? literal(operator === "and");
  const half = conditions.length >> 1;
  return call(operator, joined(operator, conditions.slice(0, half)), joined(operator, conditions.slice(half)));
}

export const allOf = (conditions: readonly Expr[]) => joined("and", conditions);
export const anyOf = (conditions: readonly Expr[]) => joined("or", conditions);

/** True wherever a condition is false or null. */
export const isNotTrue = (condition: Expr) => call("not", call("<=>", condition, literal(true)));

export const STAR: Expr = { kind: "star" };
export const ONE_ROW: Plan = { kind: "values", rows: [[]] };

export const project = (input: Plan, select: readonly Expr[]): Plan => ({ kind: "project", input, select });
export const filter = (input: Plan, condition: Expr): Plan => ({ kind: "filter", input, condition });
export const search = (input: Plan, text: string): Plan => filter(input, { kind: "search", text });
export const sort = (input: Plan, keys: readonly SortKey[]): Plan => ({ kind: "sort", input, keys });

export function limit(input: Plan, count: number, offset = 0): Plan {
  return { kind: "limit", input, count: literal(count), offset: offset > 0 ? literal(offset) : undefined };
}

/** `groupBy(...keys).agg(...aggregates)`. */
export function aggregate(input: Plan, keys: readonly Expr[], aggregates: readonly Expr[]): Plan {
  return { kind: "aggregate", input, groupBy: keys, select: [...keys, ...aggregates] };
}
