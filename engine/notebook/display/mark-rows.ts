import { column, columnAt, literal, project } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapExpr } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { nodesOf, ownExprs, subqueriesOf } from "../../core/plan/walk";
import { findFunction } from "../../language/functions/registry";
import { inputOf, isVolatile, levelAt, levelBelow, madeBy, NAME_THE_STEP } from "../explore/descent";
import { presentConditions } from "../explore/null-steps";
import { byValues, type Chosen, keyNames, MOST_VALUES, rowsOf } from "./by-values";
import { carriedLast, carriedThrough, resolves, type Step, untraceable, withCopies } from "./carry";
import { conjunctsOf, exprKey, fixedBy } from "./expressions";
import { type Grouping, groupingOf, isGrouping } from "./grouping";
import { hasRightColumns, type Join, joinColumns, otherSide, type Side } from "./join-sides";
import { isSummary, mainSide } from "./lineage";
import type { Runner } from "./source";

// The one account of the rows behind a mark, which source rows, Keep and Exclude all go by. The mark's condition is said
// again for each step of its query, from the last back, and gathers the conditions of the steps that it passes. Where
// some of that cannot be said, the rows are looked at: so each answer is exact, or there is none.

export type MarkRows = Chosen &
  Readonly<{
    /** The figure that the mark shows, over these rows. */
    measure?: Expr;
    /** There may be no such rows. */
    mayBeEmpty?: boolean;
    /** The conditions list values that were found in the rows. */
    isListed?: boolean;
    /** These are the rows that the step above grouped. */
    wereGrouped?: boolean;
  }>;

/** What can be said over a step's input. If there is a `doubt`, other rows than the mark's may meet it too. */
type Said = MarkRows & Readonly<{ doubt?: BlimpError; unsaid: readonly Expr[] }>;

/** Marks the rows of one side of an outer join, since null keys may also be those of a group. */
const PRESENT = "_group_present";

/** Whether a call gives one row several values, as `explode` does, and `window` where windows overlap. */
const multipliesRows = (expr: Expr) =>
  expr.kind === "call" && (findFunction(expr.name)?.kind === "generator" || /^(session_)?window$/.test(expr.name));

async function orWhyNot<T>(attempt: Promise<T>): Promise<T | BlimpError> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof BlimpError && error.code === "CANNOT_EXPLORE") return error;
    throw error;
  }
}

async function saidBelow(expr: Expr, { plan, side }: Step, runner: Runner): Promise<Expr> {
  const below = await levelBelow(await levelAt(plan, expr, runner), runner, side);
  const maker = below && findAll([below.expr], "call").find(multipliesRows);
  if (maker) throw madeBy("This value", `${maker.name}()`);
  // A select list can name what its input lacks: an earlier alias, or `window`.
  const isByName = below && findAll([below.expr], "column").length > 0;
  if (below && (!isByName || (await resolves(project(below.plan, [below.expr]), runner)))) return below.expr;
  throw cannotExplore("This value is worked out in a way that cannot be written as a filter.", NAME_THE_STEP);
}

/** The columns that a figure rests on. What it is divided by only scales it. */
function countedColumns(measure: Expr | undefined): number[] {
  const undivided = (expr: Expr): Expr =>
    mapExpr(expr, (part) =>
      part.kind === "call" && /^(\/|try_divide)$/.test(part.name) ? undivided(part.args[0]) : undefined,
    );
  return findAll(measure ? [undivided(measure)] : [], "columnAt").map(({ index }) => index);
}

/** Of two grouped results, the one that the figure is from. */
async function sideOf(join: Join, measure: Expr | undefined, runner: Runner): Promise<Side> {
  const main = mainSide(join);
  if (!hasRightColumns(join) || !isSummary(join.left) || !isSummary(join.right)) return main;
  const columns = await joinColumns(join, runner);
  const side = [main, otherSide(main)].find((each) => countedColumns(measure).every((i) => each in columns[i]));
  if (side) return side;
  throw untraceable("the figure is made from both sides of a join of grouped rows");
}

const ownCalls = (plan: Plan) => findAll(ownExprs(plan), "call");

/** Why a step may drop or repeat rows by a rule that is not a condition on them, if it may. */
function doubtOf(plan: Plan): BlimpError | undefined {
  const name = ruleOf(plan);
  return name === undefined
    ? undefined
    : cannotExplore(`These rows were chosen by ${name}, which a filter cannot repeat.`, NAME_THE_STEP);
}

function ruleOf(plan: Plan): string | undefined {
  switch (plan.kind) {
    case "limit":
    case "sample":
    case "generate":
    case "unpivot":
      return `the ${plan.kind} step`;
    case "distinct":
      return plan.on && "dropDuplicates";
    case "aggregate":
      return plan.having && "HAVING";
    case "join":
      return "a join";
    default:
      return isGrouping(plan) ? undefined : ownCalls(plan).find(multipliesRows)?.name;
  }
}

async function ownConditions(plan: Plan, input: Plan, runner: Runner): Promise<Expr[]> {
  if (plan.kind === "dropNulls") return presentConditions(plan, await runner.schema(input));
  return plan.kind === "filter" ? conjunctsOf(plan.condition) : [];
}

async function saidOver(input: Plan, step: Step, rows: MarkRows, runner: Runner): Promise<Said> {
  const attempts = [
    ...(await ownConditions(step.plan, input, runner)).map((expr) => ({
      expr,
      say: async () => (await levelAt(input, expr, runner)).expr,
    })),
    ...rows.conditions.map((expr) => ({ expr, say: () => saidBelow(expr, step, runner) })),
  ];
  const [conditions, unsaid]: [Expr[], Expr[]] = [[], []];
  let doubt: BlimpError | undefined;
  for (const { expr, say } of attempts) {
    const said = await orWhyNot(say());
    if (said instanceof BlimpError) {
      doubt ??= said;
      unsaid.push(expr);
    } else {
      conditions.push(...conjunctsOf(said));
    }
  }
  return { plan: input, conditions, unsaid, doubt: doubt ?? doubtOf(step.plan) };
}

async function measureBelow(measure: Expr | undefined, step: Step, runner: Runner): Promise<Expr | undefined> {
  // A figure that was scaled by the other side of a join still counts the rows that it did.
  const [only, ...more] = countedColumns(measure);
  const followed = step.side && only !== undefined && more.length === 0 ? columnAt(only) : measure;
  const said = followed && (await orWhyNot(saidBelow(followed, step, runner)));
  return said instanceof BlimpError ? undefined : said;
}

/** The picked rows of `top`, with the columns that `bottom` gives its rows, which `steps` carry up to it. */
async function pickedKeys(top: Chosen, steps: readonly Step[], bottom: Plan, keys: readonly Expr[], runner: Runner) {
  const names = [...keyNames(keys), PRESENT];
  let plan = withCopies(bottom, [PRESENT], [literal(true)]);
  for (const step of steps.toReversed()) plan = await carriedThrough(step, plan, names, runner);
  return rowsOf({ plan: carriedLast(plan, names), conditions: [...top.conditions, column(PRESENT)] });
}

/** Whether the conditions give every key a value. A group that was drawn then has all the rows that meet them. */
async function isOneGroup(keys: readonly Expr[], { plan, conditions }: Chosen, runner: Runner): Promise<boolean> {
  const fixed = conditions.flatMap((each) => fixedBy(each)?.slice(0, 1) ?? []).map(exprKey);
  const levels = await Promise.all(keys.map((key) => orWhyNot(levelAt(plan, key, runner))));
  return levels.every((level) => !(level instanceof BlimpError) && fixed.includes(exprKey(level.expr)));
}

/** `top` is the last step at which the rows were known exactly, and `steps` lead from it down to the grouping. */
async function groupedRows(
  top: MarkRows,
  steps: readonly Step[],
  grouping: Grouping,
  said: Said,
  measure: Expr | undefined,
  runner: Runner,
): Promise<MarkRows> {
  const { keys } = grouping;
  const figures = new Set(findAll(measure ? [measure] : [], "columnAt").map(({ index }) => index));
  const counted = await grouping.counted(figures.size === 1 ? [...figures][0] : undefined);
  const summed = counted.summed && (await orWhyNot(levelAt(said.plan, counted.summed, runner)));
  const known = { plan: said.plan, conditions: [...said.conditions, ...counted.conditions.flatMap(conjunctsOf)] };
  const below = { measure: summed instanceof BlimpError ? undefined : summed?.expr, wereGrouped: true };
  if (!said.doubt || keys.length === 0 || (!top.mayBeEmpty && (await isOneGroup(keys, said, runner))))
    return { ...known, ...below };
  const picked = await pickedKeys(top, steps, grouping.withKeys(keyNames(keys)), keys, runner);
  return { ...(await byValues(known, keys, picked, runner)), ...below };
}

/** The columns of a step's input that alone decide, with what could be said, whether a row is behind the mark. */
async function decidingColumns({ plan, side }: Step, said: Said, runner: Runner): Promise<Expr[]> {
  const inner = [...subqueriesOf(plan), ...(plan.kind === "join" && plan.lateral ? [plan.right] : [])];
  const computed = plan.kind === "filter" ? [] : ownExprs(plan).filter((expr) => expr.kind !== "column");
  const exprs = [...computed, ...said.unsaid, ...inner.flatMap(nodesOf).flatMap(ownExprs)];
  const [own, input] = [await runner.schema(plan), await runner.schema(said.plan)];
  const columns = plan.kind === "join" ? await joinColumns(plan, runner) : [];
  const names = [
    ...findAll(exprs, "column").flatMap(({ parts }) => parts),
    ...findAll(exprs, "columnAt").map(({ index }) => own[index].name),
  ];
  const isJoinKey = (i: number) => side && columns.some((each) => each[side] === i && otherSide(side) in each);
  const visible = input.flatMap(({ name }, i) =>
    isJoinKey(i) || names.some((read) => sameName(read, name)) ? [columnAt(i)] : [],
  );
  const hidden = ["_file", "_line", "_raw"].filter((name) => names.includes(name)).map(column);
  return [...visible, ...hidden];
}

/** Whether a row's fate rests on other rows, on chance or on the user's code, and not on its values alone. */
function isUnrepeatable(plan: Plan, unsaid: readonly Expr[]): boolean {
  const exprs = [...ownExprs(plan), ...unsaid];
  const isByPlace = plan.kind === "limit" || plan.kind === "sample" || plan.kind === "distinct";
  return (
    isByPlace ||
    findAll(exprs, "over").length + findAll(exprs, "udf").length > 0 ||
    findAll(exprs, "call").some(isVolatile)
  );
}

/** Settles a doubt about a step that does not group, by looking at the rows. */
async function checkedRows(
  rows: MarkRows,
  step: Step,
  said: Said,
  doubt: BlimpError,
  runner: Runner,
): Promise<MarkRows> {
  const { plan } = step;
  if (plan.kind === "unpivot") throw doubt;
  if (isUnrepeatable(plan, said.unsaid)) {
    // No row of the mark is missing from those that meet the conditions, so as many means the same.
    const repeats = PLAN_KINDS[plan.kind].rows === "multiplied" || ownCalls(plan).some(multipliesRows);
    if (repeats || (await runner.count(rowsOf(said))) !== (await runner.count(rowsOf(rows)))) throw doubt;
    return said;
  }
  const deciding = await decidingColumns(step, said, runner);
  const keys = deciding.length > 0 ? deciding : [literal(true)];
  const picked = await pickedKeys(rows, [step], withCopies(said.plan, keyNames(keys), keys), keys, runner);
  const listed = await byValues(said, keys, picked, runner);
  if (listed.plan === said.plan) return listed;
  throw cannotExplore(`A filter for just these rows would have to list over ${MOST_VALUES} values.`, NAME_THE_STEP);
}

function checkTraceable(plan: Plan): void {
  if (plan.kind === "summary") throw untraceable("each row of a summary describes all the rows");
  if (plan.kind === "setOperation" && isSummary(plan))
    throw untraceable(`they are the ${plan.operation} of two results`);
}

/** The rows behind a mark at each step back at which they can be told exactly. Fails with why where the trail ends. */
export async function* rowsBelow(mark: MarkRows, runner: Runner): AsyncGenerator<MarkRows> {
  let [exact, rows]: MarkRows[] = [mark, mark];
  // Among grouped rows a doubt waits for the grouping, whose keys settle it. These are the steps that it has waited.
  let waited: Step[] = [];
  let earlier: BlimpError | undefined;
  for (;;) {
    const { plan } = rows;
    checkTraceable(plan);
    const step = { plan, side: plan.kind === "join" ? await sideOf(plan, rows.measure, runner) : undefined };
    const input = inputOf(plan, step.side);
    if (!input) return;
    const grouping = await groupingOf(plan, runner);
    const said = await saidOver(input, step, rows, runner);
    const doubt = earlier ?? said.doubt;
    if (grouping) {
      rows = await groupedRows(exact, waited, grouping, { ...said, doubt }, rows.measure, runner);
    } else {
      const measure = await measureBelow(rows.measure, step, runner);
      if (doubt && isSummary(input)) {
        [rows, waited, earlier] = [{ ...said, measure }, [...waited, step], doubt];
        continue;
      }
      rows = { ...(doubt ? await checkedRows(rows, step, said, doubt, runner) : said), measure };
    }
    [exact, waited, earlier] = [{ ...rows, mayBeEmpty: mark.mayBeEmpty }, [], undefined];
    yield rows;
  }
}
