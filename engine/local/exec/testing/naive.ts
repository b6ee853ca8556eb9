import fc from "fast-check";
import type { Value } from "../../../core/plan/values";
import { COLUMN } from "./tables";

export type Row = readonly Value[];

/** Spark's order of two values that are not null, worked out without the engine. */
export function compare(a: Value, b: Value): number {
  if (typeof a === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b as string));
  if (Array.isArray(a)) {
    const other = b as Value[];
    const at = a.findIndex((item, i) => i < other.length && item !== other[i]);
    if (at < 0) return a.length - other.length;
    return a[at] === null ? -1 : other[at] === null ? 1 : compare(a[at], other[at]);
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

export const same = (a: Value, b: Value) => (a === null || b === null ? a === b : compare(a, b) === 0);

export const columnName = fc.constantFrom(...(["k", "l", "d", "s", "b", "m", "a"] as const));
export const sortKey = fc.record({ name: columnName, descending: fc.boolean(), nullsFirst: fc.boolean() });

export type Key = Readonly<{ name: keyof typeof COLUMN; descending: boolean; nullsFirst: boolean }>;

export const keysText = (keys: readonly Key[]) =>
  keys.map((key) => `${key.name} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`).join();

export const byKeys = (keys: readonly Key[]) => (x: Row, y: Row) => {
  for (const { name, descending, nullsFirst } of keys) {
    const [a, b] = [x[COLUMN[name]], y[COLUMN[name]]];
    if (same(a, b)) continue;
    if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
    return descending ? compare(b, a) : compare(a, b);
  }
  return 0;
};

/** The values of a column that are not null. */
export const present = (rows: readonly Row[], name: keyof typeof COLUMN) =>
  rows.map((row) => row[COLUMN[name]]).filter((value) => value !== null);

/** Aggregates in SQL, each with a plain way to its answer. */
export const AGGREGATES: Readonly<Record<string, (rows: readonly Row[]) => Value>> = {
  "count(s)": (rows) => present(rows, "s").length,
  "sum(l)"(rows) {
    const values = present(rows, "l").map((value) => BigInt(value as number));
    return values.length === 0
      ? null
      : BigInt.asIntN(
          64,
          values.reduce((a, b) => a + b),
        );
  },
  "min(s)": (rows) => present(rows, "s").sort(compare)[0] ?? null,
  "max(d)": (rows) => present(rows, "d").sort(compare).at(-1) ?? null,
  "max(l)": (rows) => present(rows, "l").sort(compare).at(-1) ?? null,
  "first(s)": (rows) => rows[0]?.[COLUMN.s] ?? null,
  "last(m, true)": (rows) => present(rows, "m").at(-1) ?? null,
  "collect_list(k)": (rows) => present(rows, "k"),
  "approx_count_distinct(s)": (rows) => new Set(present(rows, "s")).size,
  "size(collect_set(l))": (rows) => new Set(present(rows, "l")).size,
  "percentile_approx(d, array(0.7, 0.2, 0.9))"(rows) {
    const values = present(rows, "d").sort(compare);
    return values.length === 0 ? null : [0.7, 0.2, 0.9].map((share) => values[Math.ceil(share * values.length) - 1]);
  },
  "sum(id) FILTER (WHERE b)"(rows) {
    const ids = rows.filter((row) => row[COLUMN.b]).map((row) => row[COLUMN.id] as number);
    return ids.length === 0 ? null : ids.reduce((a, b) => a + b);
  },
};
