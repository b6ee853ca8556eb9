// Rows can follow another log's range of time, as in `errors.filter(await logs.timeFilter())`. That range is the other
// log's, so a click on such rows must not copy it, and a zoom must change it where it is.

import { aggregate, call, column } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { formatName } from "../../core/plan/file-formats";
import type { Plan } from "../../core/plan/plan";
import { nodesOf, readsOf } from "../../core/plan/walk";
import { parseExpression } from "../../language/sql/parse";
import { sqlText } from "../../language/sql/sql-text";
import { conjunctsOf } from "../display/expressions";
import { Runner } from "../display/source";
import { paragraphOf } from "../document/edit";
import type { Scene } from "./click";
import { framesTakenBy, type NamedFrame } from "./named-frames";
import { searchedLog, withLoaderCache } from "./searched-log";
import { logTimeColumn, timeFilter } from "./time-filter";

/** The DataFrame whose range is taken by the clicked paragraph, or by one that it builds on. */
const leaderOf = (scene: Scene): NamedFrame | undefined =>
  framesTakenBy(scene, scene.paragraph).find(({ name, taker }) =>
    paragraphOf(scene.notebook, taker)?.text.includes(`${name}.timeFilter()`),
  );

/** Whether the clicked output shows errors in the range of another log. */
const followsRange = (scene: Scene): boolean =>
  leaderOf(scene) !== undefined && readsOf(scene.query.plan).some(({ format }) => formatName(format) === "errorlog");

/** The log to zoom in place of the errors, so that the notebook has one range. A log without times would be emptied. */
export async function followedLog(scene: Scene) {
  const frame = followsRange(scene) ? searchedLog(scene) : undefined;
  if (!frame) return undefined;
  const runner = new Runner(scene.backend, scene.query.settings);
  const time = logTimeColumn(await runner.schema(frame.plan));
  const rows = withLoaderCache(scene.notebook, frame, frame.plan);
  const [[timed]] = (await runner.collect(aggregate(rows, [], [call("count", column(time))]))).rows;
  return Number(timed) > 0 ? { frame, time } : undefined;
}

/** The conditions that lead from `plan` to a mark, less those that only follow another log's range. */
export async function withoutFollowedRange(scene: Scene, conditions: readonly Expr[], plan: Plan, runner: Runner) {
  const leader = leaderOf(scene);
  if (!leader) return conditions;
  const textOf = (expr: Expr) => sqlText(expr, runner.timeZone);
  const range = parseExpression(await timeFilter(leader.plan, runner));
  const usesIn = (rows: Plan) =>
    nodesOf(rows).filter((node) => node.kind === "filter" && textOf(node.condition) === textOf(range)).length;
  if (usesIn(scene.query.plan) === usesIn(plan)) return conditions;
  const texts = conditions.map(textOf);
  // A bucket can share a bound with the range, and then keeps its own copy.
  const followed = conjunctsOf(range).map((bound) => texts.lastIndexOf(textOf(bound)));
  return conditions.filter((_, at) => !followed.includes(at));
}
