import {
  aggregate,
  alias,
  call,
  column,
  columnAt,
  filter,
  limit,
  literal,
  project,
  STAR,
  typedLiteral,
} from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan, Query } from "../../core/plan/plan";
import { inputsOf, mapInputs } from "../../core/plan/walk";
import type { Backend, Job } from "../../core/ports/backend";
import { type Aggregate, aggregates, asAggregate } from "../../language/functions/aggregation";
import { windowRow } from "../explore/window-rows";
import { type Condition, conditionExpr } from "./conditions";
import type { Column } from "./data-output";
import { allOf, anyOf } from "./expressions";
import { definitionsOf, isSummary } from "./lineage";
import { lastingPlan, Runner } from "./source";

// From rows of a result to the rows that were grouped into them. The result may have renamed, changed or dropped its
// keys, so copies of them are carried up beside it; the chosen rows then say which keys to look for in the source.

/** Up to this many groups are looked for by value, which lets a reader skip rows. More take a join. */
const MOST_LISTED_GROUPS = 64;
const ORIGIN = ["_file", "_line", "_raw"];

/** Some rows of an output. `value` is the column that was measured, if one was. */
export type Selection = Readonly<{ where: Condition; value?: number }>;

/** `plan` gives a result's columns and, among them, one for each of `keys`, which are expressions over `source`. */
type Carried = Readonly<{ plan: Plan; source: Plan; keys: readonly Expr[] }>;

const keyName = (i: number) => `_group_key_${i}`;
const keyColumns = (keys: readonly Expr[]) => keys.map((_, i) => column(keyName(i)));

const untraceable = (why: string) =>
  new BlimpError({
    code: "CANNOT_TRACE",
    message: `These rows cannot be traced to their source: ${why}.`,
    hint: "Show the result from before that step, and pick the rows there.",
  });

/** SQL can group by a position, by a name given in the `SELECT`, or by `ALL`. */
async function groupingKeys({ input, groupBy, select, ordinals }: Aggregate, runner: Runner): Promise<Expr[]> {
  if (groupBy === "all") return select.filter((expr) => !aggregates(expr)).map(withoutAlias);
  const schema = await runner.schema(input);
  return groupBy.map((key) => {
    if (ordinals && key.kind === "literal" && key.type.kind === "int")
      return withoutAlias(select[Number(key.value) - 1]);
    if (key.kind !== "column" || schema.some(({ name }) => sameName(name, key.parts[0]))) return withoutAlias(key);
    return withoutAlias(
      select.find((expr) => expr.kind === "alias" && sameName(expr.names[0], key.parts.join("."))) ?? key,
    );
  });
}

function withKeysLast(select: readonly Expr[], keys: readonly Expr[]): Expr[] {
  const names = keys.map((_, i) => [keyName(i)]);
  const kept = (expr: Expr): Expr =>
    expr.kind === "star" && keys.length > 0 ? { ...expr, except: [...(expr.except ?? []), ...names] } : expr;
  return [...select.map(kept), ...keyColumns(keys)];
}

/** A node over an input that now has keys too, which it must hand on unchanged. */
async function carriedThrough(plan: Plan, { plan: input, keys }: Carried, runner: Runner): Promise<Plan> {
  const ownColumns = async () => (await runner.schema(plan)).map(({ name }) => name);
  switch (plan.kind) {
    case "project":
      return { ...plan, input, select: withKeysLast(plan.select, keys) };
    case "alias": {
      const columns = plan.columns && [...plan.columns, ...keys.map((_, i) => keyName(i))];
      return { ...plan, input: columns ? project(input, withKeysLast([STAR], keys)) : input, columns };
    }
    case "cache":
      return { kind: "repartition", id: plan.id, input, by: [], shuffle: false };
    case "fillNulls": {
      const all = await ownColumns();
      return { ...plan, input, fills: plan.fills.map((fill) => ({ ...fill, columns: fill.columns ?? all })) };
    }
    case "dropNulls":
    case "replace":
      return { ...plan, input, columns: plan.columns ?? (await ownColumns()) };
    default:
      if (PLAN_KINDS[plan.kind].passesColumns) return mapInputs(plan, () => input);
      throw untraceable(`a ${plan.kind} step comes after the grouping`);
  }
}

async function carried(plan: Plan, runner: Runner): Promise<Carried> {
  const grouping = asAggregate(plan);
  if (grouping) {
    if (grouping.sets) throw untraceable("a rollup or a cube counts each source row in several groups");
    const keys = await groupingKeys(grouping, runner);
    const select = [...grouping.select, ...keys.map((key, i) => alias(key, keyName(i)))];
    return { plan: { ...grouping, groupBy: keys, ordinals: false, select }, source: grouping.input, keys };
  }
  if (plan.kind === "pivot") throw untraceable("a pivot spreads each group over several columns");
  if (plan.kind === "summary") throw untraceable("each row of a summary describes all the rows");
  if (plan.kind === "setOperation") throw untraceable(`they are the ${plan.operation} of two results`);
  if (plan.kind === "join") {
    const keepsLeft = plan.type !== "right" && plan.type !== "full";
    const hasRightColumns = plan.type !== "semi" && plan.type !== "anti";
    if (!keepsLeft || !isSummary(plan.left) || (hasRightColumns && isSummary(plan.right))) {
      throw untraceable("they come from a join with grouped rows");
    }
    const left = await carried(plan.left, runner);
    return { ...left, plan: { ...plan, left: left.plan } };
  }
  const below = await carried(inputsOf(plan)[0], runner);
  return { ...below, plan: await carriedThrough(plan, below, runner) };
}

/** The rows that a conditional count counted, where it counted only some of its group. */
function countedRows(expr: Expr): Expr[] {
  if (expr.kind !== "call") return [];
  const { name, args, filter: condition } = expr;
  const own = condition ? [condition] : [];
  const [first] = args;
  if (name === "count_if") return [...own, first];
  if (name === "count")
    return [...own, ...args.filter(({ kind }) => kind !== "star").map((arg) => call("isnotnull", arg))];
  const isTally =
    (first?.kind === "case" && first.branches.every(({ value }) => value.kind === "literal")) ||
    (first?.kind === "call" && first.name === "if" && first.args[1]?.kind === "literal");
  return name === "sum" && isTally ? [...own, call("not", call("=", first, literal(0)))] : own;
}

async function measuredRows(plan: Plan, value: number, runner: Runner): Promise<Expr[]> {
  for await (const { plan: node, expr } of definitionsOf(plan, value, runner)) {
    if (asAggregate(node)) return countedRows(expr);
  }
  return [];
}

/** Puts the file, line number and raw line first, where the rows still know them. */
async function withOrigin(plan: Plan, runner: Runner): Promise<Plan> {
  const schema = await runner.schema(plan);
  const rest = schema.flatMap(({ name }, i) => (ORIGIN.includes(name) ? [] : [columnAt(i)]));
  const located = project(plan, [...ORIGIN.map(column), ...rest]);
  try {
    await runner.schema(located);
    return located;
  } catch (error) {
    if (error instanceof BlimpError && error.code.startsWith("UNRESOLVED_COLUMN")) return plan;
    throw error;
  }
}

async function groupedRows(plan: Plan, where: Expr, value: number | undefined, runner: Runner): Promise<Plan> {
  const { plan: result, source: all, keys } = await carried(plan, runner);
  const counted = value === undefined ? [] : await measuredRows(plan, value, runner);
  const source = counted.length > 0 ? filter(all, allOf(counted)) : all;
  if (keys.length === 0) return withOrigin(source, runner);
  const groups = aggregate(filter(project(result, withKeysLast([STAR], keys)), where), keyColumns(keys), []);
  const { schema, rows } = await runner.collect(limit(groups, MOST_LISTED_GROUPS + 1));
  const matching = (values: readonly Expr[]) => allOf(keys.map((key, i) => call("<=>", key, values[i])));
  if (rows.length <= MOST_LISTED_GROUPS) {
    const listed = rows.map((row) => matching(row.map((key, i) => typedLiteral(key, schema[i].type))));
    return withOrigin(filter(source, anyOf(listed)), runner);
  }
  return withOrigin(
    { kind: "join", type: "semi", left: source, right: groups, on: matching(keyColumns(keys)) },
    runner,
  );
}

/** The query for exactly the source rows behind a selection. Fails with `CANNOT_TRACE`, and why, if there is none. */
export async function rowsBehind(
  { plan, settings }: Query,
  columns: readonly Column[],
  { where, value }: Selection,
  backend: Backend,
  job?: Job,
): Promise<Query> {
  const runner = new Runner(backend, settings, job);
  const row = windowRow(plan, columns, where);
  if (row) {
    const period = columns[value ?? 0].name === "previous" ? row.other : row.inside;
    return { settings, plan: await withOrigin(filter(row.rows, allOf([period, row.match])), runner) };
  }
  const condition = conditionExpr(where, columns);
  if (isSummary(plan)) return { settings, plan: await groupedRows(plan, condition, value, runner) };
  return { settings, plan: await withOrigin(filter(lastingPlan(plan), condition), runner) };
}
