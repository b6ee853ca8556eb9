import { column, columnAt, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { mapExpr, mapParts } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import type { Schema } from "../../core/plan/types";
import { aggregates, asAggregate } from "../../language/functions/aggregation";
import { searchCondition } from "../../language/search/condition";
import { POSITION_COLUMNS } from "../../language/search/fields";
import { definingExpr } from "../display/lineage";
import type { Runner } from "../display/source";

// An expression over a result, said again for each step that led to the result, from the last step back.

/** `expr` is over the rows of `plan`. It reads columns by position, and hidden ones by name. */
export type Level = Readonly<{ plan: Plan; schema: Schema; expr: Expr }>;

type Reference = Extract<Expr, { kind: "column" | "columnAt" }>;

const NAME_THE_STEP = "Give the DataFrame after that step a name, in a paragraph of its own.";

/** The kinds of expression that cannot be said again over another step's columns, each with its name in a sentence. */
const OPAQUE: Partial<Record<Expr["kind"], string>> = {
  udf: "one of your own functions",
  over: "a window function",
  subquery: "a subquery",
  lambda: "a lambda or a star",
  star: "a lambda or a star",
};

function mapColumns(expr: Expr, f: (reference: Reference) => Expr): Expr {
  if (expr.kind === "column" || expr.kind === "columnAt") return f(expr);
  if (expr.kind === "alias") return mapColumns(expr.input, f);
  const maker = OPAQUE[expr.kind];
  if (maker) throw cannotExplore(`This value is made by ${maker}.`, NAME_THE_STEP);
  return mapParts(expr, (part) => mapColumns(part, f));
}

/** A name may have a table's before it, and fields after it. */
function positioned(reference: Reference, schema: Schema): Expr {
  if (reference.kind === "columnAt") return reference;
  for (const [at, part] of reference.parts.slice(0, 2).entries()) {
    const found = schema.flatMap(({ name }, index) => (sameName(name, part) ? [index] : []));
    if (found.length > 1) throw cannotExplore(`Two columns are named ${part}.`, "Rename or drop one of them.");
    if (found.length === 0) continue;
    const fields = reference.parts.slice(at + 1);
    return fields.reduce<Expr>((input, name) => ({ kind: "extract", input, key: literal(name) }), columnAt(found[0]));
  }
  return column(reference.parts.at(-1) ?? "");
}

export async function levelAt(plan: Plan, expr: Expr, runner: Runner): Promise<Level> {
  const schema = await runner.schema(plan);
  const searched = { columns: [...schema, ...POSITION_COLUMNS], timeZone: runner.timeZone };
  const spelt = mapExpr(expr, (part) => (part.kind === "search" ? searchCondition(part.text, searched) : undefined));
  return { plan, schema, expr: mapColumns(spelt, (reference) => positioned(reference, schema)) };
}

/** The expression as it is written in code, by names. */
export const namedExpr = ({ schema, expr }: Level): Expr =>
  mapColumns(expr, (reference) => (reference.kind === "columnAt" ? column(schema[reference.index].name) : reference));

const madeBy = (name: string, step: string) => cannotExplore(`${name} comes from ${step}.`, NAME_THE_STEP);

function definitionOf({ plan, schema }: Level, index: number, input: Schema): Expr {
  const { name } = schema[index];
  if (plan.kind === "join" || plan.kind === "generate") {
    const isPassedOn = input.some((field) => field.name === name) && schema.findIndex((f) => f.name === name) === index;
    if (!isPassedOn || (plan.kind === "join" && /^(right|full)$/.test(plan.type))) throw madeBy(name, `a ${plan.kind}`);
    return column(name);
  }
  if (asAggregate(plan)?.sets) throw madeBy(name, "a rollup or a cube");
  const pivotKey = plan.kind === "pivot" ? plan.groupBy?.[index] : undefined;
  const expr = PLAN_KINDS[plan.kind].columns === "filled" ? undefined : (pivotKey ?? definingExpr(plan, index, name));
  if (!expr) throw madeBy(name, `a ${plan.kind} step`);
  if (!aggregates(expr)) return expr;
  throw cannotExplore(
    `${name} is worked out from many rows, so no one row has this value.`,
    "Pick what was grouped by.",
  );
}

/** One step back, or undefined at the source. Fails with why if that step made the value out of something else. */
export async function levelBelow(level: Level, runner: Runner): Promise<Level | undefined> {
  const { plan } = level;
  if (plan.kind === "setOperation") throw cannotExplore(`These rows come from a ${plan.operation}.`, NAME_THE_STEP);
  if (plan.kind === "sourceReport") throw cannotExplore("These rows are about the files, and are not requests.");
  const input = plan.kind === "join" ? plan.left : "input" in plan ? plan.input : undefined;
  if (!input) return undefined;
  const schema = await runner.schema(input);
  const defined = mapColumns(level.expr, (reference) =>
    reference.kind === "columnAt" ? definitionOf(level, reference.index, schema) : reference,
  );
  return { plan: input, schema, expr: mapColumns(defined, (reference) => positioned(reference, schema)) };
}
