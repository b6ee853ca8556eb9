import { alias, allOf, anyOf, call, cast, column, filter, literal, project, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { DOUBLE, type Schema, TIMESTAMP } from "../../core/plan/types";
import { microsAt } from "../../language/sql/literal-text";
import { parseExpression } from "../../language/sql/parse";
import { kept, type Runner } from "../display/source";
import type { TimeSpan } from "../display/time-span";
import { select } from "../explore/window-counts";
import { type Dimension, dimensionsOf } from "./dimensions";
import { coverageOf, rhythmOf } from "./rhythm";
import { type Grid, gridOver, type Stretch, sumOf } from "./series";

// The tables that findings are counted from, and the queries that all of its steps share.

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

/** A dimension, whose values the tables have in the column `slot`. */
export type Key = Dimension & Readonly<{ slot: string; type: Schema[number]["type"] }>;

/** The requests that have one of some values, which are as SQL casts them to text. */
export type Condition = Readonly<{ key: Key; values: readonly (string | null)[] }>;

export type Traffic = Readonly<{
  runner: Runner;
  /** The user's rows, and their time. */
  input: Plan;
  time: Expr;
  grid: Grid;
  keys: readonly Key[];
  /** A row for each request, with its `bucket`, `seconds`, `code`, keys and amounts. It has no slowness. */
  all: Plan;
  /** The same with slowness, and cached. Of a large log it is a sample, whose amounts are scaled up to stand for all. */
  sample: Plan;
  /** How many requests a row of the sample stands for. Errors are rare, so more of them are kept. */
  weights: Readonly<Record<"requests" | "server_errors" | "client_errors", number>>;
  totals: Amounts;
  /** The requests that each bucket would ordinarily have, and the share of each bucket that the log covers. */
  rhythm: Float64Array;
  steady: Float64Array;
}>;

const SAMPLED_REQUESTS = 150_000;
const SAMPLED_ERRORS = 30_000;
const SAMPLED_FOR_BYTES = 5000;

/** Response times are compared with this much added, so that 2 ms against 1 ms is no slowdown. */
const UNNOTICED_SECONDS = 0.02;

/** The rows of a query of ours, as objects. Its numbers must be doubles or small integers. */
export async function ask<Row>(runner: Runner, sql: string, tables: Readonly<Record<string, Plan>>): Promise<Row[]> {
  const { schema, rows } = await runner.collect(select(sql, tables));
  return rows.map((row) => Object.fromEntries(schema.map(({ name }, i) => [name, row[i]])) as Row);
}

export type ValueRow = Readonly<{ key: Key; value: string | null }>;

/** A row is repeated for each grouping set with a column for each key, so the work grows as the square of the keys. */
const KEYS_PER_PASS = 8;

/**
 * Some aggregates for each value of each key, and for each value of the column `by` too. It is one query with few
 * branches, since Spark takes a second to plan each branch.
 */
export async function askByValue<Row>(
  runner: Runner,
  table: Plan,
  keys: readonly Key[],
  { aggregates, having = "true", by }: Readonly<{ aggregates: string; having?: string; by?: string }>,
): Promise<(Row & ValueRow)[]> {
  const more = by ? `, ${by}` : "";
  const passes = Array.from({ length: Math.ceil(keys.length / KEYS_PER_PASS) }, (_, pass) => {
    const own = keys.slice(pass * KEYS_PER_PASS, (pass + 1) * KEYS_PER_PASS);
    const positions = own.map((key) => `WHEN grouping(${key.slot}) = 0 THEN ${keys.indexOf(key)}`);
    const texts = own.map(({ slot }) => `CAST(${slot} AS STRING)`);
    return `
      SELECT CASE ${positions.join(" ")} END AS key, coalesce(${texts.join(", ")}, NULL) AS value${more}, ${aggregates}
      FROM t GROUP BY GROUPING SETS (${own.map(({ slot }) => `(${slot}${more})`).join(", ")})`;
  });
  if (passes.length === 0) return [];
  const sql = `SELECT * FROM (${passes.join(" UNION ALL ")}) WHERE ${having} ORDER BY key, value`;
  const rows = await ask<Row & { key: number; value: string | null }>(runner, sql, { t: table });
  return rows.map((row) => ({ ...row, key: keys[row.key] }));
}

export const sumsOf = (amounts: readonly Amount[]) => amounts.map((name) => `sum(${name}) AS ${name}`).join(", ");

export const during = (stretches: readonly Stretch[]) =>
  `(${stretches.map(({ start, end }) => `bucket >= ${start} AND bucket < ${end}`).join(" OR ") || "false"})`;

export const instant = (milliseconds: number) => typedLiteral(microsAt(milliseconds), TIMESTAMP);

function literalOf({ type }: Key, text: string | null): Expr {
  if (text === null || type.kind === "string") return literal(text);
  return type.kind === "boolean" ? literal(text === "true") : parseExpression(text);
}

/** A condition on `operand`, which is the key's column in our tables unless it is given. */
export function testOf({ key, values }: Condition, operand: Expr = column(key.slot)): Expr {
  const known = values.filter((value) => value !== null).map((value) => literalOf(key, value));
  const tests = known.length === 0 ? [] : [call(known.length === 1 ? "=" : "in", operand, ...known)];
  return anyOf(values.includes(null) ? [...tests, call("<=>", operand, literal(null))] : tests);
}

export const where = (table: Plan, conditions: readonly Condition[]): Plan =>
  conditions.length === 0 ? table : filter(table, allOf(conditions.map((each) => testOf(each))));

export const noAmounts = (length: number) =>
  Object.fromEntries(AMOUNTS.map((name) => [name, new Float64Array(length)])) as Amounts;

/** Some amounts of a table's rows in each bucket. The others are left at zero. */
export async function amountsOf(
  { runner, grid }: Pick<Traffic, "runner" | "grid">,
  table: Plan,
  names: readonly Amount[],
): Promise<Amounts> {
  const amounts = noAmounts(grid.length);
  const { rows } = await runner.collect(select(`SELECT bucket, ${sumsOf(names)} FROM t GROUP BY bucket`, { t: table }));
  for (const [bucket, ...sums] of rows) {
    for (const [i, name] of names.entries()) amounts[name][Number(bucket)] = Number(sums[i]);
  }
  return amounts;
}

/** Besides the dimensions that all the analyses have, a cause can be one page of a route, or many routes together. */
function causeDimensions(schema: Schema): Dimension[] {
  return dimensionsOf(schema).flatMap((dimension) => {
    if (dimension.name !== "route" || dimension.isExtra) return [dimension];
    const others = {
      path: "url_path(endpoint)",
      folder: "regexp_extract(endpoint, '^/+[^/?]+/', 0)",
      asset: "is_asset(endpoint)",
    };
    return [
      dimension,
      ...Object.entries(others).map(([name, sql]) => ({ ...dimension, name, key: parseExpression(sql) })),
    ];
  });
}

/** The user's rows within the log's span, with only the columns that findings use, under our names. */
function narrowed(input: Plan, schema: Schema, time: Expr, span: TimeSpan, dimensions: readonly Dimension[]): Plan {
  const numberIn = (name: string) =>
    schema.filter((each) => sameName(each.name, name)).length === 1 ? column(name) : typedLiteral(null, DOUBLE);
  const columns: [string, Expr][] = [
    ["time", cast(time, TIMESTAMP)],
    ["code", cast(numberIn("response_code"), DOUBLE)],
    ["size", cast(numberIn("content_size"), DOUBLE)],
    ["seconds", cast(numberIn("response_time"), DOUBLE)],
    ...dimensions.map(({ key }, i): [string, Expr] => [`key${i}`, key]),
  ];
  const inSpan = allOf([call(">=", time, instant(span.first)), call("<", time, instant(span.last + 1))]);
  return project(
    filter(input, inSpan),
    columns.map(([name, expr]) => alias(expr, name)),
  );
}

/** The amounts of a row that stands for `weight` requests. */
const amountColumns = (weight: string) => `${weight} AS requests,
  if(code >= 500, ${weight}, 0D) AS server_errors,
  if(code >= 400 AND code < 500, ${weight}, 0D) AS client_errors,
  if(size > 0, size * ${weight}, 0D) AS bytes,
  if(size > 0, size * size * ${weight}, 0D) AS squared_bytes`;

/** Each row is drawn by chance, and weighs the inverse of that chance. Errors and large responses have a better one. */
function drawn(rows: Plan, weights: Traffic["weights"], bytes: number): Plan {
  if (weights.requests === 1) return select("SELECT *, 1D AS weight FROM rows", { rows });
  const byStatus = `CASE WHEN code >= 500 THEN ${weights.server_errors}D WHEN code >= 400 THEN ${weights.client_errors}D
    ELSE ${weights.requests}D END`;
  const bySize = `if(size > 0, greatest(${Math.ceil(bytes / SAMPLED_FOR_BYTES)}D / size, 1D), NULL)`;
  const weighed = `SELECT *, least(${byStatus}, ${bySize}) AS weight FROM rows`;
  return select(`SELECT * FROM (${weighed}) WHERE rand(1) * weight < 1`, { rows });
}

/**
 * A request's slowness is against its own route's median, so a change in what is asked for is no slowdown. The root
 * and the cap keep a few timeouts from outweighing all the rest. Failures are left out, as they are often instant.
 */
function withSlowness(rows: Plan, route: Key | undefined): Plan {
  const group = route ? `coalesce(${route.slot}, '')` : "''";
  const isTimed = "seconds >= 0 AND seconds < 1e6 AND coalesce(code, 0) < 500";
  const ratio = `(seconds + ${UNNOTICED_SECONDS}D) / (typical + ${UNNOTICED_SECONDS}D)`;
  const sql = `
    SELECT r.*, if(${isTimed}, requests * least(sqrt(${ratio}), 5D), 0D) AS slowness, if(${isTimed}, requests, 0D) AS timed
    FROM rows r LEFT JOIN (SELECT ${group} AS route, median(seconds) AS typical FROM rows WHERE ${isTimed} GROUP BY 1) m
    ON ${group} = m.route`;
  return select(sql, { rows });
}

export const keyNamed = (keys: readonly Key[], name: string) => keys.find((key) => key.name === name && !key.isExtra);

/** Lends the tables of some requests to `use`, and frees them afterwards. */
export async function withTraffic<T>(
  { runner, input, time }: Pick<Traffic, "runner" | "input" | "time">,
  span: TimeSpan,
  use: (traffic: Traffic) => Promise<T>,
): Promise<T> {
  const grid = gridOver(span);
  const schema = await runner.schema(input);
  const dimensions = causeDimensions(schema);
  const bucket = `CAST(floor((unix_millis(time) - ${grid.from}L) / ${grid.step}D) AS INT)`;
  const rows = select(`SELECT *, ${bucket} AS bucket FROM t`, { t: narrowed(input, schema, time, span, dimensions) });
  const fields = await runner.schema(rows);
  const keys = dimensions.map((each, i) => ({ ...each, slot: `key${i}`, type: fields[i + 4].type }));
  const all = select(`SELECT *, ${amountColumns("1D")} FROM rows`, { rows });
  const counted = await amountsOf({ runner, grid }, all, [
    "requests",
    "server_errors",
    "client_errors",
    "bytes",
    "squared_bytes",
  ]);

  const requests = Math.max(1, Math.floor(sumOf(counted.requests) / SAMPLED_REQUESTS));
  const weightOf = (errors: Float64Array) => Math.min(requests, Math.ceil(sumOf(errors) / SAMPLED_ERRORS) || 1);
  const weights = {
    requests,
    server_errors: weightOf(counted.server_errors),
    client_errors: weightOf(counted.client_errors),
  };
  const chosen = drawn(rows, weights, sumOf(counted.bytes));
  const untimed = kept(select(`SELECT *, ${amountColumns("weight")} FROM chosen`, { chosen }), "findings");
  const caches = [untimed];
  try {
    const [{ times }] = await ask<{ times: number }>(runner, "SELECT count(seconds) AS times FROM t", { t: untimed });
    if (times > 0) caches.unshift(kept(withSlowness(untimed, keyNamed(keys, "route")), "findings"));
    const sample = times > 0 ? caches[0] : select("SELECT *, 0D AS slowness, 0D AS timed FROM t", { t: untimed });
    const { slowness, timed } = times > 0 ? await amountsOf({ runner, grid }, sample, ["slowness", "timed"]) : counted;

    const steady = coverageOf(counted.requests, grid, span);
    const rhythm = rhythmOf(counted.requests, steady, grid).map((level, i) => level * (steady[i] || 1));
    const totals = { ...counted, slowness, timed };
    return await use({ runner, input, time, grid, keys, all, sample, weights, totals, rhythm, steady });
  } finally {
    for (const cache of caches) await runner.release(cache);
  }
}
