import { alias, call, cast, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { PlanOf } from "../../core/plan/plan";
import { suggest } from "../../core/plan/suggest";
import { constant, ref } from "../../core/plan/typed";
import { DOUBLE, field, isNumeric, STRING } from "../../core/plan/types";
import { fail } from "./errors";
import { choose } from "./nulls";
import { type Env, type Relation, relationOf } from "./relation";
import { select } from "./select";

/** `number` is the column itself, or its text read as numbers. */
type Statistic = (self: Expr, number: Expr) => Expr;

const STATISTICS = new Map<string, Statistic>([
  ["count", (self) => call("count", self)],
  ["count_distinct", (self) => ({ kind: "call", name: "count", args: [self], distinct: true })],
  ["approx_count_distinct", (self) => call("approx_count_distinct", self)],
  ["mean", (_, number) => call("avg", number)],
  ["stddev", (_, number) => call("stddev", number)],
  ["min", (self) => call("min", self)],
  ["max", (self) => call("max", self)],
]);

function statisticNamed(name: string): Statistic {
  if (!name.endsWith("%")) {
    const hint = suggest(name, [...STATISTICS.keys(), "50%"]);
    return (
      STATISTICS.get(name.toLowerCase()) ??
      fail("UNRECOGNIZED_STATISTIC", `There is no statistic "${name}".`, undefined, hint)
    );
  }
  const percent = Number.parseFloat(name);
  if (!(percent >= 0 && percent <= 100)) fail("UNRECOGNIZED_STATISTIC", `"${name}" is not between 0% and 100%.`);
  return (_, number) => call("percentile_approx", number, cast(literal(percent / 100), DOUBLE));
}

/** Computes all the statistics as one row, in one pass, and then lays that out as a row for each. */
export async function analyzeSummary(plan: PlanOf<"summary">, input: Relation, env: Env): Promise<Relation> {
  const chosen = choose(input, plan.columns?.length ? plan.columns : undefined, env);
  const columns = chosen.filter(({ type }) => isNumeric(type) || type.kind === "string");
  const cells = plan.statistics.map(statisticNamed).flatMap((statistic) =>
    columns.map(({ expr, type }) => {
      const number: Expr = type.kind === "string" ? { kind: "cast", input: expr, type: DOUBLE, safe: true } : expr;
      return cast(statistic(expr, number), STRING);
    }),
  );
  const totals = await select(input, [...cells, alias(call("count", literal(1)), "rows")], env);
  const projections = plan.statistics.map((name, row) => [
    constant(name, STRING),
    ...columns.map((_, i) => ref(totals.columns[row * columns.length + i].attribute)),
  ]);
  const output = ["summary", ...columns.map(({ name }) => name)].map((name) => env.attribute(field(name, STRING)));
  return relationOf({ kind: "expand", input: totals.node, projections, output });
}
