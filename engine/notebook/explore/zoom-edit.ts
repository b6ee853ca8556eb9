import { columnAt } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { namesIn } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import { cannotExplore } from "../../core/plan/refusals";
import { Runner } from "../display/source";
import type { Edit, Scene } from "./click";
import { type Level, levelAt, levelBelow, namedExpr } from "./descent";
import { followedLog } from "./followed-range";
import { framesGivenBy, framesOfPlan, framesTakenBy, type NamedFrame, type Ran } from "./named-frames";
import { filterParagraphsOf, logFilterEdit } from "./searched-log";
import { type ColumnRange, rangeSql, withRangesReplaced, zoomIn } from "./zoom";

/** The timestamp that the chart's key was made from, or else the log's own. */
export function timeColumn(level: Level): string | undefined {
  const times = level.schema.filter(({ type }) => type.kind === "timestamp").map(({ name }) => name);
  const read = namesIn(namedExpr(level));
  return times.find((time) => read.includes(time)) ?? times.find((time) => sameName(time, "ts"));
}

/** The code that narrows a log to a range, in place of any range that it had. */
export function zoomEdit(ran: Ran, log: NamedFrame, range: ColumnRange): Edit {
  const { timeZone } = ran.notebook;
  const sql = rangeSql(range, timeZone);
  const zoomed = filterParagraphsOf(ran.notebook, log).find(({ text }) => zoomIn(text, timeZone)?.time === range.time);
  if (!zoomed) return logFilterEdit(ran, log, sql);
  const shown = zoomIn(zoomed.text, timeZone);
  if (shown?.from === range.from && shown.to === range.to) return { id: zoomed.id, text: zoomed.text };
  return { id: zoomed.id, text: withRangesReplaced(zoomed.text, range.time, [sql], timeZone) };
}

/** The named rows nearest the source that have the chart's times, since zooming those zooms the most. */
async function logBehindChart(scene: Scene, index: number) {
  const runner = new Runner(scene.backend, scene.query.settings);
  const taken = framesTakenBy(scene, scene.paragraph);
  let found: Readonly<{ frame: NamedFrame; time: string }> | undefined;
  try {
    let level: Level | undefined = await levelAt(scene.query.plan, columnAt(index), runner);
    for (; level; level = await levelBelow(level, runner)) {
      const [frame] = framesOfPlan(taken, level.plan);
      const time = frame && timeColumn(level);
      if (time) found = { frame, time };
    }
  } catch (error) {
    if (!found || !(error instanceof BlimpError)) throw error;
  }
  return found;
}

/** The code that zooms to a picked stretch of time. Unlike Keep, it repeats none of the chart's own filters. */
export async function pickedZoomEdit(scene: Scene): Promise<Edit> {
  const { range } = scene.picked;
  if (!range) throw cannotExplore("This is not a stretch of time.");
  const found = await logBehindChart(scene, range.column);
  if (!found) {
    throw cannotExplore(
      "This chart's rows do not come from a DataFrame or view with a timestamp that an earlier paragraph names, so there is nothing to zoom.",
      "Read the file in a paragraph of its own, as in const logs = spark.read.accessLog(…), and run this one again.",
    );
  }
  const { frame, time } = (await followedLog(scene)) ?? found;
  // A variable and its view are zoomed together, whichever of them the paragraph read.
  const [variable = frame] =
    frame.kind === "view" ? framesOfPlan(framesGivenBy(scene, frame.paragraph), frame.plan) : [];
  return zoomEdit(scene, variable, { time, from: range.from, to: range.to });
}
