import { project } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { ownExprs } from "../../core/plan/walk";
import { findFunction } from "../../language/functions/registry";
import { levelAt, levelBelow, madeBy, NAME_THE_STEP } from "../explore/descent";
import { presentConditions } from "../explore/null-steps";
import type { Chosen } from "./by-values";
import { resolves, type Step } from "./carry";
import { conjunctsOf } from "./expressions";
import type { Runner } from "./source";

// A condition on a step's rows, said again over the step's input, together with the step's own conditions.

/** What can be said over a step's input. If there is a `doubt`, other rows than the chosen ones may meet it too. */
export type Restated = Chosen & Readonly<{ doubt?: BlimpError; unsaid: readonly Expr[] }>;

/** Whether a call gives one row several values, as `explode` does, and `window` where windows overlap. */
const multipliesRows = (expr: Expr) =>
  expr.kind === "call" && (findFunction(expr.name)?.kind === "generator" || /^(session_)?window$/.test(expr.name));

export async function orWhyNot<T>(attempt: Promise<T>): Promise<T | BlimpError> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof BlimpError && error.code === "CANNOT_EXPLORE") return error;
    throw error;
  }
}

export async function saidBelow(expr: Expr, { plan, side }: Step, runner: Runner): Promise<Expr> {
  const below = await levelBelow(await levelAt(plan, expr, runner), runner, side);
  const maker = below && findAll([below.expr], "call").find(multipliesRows);
  if (maker) throw madeBy("This value", `${maker.name}()`);
  // A select list can name what its input lacks: an earlier alias, or `window`.
  const isByName = below && findAll([below.expr], "column").length > 0;
  if (below && (!isByName || (await resolves(project(below.plan, [below.expr]), runner)))) return below.expr;
  throw cannotExplore("This value is worked out in a way that cannot be written as a filter.", NAME_THE_STEP);
}

export const multiplierOf = (plan: Plan) => findAll(ownExprs(plan), "call").find(multipliesRows)?.name;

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
    case "join":
      return "a join";
    default:
      return plan.kind === "aggregate" && plan.having ? "HAVING" : multiplierOf(plan);
  }
}

async function ownConditions(plan: Plan, input: Plan, runner: Runner): Promise<Expr[]> {
  if (plan.kind === "dropNulls") return presentConditions(plan, await runner.schema(input));
  return plan.kind === "filter" ? conjunctsOf(plan.condition) : [];
}

export async function saidOver(input: Plan, step: Step, rows: Chosen, runner: Runner): Promise<Restated> {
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
