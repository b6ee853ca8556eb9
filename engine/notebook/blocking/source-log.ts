// The logs that a result was made from, whole, since a client is judged on all that it did.

import { call, column, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { planKey } from "../../core/plan/key";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { inputsOf, nodesOf } from "../../core/plan/walk";
import { asAggregate } from "../../language/functions/aggregation";
import { type Address, addressText } from "../../language/functions/log/address";
import type { Runner } from "../display/source";
import { unfiltered } from "../explore/unfiltered";

/** What `clients()` cannot do without. */
const LOG_COLUMNS = ["ip_address", "ts", "endpoint", "response_code", "content_size"];

/** Whether only filters have left out any of the source's rows. */
function isRowByRow(plan: Plan): boolean {
  const { rows } = PLAN_KINDS[plan.kind];
  if (plan.kind === "setOperation") return plan.operation === "union" && inputsOf(plan).every(isRowByRow);
  if (rows === "new") return true;
  return (rows === "same" || rows === "matching") && !asAggregate(plan) && inputsOf(plan).every(isRowByRow);
}

/** Whether a plan has a row for each request, with a log's columns and any `more` that are needed. */
export async function isRequests(plan: Plan, runner: Runner, more: readonly string[] = []): Promise<boolean> {
  if (!isRowByRow(plan)) return false;
  const schema = await runner.schema(plan);
  return [...LOG_COLUMNS, ...more].every((needed) => schema.filter(({ name }) => sameName(name, needed)).length === 1);
}

/** `unfiltered` stops at some steps, such as a `select`, and a filter may lie below one. */
export const isWhole = (plan: Plan) => nodesOf(plan).every(({ kind }) => kind !== "filter");

/** A step that says who the client is must stay. A cache spares reading the files again. */
function isPartOfLog(plan: Plan): boolean {
  const namesClient = (name: string) => sameName(name, "ip_address");
  if (plan.kind === "withColumns") return plan.columns.some(({ name }) => namesClient(name));
  if (plan.kind === "project") return plan.select.some((each) => each.kind === "alias" && each.names.some(namesClient));
  return plan.kind === "cache" || plan.kind === "rename";
}

async function logsUnder(plan: Plan, runner: Runner): Promise<Plan[]> {
  const isLog = await isRequests(plan, runner);
  if (isLog && isPartOfLog(plan) && isWhole(unfiltered(plan))) return [plan];
  // The right side of a lateral join has no columns without the left.
  const inputs = plan.kind === "join" && plan.lateral ? [plan.left] : inputsOf(plan);
  const below = (await Promise.all(inputs.map((input) => logsUnder(input, runner)))).flat();
  return isLog && below.length === 0 ? [plan] : below;
}

/** Each log that a plan reads, without its filters. */
export async function logsOf(plan: Plan, runner: Runner): Promise<Plan[]> {
  const logs = (await logsUnder(plan, runner)).map(unfiltered);
  return [...new Map(logs.map((log) => [planKey(log), log])).values()];
}

/** Whether a request is from one of some addresses, however the log spells it. */
export function isFromAny(addresses: readonly Address[]): Expr {
  const logged = call("subnet", column("ip_address"), literal(32), literal(128));
  const wanted = addresses.map((address) => literal(`${addressText(address)}/${address.length * 16}`));
  return wanted.length > 0 ? call("in", logged, ...wanted) : literal(false);
}
