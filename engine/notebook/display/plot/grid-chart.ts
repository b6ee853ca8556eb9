import { isWhole, numberOf } from "../cells";
import { amountText } from "../format";
import { type Palette, rampColor } from "./colors";
import { markText, seriesColor } from "./describe";
import {
  AXIS_HEIGHT,
  amountTicks,
  categoryTicks,
  extentOf,
  horizontalAxis,
  keyTicks,
  marginFor,
  Scale,
  verticalAxis,
} from "./frame";
import {
  type Box,
  boxLayer,
  type Canvas,
  clipped,
  DESCRIBED,
  type Drawing,
  GIVEN_COLOR,
  type Layer,
  labelLayer,
  legend,
  specOf,
  TICK_SIZE,
} from "./layers";
import { type Axis, heatAt, hoursAt, type Model } from "./model";
import { tickLabels } from "./time-labels";

// Charts with a column along each axis: heat maps and scatters.

const PLOT_HEIGHT = 240;
const TOP = 32;
const RAMP_STEPS = 16;
const RAMP_STEP_WIDTH = 5;

/** The ramp's palest colours could be taken for an empty cell, so they are not used. */
export const heatColor = (share: number, palette: Palette) => rampColor(0.16 + 0.84 * share, palette);

/** The scale of colours, on the right, and the `room` that it leaves on its left. */
export function rampLegend(least: string, greatest: string, top: number, canvas: Canvas) {
  const { palette, width, measure } = canvas;
  const end = width - measure(greatest, TICK_SIZE) - 6;
  const start = end - RAMP_STEPS * RAMP_STEP_WIDTH;
  const steps = Array.from({ length: RAMP_STEPS }, (_, i): Box => {
    const x = Math.round(start) + i * RAMP_STEP_WIDTH;
    return { x, x2: x + RAMP_STEP_WIDTH, y: top + 6, y2: top + 14, color: heatColor(i / (RAMP_STEPS - 1), palette) };
  });
  const ends = [
    { x: start - 6, y: top + 10, text: least, color: palette.muted },
    { x: width, y: top + 10, text: greatest, color: palette.muted },
  ];
  const room = start - measure(least, TICK_SIZE) - 16;
  return { layers: [boxLayer(steps, 0), labelLayer(ends, "right", TICK_SIZE)], room };
}

function captionedRamp(caption: string, least: string, greatest: string, canvas: Canvas): Layer[] {
  const { layers, room } = rampLegend(least, greatest, 0, canvas);
  return [...legend([{ label: caption }], { ...canvas, width: room }).layers, ...layers];
}

const amountsOf = (model: Model) =>
  model.keys.slots.flatMap((_, key) =>
    model.series.map((one, series) => ({ key, series, amount: heatAt(model, key, one) })),
  );

function shortLabels({ slots, fields, zone }: Axis): string[] {
  const step = fields[0]?.step;
  if (!step) return slots.map(({ label }) => label);
  return slots.map(({ start }) => {
    const [label, context] = tickLabels([start], step, zone)[0];
    return step.unit === "day" || step.unit === "week" ? label : [context, label].join(" ").trim();
  });
}

export function heatMap(model: Model, canvas: Canvas): Drawing {
  const { palette, width } = canvas;
  const { keys, groups, values } = model;
  const rowHeight = Math.max(7, Math.min(28, Math.floor(360 / groups.slots.length)));
  const names = shortLabels(groups).map((label) => clipped(label, width * 0.35, canvas, TICK_SIZE));
  const left = marginFor(
    names.map((name) => ({ at: 0, label: [name] })),
    canvas,
  );
  const x = new Scale([0, keys.slots.length], [left, width]);
  const amounts = amountsOf(model);
  const isWeek = model.chart.hours !== undefined;
  // A week's colours start from zero, or the noise in flat traffic would look like a rhythm.
  const [least, greatest] = extentOf([...(isWeek ? [0] : []), ...amounts.map(({ amount }) => amount)]);
  const isUncovered = (key: number, series: number) =>
    hoursAt(model, key, model.series[series]) === 0 && model.cellAt(key, model.series[series]) === undefined;
  const gap = Math.min(x.at(1) - x.at(0), rowHeight) > 10 ? 2 : 1;
  const cells = amounts.map(({ key, series, amount }): Box => {
    const y = TOP + model.series[series].group * rowHeight;
    const emptyColor = isUncovered(key, series) ? palette.background : palette.faint;
    const isEmpty = model.cellAt(key, model.series[series]) === undefined || Number.isNaN(amount);
    const color = isEmpty
      ? emptyColor
      : heatColor(greatest > least ? (amount - least) / (greatest - least) : 0.6, palette);
    return {
      x: x.at(key),
      x2: x.at(key + 1) - gap,
      y,
      y2: y + rowHeight - gap,
      color,
      key,
      series,
      description: markText(model, { key, series }),
    };
  });
  const dashes = cells
    .filter(({ key = 0, series = 0 }) => isUncovered(key, series))
    .map(({ x, x2, y, y2 }): Box => {
      const [across, down] = [(x + x2) / 2, Math.floor((y + y2) / 2)];
      return { x: across - 3, x2: across + 3, y: down, y2: down + 1, color: palette.other };
    });
  const every = Math.ceil(14 / rowHeight);
  const labels = names.flatMap((text, i) =>
    i % every ? [] : [{ x: left - 7, y: TOP + (i + 0.5) * rowHeight - 1, text, color: palette.muted }],
  );
  const bottom = TOP + groups.slots.length * rowHeight - gap;
  const [{ title, unit, additive }] = values;
  const caption = isWeek && additive ? `${title} per hour, on average` : title;
  const layers = [
    ...captionedRamp(caption, amountText(least, unit), amountText(greatest, unit), canvas),
    boxLayer(cells, gap),
    boxLayer(dashes, 0),
    labelLayer(labels, "right", TICK_SIZE),
    ...horizontalAxis(keys, categoryTicks(shortLabels(keys), width - left, canvas), x, bottom, canvas),
  ];
  const height = bottom + AXIS_HEIGHT;
  return { spec: specOf(layers, height, canvas), height, marks: cells.length };
}

const extentOfSlots = ({ slots }: Axis) => extentOf(slots.flatMap(({ start, end }) => [start, end]));

/** Both axes of a scatter, and the scales that go with them. */
function scatterFrame(keys: Axis, ticks: ReturnType<typeof amountTicks>, top: number, canvas: Canvas) {
  const left = marginFor(ticks, canvas);
  const [first, last] = extentOfSlots(keys);
  const pad = (last - first) * 0.02 || 1;
  const x = new Scale([first - pad, last + pad], [left, canvas.width]);
  const bottom = top + PLOT_HEIGHT;
  const y = new Scale([ticks[0].at, ticks[ticks.length - 1].at], [bottom, top]);
  const along = keyTicks(keys, [first, last], canvas.width - left, canvas);
  const layers = [...verticalAxis(ticks, y, x, canvas), ...horizontalAxis(keys, along, x, bottom, canvas)];
  return { x, y, layers, height: bottom + AXIS_HEIGHT };
}

/** Counts differ by orders of magnitude, and the lone outlier matters, so colour follows their logarithm. */
export function binnedScatter(model: Model, canvas: Canvas): Drawing {
  const { keys, groups } = model;
  const { x, y, layers, height } = scatterFrame(
    keys,
    amountTicks(extentOfSlots(groups), 5, groups.unit, false),
    TOP,
    canvas,
  );
  const counts = amountsOf(model).filter(({ amount }) => amount > 0);
  const [, greatest] = extentOf(counts.map(({ amount }) => amount));
  const cells = counts.map(({ key, series, amount }): Box => {
    const [across, up] = [keys.slots[key], groups.slots[model.series[series].group]];
    const color = heatColor(Math.log(amount) / Math.log(Math.max(2, greatest)), canvas.palette);
    const box = { x: x.at(across.start), x2: x.at(across.end) - 0.5, y: y.at(up.end) + 0.5, y2: y.at(up.start) };
    return { ...box, color, key, series, description: markText(model, { key, series }) };
  });
  const ramp = captionedRamp(groups.title, "1", `${amountText(greatest, "plain")} rows`, canvas);
  return { spec: specOf([...ramp, ...layers, boxLayer(cells, 1)], height, canvas), height, marks: cells.length };
}

export function scatter(model: Model, canvas: Canvas): Drawing {
  const { keys, groups, chart } = model;
  const [{ title, unit, field }] = model.values;
  const indexes = ({ slots }: Axis) => new Map(slots.map(({ cells }, i) => [JSON.stringify(cells), i]));
  const [keyIndexes, groupIndexes] = [indexes(keys), indexes(groups)];
  const values = chart.points.flatMap((cells, point) => {
    const key = keyIndexes.get(JSON.stringify(cells.slice(0, 1)));
    const series = groupIndexes.get(JSON.stringify(cells.slice(1, -1)));
    if (key === undefined || series === undefined) return [];
    const target = { key, series, point };
    const color = seriesColor(model, series, canvas.palette);
    return [
      {
        ...target,
        at: keys.slots[key].start,
        amount: numberOf(cells.at(-1)),
        color,
        description: markText(model, target),
      },
    ];
  });
  const entries = model.series.map(({ label }, i) => ({ label, color: seriesColor(model, i, canvas.palette) }));
  const key = legend([{ label: title }, ...(groups.fields.length > 0 ? entries : [])], canvas);
  const ticks = amountTicks(extentOf(values.map(({ amount }) => amount)), 5, unit, isWhole(field.type));
  const { x, y, layers, height } = scatterFrame(keys, ticks, key.height + 12, canvas);
  const dots: Layer = {
    data: { values },
    mark: { type: "circle", size: values.length > 300 ? 24 : 52, opacity: 0.7 },
    encoding: { x: x.channel("at"), y: y.channel("amount"), color: GIVEN_COLOR, ...DESCRIBED },
  };
  return { spec: specOf([...key.layers, ...layers, dots], height, canvas), height, marks: values.length };
}
