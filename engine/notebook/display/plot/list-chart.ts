import { numberOf } from "../cells";
import { amountName } from "../column-names";
import { countText, figureText, shareText } from "../format";
import { addsUp, categoryCounts } from "../top-list";
import { tint } from "./colors";
import { markText, seriesColor, slotColor } from "./describe";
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
  specOf,
} from "./layers";
import { sharesOf } from "./list";
import { categoryLabel, columnOf, filledCell, type Model } from "./model";

// A list of one series: a line for each category, with a bar behind its label, and its figures on the right.

const HEADING = 22;
const ROW = 24;
const GAP = 12;
const INDENT = 7;
const STATUS_EDGE = 3;
/** Shares and further values are left to the tooltip where they would leave each key less room than this. */
const LEAST_LABEL_ROOM = 120;
const WIDEST_HEADING = 90;
/** No list is wide enough for more letters than this, so longer labels need not be measured whole. */
const MOST_LETTERS = 400;

type TextColumn = Readonly<{ heading: string; texts: readonly string[]; muted?: boolean }>;

/** Cuts off a URL's scheme, and then the middle, since addresses and paths that begin alike differ at their ends. */
function elided(text: string, room: number, canvas: Canvas): string {
  const { measure } = canvas;
  if (text.length <= MOST_LETTERS && measure(text, LABEL_SIZE) <= room) return text;
  const bare = text.replace(/^https?:\/\/(www\.)?(?=.)/, "");
  if (bare !== text) return elided(bare, room, canvas);
  const letters = [...text];
  const keeping = (count: number) => {
    const tail = Math.floor(count * 0.45);
    return `${letters.slice(0, count - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
  };
  let [fits, tooMany] = [0, Math.min(letters.length, MOST_LETTERS)];
  while (tooMany - fits > 1) {
    const count = (fits + tooMany) >> 1;
    if (measure(keeping(count), LABEL_SIZE) <= room) fits = count;
    else tooMany = count;
  }
  return keeping(fits);
}

const widest = (texts: readonly string[], { measure }: Canvas) =>
  Math.ceil(Math.max(0, ...texts.map((text) => measure(text.slice(0, MOST_LETTERS), LABEL_SIZE))));

/** The first value, its share, and then the further values. */
function figureColumns(model: Model): TextColumn[] {
  const { keys, values, series, output } = model;
  const [first, ...further] = values.map(({ field, title, unit }, value): TextColumn => {
    const texts = keys.slots.map(({ other }, key) =>
      other && !addsUp(field, output) ? "" : figureText(filledCell(model, key, series[value]), field.type, unit),
    );
    return { heading: amountName(title), texts };
  });
  const shares = sharesOf(model)?.map(shareText);
  return [first, ...(shares ? [{ heading: "share", texts: shares, muted: true }] : []), ...further];
}

/** The figures that there is room for, each with its width and the place of its right edge. */
function placedFigures(model: Model, canvas: Canvas) {
  const sized = figureColumns(model).map((column) => {
    const heading = Math.min(widest([column.heading], canvas), WIDEST_HEADING, canvas.width / 4);
    return { ...column, width: Math.max(widest(column.texts, canvas), heading) };
  });
  const roomFor = (columns: typeof sized) => columns.reduce((sum, { width }) => sum + width + GAP, 0);
  const room = () => canvas.width - roomFor(sized);
  const share = sized.findIndex(({ muted }) => muted);
  if (share >= 0 && room() < LEAST_LABEL_ROOM * model.keys.fields.length) sized.splice(share, 1);
  while (sized.length > 1 && room() < LEAST_LABEL_ROOM) sized.pop();
  const figures = sized.map((column, i) => ({ ...column, x: canvas.width - roomFor(sized.slice(i + 1)) }));
  return { figures, labelRoom: Math.max(0, room()) };
}

/** A column for each key. One that needs less than its even part of the room leaves the rest to the others. */
function placedKeys({ keys, output }: Model, room: number, canvas: Canvas) {
  const columns = keys.fields.map((field, i): TextColumn => {
    const texts = keys.slots.map(({ cells, other }) => (other ? "" : categoryLabel([cells[i]], [field], output)));
    return { heading: columnOf(field, output).name, texts, muted: i > 0 };
  });
  const needs = columns.map(({ heading, texts }) => widest([heading, ...texts], canvas) + GAP);
  const widths: number[] = [];
  let left = room - INDENT;
  for (const [done, i] of [...needs.keys()].sort((a, b) => needs[a] - needs[b]).entries()) {
    widths[i] = Math.min(needs[i], left / (needs.length - done));
    left -= widths[i];
  }
  return columns.map((column, i) => ({
    ...column,
    x: widths.slice(0, i).reduce((sum, width) => sum + width, INDENT),
    width: widths[i] - (i < columns.length - 1 ? GAP : 0),
  }));
}

/** "other" has no bar, as it would often flatten all the rest. */
function barsOf(model: Model, room: number, top: number, { palette }: Canvas): Box[] {
  const { keys, series } = model;
  const amounts = keys.slots.map(({ other }, key) => (other ? 0 : numberOf(model.cellAt(key, series[0]))));
  const scale = new Scale(extentOf([0, ...amounts]), [0, room]);
  return amounts.flatMap((amount, key) => {
    if (!amount) return [];
    const x = scale.at(Math.min(0, amount));
    const x2 = Math.max(scale.at(Math.max(0, amount)), x + 2);
    const y = top + HEADING + key * ROW;
    const status = slotColor(keys, key, palette, false);
    const bar = { x, x2, y: y + 1, y2: y + ROW - 1, color: tint(status ?? seriesColor(model, 0, palette), palette) };
    // A rare status has too thin a bar to show a faint colour, so its bar begins with a strong one.
    return status ? [bar, { ...bar, x2: x + STATUS_EDGE, color: status }] : [bar];
  });
}

/** A list that begins `top` pixels down. `isListed` is as in a `Target`. */
export function listLayers(model: Model, canvas: Canvas, top = 0, isListed = false) {
  const { palette, width } = canvas;
  const { slots } = model.keys;
  const { figures, labelRoom } = placedFigures(model, canvas);
  const middleOf = (key: number) => top + HEADING + (key + 0.5) * ROW;
  const labelsOf = (column: (typeof figures)[number], cut: (text: string) => string): Label[] => [
    {
      x: column.x,
      y: top + HEADING / 2 - 1,
      text: clipped(column.heading, column.width, canvas),
      color: palette.muted,
    },
    ...column.texts.flatMap((text, key) => {
      const color = column.muted || slots[key].other ? palette.muted : palette.text;
      return text ? [{ x: column.x, y: middleOf(key), text: cut(text), color }] : [];
    }),
  ];
  const names = placedKeys(model, labelRoom, canvas).flatMap((column) =>
    labelsOf(column, (text) => elided(text, column.width, canvas)),
  );
  const { saved, all } = categoryCounts(model.chart);
  if (all > saved) {
    const text = clipped(`other (${countText(all - saved)} more)`, labelRoom - INDENT, canvas);
    names.push({ x: INDENT, y: middleOf(saved), text, color: palette.muted });
  }
  const rows = slots.map((_, key) => ({ top: middleOf(key) - ROW / 2, bottom: middleOf(key) + ROW / 2 }));
  // The whole row is the mark, since a bar can be a sliver.
  const marks = rows.map(({ top, bottom }, key): Box => {
    const description = markText(model, { key });
    return { x: 0, x2: width, y: top, y2: bottom, color: "transparent", key, series: 0, isListed, description };
  });
  const layers = [
    boxLayer(barsOf(model, labelRoom, top, canvas), 3),
    labelLayer(names, "left"),
    labelLayer(
      figures.flatMap((column) => labelsOf(column, String)),
      "right",
    ),
    boxLayer(marks, 0),
  ];
  return { layers, rows, bottom: top + HEADING + slots.length * ROW };
}

export function listChart(model: Model, canvas: Canvas): Drawing {
  const { layers, rows, bottom: height } = listLayers(model, canvas);
  return { spec: specOf(layers, height, canvas), height, marks: rows.length, rows };
}
