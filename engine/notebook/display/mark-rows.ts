import { columnAt } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapExpr } from "../../core/plan/expr-walk";
import type { Plan } from "../../core/plan/plan";
import { nodesOf, ownExprs } from "../../core/plan/walk";
import { inputOf, levelAt } from "../explore/descent";
import { byValues, type Chosen, keyNames } from "./by-values";
import { type Step, untraceable } from "./carry";
import { conjunctsOf, exprKey, fixedBy } from "./expressions";
import { type Grouping, groupingOf } from "./grouping";
import { hasRightColumns, type Join, joinColumns, otherSide, type Side } from "./join-sides";
import { isSummary, mainSide } from "./lineage";
import { isKept, type Runner } from "./source";
import { checkedRows, pickedKeys } from "./step-checks";
import { multiplierOf, orWhyNot, type Restated, saidBelow, saidOver } from "./step-conditions";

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
    /** The figure counts the distinct values of these rows, taken as one group. */
    isDistinctTotal?: boolean;
  }>;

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
  // A table that Blimp has joined on, such as the verdicts on clients, only describes the other side's groups.
  if (isKept(join.right)) return "left";
  const columns = await joinColumns(join, runner);
  const side = [main, otherSide(main)].find((each) => countedColumns(measure).every((i) => each in columns[i]));
  if (side) return side;
  throw untraceable("the figure is made from both sides of a join of grouped rows");
}

async function measureBelow(measure: Expr | undefined, step: Step, runner: Runner): Promise<Expr | undefined> {
  // A figure that was scaled by the other side of a join still counts the rows that it did.
  const [only, ...more] = countedColumns(measure);
  const followed = step.side && only !== undefined && more.length === 0 ? columnAt(only) : measure;
  const said = followed && (await orWhyNot(saidBelow(followed, step, runner)));
  return said instanceof BlimpError ? undefined : said;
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
  said: Restated,
  measure: Expr | undefined,
  runner: Runner,
): Promise<MarkRows> {
  const { keys } = grouping;
  const figures = new Set(findAll(measure ? [measure] : [], "columnAt").map(({ index }) => index));
  const counted = await grouping.counted(figures.size === 1 ? [...figures][0] : undefined);
  const summed = counted.summed && (await orWhyNot(levelAt(said.plan, counted.summed, runner)));
  const known = { plan: said.plan, conditions: [...said.conditions, ...counted.conditions.flatMap(conjunctsOf)] };
  const below = {
    measure: summed instanceof BlimpError ? undefined : summed?.expr,
    wereGrouped: true,
    isDistinctTotal: keys.length === 0 && counted.isDistinct,
  };
  const isSure = !said.doubt || keys.length === 0 || (!top.mayBeEmpty && (await isOneGroup(keys, said, runner)));
  if (isSure) return { ...known, ...below };
  const picked = await pickedKeys(top, steps, grouping.withKeys(keyNames(keys)), keys, runner);
  return { ...(await byValues(known, keys, picked, runner)), ...below };
}

/** Each item that these aggregates list stands for a part of its group. */
const countsItsItems = ({ name }: { name: string }) => /^(approx_top_k|histogram_numeric)$/i.test(name);

function checkTraceable(plan: Plan): void {
  if (plan.kind === "summary") throw untraceable("each row of a summary describes all the rows");
  if (!isSummary(plan)) return;
  if (plan.kind === "setOperation") throw untraceable(`they are the ${plan.operation} of two results`);
  if (plan.kind === "unpivot" || multiplierOf(plan) === "stack") {
    throw untraceable("several figures were put in one column after the grouping");
  }
  const multiplies = plan.kind === "generate" || multiplierOf(plan) !== undefined;
  const counter = multiplies && findAll(nodesOf(plan).flatMap(ownExprs), "call").find(countsItsItems);
  if (counter) throw untraceable(`${counter.name} gives counts, but not which rows it counted`);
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
