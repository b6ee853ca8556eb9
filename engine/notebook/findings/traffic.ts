import { allOf, anyOf, call, cast, column, filter, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { type Schema, STRING } from "../../core/plan/types";
import { parseExpression } from "../../language/sql/parse";
import type { Runner } from "../display/source";
import { isInside } from "../display/time-range";
import { select, withColumns } from "../explore/window-counts";
import type { Dimension } from "./dimensions";
import { type Grid, type Stretch, timeAt } from "./series";

// What all the steps of findings share: the tables that they count in, and the ways of asking them.

/** What is added up in each bucket. `slowness` is summed over the `timed` requests, and is about 1 for an ordinary one. */
export const AMOUNTS = [
  "requests",
  "server_errors",
  "client_errors",
  "bytes",
  "squared_bytes",
  "slowness",
  "timed",
] as const;
export type Amount = (typeof AMOUNTS)[number];
export type Amounts = Readonly<Record<Amount, Float64Array>>;

/**
 * A dimension, whose values the tables have in the column `slot`. If some rows' format does not log it, the column
 * `unlogged` marks those rows.
 */
export type Key = Dimension & Readonly<{ slot: string; type: Schema[number]["type"]; unlogged?: string }>;

/** The requests that have one of some values, which are as SQL casts them to text. */
export type Condition = Readonly<{ key: Key; values: readonly (string | null)[] }>;

export type Traffic = Readonly<{
  runner: Runner;
  /** The user's rows, and their time. */
  input: Plan;
  time: Expr;
  grid: Grid;
  keys: readonly Key[];
  /** A row for each request, with its `time`, `bucket`, `seconds`, `code`, keys and amounts. It has stray times too, and no slowness. */
  all: Plan;
  /** The same with slowness, and cached. Of a large log it is a sample, whose amounts are scaled up to stand for all. */
  sample: Plan;
  /** How many rows the sample has. */
  sampled: number;
  /** How many requests a row of the sample stands for. Errors are rare, so more of them are kept. */
  weights: Readonly<Record<"requests" | "server_errors" | "client_errors", number>>;
  totals: Amounts;
  /** The requests that each bucket would ordinarily have, and the share of each bucket that the log covers. */
  rhythm: Float64Array;
  steady: Float64Array;
}>;

/** The rows of a query of ours, as objects. Its numbers must be doubles or small integers. */
export async function ask<Row>(runner: Runner, sql: string, tables: Readonly<Record<string, Plan>>): Promise<Row[]> {
  const { schema, rows } = await runner.collect(select(sql, tables));
  return rows.map((row) => Object.fromEntries(schema.map(({ name }, i) => [name, row[i]])) as Row);
}

export type ValueRow = Readonly<{ key: Key; value: string | null }>;

/** Some aggregates for each value of each key, and for each value of the column `by` too, in one query. */
export async function askByValue<Row>(
  runner: Runner,
  table: Plan,
  keys: readonly Key[],
  { aggregates, having = "true", by }: Readonly<{ aggregates: string; having?: string; by?: string }>,
): Promise<(Row & ValueRow)[]> {
  if (keys.length === 0) return [];
  const slots = keys.map(({ slot }) => slot);
  const texts = withColumns(table, Object.fromEntries(slots.map((slot) => [slot, cast(column(slot), STRING)])));
  const groups = by ? `slot, value, ${by}` : "slot, value";
  const sql = `
    SELECT * FROM (
      SELECT ${groups}, ${aggregates} FROM t UNPIVOT INCLUDE NULLS (value FOR slot IN (${slots.join(", ")}))
      GROUP BY ${groups})
    WHERE ${having} ${by ? "" : "ORDER BY slot, value"}`;
  const rows = await ask<Row & { slot: string; value: string | null }>(runner, sql, { t: texts });
  return rows.map((row) => ({ ...row, key: keys[slots.indexOf(row.slot)] }));
}

export const sumsOf = (amounts: readonly Amount[]) => amounts.map((name) => `sum(${name}) AS ${name}`).join(", ");

export const during = (stretches: readonly Stretch[]) =>
  `(${stretches.map(({ start, end }) => `bucket >= ${start} AND bucket < ${end}`).join(" OR ") || "false"})`;

/** The same test as `during`, on a time. It can be made before anything is computed from the rows. */
export const timeDuring = (time: Expr, grid: Grid, stretches: readonly Stretch[]) =>
  anyOf(stretches.map(({ start, end }) => isInside(time, { from: timeAt(grid, start), to: timeAt(grid, end) })));

function literalOf({ type }: Key, text: string | null): Expr {
  if (text === null || type.kind === "string") return literal(text);
  return type.kind === "boolean" ? literal(text === "true") : parseExpression(text);
}

/** A condition on `operand`, which is the key's column in our tables unless it is given. */
export function testOf({ key, values }: Condition, operand: Expr = column(key.slot)): Expr {
  if (key.type.kind === "boolean" && values.length === 1 && values[0] !== null) {
    return values[0] === "true" ? operand : call("not", operand);
  }
  const known = values.filter((value) => value !== null).map((value) => literalOf(key, value));
  const tests = known.length === 0 ? [] : [call(known.length === 1 ? "=" : "in", operand, ...known)];
  return anyOf(values.includes(null) ? [...tests, call("<=>", operand, literal(null))] : tests);
}

export const where = (table: Plan, conditions: readonly Condition[]): Plan =>
  conditions.length === 0 ? table : filter(table, allOf(conditions.map((each) => testOf(each))));

export const noAmounts = (length: number) =>
  Object.fromEntries(AMOUNTS.map((name) => [name, new Float64Array(length)])) as Amounts;

/** Some amounts of a table's rows in each bucket, with the others left at zero. `sums` is their select list. */
export async function amountsOf(
  { runner, grid }: Pick<Traffic, "runner" | "grid">,
  table: Plan,
  names: readonly Amount[],
  sums = sumsOf(names),
): Promise<Amounts> {
  const amounts = noAmounts(grid.length);
  const sql = `SELECT bucket, ${sums} FROM t GROUP BY bucket`;
  const { rows } = await runner.collect(select(sql, { t: table }));
  for (const row of rows) {
    const bucket = Number(row[0] ?? -1);
    if (bucket < 0 || bucket >= grid.length) continue;
    for (let i = 0; i < names.length; i++) amounts[names[i]][bucket] = Number(row[i + 1]);
  }
  return amounts;
}

export const keyNamed = (keys: readonly Key[], name: string) => keys.find((key) => key.name === name && !key.isExtra);
