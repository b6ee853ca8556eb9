import { numberOf } from "../cells";
import { figureText, shareText } from "../format";
import { markText, slotColor } from "./describe";
import {
  type Box,
  boxLayer,
  type Canvas,
  DESCRIBED,
  type Drawing,
  GIVEN_COLOR,
  LABEL_SIZE,
  type Label,
  type Layer,
  labelLayer,
  specOf,
} from "./layers";
import type { Model } from "./model";
import { wrapped } from "./ranked-chart";

const LINE = 16;
const SHARE_WIDTH = 52;

/** A ring, with a list of its slices beside it, or below it in a narrow panel. */
export function pieChart(model: Model, canvas: Canvas): Drawing {
  const { palette, width, measure } = canvas;
  const [series] = model.series;
  const { field, unit } = model.values[series.value];
  const slices = model.keys.slots.map(({ label }, key) => {
    const cell = model.cellAt(key, series);
    const color = slotColor(model.keys, key, palette) ?? palette.series[key % palette.series.length];
    const amount = Math.max(0, numberOf(cell) || 0);
    return {
      key,
      series: 0,
      label,
      color,
      amount,
      figure: figureText(cell, field.type, unit),
      description: markText(model, { key }),
    };
  });
  const total = slices.reduce((sum, { amount }) => sum + amount, 0);
  const widest = (texts: string[]) => Math.max(...texts.map((text) => measure(text, LABEL_SIZE)));
  const figureWidth = widest(slices.map(({ figure }) => figure)) + SHARE_WIDTH + 12;
  const wanted = 16 + widest(slices.map(({ label }) => label)) + 12 + figureWidth;
  const radius = width < 480 ? 70 : 95;
  const ring = radius * 2 + 24;
  const beside = width - ring >= Math.min(wanted, 280);
  const listWidth = Math.min(Math.ceil(wanted), beside ? width - ring : width);
  const margin = (width - listWidth - (beside ? ring : 0)) / 2;
  const [left, right] = [margin + (beside ? ring : 0), width - margin];

  const lines = slices.map(({ label }) => wrapped(label, listWidth - 16 - figureWidth, canvas));
  const listHeight = lines.reduce((sum, { length }) => sum + length * LINE + 6, 0);
  const height = beside ? Math.max(ring - 8, listHeight) : ring + listHeight;
  const [swatches, names, figures]: [Box[], Label[], Label[]] = [[], [], []];
  let y = (beside ? (height - listHeight) / 2 : ring) + 11;
  for (const { key, color, amount, figure } of slices) {
    swatches.push({ x: left, x2: left + 10, y: y - 5, y2: y + 5, color, key });
    names.push(...lines[key].map((text, i) => ({ x: left + 16, y: y + i * LINE, text, color: palette.text, key })));
    figures.push({ x: right - SHARE_WIDTH, y, text: figure, color: palette.text, key });
    figures.push({ x: right, y, text: amount > 0 ? shareText(amount / total) : "–", color: palette.muted, key });
    y += lines[key].length * LINE + 6;
  }
  const centre = beside ? { x: margin + radius, y: height / 2 } : { x: width / 2, y: radius + 8 };
  const arcs: Layer = {
    data: { values: slices },
    mark: { type: "arc", ...centre, radius, innerRadius: radius * 0.62, stroke: palette.background, strokeWidth: 1 },
    encoding: {
      theta: { field: "amount", type: "quantitative", stack: true },
      order: { field: "key", type: "quantitative" },
      color: GIVEN_COLOR,
      ...DESCRIBED,
    },
  };
  const layers = [arcs, boxLayer(swatches), labelLayer(names, "left"), labelLayer(figures, "right")];
  return { spec: specOf(layers, height, canvas), height, marks: slices.length };
}
