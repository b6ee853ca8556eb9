import { isWhole } from "../cells";
import { isLabel, type Unit } from "../column-names";
import { tickText } from "../format";
import { niceTicks } from "../nice";
import { type Box, boxLayer, type Canvas, clipped, type Label, type Layer, labelLayer, TICK_SIZE } from "./layers";
import type { Axis } from "./model";
import { type Tick, timeTicks } from "./time-labels";

// Axes are drawn here and not by Vega, whose time scales know only UTC and the browser's zone.

export const AXIS_HEIGHT = 36;
const TICK_LINE = 13;

/** A linear map from data to pixels. */
export class Scale {
  constructor(
    readonly domain: readonly [number, number],
    readonly range: readonly [number, number],
  ) {}

  at(value: number): number {
    const { domain, range } = this;
    return range[0] + ((value - domain[0]) / (domain[1] - domain[0] || 1)) * (range[1] - range[0]);
  }

  /** The same map, as a channel of a Vega-Lite layer. */
  channel(field: string) {
    const scale = { domain: [...this.domain], range: [...this.range], nice: false, zero: false, padding: 0 };
    return { field, type: "quantitative", scale, axis: null, stack: null } as const;
  }
}

export function extentOf(numbers: readonly number[]): [number, number] {
  const finite = numbers.filter(Number.isFinite);
  return finite.length > 0
    ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))]
    : [0, 1];
}

export function amountTicks([least, greatest]: [number, number], count: number, unit: Unit, whole: boolean): Tick[] {
  const ticks = niceTicks(least, greatest, count, whole);
  const largest = Math.max(...ticks.map(Math.abs));
  return ticks.map((at) => ({ at, label: [tickText(at, unit, largest)] }));
}

/** The room that the labels of a vertical axis need. */
export const marginFor = (ticks: readonly Tick[], { measure }: Canvas) =>
  Math.ceil(Math.max(0, ...ticks.map(({ label }) => measure(label[0], TICK_SIZE)))) + 8;

export function verticalAxis(ticks: readonly Tick[], y: Scale, x: Scale, { palette }: Canvas): Layer[] {
  const [left, right] = x.range;
  const lines = ticks.map(({ at }): Box => {
    const top = Math.round(y.at(at));
    return { x: left, x2: right, y: top, y2: top + 1, color: at === 0 ? palette.axis : palette.grid };
  });
  const labels = ticks.map(({ at, label }) => ({ x: left - 7, y: y.at(at), text: label[0], color: palette.muted }));
  return [boxLayer(lines, 0), labelLayer(labels, "right", TICK_SIZE)];
}

/** Every so many categories, as there is room for. */
export function categoryTicks(labels: readonly string[], room: number, canvas: Canvas): Tick[] {
  const widest = Math.min(120, Math.max(0, ...labels.map((label) => canvas.measure(label, TICK_SIZE)))) + 8;
  const every = Math.max(1, Math.ceil((widest * labels.length) / room));
  const space = (room / labels.length) * every - 6;
  return labels.flatMap((label, i) =>
    i % every ? [] : [{ at: i + 0.5, label: [clipped(label, space, canvas, TICK_SIZE)] }],
  );
}

/** Ticks for the keys from `first` to `last`, across `room` pixels. */
export function keyTicks(axis: Axis, [first, last]: readonly [number, number], room: number, canvas: Canvas): Tick[] {
  if (axis.scale === "category")
    return categoryTicks(
      axis.slots.map(({ label }) => label),
      room,
      canvas,
    );
  const [{ type, step }] = axis.fields;
  const most = Math.max(2, Math.floor(room / 64));
  if (axis.scale === "time") {
    return timeTicks(first, last, step ?? (type === "date" ? { unit: "day", count: 1 } : undefined), axis.zone, most);
  }
  const ticks = amountTicks([first, last], most, axis.unit, isWhole(type)).filter(
    ({ at }) => at >= first && at <= last,
  );
  return isLabel(axis.title) ? ticks.map(({ at }) => ({ at, label: [String(at)] })) : ticks;
}

/** Labels below `top`. Times name themselves; anything else gets its column's name. */
export function horizontalAxis(axis: Axis, ticks: readonly Tick[], x: Scale, top: number, canvas: Canvas): Layer[] {
  const { palette, measure, width } = canvas;
  const labels = ticks.flatMap(({ at, label }) =>
    label.map((text, line): Label => {
      const half = measure(text, TICK_SIZE) / 2;
      return {
        x: Math.max(half, Math.min(x.at(at), width - half)),
        y: top + 14 + line * TICK_LINE,
        text,
        color: palette.muted,
      };
    }),
  );
  const middle = (x.range[0] + x.range[1]) / 2;
  if (axis.scale !== "time") {
    const text = clipped(axis.title, width, canvas, TICK_SIZE);
    labels.push({ x: middle, y: top + 16 + TICK_LINE, text, color: palette.muted });
  }
  const marks = ticks.map(({ at }): Box => {
    const left = Math.floor(x.at(at));
    return { x: left, x2: left + 1, y: top + 1, y2: top + 5, color: palette.axis };
  });
  return [boxLayer(marks, 0), labelLayer(labels, "center", TICK_SIZE)];
}
