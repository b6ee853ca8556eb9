import type { Expr } from "../../core/plan/expr";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { inputsOf } from "../../core/plan/walk";
import { parseStatement } from "../../language/sql/parse";
import { instantOf, type TimeRange } from "../display/time-range";

// What `explainWindow`, `compareWindow` and `beforeAndAfter` share: counting requests in two stretches of time.

/** The dimension and value of the row that counts every request. */
export const TOTAL = "total";
export const TOTAL_VALUE = "all requests";

const MARK = "_window";

/** `to` is left out. */
export type TimeWindow = Readonly<{ time: Expr; from: Expr; to: Expr }>;

/** A procedure's argument that is a time, in milliseconds. Text is read in the zone of the action. */
export function instantArgument({ name, args }: PlanOf<"procedure">, key: string, zone: string): number {
  const at = instantOf(args[key], zone);
  if (at === undefined) throw new Error(`The argument ${key} of ${name} is not a time`);
  return at;
}

export function numberArgument({ name, args }: PlanOf<"procedure">, key: string): number {
  const expr = args[key];
  if (expr?.kind !== "literal") throw new Error(`The argument ${key} of ${name} is not a number`);
  return Number(expr.value);
}

export const rangeArgument = (plan: PlanOf<"procedure">, zone: string): TimeRange => ({
  from: instantArgument(plan, "from", zone),
  to: instantArgument(plan, "to", zone),
});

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
export const markedRows = (rows: Plan, inside: Expr, other: Expr): Plan => ({
  kind: "alias",
  name: MARK,
  input: withColumns(rows, { _inside: inside, _other: other }),
});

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
