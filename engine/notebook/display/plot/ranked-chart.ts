import { numberOf } from "../cells";
import { figureText } from "../format";
import { markText, seriesColor } from "./describe";
import { extentOf, Scale } from "./frame";
import {
  type Box,
  boxLayer,
  type Canvas,
  clipped,
  type Drawing,
  LABEL_SIZE,
  type Label,
  labelLayer,
  legend,
  specOf,
} from "./layers";
import { filledCell, type Model } from "./model";
import { byUnit, isStacked, type Span, spansOf } from "./series-chart";

// Horizontal bars of several series, each with its whole label and its figure.

const LINE = 16;
const GAP = 10;
/** Labels sit beside their bars if they take no more than this share of the width, and above them otherwise. */
const LABEL_SHARE = 0.42;
/** In less width than this, a figure goes beside its bar, and leaves the line above to the label. */
const CRAMPED = 170;
/** Only a label longer than this many lines is cut; its tooltip has it all. */
const MOST_LINES = 6;
/** Beyond this many times the largest bar, "other" would flatten the rest, so it keeps only its figure. */
const LARGEST_OTHER = 2;

/** Breaks after a space or a mark of punctuation where it can, as paths have no spaces. */
export function wrapped(text: string, room: number, canvas: Canvas): string[] {
  const lines: string[] = [];
  let rest = [...text];
  while (lines.length < MOST_LINES - 1 && rest.length > 1 && canvas.measure(rest.join(""), LABEL_SIZE) > room) {
    let fits = 1;
    while (canvas.measure(rest.slice(0, fits + 1).join(""), LABEL_SIZE) <= room) fits++;
    const natural = rest.slice(0, fits).findLastIndex((letter) => " /?&,;.:-".includes(letter)) + 1;
    const end = natural > fits * 0.6 ? natural : fits;
    lines.push(rest.slice(0, end).join(""));
    rest = rest.slice(end);
  }
  return [...lines, clipped(rest.join(""), room, canvas)];
}

/** One line of bars: a series, or a stack of them. */
type Lane = Readonly<{ spans: Span[]; figure: string; extent: [number, number]; barless: boolean }>;

function figureOf(model: Model, spans: readonly Span[]): string {
  const cells = spans.map(({ key, series }) => filledCell(model, key, model.series[series]));
  const { field, unit } = model.values[model.series[spans[0].series].value];
  const total = cells.length === 1 ? cells[0] : cells.reduce<number>((sum, cell) => sum + (numberOf(cell) || 0), 0);
  return figureText(total, field.type, unit);
}

/** The lanes of each key. Each unit has its own scale. */
function lanesOf(model: Model): Lane[][] {
  const { slots } = model.keys;
  const lanes = slots.map((): Lane[] => []);
  for (const members of byUnit(model).values()) {
    const all = spansOf(model, members);
    const extentFor = (spans: readonly Span[]) => extentOf([0, ...spans.map(({ high }) => high ?? 0)]);
    const [least, greatest] = extentFor(all.filter(({ key }) => !slots[key].other));
    const [, whole] = extentFor(all);
    const dwarfs = whole > greatest * LARGEST_OTHER;
    const extent: [number, number] = dwarfs ? [least, greatest] : extentFor(all);
    slots.forEach(({ other }, key) => {
      const own = all.slice(key * members.length, (key + 1) * members.length);
      for (const spans of isStacked(model) ? [own] : own.map((span) => [span])) {
        lanes[key].push({ spans, figure: figureOf(model, spans), extent, barless: other && dwarfs });
      }
    });
  }
  return lanes;
}

export function rankedChart(model: Model, canvas: Canvas): Drawing {
  const { palette, width, measure } = canvas;
  const { keys, series } = model;
  const lanes = lanesOf(model);
  const widest = (texts: string[]) => Math.ceil(Math.max(...texts.map((text) => measure(text, LABEL_SIZE))));
  const labelWidth = widest(keys.slots.map(({ label }) => label));
  const figureWidth = widest(lanes.flat().map(({ figure }) => figure));
  const beside = labelWidth <= width * LABEL_SHARE && labelWidth + figureWidth + 4 * GAP <= width;
  const thin = !beside && lanes[0].length === 1 && width >= CRAMPED;
  const range: [number, number] = [
    beside ? labelWidth + GAP : 0,
    thin ? width : Math.max(0, width - figureWidth - GAP),
  ];

  const key = legend(
    series.map(({ label }, i) => ({ label, color: seriesColor(model, i, palette) })),
    canvas,
  );
  const [names, figures, bars, rows]: [Label[], Label[], Box[], Box[]] = [[], [], [], []];
  let y = key.height + 4;
  keys.slots.forEach(({ label, other }, index) => {
    const top = y;
    const color = other ? palette.muted : palette.text;
    const lines = beside ? [label] : wrapped(label, thin ? width - figureWidth - GAP : width, canvas);
    y += 4;
    names.push(...lines.map((text, i) => ({ x: 0, y: y + LINE / 2 + i * LINE, text, color, key: index })));
    if (!beside) y += lines.length * LINE;
    for (const { spans, figure, extent, barless } of lanes[index]) {
      const x = new Scale(extent, range);
      const [from, to] = thin ? [y + 2, y + 7] : [y + 1, y + LINE - 1];
      figures.push({ x: width, y: (thin ? top + 4 : y) + LINE / 2, text: figure, color, key: index });
      for (const span of spans) {
        if (span.high === null || (span.high === span.low && spans.length > 1)) continue;
        const [start, end] = barless
          ? [0, 0]
          : [x.at(Math.min(span.low, span.high)), x.at(Math.max(span.low, span.high))];
        const x2 = barless || span.high === span.low ? end : Math.max(end, start + 1.5);
        bars.push({
          x: start,
          x2,
          y: from,
          y2: to,
          color: seriesColor(model, span.series, palette),
          key: index,
          series: span.series,
          description: markText(model, span),
        });
      }
      y += thin ? 7 : LINE;
    }
    y += 4;
    // The whole row answers to the pointer, since a bar can be a sliver.
    rows.push({ x: 0, x2: width, y: top, y2: y, color: palette.background, key: index });
  });
  const layers = [
    boxLayer(rows, 0),
    ...key.layers,
    boxLayer(bars),
    labelLayer(names, "left"),
    labelLayer(figures, "right"),
  ];
  return { spec: specOf(layers, y, canvas), height: y, marks: bars.length };
}
