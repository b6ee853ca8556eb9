import type { Plan } from "../../core/plan/plan";
import { cellsOf, columnsOf, familyOf } from "./cells";
import { ChartQuery, type CountedChart } from "./chart-query";
import { type ChartType, chartTypeOf, USUAL_LIMITS } from "./chart-types";
import type { Cell, Chart, ChartField, PointCell, View } from "./data-output";
import { type Dimension, NO_DIMENSION } from "./dimension";
import { needsCountries, needsTimes, type Pivot, pivotOf, timeOptionOf } from "./pivot";
import type { Runner, Shape, Source } from "./source";
import { chosenBuckets, spansAtLeast, timeAxis } from "./time-axis";
import { HOUR_OF_WEEK } from "./time-grid";
import { hoursCovered, weekAxes } from "./week";

/** Points come key by key, so the groups' order can be told only if the first key has them all. */
function withAllGroups({ chart, total }: CountedChart, key: Dimension, group: Dimension): CountedChart {
  const { points } = chart;
  if (points.length === 0) return { chart, total };
  const first = points[0].slice(0, key.inputs.length);
  const groupOf = (point: PointCell[]) => point.slice(first.length, -1);
  const isFirst = (point: PointCell[]) => JSON.stringify(point.slice(0, first.length)) === JSON.stringify(first);
  const leading = new Map(points.map((point) => [JSON.stringify(groupOf(point)), [...first, ...groupOf(point), null]]));
  for (const point of points.filter(isFirst)) leading.set(JSON.stringify(groupOf(point)), point);
  const place = (point: PointCell[]) => group.place(groupOf(point) as Cell[]);
  const sorted = [...leading.values()].sort((a, b) => place(a) - place(b) || 0);
  return { chart: { ...chart, points: [...sorted, ...points.filter((point) => !isFirst(point))] }, total };
}

/** One row is shown as it is, text and times included. */
function singleRow({ head }: Source, view: View, pivot: Pivot, timeZone: string): CountedChart {
  const columns = columnsOf(head.schema);
  const shown = view.values ? pivot.values.flatMap(({ column }) => column ?? []) : columns.map((_, i) => i);
  const [row] = cellsOf(head.schema, head.rows, timeZone);
  const fields = shown.map((column): ChartField => ({ role: "value", column, type: columns[column].type }));
  return { chart: { fields, points: [shown.map((column) => row[column])], merged: false }, total: 1 };
}

/** A value that is null throughout, such as a time that is not logged, is left out. */
function withBelow(chart: Chart, { fields, points, merged }: Chart): Chart {
  const isKept = fields.map((_, i) => points.some((point) => point[i] !== null));
  if (!isKept.includes(true, 1)) return chart;
  const kept = <T>(list: readonly T[]) => list.filter((_, i) => isKept[i]);
  return { ...chart, below: { fields: kept(fields), points: points.map(kept), merged } };
}

/** A chart with one of the options that only times have. */
async function drawTimes(query: ChartQuery, view: View, pivot: Pivot): Promise<CountedChart> {
  const type = chartTypeOf(view);
  const input = query.input(pivot.keys[0], "key");
  if (familyOf(input.field.type) !== "time") throw needsTimes(view);
  const times = await query.times(input);
  if (view.minSpan !== undefined && !spansAtLeast(times, view.minSpan)) {
    return { chart: { fields: [input.field], points: [], merged: false }, total: await query.total() };
  }
  if (view.bucket === HOUR_OF_WEEK) {
    const { key, group } = weekAxes(times);
    const { chart, total } = await query.points(key, group, pivot.values);
    return { chart: { ...chart, hours: await hoursCovered(times) }, total };
  }
  const key =
    view.bucket === undefined
      ? await timeAxis(times, (type.limits ?? USUAL_LIMITS).times)
      : chosenBuckets(times, view.bucket);
  const { chart, total } = await drawKeyed(query, key, type, pivot);
  if (!pivot.below?.length) return { chart, total };
  return { chart: withBelow(chart, (await query.points(key, NO_DIMENSION, pivot.below)).chart), total };
}

/** A blank or an unknown code is a row that is not on the map. With nothing else but other text, the key is the wrong one. */
function checkCountries({ points }: Chart, name: string): void {
  const texts = points.map(([key]) => key).filter((key) => key !== null && key !== "" && key !== "-");
  if (texts.length === 0 || texts.some((key) => typeof key === "string" && /^[a-z]{2}$/i.test(key))) return;
  throw needsCountries(`"${name}" holds none.`);
}

async function draw(query: ChartQuery, type: ChartType, pivot: Pivot): Promise<CountedChart> {
  if (type.keys === "none") return query.points(NO_DIMENSION, NO_DIMENSION, pivot.values);
  if (type.keys === "exact") return query.scatter();
  const key = await (type.keys === "bins" ? query.bins(pivot.keys[0], "key", 50) : query.axis(pivot.keys, "key", type));
  return drawKeyed(query, key, type, pivot);
}

async function drawKeyed(query: ChartQuery, key: Dimension, type: ChartType, pivot: Pivot): Promise<CountedChart> {
  if (type.groups !== "axis") return query.points(key, await query.series(), pivot.values);
  const group = await query.axis(pivot.groups, "group", type);
  return withAllGroups(await query.points(key, group, pivot.values), key, group);
}

/** Has the engine work out a chart's points, over every row of the source. `written` is the query that gave those rows. */
export async function chartOf(
  source: Source,
  view: View,
  shape: Shape,
  runner: Runner,
  written?: Plan,
): Promise<CountedChart> {
  const pivot = pivotOf(view, columnsOf(source.head.schema));
  const counts = view.values?.some(({ aggregate }) => aggregate === "count");
  const type = chartTypeOf(view);
  if (type.mark === "figures" && source.total === 1 && !counts) return singleRow(source, view, pivot, runner.timeZone);
  const isMap = type.mark === "countries";
  // A map lists its largest countries, whatever the order of the rows.
  const query = new ChartQuery(source, pivot, runner, isMap ? { ...shape, ordered: false } : shape, written);
  const plan: Plan = query.rows.plan;
  try {
    if (plan.kind === "cache") await runner.count(plan);
    if (view.top !== undefined && (type.mark === "bars" || type.mark === "ring"))
      return await query.top(view.top, type);
    const drawn = await (timeOptionOf(view) ? drawTimes(query, view, pivot) : draw(query, type, pivot));
    if (isMap) checkCountries(drawn.chart, source.head.schema[pivot.keys[0]].name);
    return drawn;
  } finally {
    if (plan.kind === "cache") await runner.release(plan);
  }
}
