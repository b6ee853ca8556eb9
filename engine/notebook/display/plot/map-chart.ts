import { numberOf } from "../cells";
import { countryCode } from "../countries";
import { amountText } from "../format";
import { markText } from "./describe";
import { extentOf } from "./frame";
import { DOTTED_CODES } from "./generated/country-codes";
import { heatColor, rampLegend } from "./grid-chart";
import { type Canvas, DESCRIBED, type Drawing, GIVEN_COLOR, type Layer, specOf } from "./layers";
import { LISTED_BESIDE_MAP, listedModel } from "./list";
import { listLayers } from "./list-chart";
import type { Model } from "./model";

// The world with each country coloured by its value, and a list of the largest. `atlas.ts` adds the countries' shapes.

const LIST_WIDTH = 270;
const WIDEST_MAP = 720;
const GAP = 24;
const LEGEND_HEIGHT = 24;

/** With less width than this, the list goes under the map. */
const LEAST_WIDTH_BESIDE = 620;

/** The Equal Earth projection at a scale of 1: its width, and its reach from the equator up to 84°N and down to 62°S. */
const WORLD = { width: 5.46, north: 1.32, south: 1.13 };

/** Amounts that differ by more than this factor get a logarithmic scale, or all but the largest would look alike. */
const WIDEST_LINEAR_RATIO = 20;

/** How far along the ramp of colours an amount lies, from 0 to 1. */
function shading(amounts: readonly number[]) {
  const [least, greatest] = extentOf(amounts);
  const [leastPositive] = extentOf(amounts.filter((amount) => amount > 0));
  const isLogarithmic = least >= 0 && leastPositive > 0 && greatest > leastPositive * WIDEST_LINEAR_RATIO;
  const scaled = (amount: number) => (isLogarithmic ? Math.log(Math.max(amount, leastPositive)) : amount);
  const shareOf = (amount: number) =>
    greatest > least ? (scaled(amount) - scaled(least)) / (scaled(greatest) - scaled(least)) : 0.6;
  return { least, greatest, isLogarithmic, shareOf };
}

/** The map, from `left` to the canvas's right edge, and its legend below it. */
function worldLayers(model: Model, left: number, canvas: Canvas): { layers: Layer[]; height: number } {
  const { palette } = canvas;
  const [series] = model.series;
  const placed = model.keys.slots
    .map(({ cells }, key) => ({ code: countryCode(cells[0]), key, amount: numberOf(model.cellAt(key, series)) }))
    .filter(({ code, amount }) => code !== undefined && Number.isFinite(amount));
  const { least, greatest, isLogarithmic, shareOf } = shading(placed.map(({ amount }) => amount));
  // Of "de" and "DE" the lookup keeps the last, which should be the larger.
  const values = placed.toReversed().map(({ code, key, amount }) => {
    const color = heatColor(shareOf(amount), palette);
    return { code, key, series: 0, color, description: markText(model, { key }) };
  });

  const scale = Math.min(canvas.width - left, WIDEST_MAP) / WORLD.width;
  const middle = (left + canvas.width) / 2;
  const bottom = Math.ceil(scale * (WORLD.north + WORLD.south));
  // The turn keeps Russia in one piece.
  const projection = { type: "equalEarth", scale, rotate: [-11, 0, 0], translate: [middle, scale * WORLD.north] };
  const outlines = { name: "outlines", format: { type: "topojson", feature: "countries" } };
  const edge = { stroke: palette.background, strokeWidth: 0.5 };
  // Vega would give a layer with no marks to screen readers as a picture without a name.
  const colored = (isDotted: boolean, layer: (transform: object[]) => object) => {
    const own = values.filter(({ code = "" }) => DOTTED_CODES.includes(code) === isDotted);
    const from = { data: { values: own }, key: "code", fields: ["key", "series", "color", "description"] };
    return own.length > 0 ? [layer([{ lookup: "id", from }, { filter: "isValid(datum.key)" }])] : [];
  };
  const encoding = { color: GIVEN_COLOR, ...DESCRIBED };
  const layers = [
    { data: outlines, mark: { type: "geoshape", fill: palette.grid, aria: false, ...edge } },
    ...colored(false, (transform) => ({ data: outlines, transform, mark: { type: "geoshape", ...edge }, encoding })),
    ...colored(true, (transform) => ({
      data: { name: "dots" },
      transform,
      mark: { type: "circle", size: Math.max(20, scale / 2.5), opacity: 1, ...edge, strokeWidth: 1 },
      encoding: { longitude: { field: "longitude" }, latitude: { field: "latitude" }, ...encoding },
    })),
  ].map((layer) => ({ ...layer, projection }) as Layer);
  if (placed.length < 2) return { layers, height: bottom };

  const [{ unit }] = model.values;
  const from = `${isLogarithmic ? "log scale, " : ""}${amountText(least, unit)}`;
  const legend = rampLegend(from, amountText(greatest, unit), bottom + 4, canvas).layers;
  return { layers: [...layers, ...legend], height: bottom + LEGEND_HEIGHT };
}

export function mapChart(model: Model, canvas: Canvas): Drawing {
  const isBeside = canvas.width >= LEAST_WIDTH_BESIDE;
  const width = isBeside ? LIST_WIDTH : canvas.width;
  const world = worldLayers(model, isBeside ? width + GAP : 0, canvas);
  const list = listLayers(listedModel(model), { ...canvas, width }, isBeside ? 0 : world.height, true);
  const rows = model.keys.slots.map((_, key) => ({ ...list.rows[Math.min(key, LISTED_BESIDE_MAP)], width }));
  const height = Math.max(world.height, list.bottom);
  return { spec: specOf([...world.layers, ...list.layers], height, canvas), height, marks: rows.length, rows };
}
