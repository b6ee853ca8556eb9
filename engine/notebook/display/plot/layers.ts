import type { TopLevelSpec } from "vega-lite";
import type { Palette } from "./colors";

// The pieces from which charts are put together. Users' names and values appear only as data, under field names of
// our own, so a dot or a quote in them means nothing to Vega.

export type Layer = Extract<TopLevelSpec, { layer: unknown }>["layer"][number];

export const FONT = '"Inter Variable", Inter, system-ui, sans-serif';
export const LABEL_SIZE = 12;
export const TICK_SIZE = 11;

/** The room and the looks that a chart is given. `measure` is the width of a text, in pixels. */
export type Canvas = Readonly<{ width: number; palette: Palette; measure(text: string, size: number): number }>;

/**
 * What a mark stands for: indexes of a key and of a series, or in a scatter the index of a `point`.
 * In the list beside a map, the keys are those of `listedModel`.
 */
export type Target = Readonly<{ key: number; series?: number; point?: number; isListed?: boolean }>;

/** Where the keys lie across a chart, in pixels, so that the page can follow the pointer and brush a range. */
export type Track = Readonly<{
  top: number;
  bottom: number;
  keys: readonly Readonly<{ left: number; right: number }>[];
}>;

/** `rows` is where the keys of a list lie down it, in pixels, with a `width` if the list has less than all of it. */
export type Drawing = Readonly<{
  spec: TopLevelSpec;
  height: number;
  marks: number;
  track?: Track;
  rows?: readonly Readonly<{ top: number; bottom: number; width?: number }>[];
}>;

export const pixels = (field: string) => ({ field, type: "quantitative", scale: null }) as const;
export const GIVEN_COLOR = { field: "color", type: "nominal", scale: null } as const;

/** Marks that stand for data are read out by screen readers. */
export const DESCRIBED = { description: { field: "description" } } as const;

export type Label = Readonly<{ x: number; y: number; text: string; color: string }> & Partial<Target>;

export function labelLayer(values: readonly Label[], align: "left" | "right" | "center", fontSize = LABEL_SIZE): Layer {
  return {
    data: { values: [...values] },
    mark: { type: "text", align, baseline: "middle", fontSize, aria: false },
    encoding: { x: pixels("x"), y: pixels("y"), text: { field: "text" }, color: GIVEN_COLOR },
  };
}

export type Box = Readonly<{ x: number; y: number; x2: number; y2: number; color: string; description?: string }> &
  Partial<Target>;

export function boxLayer(values: readonly Box[], cornerRadius = 2): Layer {
  const described = values.some(({ description }) => description !== undefined);
  return {
    data: { values: [...values] },
    mark: { type: "rect", cornerRadius, aria: described },
    encoding: {
      x: pixels("x"),
      y: pixels("y"),
      x2: { field: "x2" },
      y2: { field: "y2" },
      color: GIVEN_COLOR,
      ...(described && DESCRIBED),
    },
  };
}

export function clipped(text: string, room: number, { measure }: Canvas, size = LABEL_SIZE): string {
  if (measure(text, size) <= room) return text;
  const letters = [...text.slice(0, 400)];
  while (letters.length > 1 && measure(`${letters.join("")}…`, size) > room) letters.pop();
  return `${letters.join("")}…`;
}

const LEGEND_LINE = 20;

export type LegendEntry = Readonly<{ label: string; color?: string }>;

/** A legend along the top, wrapped to the width. An entry without a colour is a caption. */
export function legend(entries: readonly LegendEntry[], canvas: Canvas, top = 0): { layers: Layer[]; height: number } {
  const [labels, swatches]: [Label[], Box[]] = [[], []];
  let [x, y] = [0, top + LEGEND_LINE / 2];
  for (const { label, color } of entries) {
    const indent = color ? 15 : 0;
    const text = clipped(label, canvas.width - indent, canvas);
    const width = indent + canvas.measure(text, LABEL_SIZE);
    if (x > 0 && x + width > canvas.width) [x, y] = [0, y + LEGEND_LINE];
    if (color) swatches.push({ x, x2: x + 10, y: y - 5, y2: y + 5, color });
    labels.push({ x: x + indent, y, text, color: canvas.palette.muted });
    x += width + 14;
  }
  const height = entries.length > 0 ? y + LEGEND_LINE / 2 - top : 0;
  return { layers: [boxLayer(swatches), labelLayer(labels, "left")], height };
}

/** Layers are placed in pixels from the top left corner, and each has its own scales. */
export function specOf(layer: Layer[], height: number, { width, palette }: Canvas): TopLevelSpec {
  return {
    width,
    height,
    padding: 0,
    autosize: { type: "none" },
    background: palette.background,
    layer,
    resolve: { scale: { x: "independent", y: "independent" } },
    config: { font: FONT, view: { stroke: null } },
  };
}
