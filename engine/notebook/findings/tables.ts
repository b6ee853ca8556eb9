import { alias, call, cast, column, project, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { DOUBLE, isIntegral, type Schema, TIMESTAMP } from "../../core/plan/types";
import { microsAt } from "../../language/sql/literal-text";
import { parseExpression } from "../../language/sql/parse";
import { kept } from "../display/source";
import type { TimeSpan } from "../display/time-span";
import { select, withColumns } from "../explore/window-counts";
import { type Dimension, dimensionsOf, valueIn } from "./dimensions";
import { coverageOf, rhythmOf } from "./rhythm";
import { type Grid, gridOver, sumOf } from "./series";
import { amountsOf, ask, during, type Key, keyNamed, type Traffic } from "./traffic";
import { nullIsUnloggedWhere } from "./unlogged";

// Makes the tables that findings are counted in. A large log is gone through only a few times, and searched in a sample.

const MOST_UNSAMPLED = 200_000;
const SAMPLED_REQUESTS = 50_000;
const SAMPLED_ERRORS = 5000;

/** A response that is this share of all the bytes is always in the sample. */
const LARGE_SHARE = 1 / 5000;

/** Response times are compared with this much added, so that 2 ms against 1 ms is no slowdown. */
const UNNOTICED_SECONDS = 0.02;

/** Besides the dimensions that all the analyses have, a cause can be one page of a route, or many routes together. */
function causeDimensions(schema: Schema, settings: Settings): Dimension[] {
  return dimensionsOf(schema, settings).flatMap((dimension) => {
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

/** The user's columns that findings use, under our names: those of the amounts, and each dimension's source. */
function narrowed(input: Plan, schema: Schema, time: Expr, dimensions: readonly Dimension[]): Plan {
  const numberIn = (name: string) => {
    const fields = schema.filter((each) => sameName(each.name, name));
    if (fields.length !== 1) return typedLiteral(null, DOUBLE);
    return isIntegral(fields[0].type) ? column(name) : cast(column(name), DOUBLE);
  };
  const sources = new Set(dimensions.map(({ source }) => source));
  return project(input, [
    alias(cast(time, TIMESTAMP), "_time"),
    alias(numberIn("response_code"), "_code"),
    alias(numberIn("content_size"), "_size"),
    alias(cast(numberIn("response_time"), DOUBLE), "_seconds"),
    ...[...sources].map(column),
  ]);
}

const unloggedColumn = (slot: string) => `${slot}_unlogged`;

/** The columns of our tables, for rows that each stand for `_weight` requests. */
function described(rows: Plan, keys: readonly Omit<Key, "type">[], { from, step }: Grid): Plan {
  const columns = {
    bucket: `(unix_micros(_time) - ${microsAt(from)}L) div ${step * 1000}L`,
    time: "_time",
    code: "_code",
    size: "_size",
    seconds: "_seconds",
    requests: "_weight",
    server_errors: "if(_code >= 500, _weight, 0D)",
    client_errors: "if(_code >= 400 AND _code < 500, _weight, 0D)",
    bytes: "if(_size > 0, _weight * _size, 0D)",
    squared_bytes: "if(_size > 0, _weight * _size * _size, 0D)",
  };
  const isUnlogged = (key: Dimension) =>
    call("and", call("isnull", column(key.source)), parseExpression(nullIsUnloggedWhere(key, keys)));
  return project(rows, [
    ...keys.map((key) => alias(valueIn(key), key.slot)),
    ...keys.map((key) => alias(isUnlogged(key), unloggedColumn(key.slot))),
    ...Object.entries(columns).map(([name, sql]) => alias(parseExpression(sql), name)),
  ]);
}

/**
 * Each row is drawn by chance, and weighs the inverse of that chance. Errors and large responses have a better one.
 * Sorting gathers the rows from many small batches into one, which makes every later query quicker.
 */
function drawn(rows: Plan, weights: Traffic["weights"], bytes: number): Plan {
  const isLarge = `_size > ${Math.ceil(bytes * LARGE_SHARE)}`;
  const isRare = `(_code >= 400 OR ${isLarge})`;
  const weight = `CASE WHEN ${isLarge} THEN 1D WHEN _code >= 500 THEN ${weights.server_errors}D ELSE ${weights.client_errors}D END`;
  const sql = `
    SELECT *, ${weights.requests}D AS _weight FROM rows TABLESAMPLE (${(100 / weights.requests).toFixed(12)} PERCENT) REPEATABLE (1)
    WHERE ${isRare} IS NOT TRUE
    UNION ALL
    SELECT * FROM (SELECT *, ${weight} AS _weight FROM rows WHERE ${isRare}) WHERE rand(2) * _weight < 1
    ORDER BY _time`;
  return select(sql, { rows });
}

function weightsFor(totals: Traffic["totals"]): Traffic["weights"] {
  const count = sumOf(totals.requests);
  const requests = count <= MOST_UNSAMPLED ? 1 : Math.floor(count / SAMPLED_REQUESTS);
  const weightOf = (errors: Float64Array) => Math.min(requests, Math.ceil(sumOf(errors) / SAMPLED_ERRORS) || 1);
  return { requests, server_errors: weightOf(totals.server_errors), client_errors: weightOf(totals.client_errors) };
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

/** The same as the sums of the amounts, at a third of the cost. */
const COUNTS = "count(*), count_if(code >= 500), count_if(code >= 400), sum(size)";

/** Lends the tables of some requests to `use`, and frees them afterwards. */
export async function withTraffic<T>(
  { runner, input, time }: Pick<Traffic, "runner" | "input" | "time">,
  span: TimeSpan,
  use: (traffic: Traffic) => Promise<T>,
): Promise<T> {
  const grid = gridOver(span);
  const schema = await runner.schema(input);
  const dimensions = causeDimensions(schema, runner.settings).map((each, i) => ({ ...each, slot: `key${i}` }));
  const rows = narrowed(input, schema, time, dimensions);
  const all = described(withColumns(rows, { _weight: typedLiteral(1, DOUBLE) }), dimensions, grid);
  const fields = await runner.schema(all);
  const typed = dimensions.map((each, i) => ({ ...each, type: fields[i].type }));
  const sums = await amountsOf({ runner, grid }, all, ["requests", "server_errors", "client_errors", "bytes"], COUNTS);
  const counted = {
    ...sums,
    client_errors: sums.client_errors.map((errors, i) => errors - sums.server_errors[i]),
    bytes: sums.bytes.map((bytes) => Math.max(bytes, 0)),
  };

  const weights = weightsFor(counted);
  const chosen = weights.requests === 1 ? all : described(drawn(rows, weights, sumOf(counted.bytes)), typed, grid);
  const untimed = kept(
    select(`SELECT * FROM chosen WHERE ${during([{ start: 0, end: grid.length }])}`, { chosen }),
    "findings",
  );
  const caches = [untimed];
  try {
    const gaps = typed.map(({ slot }) => `count_if(${unloggedColumn(slot)}) AS ${slot}`);
    const sql = `SELECT ${["count(*) AS sampled", "count(seconds) AS times", ...gaps].join(", ")} FROM t`;
    const [{ sampled, times, ...unlogged }] = await ask<Record<string, number>>(runner, sql, { t: untimed });
    const keys = typed.map((key) => (unlogged[key.slot] > 0 ? { ...key, unlogged: unloggedColumn(key.slot) } : key));
    if (times > 0) caches.unshift(kept(withSlowness(untimed, keyNamed(keys, "route")), "findings"));
    const sample = times > 0 ? caches[0] : select("SELECT *, 0D AS slowness, 0D AS timed FROM t", { t: untimed });
    const { slowness, timed, squared_bytes } = await amountsOf({ runner, grid }, sample, [
      "slowness",
      "timed",
      "squared_bytes",
    ]);

    const steady = coverageOf(counted.requests, grid, span);
    const rhythm = rhythmOf(counted.requests, steady, grid).map((level, i) => level * (steady[i] || 1));
    const totals = { ...counted, slowness, timed, squared_bytes };
    return await use({ runner, input, time, grid, keys, all, sample, sampled, weights, totals, rhythm, steady });
  } finally {
    for (const cache of caches) await runner.release(cache);
  }
}
