import { familyOf, isOther, millisecondsOf, numberOf, timeCell } from "../cells";
import { chartTypeOf } from "../chart-types";
import { isStatus, type Unit, unitOf } from "../column-names";
import { countryName } from "../countries";
import type { Chart, ChartField, Column, DataOutput, PointCell } from "../data-output";
import type { Finding } from "../findings";
import { amountText, cellText } from "../format";
import { tidy } from "../nice";
import { bucketsOfSize } from "../time-buckets";
import { bucketEnd, bucketsFrom, MOST_BUCKETS, WEEKDAYS, zoneFor } from "../time-grid";
import { bucketLabel } from "./time-labels";

// A chart's saved points, laid out as a grid of keys and series, which is how every kind of chart reads them.

/** All the values of a part of a time, which an axis shows whether or not they have rows. */
const PARTS = { hour: Array.from({ length: 24 }, (_, hour) => [hour]), dayname: WEEKDAYS.map((day) => [day]) };
const PART_TITLES = { hour: "hour", dayname: "weekday" };

/** One value of a key or of a group. On a continuous axis it runs from `start` to `end`, which may be the same. */
export type Slot = Readonly<{ cells: readonly PointCell[]; label: string; start: number; end: number; other: boolean }>;

export type Axis = Readonly<{
  scale: "time" | "number" | "category";
  fields: readonly ChartField[];
  title: string;
  unit: Unit;
  zone: string;
  /** The values are HTTP statuses or their classes. */
  statuses: boolean;
  slots: readonly Slot[];
}>;

export type Value = Readonly<{ field: ChartField; title: string; unit: Unit; additive: boolean }>;

/** One value, for one group. */
export type Series = Readonly<{ group: number; value: number; label: string }>;

export type Model = Readonly<{
  output: DataOutput;
  chart: Chart;
  keys: Axis;
  groups: Axis;
  values: readonly Value[];
  series: readonly Series[];
  /** The lines under the chart, which have the same keys. */
  below?: Model;
  /** On an axis of times, the findings whose stretches are marked. */
  findings?: readonly Finding[];
  /** Undefined where no row fell. */
  cellAt(key: number, series: Series): PointCell | undefined;
}>;

const UNKNOWN_COLUMN: Column = { name: "rows", type: "bigint" };

export const columnOf = (field: ChartField, output: DataOutput) => output.columns[field.column ?? -1] ?? UNKNOWN_COLUMN;

export function measuredValue(field: ChartField, output: DataOutput, merged: boolean): Value {
  const { name } = columnOf(field, output);
  const counts = field.aggregate === "count";
  const named = field.column !== undefined && field.aggregate !== undefined && (merged || counts);
  const additive = counts || field.aggregate === "sum";
  return {
    field,
    title: field.label ?? (named ? `${field.aggregate} of ${name}` : name),
    unit: counts ? "plain" : unitOf(name),
    additive,
  };
}

export function categoryLabel(cells: readonly PointCell[], fields: readonly ChartField[], output: DataOutput): string {
  if (cells.some(isOther)) return "other";
  const country = output.view.chart === "map" && (cells[0] === null ? "(no country)" : countryName(cells[0]));
  if (country) return country;
  const texts = fields.map((field, i) =>
    cellText(cells[i], { ...columnOf(field, output), type: field.type }, output.timeZone),
  );
  return texts.map((text) => text || "(empty)").join(" · ");
}

const identity = (cells: readonly PointCell[]) => JSON.stringify(cells);

const distinct = (rows: readonly PointCell[][]) => [...new Map(rows.map((cells) => [identity(cells), cells])).values()];

/** The start of every bucket on the axis. A damaged chart with too many is drawn without its empty ones. */
function gridOf(times: readonly number[], { step, range }: ChartField, zone: string): readonly number[] | undefined {
  if (!step || times.length === 0) return undefined;
  if (!range) return bucketsFrom(times[0], times[times.length - 1], step, zone, MOST_BUCKETS * 1.1);
  const extent = { first: millisecondsOf(range.from), last: millisecondsOf(range.to) - 1 };
  return extent.first <= extent.last ? bucketsOfSize(extent, step, zone, MOST_BUCKETS)?.edges.slice(0, -1) : undefined;
}

function timeSlots(rows: readonly PointCell[][], field: ChartField, zone: string): Slot[] {
  const { type, step } = field;
  const known = rows
    .map((cells) => ({ cells, start: millisecondsOf(cells[0]) }))
    .filter(({ start }) => !Number.isNaN(start));
  known.sort((a, b) => a.start - b.start);
  const taken = new Set(known.map(({ start }) => start));
  const grid = gridOf([...taken], field, zone);
  const empty = (grid ?? [])
    .filter((start) => !taken.has(start))
    .map((start) => ({ cells: [timeCell(start, type)], start }));
  const labelStep = step ?? (type === "date" ? { unit: "day" as const, count: 1 } : undefined);
  return [...known, ...empty]
    .sort((a, b) => a.start - b.start)
    .map(({ cells, start }) => {
      const end = step ? bucketEnd(start, step, zone) : start;
      return { cells, start, end, label: bucketLabel(start, labelStep, zone), other: false };
    });
}

function numberSlots(rows: readonly PointCell[][], field: ChartField, output: DataOutput): Slot[] {
  const { binWidth } = field;
  const { name, type } = columnOf(field, output);
  const slots = rows.map((cells): Slot => {
    const start = numberOf(cells[0]);
    const end = binWidth ? tidy(start + binWidth) : start;
    const text = (edge: number) =>
      unitOf(name) === "plain" ? cellText(edge, { name, type: "double" }, "UTC") : amountText(edge, unitOf(name));
    const single = !binWidth || (binWidth === 1 && type.endsWith("int"));
    const label = single ? categoryLabel(cells, [field], output) : `${text(start)} to ${text(end)}`;
    return { cells, start, end, label, other: false };
  });
  return slots.filter(({ start }) => !Number.isNaN(start)).sort((a, b) => a.start - b.start);
}

function scaleOf(fields: readonly ChartField[], role: string, output: DataOutput): Axis["scale"] {
  const { keys } = chartTypeOf(output.view);
  const [field] = fields;
  if (fields.length !== 1 || field.categories !== undefined || keys === "categories") return "category";
  if (field.step) return "time";
  if (field.binWidth) return "number";
  const continuous = role === "key" && (keys === "exact" || keys === "scale");
  const family = familyOf(field.type);
  if (!continuous || family === "text") return "category";
  return keys !== "exact" && isStatus(columnOf(field, output).name) ? "category" : family;
}

function axisOf(fields: readonly ChartField[], rows: readonly PointCell[][], role: string, output: DataOutput): Axis {
  const scale = scaleOf(fields, role, output);
  const zone = zoneFor(fields[0]?.type, output.timeZone);
  const part = fields[0]?.part;
  const title = part ? PART_TITLES[part] : fields.map((field) => columnOf(field, output).name).join(" · ");
  const unique = part && rows.length > 0 ? PARTS[part] : distinct(rows);
  const slots =
    scale === "time"
      ? timeSlots(unique, fields[0], zone)
      : scale === "number"
        ? numberSlots(unique, fields[0], output)
        : unique.map((cells, i) => ({
            cells,
            start: i,
            end: i + 1,
            label: categoryLabel(cells, fields, output),
            other: cells.some(isOther),
          }));
  const statuses = fields.length === 1 && (isStatus(title) || slots.some(({ label }) => /^[1-5]xx$/i.test(label)));
  return { scale, fields, title, unit: unitOf(title), zone, statuses, slots };
}

/** Statuses, numbers and times go in their own order, and other series from the largest down. */
function seriesOrder(groups: Axis, size: (slot: Slot) => number): Axis {
  const natural = groups.statuses || groups.fields.every(({ type }) => familyOf(type) !== "text");
  const sizes = new Map(groups.slots.map((slot) => [slot, size(slot)]));
  const order = (a: Slot, b: Slot) =>
    natural ? a.label.localeCompare(b.label, "en", { numeric: true }) : (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0);
  return { ...groups, slots: groups.slots.toSorted((a, b) => Number(a.other) - Number(b.other) || order(a, b)) };
}

export function modelOf(output: DataOutput, chart: Chart): Model {
  const fieldsFor = (role: string) => chart.fields.filter((field) => field.role === role);
  const cellsFor = (point: readonly PointCell[], role: string) => point.filter((_, i) => chart.fields[i].role === role);
  const rows = chart.points.map((point) => ({
    key: cellsFor(point, "key"),
    group: cellsFor(point, "group"),
    values: cellsFor(point, "value"),
  }));
  const keys = axisOf(
    fieldsFor("key"),
    rows.map(({ key }) => key),
    "key",
    output,
  );
  let groups = axisOf(
    fieldsFor("group"),
    rows.map(({ group }) => group),
    "group",
    output,
  );
  const byGroup = new Map(groups.slots.map(({ cells }) => [identity(cells), new Map<string, PointCell[]>()]));
  for (const { key, group, values } of rows) byGroup.get(identity(group))?.set(identity(key), values);
  if (groups.scale === "category" && chartTypeOf(output.view).groups !== "axis") {
    const amounts = ({ cells }: Slot) => [...(byGroup.get(identity(cells))?.values() ?? [])];
    groups = seriesOrder(groups, (slot) => amounts(slot).reduce((sum, [cell]) => sum + (numberOf(cell) || 0), 0));
  }
  const values = fieldsFor("value").map((field) => measuredValue(field, output, chart.merged));
  const series = groups.slots.flatMap((slot, group) =>
    values.map(({ title }, value): Series => {
      // A log with no statuses has one series, which is better named by what it counts than "null".
      const isWhole = groups.slots.length === 1 && slot.cells.every((cell) => cell === null);
      const label = isWhole ? title : values.length > 1 ? `${slot.label} · ${title}` : slot.label;
      return { group, value, label };
    }),
  );
  const keyIds = keys.slots.map(({ cells }) => identity(cells));
  const groupRows = groups.slots.map(({ cells }) => byGroup.get(identity(cells)));
  const cellAt = (key: number, { group, value }: Series) => groupRows[group]?.get(keyIds[key])?.[value];
  const below =
    chart.below && modelOf({ ...output, view: { chart: "line" } }, { ...chart.below, partial: chart.partial });
  return { output, chart, keys, groups, values, series, below, cellAt };
}

/** Where no row fell, a count or a sum is zero; an average is nothing. */
export function filledCell(model: Model, key: number, series: Series): PointCell {
  const cell = model.cellAt(key, series);
  return cell === undefined && model.values[series.value].additive ? 0 : (cell ?? null);
}

/** In the heat map of a week: how many times the source covers a cell's hour. Undefined for any other chart. */
export const hoursAt = ({ chart }: Model, key: number, { group }: Series) => chart.hours?.[group * 24 + key];

/**
 * What a cell of a heat map shows, or NaN if nothing. In a week, a count or a sum is the average of the hours that the
 * source covers. A part of one hour is never scaled up.
 */
export function heatAt(model: Model, key: number, series: Series): number {
  const hours = hoursAt(model, key, series);
  const cell = model.cellAt(key, series);
  if (hours === undefined || (hours === 0 && cell === undefined)) return numberOf(cell);
  const amount = numberOf(filledCell(model, key, series));
  return model.values[series.value].additive ? amount / Math.max(1, hours) : amount;
}

export function isPartial({ chart, keys }: Model, key: number): boolean {
  return Boolean((key === 0 && chart.partial?.first) || (key === keys.slots.length - 1 && chart.partial?.last));
}
