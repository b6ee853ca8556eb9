import { ascending, call, column, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { needOptions, needSeconds } from "./arguments";
import { type ColumnOrName, columnExpr, columnExprs } from "./column";

export type SessionizeOptions = {
  /** What tells clients apart. `"ip_address"` unless given. */
  by?: ColumnOrName | readonly ColumnOrName[];
  /** The longest silence within a session: seconds, or text such as `"30 minutes"`, which is the default. */
  gap?: string | number;
  /** The timestamp column. `"ts"` unless given. */
  time?: ColumnOrName;
};

const OPENS = "_opens_session";

/** @internal The options of the method `what`, checked and with their defaults. */
export function sessionRule(what: string, options: SessionizeOptions | undefined) {
  const given = needOptions(what, options, ["by", "gap", "time"]);
  return {
    keys: columnExprs(`${what}'s by`, [given.by ?? "ip_address"]),
    time: columnExpr(`${what}'s time`, given.time ?? "ts"),
    gap: needSeconds(`${what}'s gap`, given.gap ?? "30 minutes"),
  };
}

/** @internal Marks the rows that open a session, and numbers sessions by a running count of the marks. */
export function sessionizePlan(input: Plan, { keys, time, gap }: ReturnType<typeof sessionRule>): Plan {
  const millis = call("unix_millis", time);
  const previous: Expr = { kind: "over", input: call("lag", millis), partitionBy: keys, orderBy: [ascending(time)] };
  const continues = call("<=", call("-", millis, previous), literal(gap * 1000));
  const untimed = call("isnull", time);
  const opens = choose(call("or", untimed, continues), literal(0), literal(1));
  // The default frame takes in a row's ties, so requests of the same second agree however they are ordered.
  const orderBy = [...keys, time].map(ascending);
  const count: Expr = { kind: "over", input: call("sum", column(OPENS)), partitionBy: [], orderBy };
  const marked = withColumn(input, OPENS, opens);
  return {
    kind: "drop",
    input: withColumn(marked, "session_id", choose(untimed, literal(null), count)),
    columns: [OPENS],
  };
}

const withColumn = (input: Plan, name: string, expr: Expr): Plan => ({
  kind: "withColumns",
  input,
  columns: [{ name, expr }],
});
const choose = (when: Expr, value: Expr, otherwise: Expr): Expr => ({
  kind: "case",
  branches: [{ when, value }],
  otherwise,
});
