import { alias, column, columnAt, literal, project } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan } from "../../core/plan/plan";
import { mapInputs, ownExprs } from "../../core/plan/walk";
import { asAggregate } from "../../language/functions/aggregation";
import type { Side } from "./join-sides";
import { mainSide } from "./lineage";
import type { Runner } from "./source";

// A result may have renamed, changed or dropped the columns that tell which rows it came from. So copies of them are
// carried up through its steps, under names of ours.

/** A step of a query, and for a join the side that is followed. */
export type Step = Readonly<{ plan: Plan; side?: Side }>;

export const untraceable = (why: string) =>
  new BlimpError({
    code: "CANNOT_TRACE",
    message: `These rows cannot be traced to their source: ${why}.`,
    hint: "Show the result from before that step, and pick the rows there.",
  });

export const withCopies = (input: Plan, names: readonly string[], exprs: readonly Expr[]): Plan => ({
  kind: "withColumns",
  input,
  columns: names.map((name, i) => ({ name, expr: exprs[i] })),
});

/** With the carried columns last, every other is in the place that it had without them. */
export const carriedLast = (plan: Plan, names: readonly string[]) =>
  project(plan, [{ kind: "star", except: names.map((name) => [name]) }, ...names.map(column)]);

/** A star may or may not cover the carried columns, so they cross under other names. */
function throughSelect(plan: Plan & { kind: "project" }, input: Plan, names: readonly string[]): Plan {
  const crossing = names.map((name) => ({ from: `${name}_crossing`, to: name }));
  const select = [...plan.select, ...crossing.map(({ from, to }) => alias(column(to), from))];
  const selected: Plan = { ...plan, input, select };
  return { kind: "rename", input: { kind: "drop", input: selected, columns: names }, names: crossing };
}

/** A step over an input that now has the columns `names` too, which it hands on unchanged. */
export async function carriedThrough(
  { plan, side }: Step,
  carrying: Plan,
  names: readonly string[],
  runner: Runner,
): Promise<Plan> {
  const isPositional = findAll(ownExprs(plan), "columnAt").length > 0 || (plan.kind === "alias" && plan.columns);
  const input = isPositional ? carriedLast(carrying, names) : carrying;
  const ownColumns = async () => (await runner.schema(plan)).map(({ name }) => name);
  switch (plan.kind) {
    case "project":
      return throughSelect(plan, input, names);
    case "alias": {
      const columns = plan.columns && [...plan.columns, ...names];
      return { ...plan, input, columns };
    }
    case "cache":
      return { kind: "repartition", id: plan.id, input, by: [], shuffle: false };
    case "join":
      return { ...plan, [side ?? "left"]: input };
    case "distinct":
      return { ...plan, input, on: plan.on ?? (await ownColumns()) };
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

const ORIGIN = ["_file", "_line", "_raw"];
const ORIGIN_COPIES = ORIGIN.map((name) => `_origin${name}`);

/** Whether a plan's names can all be told apart and found. */
export async function resolves(plan: Plan, runner: Runner): Promise<boolean> {
  try {
    await runner.schema(plan);
    return true;
  } catch (error) {
    if (error instanceof BlimpError && /^(UNRESOLVED|AMBIGUOUS|CANNOT_RESOLVE)/.test(error.code)) return false;
    throw error;
  }
}

const hasTwoInputs = (plan: Plan): boolean => "left" in plan || ("input" in plan && hasTwoInputs(plan.input));

/** The rows with copies of where they were read, if they know. Both sides of a join may, and a union forgets. */
async function withOriginCopies(plan: Plan, runner: Runner): Promise<Plan | undefined> {
  if (plan.kind === "setOperation") {
    if (plan.operation !== "union" || !plan.all) return undefined;
    const [left, right] = [await withOriginCopies(plan.left, runner), await withOriginCopies(plan.right, runner)];
    const unknown = ORIGIN.map(() => literal(null));
    const last = (side: Plan | undefined, bare: Plan) =>
      carriedLast(side ?? withCopies(bare, ORIGIN_COPIES, unknown), ORIGIN_COPIES);
    return (left || right) && { ...plan, left: last(left, plan.left), right: last(right, plan.right) };
  }
  const side = plan.kind === "join" ? mainSide(plan) : undefined;
  const input = plan.kind === "join" ? plan[mainSide(plan)] : "input" in plan ? plan.input : undefined;
  const { rows } = PLAN_KINDS[plan.kind];
  const keepsLines = /^(same|matching|fewer|multiplied)$/.test(rows)
    ? !asAggregate(plan)
    : plan.kind === "distinct" && plan.on;
  if (input && keepsLines && hasTwoInputs(plan)) {
    const carrying = await withOriginCopies(input, runner);
    return carrying && carriedThrough({ plan, side }, carrying, ORIGIN_COPIES, runner);
  }
  const copied = withCopies(plan, ORIGIN_COPIES, ORIGIN.map(column));
  return (await resolves(copied, runner)) ? copied : undefined;
}

/** What a method such as `steps()` adds to the rows on its way to grouping them. It is no part of a line. */
const WORKING_COLUMN = /^__[a-z]+$/i;

/** Puts the file, line number and raw line first, where the rows still know them. */
export async function withOrigin(plan: Plan, runner: Runner): Promise<Plan> {
  const schema = await runner.schema(plan);
  const rest = schema.flatMap(({ name }, i) =>
    ORIGIN.includes(name) || WORKING_COLUMN.test(name) ? [] : [columnAt(i)],
  );
  const located = project(plan, [...ORIGIN.map(column), ...rest]);
  if (!hasTwoInputs(plan)) return (await resolves(located, runner)) ? located : plan;
  const carrying = await withOriginCopies(plan, runner);
  const origin = ORIGIN.map((name, i) => alias(column(ORIGIN_COPIES[i]), name));
  return carrying ? project(carriedLast(carrying, ORIGIN_COPIES), [...origin, ...rest]) : plan;
}
