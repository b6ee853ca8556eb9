import { aggregate, alias, call, cast, column, filter, literal, project } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { BIGINT, DOUBLE, field, INT, STRING } from "../../core/plan/types";
import { parseExpression } from "../../language/sql/parse";
import type { Runner } from "../display/source";
import { type Dimension, dimensionsOf, valueIn } from "../findings/dimensions";
import { select } from "./window-counts";

// For every value of every dimension, its requests among the rows that are marked `_inside` and those marked `_other`.

/** `values` has the columns of `NO_VALUES`. `inside` and `other` count all the requests. */
export type ValueCounts = Readonly<{ values: Plan; inside: number; other: number }>;

/** `place` is the dimension's, and settles ties. `weight` scales a value's change when the values are ranked. */
const NO_VALUES: Plan = {
  kind: "local",
  schema: [
    field("dimension", STRING),
    field("value", STRING),
    field("inside", BIGINT),
    field("other", BIGINT),
    field("place", INT),
    field("weight", DOUBLE),
  ],
  rows: [],
};

/** These say how a request was made, and whoever floods one path also raises them. They name a cause only if nothing else does. */
const INCIDENTAL = new Set(["method", "protocol"]);

const MARKS = ["_inside", "_other"];
const COUNTS = MARKS.map((mark) => alias(call("count_if", column(mark)), mark));

/** It groups by the coded column first, so that a route or a subnet is worked out once for each group. */
function countsOf(dimension: Dimension, place: number, marked: Plan): Plan {
  const { name, source, isPlace } = dimension;
  const bySource = aggregate(marked, [column(source)], COUNTS);
  const keyed = project(bySource, [alias(cast(valueIn(dimension), STRING), "value"), ...MARKS.map(column)]);
  // A client that is logged by its host name is in no subnet, and in no place.
  const known = name === "subnet" || isPlace ? filter(keyed, parseExpression("value IS NOT NULL")) : keyed;
  const byValue = select("SELECT value, sum(_inside) AS inside, sum(_other) AS other FROM known GROUP BY value", {
    known,
  });
  return project(byValue, [
    alias(literal(name), "dimension"),
    ...["value", "inside", "other"].map(column),
    alias(literal(place), "place"),
    alias(cast(literal(INCIDENTAL.has(name) ? 0.5 : 1), DOUBLE), "weight"),
  ]);
}

/** A column such as a request's id has too many values to count, and none of them explains anything. */
const isIdentifier = (values: number, requests: number) => values > Math.max(1000, requests / 2);

/** A value that every request has tells nothing, and is left out. */
export async function valueCounts(rows: Plan, marked: Plan, runner: Runner): Promise<ValueCounts> {
  const all = dimensionsOf(await runner.schema(rows), runner.settings);
  const extras = all.filter(({ isExtra }) => isExtra);
  const distinct = extras.map(({ key }) => call("approx_count_distinct", key));
  const totals = await runner.collect(aggregate(marked, [], [...COUNTS, ...distinct]));
  const [inside, other, ...sizes] = totals.rows[0].map(Number);
  const identifiers = extras.filter((_, at) => isIdentifier(sizes[at], inside + other));

  const passes = all.filter((each) => !identifiers.includes(each)).map((each, at) => countsOf(each, at, marked));
  const tables = Object.fromEntries((passes.length > 0 ? passes : [NO_VALUES]).map((pass, at) => [`pass${at}`, pass]));
  const union = Object.keys(tables).map((table) => `SELECT * FROM ${table}`);
  const values = select(
    `SELECT * FROM (${union.join(" UNION ALL ")}) WHERE inside + other < ${inside + other}`,
    tables,
  );
  return { values, inside, other };
}
