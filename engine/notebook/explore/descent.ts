import { column, columnAt, literal, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapParts } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import type { Schema } from "../../core/plan/types";
import { aggregates, asAggregate } from "../../language/functions/aggregation";
import { findFunction } from "../../language/functions/registry";
import { speltOut } from "../../language/search/condition";
import { resolves } from "../display/carry";
import { type Join, joinColumns, otherSide, type Side } from "../display/join-sides";
import { definingExpr, mainSide } from "../display/lineage";
import type { Runner } from "../display/source";
import { substituted } from "./null-steps";

// An expression over a result, said again for each step that led to the result, from the last step back.

/** `expr` is over the rows of `plan`. It reads columns by position, and hidden ones by name. */
export type Level = Readonly<{ plan: Plan; schema: Schema; expr: Expr }>;

type Reference = Extract<Expr, { kind: "column" | "columnAt" }>;

export const NAME_THE_STEP = "Give the DataFrame after that step a name, in a paragraph of its own.";

/** The kinds of expression that cannot be said again over another step's columns, each with its name in a sentence. */
const OPAQUE: Partial<Record<Expr["kind"], string>> = {
  udf: "one of your own functions",
  over: "a window function",
  subquery: "a subquery",
  star: "a star",
};

/** Whether a call, such as `rand()`, may give the same row another value next time. */
export function isVolatile(expr: Expr): boolean {
  const entry = expr.kind === "call" ? findFunction(expr.name) : undefined;
  return entry?.kind === "scalar" && entry.volatile === true;
}

function makerOf(expr: Expr): string | undefined {
  return expr.kind === "call" && isVolatile(expr) ? `${expr.name}()` : OPAQUE[expr.kind];
}

/** `params` are those of the enclosing lambdas, which look like columns. */
export function mapColumns(expr: Expr, f: (reference: Reference) => Expr, params: readonly string[] = []): Expr {
  if (expr.kind === "column" && params.some((param) => sameName(param, expr.parts[0]))) return expr;
  if (expr.kind === "column" || expr.kind === "columnAt") return f(expr);
  if (expr.kind === "alias") return mapColumns(expr.input, f, params);
  const maker = makerOf(expr);
  if (maker) throw cannotExplore(`This value is made by ${maker}.`, NAME_THE_STEP);
  return mapParts(expr, (part) => mapColumns(part, f, expr.kind === "lambda" ? [...params, ...expr.params] : params));
}

/** A name may have a table's before it, and fields after it. */
function positioned(reference: Reference, schema: Schema): Expr {
  if (reference.kind === "columnAt") return reference;
  for (const [at, part] of reference.parts.slice(0, 2).entries()) {
    const found = schema.flatMap(({ name }, index) => (sameName(name, part) ? [index] : []));
    // Only its table tells it from its namesake, so it keeps its name until the join is reached.
    if (found.length > 1) return reference;
    if (found.length === 0) continue;
    const fields = reference.parts.slice(at + 1);
    return fields.reduce<Expr>((input, name) => ({ kind: "extract", input, key: literal(name) }), columnAt(found[0]));
  }
  return column(reference.parts.at(-1) ?? "");
}

export async function levelAt(plan: Plan, expr: Expr, runner: Runner): Promise<Level> {
  const schema = await runner.schema(plan);
  const spelt = speltOut(expr, schema, runner.timeZone);
  return { plan, schema, expr: mapColumns(spelt, (reference) => positioned(reference, schema)) };
}

/** The expression as it is written in code, by names. */
export const namedExpr = ({ schema, expr }: Level): Expr =>
  mapColumns(expr, (reference) => (reference.kind === "columnAt" ? column(schema[reference.index].name) : reference));

export const madeBy = (name: string, step: string) => cannotExplore(`${name} comes from ${step}.`, NAME_THE_STEP);

function definitionOf({ plan, schema }: Level, index: number, input: Schema): Expr {
  const { name } = schema[index];
  if (plan.kind === "fillNulls" || plan.kind === "replace") return substituted(plan, index, input);
  if (plan.kind === "generate" && index < input.length) return columnAt(index);
  if (plan.kind === "withColumns" && !plan.columns.some((added) => sameName(added.name, name))) return columnAt(index);
  if (asAggregate(plan)?.sets) throw madeBy(name, "a rollup or a cube");
  const pivotKey = plan.kind === "pivot" ? plan.groupBy?.[index] : undefined;
  const expr = pivotKey ?? definingExpr(plan, index, name);
  if (!expr) throw madeBy(name, `a ${plan.kind} step`);
  if (!aggregates(expr)) return expr;
  throw cannotExplore(
    `${name} is worked out from many rows, so no one row has this value.`,
    "Pick what was grouped by.",
  );
}

/** Whether a name that is still as it was written means a column of one side of a join. */
async function isOfSide(reference: Reference & { kind: "column" }, join: Join, side: Side, runner: Runner) {
  const isOf = (plan: Plan) => resolves(project(plan, [reference]), runner);
  if (!(await isOf(join[side]))) return false;
  if (reference.planId === undefined) return true;
  return join[side].id === reference.planId || !(await isOf(join[otherSide(side)]));
}

async function belowJoin({ schema, expr }: Level, join: Join, side: Side, runner: Runner): Promise<Expr> {
  const columns = await joinColumns(join, runner);
  const foreign = new Set<Expr>();
  for (const each of findAll([expr], "column")) if (!(await isOfSide(each, join, side, runner))) foreign.add(each);
  return mapColumns(expr, (reference) => {
    if (reference.kind === "column") {
      if (foreign.has(reference)) throw madeBy(reference.parts.join("."), "the other side of a join");
      return reference;
    }
    const index = columns[reference.index][side];
    if (index === undefined) throw madeBy(schema[reference.index].name, "the other side of a join");
    return columnAt(index);
  });
}

/** The rows that a step was made from, or undefined at the source. Fails with why if they are not one DataFrame. */
export function inputOf(plan: Plan, side?: Side): Plan | undefined {
  if (plan.kind === "setOperation") throw cannotExplore(`These rows come from a ${plan.operation}.`, NAME_THE_STEP);
  if (plan.kind === "sourceReport") throw cannotExplore("These rows are about the files, and are not requests.");
  if (plan.kind === "join") return plan[side ?? mainSide(plan)];
  return "input" in plan ? plan.input : undefined;
}

/** One step back, or undefined at the source. Fails with why if that step made the value out of something else. */
export async function levelBelow(level: Level, runner: Runner, side?: Side): Promise<Level | undefined> {
  const { plan } = level;
  const input = inputOf(plan, side);
  if (!input) return undefined;
  if (plan.kind === "join") return levelAt(input, await belowJoin(level, plan, side ?? mainSide(plan), runner), runner);
  const schema = await runner.schema(input);
  const defined = mapColumns(level.expr, (reference) =>
    reference.kind === "columnAt" ? definitionOf(level, reference.index, schema) : reference,
  );
  return levelAt(input, defined, runner);
}
