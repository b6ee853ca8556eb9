// The code that a click on a finding leaves. Its filter is parsed and printed again, and is never copied as text.

import { allOf } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { cannotExplore } from "../../core/plan/refusals";
import type { FindingScope } from "../display/findings";
import { findingRows } from "../display/findings-query";
import { Runner } from "../display/source";
import { isInside } from "../display/time-range";
import type { Edit, Scene } from "./click";
import { conditionText } from "./condition-text";
import { type Level, levelAt, levelBelow, namedExpr } from "./descent";
import { filtersIn, withFilter } from "./filter-code";
import { framesGivenBy, framesOfPlan, framesTakenBy, type NamedFrame } from "./named-frames";
import { logFilterEdit } from "./searched-log";
import { zoomEdit } from "./zoom-edit";

/** A named log, with a finding's time and filter in terms of its columns. */
type Place = Readonly<{ log: NamedFrame; time: Expr; match: Expr }>;

const isAllTraffic = (match: Expr) => match.kind === "literal" && match.value === true;

/** The named rows nearest the source in which the finding can still be told, since that filters the most. */
async function placeOf(scene: Scene, scope: FindingScope): Promise<Place> {
  const runner = new Runner(scene.backend, scene.query.settings);
  const taken = framesTakenBy(scene, scene.paragraph);
  const finding = findingRows(scene.query.plan, scope);
  let place: Place | undefined;
  try {
    let time: Level | undefined = await levelAt(finding.rows, finding.time, runner);
    let match: Level | undefined = await levelAt(finding.rows, finding.match, runner);
    while (time && match) {
      const [log] = framesOfPlan(taken, time.plan);
      if (log) place = { log, time: namedExpr(time), match: namedExpr(match) };
      time = await levelBelow(time, runner);
      match = await levelBelow(match, runner);
    }
  } catch (error) {
    if (!place || !(error instanceof BlimpError)) throw error;
  }
  if (!place) {
    throw cannotExplore(
      "These findings do not come from a DataFrame or view that an earlier paragraph names, so there is nowhere to put a filter.",
      "Read the file in a paragraph of its own, as in const logs = spark.read.accessLog(…), and run this one again.",
    );
  }
  // A variable and its view are filtered together, whichever of them the paragraph read.
  const { log } = place;
  const [variable = log] = log.kind === "view" ? framesOfPlan(framesGivenBy(scene, log.paragraph), log.plan) : [];
  return { ...place, log: variable };
}

/** The code that zooms to a stretch, in place of any other, and keeps what passes the finding's filter. */
export async function findingZoomEdit(scene: Scene, scope: FindingScope): Promise<Edit> {
  const { log, time, match } = await placeOf(scene, scope);
  if (time.kind !== "column" || time.parts.length > 1) {
    throw cannotExplore(
      "These findings go by a time that is no column of the log, so there is nothing to zoom by.",
      "Add that time as a column in the paragraph that reads the log.",
    );
  }
  const zoom = zoomEdit(scene, log, { time: time.parts[0], from: scope.from, to: scope.to });
  const filters = filtersIn(zoom.text);
  if (!filters || isAllTraffic(match)) return zoom;
  return { ...zoom, text: withFilter(zoom.text, filters, conditionText(match, true, scene.notebook.timeZone)) };
}

/** The code that leaves out a finding's requests and no others. A row for which its filter is null stays. */
export async function findingExclusionEdit(scene: Scene, scope: FindingScope): Promise<Edit> {
  const { log, time, match } = await placeOf(scene, scope);
  const requests = allOf([isInside(time, scope), ...(isAllTraffic(match) ? [] : [match])]);
  return logFilterEdit(scene, log, conditionText(requests, false, scene.notebook.timeZone));
}
