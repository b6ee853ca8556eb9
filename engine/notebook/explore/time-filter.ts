import { allOf, call, column, typedLiteral } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { TIMESTAMP } from "../../core/plan/types";
import { microsAt } from "../../language/sql/literal-text";
import { logBehind } from "../display/coverage";
import type { Runner } from "../display/source";
import { ALL_TIME } from "../display/time-range";
import { conditionText } from "./condition-text";
import { logTimeColumn } from "./zoom-edit";

/** The SQL that keeps the range of time which a plan's filters and searches keep. It reads no rows. */
export async function timeFilter(plan: Plan, runner: Runner): Promise<string> {
  const schema = await runner.schema(plan);
  const time = logTimeColumn(schema);
  const index = schema.findIndex(({ name }) => name === time);
  const { from, to } = (await logBehind(plan, index, runner))?.range ?? ALL_TIME;
  const bound = (sign: string, at: number) =>
    Number.isFinite(at) ? [call(sign, column(time), typedLiteral(microsAt(at), TIMESTAMP))] : [];
  const bounds = [...bound(">=", from), ...bound("<", to)];
  return bounds.length > 0 ? conditionText(allOf(bounds), true, runner.timeZone) : "true";
}
