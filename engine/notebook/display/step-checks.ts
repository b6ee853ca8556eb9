import { column, columnAt, literal } from "../../core/plan/build";
import type { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { nodesOf, ownExprs, subqueriesOf } from "../../core/plan/walk";
import { isVolatile, NAME_THE_STEP } from "../explore/descent";
import { byValues, type Chosen, keyNames, MOST_VALUES, rowsOf } from "./by-values";
import { carriedLast, carriedThrough, type Step, withCopies } from "./carry";
import { joinColumns, otherSide } from "./join-sides";
import type { Runner } from "./source";
import { multiplierOf, type Restated } from "./step-conditions";

// Where a step's rule cannot be said as a condition, its rows are looked at.

/** Marks the rows of one side of an outer join, since null keys may also be those of a group. */
const PRESENT = "_group_present";

/** The picked rows of `top`, with the columns that `bottom` gives its rows, which `steps` carry up to it. */
export async function pickedKeys(
  top: Chosen,
  steps: readonly Step[],
  bottom: Plan,
  keys: readonly Expr[],
  runner: Runner,
) {
  const names = [...keyNames(keys), PRESENT];
  let plan = withCopies(bottom, [PRESENT], [literal(true)]);
  for (const step of steps.toReversed()) plan = await carriedThrough(step, plan, names, runner);
  return rowsOf({ plan: carriedLast(plan, names), conditions: [...top.conditions, column(PRESENT)] });
}

/** The columns of a step's input that alone decide, with what could be said, whether a row is behind the mark. */
async function decidingColumns({ plan, side }: Step, said: Restated, runner: Runner): Promise<Expr[]> {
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
export async function checkedRows(
  rows: Chosen,
  step: Step,
  said: Restated,
  doubt: BlimpError,
  runner: Runner,
): Promise<Chosen & { isListed?: boolean }> {
  const { plan } = step;
  if (plan.kind === "unpivot") throw doubt;
  if (isUnrepeatable(plan, said.unsaid)) {
    // No row of the mark is missing from those that meet the conditions, so as many means the same.
    const repeats = PLAN_KINDS[plan.kind].rows === "multiplied" || multiplierOf(plan) !== undefined;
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
