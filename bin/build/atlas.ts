import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import countries from "i18n-iso-countries";
import { read } from "vega";

const FOLDER = "engine/notebook/display/plot/generated";

type Point = [longitude: number, latitude: number];
type Country = Readonly<{ id?: string; properties: { name: string } }>;
type Topology = Readonly<{ objects: { countries: { geometries: Country[] } } }>;
type Outline = { type: "Polygon"; coordinates: Point[][] } | { type: "MultiPolygon"; coordinates: Point[][][] };

/** The atlas gives these no number. Databases of addresses file them under these codes. */
const UNNUMBERED: Readonly<Record<string, string>> = { Kosovo: "XK", "N. Cyprus": "CY", Somaliland: "SO" };

/** The atlas draws these as parts of other countries. Antarctica is left off the map, and marked at its lower edge. */
const PLACED_BY_HAND: Readonly<Record<string, Point>> = {
  AQ: [10, -60],
  BQ: [-68.3, 12.2],
  BV: [3.4, -54.4],
  CC: [96.9, -12.2],
  CX: [105.6, -10.5],
  GF: [-53.1, 3.9],
  GP: [-61.6, 16.2],
  MQ: [-61, 14.6],
  RE: [55.5, -21.1],
  SJ: [16, 78.5],
  TK: [-171.8, -9.2],
  YT: [45.2, -12.8],
};

const topology = (scale: string): Topology =>
  JSON.parse(readFileSync(`node_modules/world-atlas/countries-${scale}.json`, "utf8"));

const codeOf = ({ id, properties }: Country) => (id ? countries.numericToAlpha2(id) : UNNUMBERED[properties.name]);

/** The middle of the longest coast or border, since the middle of scattered islands may be far out at sea. */
function middleOf(outline: Outline): Point {
  const rings = outline.type === "Polygon" ? outline.coordinates : outline.coordinates.flat();
  const ring = rings.reduce((a, b) => (b.length > a.length ? b : a));
  const mean = (axis: number) => Number((ring.reduce((sum, point) => sum + point[axis], 0) / ring.length).toFixed(1));
  return [mean(0), mean(1)];
}

function writeModule(name: string, ...lines: string[]): void {
  writeFileSync(`${FOLDER}/${name}.ts`, `// Made by bin/build/atlas.ts.\n${lines.join("\n")}\n`);
}

/** Gives the world's outlines their ISO 3166 alpha-2 codes, and finds a point for each country that has no outline. */
export function writeAtlas(): void {
  const coarse = topology("110m");
  const geometries = coarse.objects.countries.geometries
    .map((country) => ({ ...country, id: codeOf(country), properties: undefined }))
    .filter(({ id }) => id !== "AQ");
  const outlines = { ...coarse, objects: { countries: { type: "GeometryCollection", geometries } } };

  const format = { type: "topojson", feature: "countries" } as const;
  const fine = read(JSON.stringify(topology("10m")), format) as (Country & { geometry: Outline })[];
  const codes = Object.keys(countries.getAlpha2Codes());
  const dots = codes
    .filter((code) => !geometries.some(({ id }) => id === code))
    .map((id) => {
      const country = fine.find((each) => codeOf(each) === id);
      const point = PLACED_BY_HAND[id] ?? (country && middleOf(country.geometry));
      if (!point) throw new Error(`The map has no place for ${id}.`);
      return { id, longitude: point[0], latitude: point[1] };
    });

  mkdirSync(FOLDER, { recursive: true });
  writeModule(
    "country-codes",
    `export const COUNTRY_CODES: string = "${codes.join(" ")}";`,
    `export const DOTTED_CODES: string = "${dots.map(({ id }) => id).join(" ")}";`,
  );
  writeModule("atlas", `export const ATLAS_JSON: string = ${JSON.stringify(JSON.stringify({ outlines, dots }))};`);
}
