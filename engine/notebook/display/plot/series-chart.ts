import { isWhole, numberOf } from "../cells";
import { chartTypeOf } from "../chart-types";
import type { Unit } from "../column-names";
import { isCalendarStep } from "../time-grid";
import { markText, seriesColor, slotColor } from "./describe";
import { findingLayers, findingMarks } from "./finding-marks";
import { AXIS_HEIGHT, amountTicks, extentOf, horizontalAxis, keyTicks, marginFor, Scale, verticalAxis } from "./frame";
import {
  type Box,
  boxLayer,
  type Canvas,
  DESCRIBED,
  type Drawing,
  GIVEN_COLOR,
  type Layer,
  legend,
  specOf,
} from "./layers";
import { filledCell, isPartial, type Model } from "./model";

// Upright bars, lines and areas. Values of different units cannot share an axis, so each unit gets a pane.

const PANE_HEIGHT = 190;
const SHORT_PANE_HEIGHT = 110;
/** A chart with lines below it is kept short enough for all of it to be seen at once. */
const TOP_PANE_HEIGHT = 124;
const LOW_PANE_HEIGHT = 44;
const WIDEST_BAR = 56;
/** Up to this many keys, a line shows a dot at each. */
const MOST_DOTS = 40;

/** One value of one series, from `low` to `high`, which is null for a gap. */
export type Span = Readonly<{ key: number; series: number; low: number; high: number | null }>;

export function isStacked({ output, groups, values }: Pick<Model, "output" | "groups" | "values">): boolean {
  if (!chartTypeOf(output.view).stacks) return false;
  return output.view.stacked ?? (groups.fields.length > 0 && values.length === 1 && values[0].additive);
}

/** The series of each unit, by index. */
export function byUnit({ series, values }: Model): Map<Unit, number[]> {
  const units = new Map<Unit, number[]>();
  series.forEach(({ value }, i) => {
    units.set(values[value].unit, [...(units.get(values[value].unit) ?? []), i]);
  });
  return units;
}

export function spansOf(model: Model, members: readonly number[]): Span[] {
  const stacked = isStacked(model);
  return model.keys.slots.flatMap((_, key) => {
    let [above, below] = [0, 0];
    return members.map((series): Span => {
      const amount = numberOf(filledCell(model, key, model.series[series]));
      const low = !stacked ? 0 : amount < 0 ? below : above;
      if (Number.isNaN(amount)) return { key, series, low, high: null };
      if (amount < 0) below += amount;
      else above += amount;
      return { key, series, low, high: low + amount };
    });
  });
}

/** Where each key is drawn, and the stretch that belongs to it. A day's bar sits over its label, an hour's after it. */
function placesOf({ keys }: Model, bars: boolean): { at: number; from: number; to: number }[] {
  const { scale, slots, fields } = keys;
  const step = fields[0]?.step;
  const spans = scale === "category" || fields[0].binWidth || (bars && step && !isCalendarStep(step));
  return slots.map(({ start, end }, i) => {
    if (spans) return { at: (start + end) / 2, from: start, to: end };
    const length = end - start || 1;
    const before = i > 0 ? start - slots[i - 1].start : length;
    const after = i + 1 < slots.length ? slots[i + 1].start - start : length;
    return { at: start, from: start - before / 2, to: start + after / 2 };
  });
}

type Pane = Readonly<{
  model: Model;
  canvas: Canvas;
  members: number[];
  spans: Span[];
  x: Scale;
  y: Scale;
  isBelow: boolean;
}>;
type Places = ReturnType<typeof placesOf>;

function barLayers({ model, canvas, members, spans, x, y }: Pane, places: Places): Layer[] {
  const lanes = isStacked(model) ? 1 : members.length;
  const touching = chartTypeOf(model.output.view).mark === "touching bars";
  const values = spans
    .filter(({ high, low }) => high !== null && (high !== low || lanes === members.length))
    .map((span) => {
      const { from, to } = places[span.key];
      const room = x.at(to) - x.at(from);
      const width = room < 3 ? room : touching ? room - 1 : Math.min(room * 0.78, WIDEST_BAR * lanes);
      const left = x.at(from) + (room - width) / 2 + (lanes > 1 ? (members.indexOf(span.series) * width) / lanes : 0);
      const keyColor = model.series.length === 1 ? slotColor(model.keys, span.key, canvas.palette, false) : undefined;
      return {
        ...span,
        left,
        right: left + width / lanes,
        color: keyColor ?? seriesColor(model, span.series, canvas.palette),
        opacity: isPartial(model, span.key) ? 0.45 : 1,
        description: markText(model, span),
      };
    });
  const encoding = {
    x: { field: "left", type: "quantitative", scale: null },
    x2: { field: "right" },
    y: y.channel("high"),
    y2: { field: "low" },
    color: GIVEN_COLOR,
    opacity: { field: "opacity", type: "quantitative", scale: null },
    ...DESCRIBED,
  } as const;
  return [{ data: { values }, mark: { type: "rect" }, encoding }];
}

function lineLayers({ model, canvas, members, spans, x, y, isBelow }: Pane, places: Places): Layer[] {
  const stacked = isStacked(model);
  const filled = chartTypeOf(model.output.view).mark === "area";
  const drawn = members.map((member) => {
    const color = seriesColor(model, member, canvas.palette);
    return {
      color,
      values: spans.filter(({ series }) => series === member).map((s) => ({ ...s, at: places[s.key].at })),
    };
  });
  const position = { x: x.channel("at"), y: y.channel("high") };
  const areas = drawn.map(({ color, values }): Layer => {
    const mark = {
      type: "area",
      color,
      opacity: stacked ? 0.88 : 0.18,
      aria: false,
      invalid: "break-paths-show-domains",
    } as const;
    return { data: { values }, mark, encoding: { ...position, y2: { field: "low" } } };
  });
  const lines = drawn.map(({ color, values }): Layer => {
    const strokeWidth = isBelow || places.length > 300 ? 1.25 : 2;
    const mark = {
      type: "line",
      color,
      strokeWidth,
      strokeJoin: "round",
      aria: false,
      invalid: "break-paths-show-domains",
    } as const;
    return { data: { values }, mark, encoding: position };
  });
  // Every value has a dot to point at, but it shows only where there are few, or where a value has no line to it.
  const dots = drawn.flatMap(({ color, values }) =>
    values.flatMap((span, i) => {
      if (span.high === null) return [];
      const alone = (values[i - 1]?.high ?? null) === null && (values[i + 1]?.high ?? null) === null;
      const opacity = alone || (places.length <= MOST_DOTS && !filled) ? 1 : 0;
      const dot: Omit<Span, "series"> & Record<string, unknown> = {
        ...span,
        color,
        opacity,
        description: markText(model, span),
      };
      // A line below stands for all the rows at its key, and not for a series of the chart above.
      if (isBelow) return opacity ? [{ ...dot, series: undefined }] : [];
      return [dot];
    }),
  );
  const opacity = { field: "opacity", type: "quantitative", scale: null } as const;
  const encoding = { ...position, color: GIVEN_COLOR, opacity, ...DESCRIBED };
  const shades = places.flatMap(({ from, to }, key): Box[] => {
    const [left, right] = [Math.max(x.at(from), x.range[0]), Math.min(x.at(to), x.range[1])];
    return isPartial(model, key) && !isBelow
      ? [{ x: left, x2: right, y: y.range[1], y2: y.range[0], color: canvas.palette.grid }]
      : [];
  });
  return [
    boxLayer(shades, 0),
    ...(filled ? areas : []),
    // On a stack, the line of a series at zero would paint over the one below it.
    ...(stacked ? [] : lines),
    { data: { values: dots }, mark: { type: "circle", size: isBelow ? 10 : 30 }, encoding },
  ];
}

function legendFor(model: Model, members: readonly number[], canvas: Canvas, top: number) {
  const grouped = model.groups.fields.length > 0 && model.series[0].label !== model.values[0].title;
  const caption = grouped && model.values.length === 1 ? [{ label: model.values[0].title }] : [];
  const entries = members.map((i) => ({
    label: model.series[i].label,
    color: grouped || model.series.length > 1 ? seriesColor(model, i, canvas.palette) : undefined,
  }));
  return legend([...caption, ...entries], canvas, top);
}

function panesOf(model: Model, height: number) {
  return [...byUnit(model)].map(([unit, members]) => {
    const spans = spansOf(model, members);
    const whole = members.every((i) => isWhole(model.values[model.series[i].value].field.type));
    const extent = extentOf([0, ...spans.map(({ high }) => high ?? 0)]);
    return { model, members, spans, height, ticks: amountTicks(extent, Math.ceil(height / 40), unit, whole) };
  });
}

export function seriesChart(model: Model, canvas: Canvas): Drawing {
  const { mark } = chartTypeOf(model.output.view);
  const bars = mark === "bars" || mark === "touching bars";
  const ownHeight = byUnit(model).size > 1 ? SHORT_PANE_HEIGHT : model.below ? TOP_PANE_HEIGHT : PANE_HEIGHT;
  const panes = [...panesOf(model, ownHeight), ...(model.below ? panesOf(model.below, LOW_PANE_HEIGHT) : [])];
  const places = placesOf(model, bars);
  const [first, last] = [places[0], places[places.length - 1]];
  const domain =
    bars || places.length === 1 || model.keys.scale === "category" ? [first.from, last.to] : [first.at, last.at];
  const left = Math.max(...panes.map(({ ticks }) => marginFor(ticks, canvas)));
  const x = new Scale([domain[0], domain[1]], [left + (bars ? 0 : 4), canvas.width - (bars ? 0 : 4)]);

  const findings = findingMarks(model, x, canvas);

  const layers: Layer[] = [];
  let [top, bottom] = [0, -12];
  for (const { height, ticks, ...pane } of panes) {
    const isBelow = pane.model !== model;
    const gap = isBelow ? 8 : 12;
    const key = legendFor(pane.model, pane.members, canvas, bottom + gap);
    const paneTop = bottom + gap + key.height + (top ? gap : Math.max(gap, findings.height + 2));
    bottom = paneTop + height;
    top ||= paneTop;
    const y = new Scale([ticks[0].at, ticks[ticks.length - 1].at], [bottom, paneTop]);
    const marks = (bars && !isBelow ? barLayers : lineLayers)({ ...pane, canvas, x, y, isBelow }, places);
    layers.push(...key.layers, ...verticalAxis(ticks, y, x, canvas), ...marks);
  }
  layers.unshift(...findingLayers(findings.marks, top, bottom, canvas));
  const { slots, fields } = model.keys;
  const lastTick = fields[0]?.binWidth ? slots[slots.length - 1].end : slots[slots.length - 1].start;
  const ticks = keyTicks(
    model.keys,
    [Math.max(slots[0].start, domain[0]), Math.min(lastTick, domain[1])],
    canvas.width - left,
    canvas,
  );
  layers.push(...horizontalAxis(model.keys, ticks, x, bottom, canvas));
  const height = bottom + AXIS_HEIGHT;
  const keys = places.map(({ from, to }) => ({
    left: Math.max(left, x.at(from)),
    right: Math.min(canvas.width, x.at(to)),
  }));
  const marks = places.length * model.series.length;
  return { spec: specOf(layers, height, canvas), height, marks, track: { top, bottom, keys } };
}
