import { aggregate, call, columnAt, limit } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Plan, Query } from "../../core/plan/plan";
import { TIME_ZONE } from "../../core/plan/settings";
import { field } from "../../core/plan/types";
import type { Backend, Job } from "../../core/ports/backend";
import { cellsOf, columnsOf, savedType, valueOfCell } from "./cells";
import { chartOf } from "./chart";
import { drawsRows } from "./chart-types";
import { type Chart, type Column, type DataOutput, SAVED_ROWS, type VegaOutput, type View } from "./data-output";
import { emptinessOf, narrowingOf } from "./findings-query";
import { viewOf } from "./options";
import { cannotChart, fits, pivotOf } from "./pivot";
import { COUNT_ROWS, localSource, Runner, type Source, shapeOf, withSource } from "./source";
import { filterCondition, filteredOutput, filteredQuery, usableFilters, withFilters } from "./table-filters";
import { savedPoints, withUnsummable } from "./top-list";
import { withTrend } from "./trend";

export type { ShowOptions } from "./options";

/** The most rows that `z.vega` saves. */
const MOST_VEGA_ROWS = 10_000;

/** Counts the rows, and in the same pass finds out whether columns that begin with nulls hold nothing else. */
async function surveyed({ plan, head, total }: Source, runner: Runner): Promise<{ total: number; columns: Column[] }> {
  const columns = columnsOf(head.schema);
  let empty = columns.map((_, i) => i).filter((i) => head.rows.length > 0 && head.rows.every((row) => row[i] === null));
  if (total === undefined || (total > head.rows.length && empty.length > 0)) {
    const counts = empty.map((i) => call("count", columnAt(i)));
    const [[all, ...filled]] = (await runner.collect(aggregate(plan, [], [COUNT_ROWS, ...counts]))).rows;
    empty = empty.filter((_, i) => filled[i] === 0);
    total = Number(all);
  }
  return { total, columns: columns.map((column, i) => (empty.includes(i) ? { ...column, empty: true } : column)) };
}

/** Adds what only the query can tell about a chart's points. */
async function annotated(chart: Chart, view: View, plan: Plan, runner: Runner): Promise<Chart> {
  if (view.chart === "stats" && view.trend) return withTrend(chart, view.trend, plan, runner);
  const mayBeList = (view.chart === "bar" || view.chart === "map") && !chart.fields[0].step && chart.points.length > 0;
  return mayBeList ? withUnsummable(chart, plan, runner) : chart;
}

async function outputOf(plan: Plan, view: View, runner: Runner): Promise<DataOutput> {
  const { timeZone } = runner;
  const base = {
    kind: "data",
    version: 1,
    timeZone,
    view,
    ...shapeOf(plan, view),
    ...narrowingOf(plan),
    origins: await runner.origins(plan),
  } as const;
  return withSource(plan, runner, async (source) => {
    const { schema, rows } = source.head;
    const table = async () => ({ ...base, ...(await surveyed(source, runner)), rows: cellsOf(schema, rows, timeZone) });
    if (drawsRows(view)) return { ...(await table()), ...(rows.length === 0 && (await emptinessOf(plan, runner))) };
    const { chart, total } = await chartOf(source, view, base, runner, plan);
    // A page of top lists would otherwise save thousands of rows that nobody sees.
    const most = view.top === undefined ? SAVED_ROWS : Math.min(savedPoints(view.top), SAVED_ROWS);
    const kept = total <= most ? await table() : { ...base, total, columns: columnsOf(schema), rows: [] };
    return { ...kept, chart: await annotated(chart, view, plan, runner) };
  });
}

/** `z.show`. A view that the user `chosen` by hand beats the options, for as long as it fits the columns. */
export async function showQuery(
  query: Query,
  options: unknown,
  chosen: View | null,
  backend: Backend,
  job?: Job,
): Promise<DataOutput> {
  const runner = new Runner(backend, query.settings, job);
  const written = viewOf(options, query.plan);
  const columns = columnsOf(await runner.schema(query.plan));
  const filtersFit = chosen?.filters?.every((each) => filterCondition(each, { columns, timeZone: runner.timeZone }));
  const view = chosen && fits(chosen, columns) && filtersFit !== false ? chosen : written;
  // A misspelt column should fail before the query runs, not after.
  pivotOf(view, columns);
  try {
    if (!view.filters) return await outputOf(query.plan, view, runner);
    return await withView(await outputOf(query.plan, { chart: "table" }, runner), query, view, backend, job);
  } catch (error) {
    // Only the values tell that a key no longer holds countries or times. An error would leave no way to choose again.
    if (view === written || !(error instanceof BlimpError && error.code === "INVALID_CHART")) throw error;
    return showQuery(query, options, null, backend, job);
  }
}

export const hasAllRows = (output: DataOutput) => output.rows.length >= output.total;

/** The saved rows, as the engine takes them. */
export function savedSource({ columns, rows }: DataOutput): Source {
  const schema = columns.map(({ name, type }) => field(name, savedType(type)));
  return localSource({ schema, rows: rows.map((row) => schema.map(({ type }, i) => valueOfCell(row[i], type))) });
}

const needsRun = () =>
  new BlimpError({
    code: "OUTPUT_NOT_LIVE",
    message: "This view needs all the rows, and they were not all saved.",
    hint: "Run the paragraph again.",
  });

/** A chart of the rows that pass a view's filters. All else in the output stays of every row, for the way back. */
async function withFilteredChart(whole: DataOutput, query: Query | undefined, backend: Backend, job?: Job) {
  const part = filteredOutput(whole);
  const { chart, total } = await withView(part, query && filteredQuery(query, whole), part.view, backend, job);
  return { ...whole, rows: hasAllRows(whole) ? whole.rows : [], chart, matched: total };
}

/** The same rows, drawn another way. The query runs again only if the output does not hold them all. */
export async function withView(
  { matched: _, ...output }: DataOutput,
  query: Query | undefined,
  wanted: View,
  backend: Backend,
  job?: Job,
): Promise<DataOutput> {
  const view = withFilters(wanted, wanted.chart === "table" ? [] : usableFilters(wanted.filters, output));
  if (view.filters) return withFilteredChart({ ...output, view }, query, backend, job);
  const runner = new Runner(backend, query?.settings ?? { [TIME_ZONE]: output.timeZone }, job);
  pivotOf(view, output.columns);
  if (hasAllRows(output)) {
    const { chart: before, ...table } = output;
    if (drawsRows(view)) return { ...table, view };
    const { chart } = await chartOf(savedSource(output), view, output, runner, query?.plan);
    if (query) return { ...table, view, chart: await annotated(chart, view, query.plan, runner) };
    const sameKey = JSON.stringify(chart.fields[0]) === JSON.stringify(before?.fields[0]);
    return { ...table, view, chart: sameKey && before?.partial ? { ...chart, partial: before.partial } : chart };
  }
  if (!query) throw needsRun();
  const { credits } = output;
  return { ...(await outputOf(query.plan, view, runner)), ...(credits && { credits }) };
}

function plainSpec(spec: unknown): VegaOutput["spec"] {
  try {
    const plain = JSON.parse(JSON.stringify(spec));
    if (typeof plain === "object" && plain !== null && !Array.isArray(plain)) return plain;
  } catch {
    // What cannot be written as JSON gets the same answer as what is not an object.
  }
  throw cannotChart(
    "The first argument of z.vega must be a Vega-Lite specification.",
    'Write z.vega({ mark: "bar", encoding: { … } }, df).',
  );
}

/** `z.vega`. It draws every row or none. */
export async function showVega(spec: unknown, query: Query, backend: Backend, job?: Job): Promise<VegaOutput> {
  const plain = plainSpec(spec);
  const { timeZone, collect, origins } = new Runner(backend, query.settings, job);
  const { schema, rows } = await collect(limit(query.plan, MOST_VEGA_ROWS + 1));
  if (rows.length > MOST_VEGA_ROWS) {
    throw cannotChart(
      `z.vega draws at most ${MOST_VEGA_ROWS.toLocaleString("en-US")} rows, and this DataFrame has more.`,
      "Aggregate, sample or limit it first, or use z.show, which charts any number of rows.",
    );
  }
  const table = {
    columns: columnsOf(schema),
    origins: await origins(query.plan),
    rows: cellsOf(schema, rows, timeZone),
  };
  return { kind: "vega", version: 1, timeZone, spec: plain, ...table };
}
