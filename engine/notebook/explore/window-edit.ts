import { aggregate, call, column, columnAt, filter } from "../../core/plan/build";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { TIME_ZONE, timeZoneOf } from "../../core/plan/settings";
import { instantText, microsAt } from "../../language/sql/literal-text";
import { sqlText } from "../../language/sql/sql-text";
import { isSummary } from "../display/lineage";
import { Runner } from "../display/source";
import { DAY, HOUR } from "../display/time-grid";
import { isInside } from "../display/time-range";
import { GRID_COLUMNS, type Notebook, type Paragraph } from "../document/document";
import { indexOf } from "../document/edit";
import { inAnyZone } from "./any-zone";
import { roomAround } from "./before-and-after";
import type { Addition, Scene } from "./click";
import { daysIn, earlierRange, lackOf, lastRange, NO_REQUESTS, slackOf, usualDaysBefore } from "./compare-window";
import { type Level, levelAt, levelBelow, namedExpr } from "./descent";
import { filtersIn } from "./filter-code";
import { spanOfLog, wholeSeconds } from "./log-span";
import { frameCode, framesOfPlan, framesVisibleAt, type NamedFrame } from "./named-frames";
import { filterParagraphsOf } from "./searched-log";
import { typedText } from "./typed-range";
import { unzoomed } from "./zoom";
import { timeColumn } from "./zoom-edit";

// The paragraphs that Explain, Compare and "Before and after" leave. Each reads `unzoomed()` rows, so that it still has
// the rest of the log when the notebook is zoomed, now or later.

const SHOWN_ROWS = 20;

/** Whether a step changes which requests there are in a way that the new paragraph could not repeat. */
function isUnrepeatable({ kind }: Plan): boolean {
  const { rows } = PLAN_KINDS[kind];
  return rows === "fewer" || rows === "distinct" || rows === "multiplied";
}

/** The rows that a chart counted: the code for them, their plan, and their timestamp column. */
type Requests = Readonly<{ code: string; plan: Plan; time: string }>;

/** The index after the row of the grid that a paragraph is in, where a new one splits no row. */
export function afterRowOf(notebook: Notebook, id: string): number {
  const own = indexOf(notebook, id);
  let filled = 0;
  for (const [index, { width }] of notebook.paragraphs.entries()) {
    const wraps = filled + width > GRID_COLUMNS;
    if (wraps && index > own) return index;
    filled = (wraps ? 0 : filled) + width;
  }
  return notebook.paragraphs.length;
}

/** `frame` is the named DataFrame of `level`, and `filters` are the chart's own. */
async function requestsIn(frame: NamedFrame, level: Level, filters: readonly Level[], runner: Runner) {
  const conditions = await Promise.all(filters.map((each) => inAnyZone(namedExpr(each), level.plan, runner)));
  const own = conditions.map((each) => `.filter(${JSON.stringify(sqlText(each, runner.timeZone))})`);
  return {
    code: [frameCode(frame), ".unzoomed()", ...own].join(""),
    plan: conditions.reduce(filter, unzoomed(level.plan)),
  };
}

async function requestsBehind(scene: Scene, index: number, runner: Runner): Promise<Requests> {
  const visible = framesVisibleAt(scene, index);
  let level: Level | undefined = await levelAt(scene.query.plan, columnAt(scene.picked.range?.column ?? 0), runner);
  // The filters passed on the way down, innermost first.
  let filters: Level[] = [];
  while (level) {
    const { plan }: Level = level;
    const ungrouped = !isSummary(plan);
    const [frame] = ungrouped ? framesOfPlan(visible, plan) : [];
    const time = frame && timeColumn(level);
    if (time) return { ...(await requestsIn(frame, level, filters, runner)), time };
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

/** A last argument with some options, and the time column if it is not the usual one. */
function optionsCode(time: string, ...options: string[]): string {
  const named = time === "ts" ? [] : [`time: ${JSON.stringify(sqlText(column(time), "UTC"))}`];
  const all = [...options, ...named];
  return all.length > 0 ? `{ ${all.join(", ")} }` : "";
}

const timeCode = (at: number, zone: string) => JSON.stringify(instantText(microsAt(at), zone));

/** The lines that show the first rows of a method's result, and a note under them. */
function answerLines(rows: string, method: string, args: readonly string[], note: string): string[] {
  const result = `${rows}.${method}(${args.filter(Boolean).join(", ")})`;
  return [`z.show(${result}.limit(${SHOWN_ROWS}));`, `z.md(${JSON.stringify(note)});`];
}

const UNITS = Object.entries({ day: DAY, hour: HOUR, minute: 60_000, second: 1000 });

/** "1 day", "90 minutes". */
function lengthText(length: number): string {
  const [unit, size] = UNITS.find(([, size]) => length % size === 0) ?? ["second", 1000];
  return `${length / size} ${unit}${length === size ? "" : "s"}`;
}

async function prepare(scene: Scene) {
  const { notebook, picked, query, backend } = scene;
  if (!picked.range) throw cannotExplore("This is not a stretch of time.");
  const runner = new Runner(backend, { ...query.settings, [TIME_ZONE]: notebook.timeZone });
  const index = afterRowOf(notebook, scene.paragraph);
  const requests = await requestsBehind(scene, index, runner);
  // The title stays when the zone changes, so it names the zone that the chart was drawn in.
  const when = `${picked.range.label} ${timeZoneOf(query.settings)}`;
  return { runner, zone: notebook.timeZone, index, requests, range: picked.range, when };
}

const EXCESS = "Excess is a value's requests in this range beyond what the rest of the log leads one to expect.";

/** The paragraph that explains a picked stretch of time: its findings, and the single values if their counts tell of them. */
export async function explainEdit(scene: Scene): Promise<Addition> {
  const { runner, zone, index, requests, range, when } = await prepare(scene);
  const isOutside = call("not", isInside(column(requests.time), range));
  const [[outside]] = (await runner.collect(aggregate(requests.plan, [], [call("count_if", isOutside)]))).rows;
  if (Number(outside) === 0 && requests.plan.kind === "filter") {
    throw cannotExplore(
      "The filters leave no requests outside this range, so there is nothing to set it against.",
      "Remove the filters other than the range of time, or select less.",
    );
  }
  if (Number(outside) === 0) {
    throw cannotExplore("This range holds every request, so there is nothing to set it against.", "Select less.");
  }
  // A variable of the block must not hide the one that the rows come from.
  const unused = (name: string) => (requests.code.startsWith(`${name}.`) ? `${name}2` : name);
  const [rows, found, listed] = ["requests", "found", "listed"].map(unused);
  const [from, to] = [range.from, range.to].map((at) => timeCode(at, zone));
  const values = answerLines(rows, "explainWindow", [from, to, optionsCode(requests.time)], EXCESS);
  const lines = [
    "{",
    `  const ${rows} = ${requests.code};`,
    `  const ${found} = ${rows}.findings(${optionsCode(requests.time, `from: ${from}`, `to: ${to}`)}).cache();`,
    `  z.show(${found});`,
    `  const ${listed} = z.select("List single values", ["if they stand out", "always"]);`,
    `  if (${listed} === "always" || (await ${found}.filter("kind IN ('surge', 'errors', 'scan')").count()) > 0) {`,
    ...values.map((line) => `    ${line}`),
    "  }",
    "}",
  ];
  return { index, title: `What stands out: ${when}`, text: lines.join("\n"), hideCode: true };
}

const previousNote = (daysBefore: number) =>
  `Previous is the same ${daysBefore % 7 === 0 ? "days of the week" : "hours of the day"}, earlier.`;

/** A comparison that holds no date, and so follows the log's end. */
function lastComparison(index: number, rows: string, time: string, length: number, daysBefore?: number): Addition {
  const last = lengthText(length);
  const isAdjacent = daysBefore === undefined || daysBefore * DAY === length;
  const options = optionsCode(time, `last: "${last}"`, ...(isAdjacent ? [] : [`daysBefore: ${daysBefore}`]));
  const period = last.replace(/^1 /, "");
  const previous = isAdjacent ? `Previous is the ${period} before.` : previousNote(daysBefore);
  const note = `Requests are those of the ${period} up to the log's last line. ${previous}`;
  const text = answerLines(rows, "compareWindow", [options], note).join("\n");
  return { index, title: `Biggest movers: the last ${period}`, text };
}

/** The paragraph that compares the end of a log with as long a time before it. It goes under the log's filters. */
export function compareLastEdit(notebook: Notebook, log: NamedFrame, time: string, length: number): Addition {
  const above = filterParagraphsOf(notebook, log).at(-1)?.id ?? log.paragraph;
  return lastComparison(afterRowOf(notebook, above), `${frameCode(log)}.unzoomed()`, time, length);
}

/** The paragraph that compares a picked stretch of time with the same hours of earlier days. */
export async function compareEdit(scene: Scene): Promise<Addition> {
  const { runner, zone, index, requests, range, when } = await prepare(scene);
  const log = await spanOfLog(requests.plan, column(requests.time), runner);
  if (!log) throw cannotExplore(NO_REQUESTS);
  const days = daysIn(range.from, range.to, zone);
  const lackAt = (back: number) => lackOf(log, earlierRange(range, back * DAY, zone), zone);
  // A log too short for the same days of the week may still have the same hours of the day.
  const daysBefore = [usualDaysBefore(days), days].find((back) => !lackAt(back));
  if (!daysBefore) throw cannotExplore(lackAt(days) ?? "", "Add the earlier log, or select a later range.");

  const length = range.to - range.from;
  const last = lastRange(log, length, zone);
  if (last.from === range.from && last.to === range.to) {
    return lastComparison(index, requests.code, requests.time, length, daysBefore);
  }

  // Half a day must not be set against a whole one.
  const end = wholeSeconds(log).to;
  const isCut = end > range.from && end + slackOf(log, range) < range.to;
  const bounds = [range.from, isCut ? end : range.to].map((at) => timeCode(at, zone));
  const args = [...bounds, optionsCode(requests.time, `daysBefore: ${daysBefore}`)];
  const note = `${previousNote(daysBefore)}${isCut ? " The range stops where the log does." : ""}`;
  const text = answerLines(requests.code, "compareWindow", args, note).join("\n");
  return { index, title: `Biggest movers: ${when}`, text };
}

/** Each side of a moment takes in this many of the chart's buckets, so that it suits the scale that is in view. */
const BUCKETS_A_SIDE = 30;

/** The paragraph that sets what came after the start of a picked mark against what came before. */
export async function beforeAndAfterEdit(scene: Scene): Promise<Addition> {
  const { runner, zone, index, requests, range } = await prepare(scene);
  roomAround(range.from, await spanOfLog(requests.plan, column(requests.time), runner), zone);
  const bucket = range.to - range.from;
  // Whole days have the same hours on both sides.
  const span =
    BUCKETS_A_SIDE * bucket < DAY / 2 ? BUCKETS_A_SIDE * bucket : Math.max(1, Math.round(bucket / DAY)) * DAY;
  const args = [timeCode(range.from, zone), optionsCode(requests.time, `span: "${lengthText(span)}"`)];
  const note =
    `Each side is ${lengthText(span)}, or as long as the log allows. A route's change is named only if it is more ` +
    "than chance. Errors are 5xx, and p50 and p95 are in seconds.";
  const title = `Before and after ${typedText(range.from, zone).replace(/:00$/, "")} ${zone}`;
  return { index, title, text: answerLines(requests.code, "beforeAndAfter", args, note).join("\n"), hideCode: true };
}

/** The paragraph that already gives an answer: it has the same code, and no filter sets the two apart. */
export function sameAnswer({ paragraphs }: Notebook, { index, text }: Addition): Paragraph | undefined {
  const between = (at: number) => paragraphs.slice(Math.min(at, index), Math.max(at, index));
  return paragraphs.find((each, at) => each.text === text && !between(at).some((other) => filtersIn(other.text)));
}
