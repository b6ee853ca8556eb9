import { aggregate, call, column, columnAt, filter, typedLiteral } from "../../core/plan/build";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { TIME_ZONE, timeZoneOf } from "../../core/plan/settings";
import { TIMESTAMP } from "../../core/plan/types";
import { instantText, microsAt } from "../../language/sql/literal-text";
import { sqlText } from "../../language/sql/sql-text";
import { isSummary } from "../display/lineage";
import { Runner } from "../display/source";
import { GRID_COLUMNS, type Notebook, type Paragraph } from "../document/document";
import { indexOf } from "../document/edit";
import { inAnyZone } from "./any-zone";
import type { Addition, Scene } from "./click";
import { coveragePlan, daysIn, usualDaysBefore } from "./compare-window";
import { type Level, levelAt, levelBelow, namedExpr } from "./descent";
import { filtersIn } from "./filter-code";
import { frameCode, framesOfPlan, framesTakenBy, framesVisibleAt, type NamedFrame } from "./named-frames";
import { isInside, type TimeWindow } from "./window-counts";
import { rangeIn, rangeOfCall, zoomIn } from "./zoom";
import { timeColumn } from "./zoom-edit";

const SHOWN_ROWS = 20;

/** Whether a step changes which requests there are in a way that the new paragraph could not repeat. */
function isUnrepeatable({ kind }: Plan): boolean {
  const { rows } = PLAN_KINDS[kind];
  return rows === "fewer" || rows === "distinct" || rows === "multiplied";
}

type Range = Readonly<{ from: number; to: number }>;

/** The rows that a chart counted: the code for them, their plan, and their timestamp column. */
type Requests = Readonly<{ code: string; plan: Plan; time: string }>;

/** The index after the row of the grid that a paragraph is in, where a new one splits no row. */
function afterRowOf(notebook: Notebook, id: string): number {
  const own = indexOf(notebook, id);
  let filled = 0;
  for (const [index, { width }] of notebook.paragraphs.entries()) {
    const wraps = filled + width > GRID_COLUMNS;
    if (wraps && index > own) return index;
    filled = (wraps ? 0 : filled) + width;
  }
  return notebook.paragraphs.length;
}

/** The filter paragraph whose zoom narrows a chart's rows, if one does. */
function zoomAbove(scene: Scene): Paragraph | undefined {
  const { paragraphs, timeZone } = scene.notebook;
  const givers = new Set(framesTakenBy(scene, scene.paragraph).map(({ paragraph }) => paragraph));
  return paragraphs.find(({ id, text }) => givers.has(id) && zoomIn(text, timeZone));
}

/** The steps of a filter paragraph, as code, but for its ranges of time. */
function stepsBesideZoom(text: string, zone: string): string[] {
  const others = (filtersIn(text)?.calls ?? []).filter((each) => !rangeOfCall(each, zone));
  return others.map(({ start, end }) => text.slice(start, end).trim());
}

/** A plan without the ranges of time among its last `steps` filters. */
function withoutRanges(plan: Plan, steps: number, zone: string): Plan {
  if (plan.kind === "cache" && steps > 0) return withoutRanges(plan.input, steps, zone);
  if (plan.kind !== "filter" || steps === 0) return plan;
  const input = withoutRanges(plan.input, steps - 1, zone);
  return rangeIn(plan.condition, zone) ? input : { ...plan, input };
}

/** `frame` is the named DataFrame of `level`, and `filters` are the chart's own. */
async function requestsIn(
  frame: NamedFrame,
  level: Level,
  filters: readonly Level[],
  zoom: Paragraph | undefined,
  runner: Runner,
) {
  const { timeZone } = runner;
  const text = frame.paragraph === zoom?.id ? zoom.text : "";
  const conditions = await Promise.all(filters.map((each) => inAnyZone(namedExpr(each), level.plan, runner)));
  const own = conditions.map((each) => `.filter(${JSON.stringify(sqlText(each, timeZone))})`);
  return {
    code: [frameCode(frame), ...stepsBesideZoom(text, timeZone), ...own].join("\n  "),
    plan: conditions.reduce(filter, withoutRanges(level.plan, filtersIn(text)?.calls.length ?? 0, timeZone)),
  };
}

async function requestsBehind(
  scene: Scene,
  index: number,
  zoom: Paragraph | undefined,
  runner: Runner,
): Promise<Requests> {
  const visible = framesVisibleAt(scene, zoom ? index + 1 : index);
  let level: Level | undefined = await levelAt(scene.query.plan, columnAt(scene.picked.range?.column ?? 0), runner);
  // The filters passed on the way down, innermost first.
  let filters: Level[] = [];
  while (level) {
    const { plan }: Level = level;
    const ungrouped = !isSummary(plan);
    const [frame] = ungrouped ? framesOfPlan(visible, plan) : [];
    const time = frame && timeColumn(level);
    if (time) return { ...(await requestsIn(frame, level, filters, zoom, runner)), time };
    if (ungrouped && isUnrepeatable(plan)) break;
    if (ungrouped && plan.kind === "filter") filters.unshift(await levelAt(plan, plan.condition, runner));
    level = await levelBelow(level, runner);
    filters = (await Promise.all(filters.map((each) => levelBelow(each, runner)))).filter((each) => each !== undefined);
  }
  throw cannotExplore(
    "The requests that this chart counts are not a named DataFrame or view with a timestamp column.",
    "Give them a name before grouping them, as in const logs = …, and run the paragraph again.",
  );
}

function windowOf({ time }: Requests, { from, to }: Range): TimeWindow {
  const bound = (at: number) => typedLiteral(microsAt(at), TIMESTAMP);
  return { time: column(time), from: bound(from), to: bound(to) };
}

async function prepare(scene: Scene) {
  const { notebook, picked, query, backend } = scene;
  if (!picked.range) throw cannotExplore("This is not a stretch of time.");
  const runner = new Runner(backend, { ...query.settings, [TIME_ZONE]: notebook.timeZone });
  // Below a zoom there is no rest of the log to set the range against, so the answer goes above it.
  const zoom = zoomAbove(scene);
  const index = zoom ? indexOf(notebook, zoom.id) : afterRowOf(notebook, scene.paragraph);
  const requests = await requestsBehind(scene, index, zoom, runner);

  function edit(
    heading: string,
    method: string,
    { from, to }: Range,
    options: readonly string[],
    note: string,
  ): Addition {
    const bounds = [from, to].map((at) => JSON.stringify(instantText(microsAt(at), notebook.timeZone)));
    const all = [
      ...options,
      ...(requests.time === "ts" ? [] : [`time: ${JSON.stringify(sqlText(column(requests.time), "UTC"))}`]),
    ];
    const args = [...bounds, ...(all.length > 0 ? [`{ ${all.join(", ")} }`] : [])].join(", ");
    const gap = requests.code.includes("\n") ? "\n  " : "";
    const show = `z.show(${requests.code}${gap}.${method}(${args}).limit(${SHOWN_ROWS}));`;
    // The title stays when the zone changes, so it names the zone that the chart was drawn in.
    const title = `${heading} ${timeZoneOf(query.settings)}`;
    return { index, title, text: `${show}\nz.md(${JSON.stringify(note)});` };
  }
  return { runner, requests, range: picked.range, edit };
}

/** The paragraph that explains a picked stretch of time. */
export async function explainEdit(scene: Scene): Promise<Addition> {
  const { runner, requests, range, edit } = await prepare(scene);
  const inside = isInside(windowOf(requests, range));
  const counts = [inside, call("not", inside)].map((condition) => call("count_if", condition));
  const [[within, outside]] = (await runner.collect(aggregate(requests.plan, [], counts))).rows;
  if (Number(within) === 0)
    throw cannotExplore("There are no requests in this range.", "Compare lists what went missing.");
  if (Number(outside) === 0) {
    throw cannotExplore("This range holds every request, so there is nothing to set it against.", "Select less.");
  }
  const note = "Excess is the requests in this range beyond what the rest of the log leads one to expect.";
  return edit(`What stands out: ${range.label}`, "explainWindow", range, [], note);
}

/** The paragraph that compares a picked stretch of time with the same hours of earlier days. */
export async function compareEdit(scene: Scene): Promise<Addition> {
  const { runner, requests, range, edit } = await prepare(scene);
  const days = daysIn(range.from, range.to, runner.timeZone);
  let lack = "";
  // A log too short for the same days of the week may still have the same hours of the day.
  for (const daysBefore of new Set([usualDaysBefore(days), days])) {
    const coverage = coveragePlan(requests.plan, windowOf(requests, range), daysBefore);
    const [[problem, last, slack]] = (await runner.collect(coverage)).rows;
    lack = String(problem);
    if (problem !== null) continue;
    // Half a day must not be set against a whole one.
    const end = (Number(last) + 1) * 1000;
    const isCut = end > range.from && end + Number(slack) * 1000 < range.to;
    const matched = daysBefore % 7 === 0 ? "days of the week" : "hours of the day";
    const note = `Previous is the same ${matched}, earlier.${isCut ? " The range stops where the log does." : ""}`;
    const compared = isCut ? { ...range, to: end } : range;
    return edit(`Biggest movers: ${range.label}`, "compareWindow", compared, [`daysBefore: ${daysBefore}`], note);
  }
  throw cannotExplore(lack, "Add the earlier log, or select a later range.");
}

/** The paragraph that already gives an answer: it has the same code, and no filter sets the two apart. */
export function sameAnswer({ paragraphs }: Notebook, { index, text }: Addition): Paragraph | undefined {
  const between = (at: number) => paragraphs.slice(Math.min(at, index), Math.max(at, index));
  return paragraphs.find((each, at) => each.text === text && !between(at).some((other) => filtersIn(other.text)));
}
