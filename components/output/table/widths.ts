import { familyOf } from "@/engine/notebook/display/cells";
import type { Cell, DataOutput } from "@/engine/notebook/display/data-output";
import { cellText } from "@/engine/notebook/display/format";

export const NARROWEST = 56;
const FONT_SIZE = 13;
const CELL_PADDING = 22;
/** The sort arrow and the column's menu. */
const HEADER_EXTRAS = 44;
const SAMPLED_ROWS = 60;
/** Text may be squeezed to this to save scrolling sideways… */
const SQUEEZED = 150;
/** …and where that cannot be saved, it gets up to this. */
const ROOMY = 340;
/** A raw line is what the reader came for. */
const ROOMY_RAW = 760;

type Measure = (text: string, size: number) => number;

/** The width at which each column shows its name, and its values in `sample`, whole. */
export function naturalWidths(
  { columns, rows, timeZone }: DataOutput,
  measure: Measure,
  sample: readonly (readonly Cell[])[] = [...rows.slice(0, SAMPLED_ROWS), ...rows.slice(-5)],
): number[] {
  return columns.map((column, i) => {
    // Figures in a table are all as wide as a zero.
    const texts = sample.map((row) => cellText(row[i], column, timeZone).slice(0, 200).replace(/\d/g, "0"));
    const longest = texts.sort((a, b) => b.length - a.length).slice(0, 4);
    const widths = longest.map((text) => measure(text, FONT_SIZE) * 1.04 + CELL_PADDING);
    return Math.ceil(Math.max(NARROWEST, measure(column.name, 12) * 1.04 + HEADER_EXTRAS, ...widths));
  });
}

/** Narrows the widest columns of text, as little as will make the table fit in `room`. */
export function fittedWidths(
  { columns }: DataOutput,
  natural: readonly number[],
  shown: readonly number[],
  room: number,
): number[] {
  const capped = (cap: number) =>
    natural.map((width, i) => (familyOf(columns[i].type) === "text" ? Math.min(width, cap) : width));
  const fits = (cap: number) => capped(cap).reduce((sum, width, i) => sum + (shown.includes(i) ? width : 0), 0) <= room;
  if (!fits(SQUEEZED)) {
    const roomy = capped(ROOMY).map((width, i) =>
      columns[i].name === "_raw" ? Math.min(natural[i], ROOMY_RAW) : width,
    );
    // No column is wider than the room, so that a value which cannot be seen whole ends in an ellipsis.
    return room > 0 ? roomy.map((width) => Math.min(width, Math.max(room, NARROWEST))) : roomy;
  }
  let [low, high] = [SQUEEZED, room + 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return capped(low);
}
