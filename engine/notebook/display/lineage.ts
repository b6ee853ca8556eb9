import { column, columnAt } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { namesIn, withoutAlias } from "../../core/plan/expr-walk";
import { formatName } from "../../core/plan/file-formats";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import type { Schema } from "../../core/plan/types";
import { inputsOf, readsOf } from "../../core/plan/walk";
import { asAggregate } from "../../language/functions/aggregation";
import { hasRightColumns, type Join, type Side } from "./join-sides";
import type { Runner } from "./source";

// Where a column of a result came from, worked out on the plan as the user wrote it.

/** One step down: a column of `plan` is `expr`, over the rows of `input`. */
export type Definition = Readonly<{ plan: Plan; input: Plan; inputSchema: Schema; expr: Expr }>;

/** Whether each row stands for many. */
export function isSummary(plan: Plan): boolean {
  const { rows } = PLAN_KINDS[plan.kind];
  if (rows === "grouped" || rows === "described" || asAggregate(plan)) return true;
  if (plan.kind === "join") return isSummary(plan[mainSide(plan)]);
  return rows !== "new" && inputsOf(plan).some(isSummary);
}

/** A log comes before any other file, a file before written-out rows, and rows before their summary. */
function weightOf(plan: Plan): number {
  const formats = readsOf(plan).map(({ format }) => formatName(format));
  return (formats.includes("accesslog") ? 4 : formats.length > 0 ? 2 : 0) + (isSummary(plan) ? 0 : 1);
}

/** The side of a join that its rows are about. The other only describes them or chooses among them. */
export function mainSide(join: Join): Side {
  return hasRightColumns(join) && !join.lateral && weightOf(join.right) > weightOf(join.left) ? "right" : "left";
}

export function definingExpr(plan: Plan, index: number, name: string): Expr | undefined {
  switch (plan.kind) {
    case "project":
    case "aggregate": {
      if (!plan.select.some(({ kind }) => kind === "star")) return plan.select[index];
      return plan.select.find((expr) => expr.kind === "alias" && expr.names.includes(name)) ?? column(name);
    }
    case "withColumns":
      return plan.columns.find((added) => sameName(added.name, name))?.expr ?? column(name);
    case "drop":
      return column(name);
    default:
      return PLAN_KINDS[plan.kind].columns === "new" ? undefined : columnAt(index);
  }
}

function indexRead(expr: Expr, schema: Schema): number {
  if (expr.kind === "columnAt") return expr.index;
  const names = namesIn(expr);
  const read = schema.flatMap((field, i) => (names.some((name) => sameName(name, field.name)) ? [i] : []));
  return read.length === 1 ? read[0] : -1;
}

/** The definitions of a column from the top down, for as long as each is made from just one column. */
export async function* definitionsOf(root: Plan, rootIndex: number, runner: Runner): AsyncIterable<Definition> {
  let [plan, schema, index] = [root, await runner.schema(root), rootIndex];
  while ("input" in plan && index >= 0) {
    // The rows that these two leave no longer show where the source begins and ends.
    if (plan.kind === "distinct" || plan.kind === "sample") return;
    const expr = definingExpr(plan, index, schema[index].name);
    if (!expr) return;
    const inputSchema = await runner.schema(plan.input);
    yield { plan, input: plan.input, inputSchema, expr: withoutAlias(expr) };
    [plan, schema, index] = [plan.input, inputSchema, indexRead(expr, inputSchema)];
  }
}
