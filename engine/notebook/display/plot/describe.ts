import { instantAt } from "../../../core/time/wall-clock";
import { familyOf, isOther, isShortened, millisecondsOf, numberOf, timeCell } from "../cells";
import { chartTypeOf } from "../chart-types";
import { isLabel } from "../column-names";
import { all, any, type Condition, is, not, type Operator } from "../conditions";
import { countryCode } from "../countries";
import type { Cell, ChartField, DataOutput, PointCell } from "../data-output";
import { amountText, cellText, countText, exactText, figureText, shareText } from "../format";
import { DAY, MOST_BUCKETS, stepName } from "../time-grid";
import { addsUp } from "../top-list";
import type { Selection } from "../trace";
import { type Palette, statusColor } from "./colors";
import { findingsAt } from "./finding-marks";
import type { Target } from "./layers";
import { isList, listedModel, sharesOf } from "./list";
import { type Axis, filledCell, heatAt, hoursAt, isPartial, type Model, type Series, type Slot } from "./model";
import { rangeLabel } from "./time-labels";

// What a chart and its marks mean: in words, in colours, and as conditions on the rows.

export function slotColor(axis: Axis, index: number, palette: Palette, shaded = true): string | undefined {
  const { other, label } = axis.slots[index];
  if (other) return palette.other;
  return axis.statuses ? (statusColor(label, palette, shaded) ?? palette.other) : undefined;
}

export function seriesColor(model: Model, index: number, palette: Palette): string {
  const { group, label } = model.series[index];
  const byGroup =
    model.values.length === 1 && label !== model.values[0].title ? slotColor(model.groups, group, palette) : undefined;
  const byName = /^[1-5]xx\b/i.test(label) ? statusColor(label.slice(0, 3), palette, false) : undefined;
  return byGroup ?? byName ?? palette.series[index % palette.series.length];
}

const hasList = (model: Model) => isList(model) || model.output.view.chart === "map";

function cellOf(model: Model, { key, point }: Target, series: Series): PointCell {
  return point === undefined ? filledCell(model, key, series) : (model.chart.points[point].at(-1) ?? null);
}

/** "12.5 an hour (25 in 2 hours)". */
function weekAmount(model: Model, key: number, series: Series, hours: number): string {
  const { field, unit, additive } = model.values[series.value];
  if (hours === 0 && model.cellAt(key, series) === undefined) return "not covered by the log";
  const total = exactText(filledCell(model, key, series), field.type, unit);
  if (!additive || hours <= 1) return hours < 1 ? `${total} (in part of the hour)` : total;
  return `${amountText(heatAt(model, key, series), unit)} on average (${total} in ${amountText(hours, "plain")} hours)`;
}

function amountOf(model: Model, target: Target, series: Series): string {
  const { field, unit } = model.values[series.value];
  const hours = hoursAt(model, target.key, series);
  if (hours !== undefined) return weekAmount(model, target.key, series, hours);
  if (model.keys.slots[target.key].other && hasList(model) && !addsUp(field, model.output)) return "no total";
  return exactText(cellOf(model, target, series), field.type, unit);
}

/** One mark in words: "Mon 2015-05-18, 2xx: 2,650". */
export function markText(model: Model, target: Target): string {
  if (target.isListed) return markText(listedModel(model), { key: target.key });
  const series = model.series[target.series ?? 0];
  return `${model.keys.slots[target.key].label}, ${series.label}: ${amountOf(model, target, series)}`;
}

export type TooltipLine = Readonly<{ label: string; text: string; color?: string; current?: boolean }>;
export type Tooltip = Readonly<{ title: string; lines: readonly TooltipLine[]; note?: string }>;

const sum = (numbers: readonly number[]) => numbers.reduce((a, b) => a + (b || 0), 0);

function totalLines(model: Model, { key }: Target): TooltipLine[] {
  if (hasList(model)) {
    const shares = sharesOf(model);
    return shares ? [{ label: "share", text: shareText(shares[key]) }] : [];
  }
  const [{ field, unit, additive }, ...more] = model.values;
  if (!additive || more.length > 0) return [];
  const totalAt = (at: number) => sum(model.series.map((series) => numberOf(model.cellAt(at, series))));
  const total = totalAt(key);
  if (chartTypeOf(model.output.view).tooltip === "share") {
    return [
      { label: "share", text: shareText(total / sum(model.keys.slots.map((_, at) => Math.max(0, totalAt(at))))) },
    ];
  }
  const exact = Math.abs(total) <= Number.MAX_SAFE_INTEGER;
  return model.series.length > 1 && exact ? [{ label: "total", text: exactText(total, field.type, unit) }] : [];
}

/** Rates and percentiles are rounded, since their last digits say nothing. */
function linesBelow({ below }: Model, { key }: Target, palette: Palette): TooltipLine[] {
  if (!below) return [];
  return below.series.map((series, i) => {
    const { field, unit } = below.values[series.value];
    const text = figureText(filledCell(below, key, series), field.type, unit);
    return { label: series.label, text, color: seriesColor(below, i, palette) };
  });
}

export function tooltipOf(model: Model, target: Target, palette: Palette): Tooltip {
  if (target.isListed) return tooltipOf(listedModel(model), { key: target.key }, palette);
  const title = model.keys.slots[target.key].label;
  const note = isPartial(model, target.key) ? "Partial: the source covers only some of it." : undefined;
  if (chartTypeOf(model.output.view).tooltip === "mark") {
    const series = model.series[target.series ?? 0];
    const named = (axis: Axis, index: number) => ({ label: axis.title, text: axis.slots[index].label });
    const group = model.groups.fields.length > 0 ? [named(model.groups, series.group)] : [];
    const value = { label: model.values[series.value].title, text: amountOf(model, target, series), current: true };
    return { title: "", lines: [named(model.keys, target.key), ...group, value], note };
  }
  const several = model.series.length > 1 && !isList(model);
  const lines = model.series.map((series, i) => ({
    label: series.label,
    text: amountOf(model, target, series),
    color: several ? seriesColor(model, i, palette) : undefined,
    current: !several || i === target.series,
  }));
  const findings = findingsAt(model, target.key).map(({ number, label }) => ({
    label: `finding ${number}`,
    text: label,
    color: palette.finding,
  }));
  const further = [...totalLines(model, target), ...linesBelow(model, target, palette), ...findings];
  return { title, lines: [...lines, ...further], note };
}

function compare({ column = 0, type, pattern, part }: ChartField, operator: Operator, cell: PointCell): Condition {
  const value: Cell = isOther(cell) ? null : cell;
  return { kind: "compare", column, operator, value, ...(isShortened(cell) ? {} : { type, pattern, part }) };
}

function rangeCondition(axis: Axis, first: Slot, last: Slot): Condition {
  const [field] = axis.fields;
  const end = axis.scale === "time" ? timeCell(last.end, field.type) : last.end;
  const below = last.end > last.start ? compare(field, "<", end) : compare(field, "<=", last.cells[0]);
  return all([compare(field, ">=", first.cells[0]), below]);
}

function strayEnds(field: ChartField, { from, to }: NonNullable<ChartField["strays"]>): Condition[] {
  const time = field.part ? { ...field, type: "timestamp", part: undefined } : field;
  return [compare(time, "<", from), compare(time, ">=", to)];
}

/** The rows whose times are on the chart, if it has set others aside. */
function withoutStrays(field: ChartField): Condition[] {
  const { strays } = field;
  return strays ? [not(any(strayEnds(field, strays)))] : [];
}

/** The rows that a chart has set aside for their stray times, if any. */
export function pickStrays({ chart }: Model): (Picked & { count: number }) | undefined {
  const field = chart.fields.find(({ strays }) => strays);
  if (!field?.strays) return undefined;
  return { label: "Stray times", count: field.strays.count, where: any(strayEnds(field, field.strays)) };
}

function slotCondition(axis: Axis, slot: Slot): Condition {
  if (axis.scale !== "category") return rangeCondition(axis, slot, slot);
  if (slot.other) return not(any(axis.slots.filter(({ other }) => !other).map((shown) => slotCondition(axis, shown))));
  return all(axis.fields.flatMap((field, i) => [compare(field, "=", slot.cells[i]), ...withoutStrays(field)]));
}

/** Rows that the reader picked in a chart or a table. */
export type Picked = Selection &
  Readonly<{
    label: string;
    /** In a table, the part of `where` for the one cell that was picked. */
    cell?: Condition;
    /** The client whose card is asked for. */
    client?: string;
    /** For a stretch of time: its name, the column that holds it, and its instants in milliseconds, `to` left out.
     * `isZoom` if it is the whole of the range that the chart is zoomed to. */
    range?: Readonly<{ label: string; column: number; from: number; to: number; isZoom?: true }>;
  }>;

function timeRange({ keys, output }: Model, first: Slot, last: Slot): Picked["range"] {
  if (keys.scale !== "time") return undefined;
  const instant = (time: number) => (keys.fields[0].type === "date" ? instantAt(time, output.timeZone) : time);
  const label = first === last ? first.label : rangeLabel(first.start, last.end, keys.fields[0].step, keys.zone);
  // A point that is no bucket lasts for its second, or for its day.
  const length = keys.fields[0].type === "date" ? DAY : 1000;
  const end = last.end > last.start ? last.end : Math.floor(last.start / length) * length + length;
  return { label, column: keys.fields[0].column ?? 0, from: instant(first.start), to: instant(end) };
}

/** The rows behind one mark, or without a series behind all the marks at a key. */
export function pickMark(model: Model, target: Target): Picked {
  if (target.isListed) return pickMark(listedModel(model), { key: target.key });
  const { keys, groups, values } = model;
  const slot = keys.slots[target.key];
  const series = model.series.length === 1 || isList(model) ? model.series[0] : model.series[target.series ?? -1];
  const group = series && groups.fields.length > 0 ? groups.slots[series.group] : undefined;
  const field = values.length === 1 ? values[0].field : values[series?.value]?.field;
  const conditions = [slotCondition(keys, slot), ...(group ? [slotCondition(groups, group)] : [])];
  if (field && target.point !== undefined) conditions.push(compare(field, "=", cellOf(model, target, series)));
  if (field?.aggregate === "count" && field.column !== undefined) {
    conditions.push(not({ kind: "compare", column: field.column, operator: "=", value: null }));
  }
  const label = [slot.label, ...(group ? [group.label] : [])].join(", ");
  const empty = series && target.point === undefined && (model.cellAt(target.key, series) ?? null) === null;
  return { label, where: all(conditions), value: field?.column, empty, range: timeRange(model, slot, slot) };
}

/** The rows behind a brushed stretch of keys, both ends included. */
export function pickRange(model: Model, from: number, to: number): Picked {
  const { keys, values } = model;
  const [first, last] = [keys.slots[Math.min(from, to)], keys.slots[Math.max(from, to)]];
  const label =
    keys.scale === "time"
      ? rangeLabel(first.start, last.end, keys.fields[0].step, keys.zone)
      : `${first.label} … ${last.label}`;
  const value = values.length === 1 ? values[0].field.column : undefined;
  return { label, where: rangeCondition(keys, first, last), value, range: timeRange(model, first, last) };
}

/** All the rows of a timeline that is zoomed to a range. A chart of fixed buckets leaves that to the timeline. */
export function pickZoom({ keys, output }: Model): Picked | undefined {
  const [field] = keys.fields;
  if (!field?.range || output.view.bucket !== "auto" || keys.slots.length === 0) return undefined;
  const [from, to] = [field.range.from, field.range.to].map(millisecondsOf);
  const label = rangeLabel(from, to, { unit: "minute", count: 1 }, keys.zone);
  const where = all([compare(field, ">=", field.range.from), compare(field, "<", field.range.to)]);
  return { label, where, range: { label, column: field.column ?? 0, from, to, isZoom: true } };
}

/** The rows behind one row of a table, which is known by all its cells. It is named by those that are not amounts. */
export function pickRow({ columns, timeZone }: DataOutput, cells: readonly Cell[], column: number): Picked {
  const names = columns.flatMap((one, i) =>
    familyOf(one.type) === "number" && !isLabel(one.name) && i > 0 ? [] : [cellText(cells[i], one, timeZone)],
  );
  return {
    label: names.join(", "),
    where: all(cells.map((cell, i) => is(i, cell))),
    cell: is(column, cells[column]),
    value: column,
  };
}

function foldNote({ fields, slots, title }: Axis): string[] {
  const count = fields[0]?.categories;
  if (count === undefined) return [];
  return [
    `Top ${slots.filter(({ other }) => !other).length} of ${countText(count)} ${title} values; the rest are “other”`,
  ];
}

const MOST_NAMED_OFF_MAP = 4;

/** Keys that are no country's code have no place on a map, and may be too small for its list. */
function offMapNote(model: Model): string[] {
  const { output, keys, series } = model;
  if (output.view.chart !== "map") return [];
  const off = keys.slots.flatMap(({ cells, label, other }, key) =>
    other || countryCode(cells[0]) ? [] : [`${label} ${amountOf(model, { key }, series[0])}`],
  );
  if (off.length === 0) return [];
  const more = off.length > MOST_NAMED_OFF_MAP ? ` and ${countText(off.length - MOST_NAMED_OFF_MAP)} more` : "";
  return [`Not on the map: ${off.slice(0, MOST_NAMED_OFF_MAP).join("; ")}${more}`];
}

/** What a reader must know to read the chart rightly. */
export function notesOf(model: Model): string[] {
  const { output, chart, keys, groups } = model;
  // A list says in its last row what it has gathered.
  const notes = [...(isList(model) ? [] : foldNote(keys)), ...foldNote(groups), ...offMapNote(model)];
  const step = keys.fields[0]?.step;
  const timed = [keys, groups].some(
    ({ scale, fields }) => scale === "time" || fields.some((f) => f.type === "timestamp" || f.part),
  );
  if (timed) notes.unshift(step ? `Per ${stepName(step)}, ${output.timeZone}` : `Times in ${output.timeZone}`);
  const { first, last } = chart.partial ?? {};
  const bucket = step?.count === 1 ? step.unit : "bucket";
  const tooFine = keys.fields[0]?.tooFine;
  if (tooFine) notes.push(`One bucket per ${stepName(tooFine)} would be more than ${countText(MOST_BUCKETS)} buckets`);
  if (chart.hours?.includes(0)) notes.push("A dash marks an hour that the log in view does not cover");
  if ((first || last) && keys.slots.length === 1) notes.push(`This ${bucket} is partial`);
  else if (first || last)
    notes.push(
      first && last ? `First and last ${bucket}s are partial` : `${first ? "First" : "Last"} ${bucket} is partial`,
    );
  if (chartTypeOf(output.view).keys === "exact" && groups.scale === "number")
    notes.push(`${countText(output.total)} rows, binned`);
  if (chart.unplaced) {
    notes.push(
      `${countText(chart.unplaced)} ${chart.unplaced === 1 ? "row has" : "rows have"} no value to place on the axis`,
    );
  }
  return notes;
}
