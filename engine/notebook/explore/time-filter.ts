import { allOf, call, column, typedLiteral } from "../../core/plan/build";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { type Schema, TIMESTAMP } from "../../core/plan/types";
import { microsAt } from "../../language/sql/literal-text";
import { logBehind } from "../display/coverage";
import type { Runner } from "../display/source";
import { ALL_TIME } from "../display/time-range";
import { conditionText } from "./condition-text";

/** The column by which the range picker zooms. */
export function logTimeColumn(schema: Schema): string {
  const times = schema.filter(({ type }) => type.kind === "timestamp").map(({ name }) => name);
  if (times.length > 0) return times.find((time) => sameName(time, "ts")) ?? times[0];
  throw cannotExplore("The log has no timestamp column to zoom by.", "Keep its column ts where the log is read.");
}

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
