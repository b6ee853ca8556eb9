import { call } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { field, INT, STRING } from "../../core/plan/types";
import { inputsOf } from "../../core/plan/walk";
import { parseStatement } from "../../language/sql/parse";

// What `explainWindow` and `compareWindow` share: for every value of every dimension, its requests in two stretches of time.

/** The SQL for each dimension. Among rows that tie, the earlier dimension comes first. */
export const DIMENSIONS: ReadonlyMap<string, string> = new Map([
  ["client", "ip_address"],
  ["subnet", "subnet(ip_address)"],
  ["route", "route(endpoint)"],
  ["agent", "user_agent"],
  ["method", "method"],
  ["code", "response_code"],
]);

/** The dimension and value of the row that counts every request. */
export const TOTAL = "total";
export const TOTAL_VALUE = "all requests";

export const DIMENSION_ORDER = `array_position(array('${[...DIMENSIONS.keys()].join("', '")}'), dimension)`;

/** Each pass groups by coded columns alone. Routes and subnets are then worked out once for each group. */
const PASSES = [
  { columns: "ip_address", dimensions: ["client", "subnet"] },
  { columns: "endpoint", dimensions: ["route"] },
  { columns: "user_agent", dimensions: ["agent"] },
  { columns: "method, response_code", dimensions: ["method", "code"] },
];

/** A union with this gives nulls for the columns that a DataFrame lacks. */
const NO_REQUESTS: Plan = {
  kind: "local",
  schema: [
    ...["ip_address", "endpoint", "user_agent", "method"].map((name) => field(name, STRING)),
    field("response_code", INT),
  ],
  rows: [],
};

const MARK = "_window";

/** `to` is left out. */
export type TimeWindow = Readonly<{ time: Expr; from: Expr; to: Expr }>;

export const isInside = ({ time, from, to }: TimeWindow) => call("and", call(">=", time, from), call("<", time, to));

export const withColumns = (input: Plan, columns: Readonly<Record<string, Expr>>): Plan => ({
  kind: "withColumns",
  input,
  columns: Object.entries(columns).map(([name, expr]) => ({ name, expr })),
});

/** The plan of a query of ours over the plans named. */
export function select(sql: string, tables: Readonly<Record<string, Plan>>): Plan {
  const statement = parseStatement(sql, { view: (name) => tables[name], viewNames: () => Object.keys(tables) });
  if (statement.kind !== "query") throw new Error("Expected a query");
  return statement.plan;
}

/** The rows, with `_inside` for those in the window and `_other` for those that it is set against. */
export function markedRows(rows: Plan, window: TimeWindow, other: Expr): Plan {
  const marked = withColumns(rows, { _inside: isInside(window), _other: other });
  return {
    kind: "setOperation",
    operation: "union",
    left: { kind: "alias", name: MARK, input: marked },
    right: NO_REQUESTS,
    all: true,
    byName: true,
    allowMissingColumns: true,
  };
}

function passSql({ columns, dimensions }: (typeof PASSES)[number]): string {
  const values = dimensions.map((name) => `CAST(${DIMENSIONS.get(name)} AS STRING) AS ${name}_value`);
  const names = dimensions.map((name) => `${name}_value AS ${name}`);
  return `SELECT dimension, value, sum(inside) AS inside, sum(other) AS other
    FROM (
      SELECT ${values.join(", ")}, count_if(_inside) AS inside, count_if(_other) AS other FROM marked GROUP BY ${columns}
    ) UNPIVOT INCLUDE NULLS (value FOR dimension IN (${names.join(", ")}))
    WHERE value IS NOT NULL OR dimension <> 'subnet'
    GROUP BY dimension, value`;
}

/** `dimension`, `value`, `inside` and `other`. */
export const valueCounts = (marked: Plan): Plan => select(PASSES.map(passSql).join(" UNION ALL "), { marked });

/** The rows that an explanation or a comparison under `plan` is about, and which of them it counts as which. */
export function windowUnder(plan: Plan): Readonly<{ rows: Plan; inside: Expr; other: Expr }> | undefined {
  if (plan.kind === "alias" && plan.name === MARK && plan.input.kind === "withColumns") {
    const [inside, other] = plan.input.columns.map(({ expr }) => expr);
    return { rows: plan.input.input, inside, other };
  }
  for (const input of inputsOf(plan)) {
    const found = windowUnder(input);
    if (found) return found;
  }
  return undefined;
}
