import { filter } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { cannotExplore } from "../../core/plan/refusals";
import { parseExpression } from "../../language/sql/parse";
import { conditionExpr } from "../display/conditions";
import { Runner } from "../display/source";
import { indexOf, paragraphOf } from "../document/edit";
import type { Edit, Scene } from "./click";
import { conditionText } from "./condition-text";
import { type Level, levelAt, levelBelow, namedExpr } from "./descent";
import { filterParagraphText, filtersIn, withFilter } from "./filter-code";
import { framesGivenBy, framesOfPlan, framesTakenBy } from "./named-frames";
import { windowRow } from "./window-rows";

const unnamed = () =>
  cannotExplore(
    "These rows do not come from a DataFrame or view that an earlier paragraph names, so there is nowhere to put a filter.",
    "Read the file in a paragraph of its own, as in const logs = spark.read.accessLog(…), and run this one again.",
  );

function pickedLevel({ query, columns, picked }: Scene, runner: Runner): Promise<Level> {
  const row = windowRow(query.plan, columns, picked.where);
  if (row?.match.kind === "literal") throw cannotExplore("This row counts every request.", "Pick a row below it.");
  if (row) return levelAt(row.rows, row.match, runner);
  return levelAt(query.plan, conditionExpr(picked.keys ?? picked.where, columns), runner);
}

/** The named DataFrame nearest the source in which the pick can still be told, since that filters the most. */
async function filterPlace(scene: Scene, keeps: boolean) {
  const runner = new Runner(scene.backend, scene.query.settings);
  const taken = framesTakenBy(scene, scene.paragraph);
  let place: Readonly<{ frames: typeof taken; sql: string }> | undefined;
  try {
    let level: Level | undefined = await pickedLevel(scene, runner);
    for (; level; level = await levelBelow(level, runner)) {
      const frames = framesOfPlan(taken, level.plan);
      if (frames.length === 0) continue;
      const sql = conditionText(namedExpr(level), keeps, scene.notebook.timeZone);
      await runner.schema(filter(level.plan, parseExpression(sql)));
      place = { frames, sql };
    }
  } catch (error) {
    if (!place || !(error instanceof BlimpError)) throw error;
  }
  if (!place) throw unnamed();
  return place;
}

/** The code that keeps what was picked, or else excludes it. */
export async function filterEdit(scene: Scene, keeps: boolean): Promise<Edit> {
  const { frames, sql } = await filterPlace(scene, keeps);
  for (const { name, taker } of frames) {
    const text = paragraphOf(scene.notebook, taker)?.text ?? "";
    const filters = filtersIn(text);
    if (filters?.name === name) return { id: taker, text: withFilter(text, filters, sql) };
  }
  // A variable and its view are filtered together, whichever of them the paragraph read.
  const [{ paragraph, plan }] = frames;
  const twins = framesOfPlan(framesGivenBy(scene, paragraph), plan);
  const views = twins.filter(({ kind }) => kind === "view").map(({ name }) => name);
  const frame = frames[0].kind === "view" && twins[0].kind === "name" ? twins[0] : frames[0];
  return {
    index: indexOf(scene.notebook, paragraph) + 1,
    title: "Filters",
    text: filterParagraphText(frame, views, sql),
  };
}
