import { alias, call, cast, column, filter, literal, ONE_ROW, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import { STRING } from "../../core/plan/types";
import { type Context, type Lowering, namesOf } from "./context";
import { isOneRow } from "./relations";
import { dropped, writtenName } from "./rewrite";

/** The forms of SQL that change a table's shape, said with what the DataFrame API has. */
export const lowerReshaping: Lowering = (plan, context) => {
  switch (plan.kind) {
    case "pivot":
      return lowerPivot(plan, context);
    case "unpivot":
      return plan.ids ? undefined : lowerUnpivot(plan, context);
    case "generate":
      return lowerGenerate(plan);
    case "join":
      return lowerJoin(plan, context);
    default:
      return undefined;
  }
};

async function columnsBesides(mentioned: readonly Expr[], input: Plan, context: Context): Promise<Expr[]> {
  const parts = findAll(mentioned, "column").flatMap((expr) => expr.parts);
  return (await namesOf(input, context)).filter((name) => !parts.some((part) => sameName(part, name))).map(column);
}

const allOf = (name: string, tests: readonly Expr[]) => tests.reduce((a, b) => call(name, a, b));

async function lowerPivot(plan: PlanOf<"pivot">, context: Context): Promise<Plan | undefined> {
  const { on, values, aggregates, input } = plan;
  if (!plan.groupBy) return { ...plan, groupBy: await columnsBesides([...on, ...aggregates], input, context) };
  const isPlain = ({ alias, values }: { alias?: string; values: readonly Expr[] }) =>
    alias === undefined && values.length === 1 && values[0].kind === "literal";
  if (!values || values.every(isPlain)) return undefined;
  // The message takes one column and bare values. So the pivot is on the name of the heading that a row is under.
  const branches = [];
  for (const heading of values) {
    const when = allOf(
      "and",
      on.map((expr, i) => call("<=>", expr, heading.values[i] ?? literal(null))),
    );
    branches.push({ when, value: literal(heading.alias ?? (await headingName(heading.values, context))) });
  }
  return { ...plan, on: [{ kind: "case", branches }], values: branches.map(({ value }) => ({ values: [value] })) };
}

async function headingName(values: readonly Expr[], context: Context): Promise<string> {
  const node = await context.evaluate({ kind: "values", rows: [values.map((value) => cast(value, STRING))] });
  const texts = node.kind === "local" ? node.rows[0].map((text) => String(text)) : [];
  return texts.length === 1 ? texts[0] : `{${texts.join(", ")}}`;
}

const VALUES = "__blimp_values";

/** The message makes one column of values, so SQL's several travel in a struct. */
async function lowerUnpivot(plan: PlanOf<"unpivot">, context: Context): Promise<Plan> {
  const { columns: groups = [], valueColumns, input } = plan;
  const mentioned = groups.flatMap((group) => group.columns);
  const columns = groups.map((group) => {
    const fields = group.columns.flatMap((expr, i) => [literal(String(i)), expr]);
    return {
      columns: [alias(call("named_struct", ...fields), group.alias ?? group.columns.map(writtenName).join("_"))],
    };
  });
  const ids = await columnsBesides(mentioned, input, context);
  const packed: Plan = { ...plan, ids, columns, valueColumns: [VALUES] };
  const values = valueColumns.map((_, i): Expr => ({ kind: "column", parts: [VALUES, String(i)] }));
  const present = values.map((value) => call("isnotnull", value));
  const kept = plan.includeNulls ? packed : filter(packed, allOf("or", present));
  const unpacked = valueColumns.map((name, i) => ({ name, expr: values[i] }));
  return dropped({ kind: "withColumns", input: kept, columns: unpacked }, [VALUES]);
}

/** A lateral join with the generator's rows, which is how they come to have a table's name. */
function lowerGenerate(plan: PlanOf<"generate">): Plan {
  const { input, generator, outer, name, columns } = plan;
  // Spark turns an inner join back into a plain generator. An outer one stays a join, which cannot take a map.
  if (outer && generator.kind === "call" && /^(explode|posexplode|inline)(_outer)?$/.test(generator.name)) {
    const keeping = { ...generator, name: generator.name.replace(/(_outer)?$/, "_outer") };
    return { ...plan, generator: keeping, outer: false };
  }
  const rows = project(ONE_ROW, [columns ? { kind: "alias", input: generator, names: columns } : generator]);
  const right: Plan = { kind: "alias", input: rows, name };
  if (isOneRow(input) && !outer) return right;
  const on = outer ? literal(true) : undefined;
  return { kind: "join", left: input, right, type: outer ? "left" : "inner", on, lateral: true };
}

async function lowerJoin(plan: PlanOf<"join">, context: Context): Promise<Plan | undefined> {
  if (plan.lateral && plan.using) {
    throw notOnSpark("A lateral join with USING", "Spark has no such join", "Write the condition with ON.", plan.span);
  }
  if (plan.using !== "natural") return undefined;
  const [left, right] = [await namesOf(plan.left, context), await namesOf(plan.right, context)];
  return { ...plan, using: left.filter((name) => right.some((other) => sameName(name, other))) };
}
