import { allOf, filter } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { cannotExplore } from "../../core/plan/refusals";
import { nodesOf } from "../../core/plan/walk";
import { parseExpression } from "../../language/sql/parse";
import { conditionExpr } from "../display/conditions";
import { conjunctsOf } from "../display/expressions";
import { isSummary } from "../display/lineage";
import { type MarkRows, rowsBelow } from "../display/mark-rows";
import { Runner } from "../display/source";
import { selectedRows } from "../display/trace";
import { indexOf, paragraphOf } from "../document/edit";
import { inAnyZone } from "./any-zone";
import type { Edit, Scene } from "./click";
import { argsOf, conditionText } from "./condition-text";
import { type Level, levelAt, levelBelow, namedExpr } from "./descent";
import { filterParagraphText, filtersIn, withFilter } from "./filter-code";
import { withoutFollowedRange } from "./followed-range";
import { withoutImplied } from "./implied";
import { framesGivenBy, framesOfPlan, framesTakenBy, type NamedFrame } from "./named-frames";
import { filterParagraphsOf } from "./searched-log";
import { windowUnder } from "./window-counts";
import { windowRow } from "./window-rows";

const unnamed = () =>
  cannotExplore(
    "These rows do not come from a DataFrame or view that an earlier paragraph names, so there is nowhere to put a filter.",
    "Read the file in a paragraph of its own, as in const logs = spark.read.accessLog(…), and run this one again.",
  );

/** A value of one request, or of an explanation, is kept wherever it occurs, whatever else its table was narrowed by. */
async function pickedValue({ query, columns, picked }: Scene, runner: Runner): Promise<Level | undefined> {
  const row = await windowRow(query.plan, columns, picked, runner);
  if (row?.match.kind === "literal") throw cannotExplore("This row counts every request.", "Pick a row below it.");
  if (row) return levelAt(row.rows, row.match, runner);
  return picked.cell && !isSummary(query.plan)
    ? levelAt(query.plan, conditionExpr(picked.cell, columns), runner)
    : undefined;
}

/** What was picked, among the rows of each step from the result back. */
async function* pickedRows(scene: Scene, runner: Runner): AsyncGenerator<MarkRows> {
  let level = await pickedValue(scene, runner);
  if (!level) {
    const mark = selectedRows(scene.query.plan, scene.columns, scene.picked);
    yield mark;
    yield* rowsBelow(mark, runner);
  }
  for (; level; level = await levelBelow(level, runner)) yield { plan: level.plan, conditions: [level.expr] };
}

/** Undefined if the rows are all that there are. */
async function filterText(scene: Scene, { plan, conditions }: MarkRows, keeps: boolean, runner: Runner) {
  const named = namedExpr(await levelAt(plan, allOf(conditions), runner));
  const own = await withoutFollowedRange(scene, conjunctsOf(named), plan, runner);
  const needed = await withoutImplied(own, plan, runner);
  if (needed.length === 0) return undefined;
  const sql = conditionText(await inAnyZone(allOf(needed), plan, runner), keeps, scene.notebook.timeZone);
  await runner.schema(filter(plan, parseExpression(sql)));
  return sql;
}

/** The filters of a paragraph, if it narrows the DataFrame of this name. */
function filtersOf(scene: Scene, paragraph: string, name: string) {
  const text = paragraphOf(scene.notebook, paragraph)?.text ?? "";
  const filters = filtersIn(text);
  return filters?.name === name ? { id: paragraph, text, filters } : undefined;
}

/** What a filter paragraph takes is filtered there, after the filters that it already has. */
function filterableFrames(scene: Scene): NamedFrame[] {
  return framesTakenBy(scene, scene.paragraph).flatMap<NamedFrame>((frame) =>
    filtersOf(scene, frame.taker, frame.name)
      ? framesGivenBy(scene, frame.taker).filter(({ name }) => name === frame.name)
      : [frame],
  );
}

/** The named DataFrame nearest the source in which the pick can still be told, since that filters the most. */
async function filterPlace(scene: Scene, keeps: boolean) {
  const runner = new Runner(scene.backend, scene.query.settings);
  // An explanation looks past the zoom, so its rows are not those that a filter paragraph gives.
  const taken = windowUnder(scene.query.plan) ? framesTakenBy(scene, scene.paragraph) : filterableFrames(scene);
  let place: Readonly<{ frames: readonly NamedFrame[]; sql: string | undefined }> | undefined;
  let isDistinctTotal = false;
  try {
    for await (const rows of pickedRows(scene, runner)) {
      isDistinctTotal ||= rows.isDistinctTotal === true;
      // A rule still holds on next week's log, where a list of this log's values would not.
      if (place && rows.isListed) break;
      const frames = framesOfPlan(taken, rows.plan);
      if (frames.length === 0) continue;
      // A count of distinct values passes over the rows that lack one, but is no less a figure of all the rows.
      const isAll =
        isDistinctTotal && rows.conditions.every((each) => each.kind === "literal" || argsOf(each, "isnotnull"));
      place = { frames, sql: isAll ? undefined : await filterText(scene, rows, keeps, runner) };
      const below = nodesOf(rows.plan).flatMap((node) => framesOfPlan(taken, node));
      if (below.every((frame) => frames.includes(frame))) break;
    }
  } catch (error) {
    if (!place || !(error instanceof BlimpError)) throw error;
  }
  if (!place) throw unnamed();
  const { frames, sql } = place;
  if (sql !== undefined) return { frames, sql };
  throw cannotExplore(`This stands for every row of ${frames[0].name}, so there is nothing to keep or exclude.`);
}

/** The code that keeps what was picked, or else excludes it. */
export async function filterEdit(scene: Scene, keeps: boolean): Promise<Edit> {
  const { frames, sql } = await filterPlace(scene, keeps);
  // A variable and its view are filtered together, whichever of them the paragraph read.
  const [{ paragraph, plan }] = frames;
  const twins = framesOfPlan(framesGivenBy(scene, paragraph), plan);
  // An explanation is followed back past the filter paragraph, and its filters belong in that one all the same.
  const later = windowUnder(scene.query.plan) ? twins.flatMap((twin) => filterParagraphsOf(scene.notebook, twin)) : [];
  const places = [paragraph, ...later.map(({ id }) => id)];
  const [own] = places.flatMap((id) => twins.flatMap(({ name }) => filtersOf(scene, id, name) ?? []));
  if (own) return { id: own.id, text: withFilter(own.text, own.filters, sql) };
  const views = twins.filter(({ kind }) => kind === "view").map(({ name }) => name);
  const frame = frames[0].kind === "view" && twins[0].kind === "name" ? twins[0] : frames[0];
  return {
    index: indexOf(scene.notebook, paragraph) + 1,
    title: "Filters",
    text: filterParagraphText(frame, views, sql),
  };
}
