import { ONE_ROW, project, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapExpr } from "../../core/plan/expr-walk";
import type { Plan } from "../../core/plan/plan";
import { exprKey, fixedBy } from "../display/expressions";
import type { Runner } from "../display/source";
import { argsOf } from "./condition-text";
import { ruledOutBy } from "./value-lists";

// A chip should be short, so a filter leaves out what its other conditions already say.

/** Each value costs a query, and a panel rules out only a few. */
const MOST_TRIED = 3;

/** `x IS NOT NULL`, however it is written. */
function presentIn(condition: Expr): Expr | undefined {
  const [negated] = argsOf(condition, "not") ?? [];
  const [same, truth] = (negated && argsOf(negated, "<=>")) ?? [];
  const [operand, value] = (truth?.kind === "literal" && truth.value === true && fixedBy(same)) || [];
  return value?.kind === "literal" && value.value === null ? operand : argsOf(condition, "isnotnull")?.[0];
}

/** Whether a condition holds with these values in the place of their keys. Undefined if it then still reads a column. */
async function holdsWith(condition: Expr, pairs: readonly (readonly Expr[])[], runner: Runner) {
  const values = new Map(pairs.map(([key, value]) => [exprKey(key), value]));
  const filled = mapExpr(condition, (part) => values.get(exprKey(part)));
  if (findAll([filled], "column").length > 0) return undefined;
  return (await runner.collect(project(ONE_ROW, [filled]))).rows[0][0] === true;
}

/** `endpoint IS NOT NULL` says nothing beside `route(endpoint) = '/'`, which no null passes. */
async function isNeverNull(operand: Expr, others: readonly Expr[], plan: Plan, runner: Runner): Promise<boolean> {
  const [{ type, nullable }] = await runner.schema(project(plan, [operand]));
  for (const other of others) {
    if ((await holdsWith(other, [[operand, typedLiteral(null, type)]], runner)) === false) return true;
  }
  return !nullable;
}

/** `referer <> '-'` says nothing beside `referer_host(referer) = 'x'`, which neither a dash nor a null passes. */
async function isRuledOut(condition: Expr, others: readonly Expr[], plan: Plan, runner: Runner): Promise<boolean> {
  const [key, ...values] = ruledOutBy(condition) ?? [];
  const isText = values.every((value) => value.kind === "literal" && value.type.kind === "string");
  if (!key || !isText || values.length > MOST_TRIED) return false;
  if ((await runner.schema(project(plan, [key])))[0].type.kind !== "string") return false;
  for (const value of values) {
    // A condition that fails on the value, as a cast may, proves nothing.
    const answers = await Promise.allSettled(others.map((other) => holdsWith(other, [[key, value]], runner)));
    if (!answers.some((answer) => answer.status === "fulfilled" && answer.value === false)) return false;
  }
  return isNeverNull(key, others, plan, runner);
}

/** `referer <> '-'` says nothing beside `referer = 'x'`: with the value in its place, it is simply true. */
async function follows(condition: Expr, others: readonly Expr[], plan: Plan, runner: Runner): Promise<boolean> {
  if (others.map(exprKey).includes(exprKey(condition))) return true;
  const present = presentIn(condition);
  if (present && (await isNeverNull(present, others, plan, runner))) return true;
  if (await isRuledOut(condition, others, plan, runner)) return true;
  const fixed = others.map(fixedBy).filter((pair) => pair !== undefined);
  return (await holdsWith(condition, fixed, runner)) === true;
}

/** The conditions, which read the columns of `plan` by name, less those that follow from the rest. */
export async function withoutImplied(conditions: readonly Expr[], plan: Plan, runner: Runner): Promise<Expr[]> {
  const kept: Expr[] = [];
  for (const [i, condition] of conditions.entries()) {
    if (!(await follows(condition, [...kept, ...conditions.slice(i + 1)], plan, runner))) kept.push(condition);
  }
  return kept;
}
