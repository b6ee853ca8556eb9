import { ONE_ROW, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapExpr } from "../../core/plan/expr-walk";
import type { Plan } from "../../core/plan/plan";
import { sqlText } from "../../language/sql/sql-text";
import { fixedBy } from "../display/expressions";
import type { Runner } from "../display/source";
import { argsOf } from "./condition-text";

// A chip should be short, so a filter leaves out what its other conditions already say.

const textOf = (expr: Expr) => sqlText(expr, "UTC");

/** `x IS NOT NULL`, however it is written. */
function presentIn(condition: Expr): Expr | undefined {
  const [negated] = argsOf(condition, "not") ?? [];
  const [same, truth] = (negated && argsOf(negated, "<=>")) ?? [];
  const [operand, value] = (truth?.kind === "literal" && truth.value === true && fixedBy(same)) || [];
  return value?.kind === "literal" && value.value === null ? operand : argsOf(condition, "isnotnull")?.[0];
}

/** A null passes no comparison. */
const compares = (condition: Expr, operand: Expr) =>
  condition.kind === "call" &&
  /^(=|[<>]=?|between|in|r?like)$/.test(condition.name) &&
  textOf(condition.args[0]) === textOf(operand);

/** `referer <> '-'` says nothing beside `referer = 'x'`: with the value in its place, it is simply true. */
async function follows(condition: Expr, others: readonly Expr[], plan: Plan, runner: Runner): Promise<boolean> {
  const present = presentIn(condition);
  if (others.some((other) => textOf(other) === textOf(condition) || (present && compares(other, present)))) return true;
  if (present && !(await runner.schema(project(plan, [present])))[0].nullable) return true;
  const values = new Map(
    others.flatMap((other) => {
      const [operand, value] = fixedBy(other) ?? [];
      return operand ? [[textOf(operand), value] as const] : [];
    }),
  );
  const filled = mapExpr(condition, (part) => values.get(textOf(part)));
  if (findAll([filled], "column").length > 0) return false;
  return (await runner.collect(project(ONE_ROW, [filled]))).rows[0][0] === true;
}

/** The conditions, which read the columns of `plan` by name, less those that follow from the rest. */
export async function withoutImplied(conditions: readonly Expr[], plan: Plan, runner: Runner): Promise<Expr[]> {
  const kept: Expr[] = [];
  for (const [i, condition] of conditions.entries()) {
    if (!(await follows(condition, [...kept, ...conditions.slice(i + 1)], plan, runner))) kept.push(condition);
  }
  return kept;
}
