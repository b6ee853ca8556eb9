import type { TopLevelSpec } from "vega-lite";
import { wallClock } from "../../../core/time/wall-clock";
import { familyOf, isShortened, millisecondsOf } from "../cells";
import type { Cell, VegaOutput } from "../data-output";
import { zoneFor } from "../time-grid";
import { type Canvas, FONT } from "./layers";

// A specification from `z.vega` may have come in someone else's notebook. Vega's loader and its expressions are made
// safe where it is embedded; here we take out the parts that reach into the page around the chart.

const SAFE_INPUTS = ["range", "select", "radio", "checkbox", "number", "text", "search"];
const INPUT_SETTINGS = ["input", "name", "min", "max", "step", "options", "labels", "debounce", "placeholder"];
/** Options for the embedder, a global cursor, and styles or links that name an address. */
const DROPPED = ["usermeta", "$schema", "cursor", "href", "events", "__proto__"];

type Json = Record<string, unknown>;

const isRecord = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A binding can put an input with any attributes into any element of the page. */
function safeBinding(binding: unknown): unknown {
  if (typeof binding === "string") return binding;
  if (!isRecord(binding) || !SAFE_INPUTS.includes(String(binding.input))) return undefined;
  return Object.fromEntries(Object.entries(binding).filter(([key]) => INPUT_SETTINGS.includes(key)));
}

/** Times are given on the notebook's clocks as if those were UTC, so Vega must never use the browser's zone. */
function inUtc(part: Json, times: readonly string[]): Json {
  const { timeUnit, field } = part;
  if (typeof timeUnit === "string")
    return { ...part, timeUnit: timeUnit.includes("utc") ? timeUnit : `utc${timeUnit}` };
  if (isRecord(timeUnit)) return { ...part, timeUnit: { ...timeUnit, utc: true } };
  if (part.type !== "temporal" || part.scale === null || !times.includes(String(field))) return part;
  return { ...part, scale: { type: "utc", ...(isRecord(part.scale) ? part.scale : {}) } };
}

function cleaned(part: unknown, times: readonly string[]): unknown {
  if (Array.isArray(part)) return part.map((item) => cleaned(item, times));
  if (!isRecord(part)) return part;
  const entries = Object.entries(part).flatMap(([key, value]) => {
    if (DROPPED.includes(key)) return [];
    // Rows of the specification's own are data, whatever their fields are called.
    const kept =
      key === "bind"
        ? safeBinding(value)
        : key === "data" || key === "datasets"
          ? structuredClone(value)
          : cleaned(value, times);
    return kept === undefined ? [] : [[key, kept]];
  });
  return inUtc(Object.fromEntries(entries), times);
}

function datum(cell: Cell, type: string, timeZone: string): unknown {
  if (isShortened(cell)) return cell.start;
  if (cell === null || familyOf(type) === "text") return cell;
  return familyOf(type) === "number" ? Number(cell) : wallClock(millisecondsOf(cell), zoneFor(type, timeZone));
}

/** The user's specification, with the rows as its data and the notebook's looks as its defaults. */
export function userSpec({ spec, columns, rows, timeZone }: VegaOutput, { width, palette }: Canvas): TopLevelSpec {
  const times = columns.filter(({ type }) => familyOf(type) === "time").map(({ name }) => name);
  const own = cleaned(spec, times) as Json;
  const values = rows.map((row) =>
    Object.fromEntries(columns.map(({ name, type }, i) => [name, datum(row[i] ?? null, type, timeZone)])),
  );
  const single =
    ("mark" in own || "layer" in own) &&
    !["facet", "row", "column"].some((key) => isRecord(own.encoding) && key in own.encoding);
  const size =
    single && typeof own.width !== "number" ? { width, autosize: { type: "fit-x", contains: "padding" } } : {};
  const guide = { labelColor: palette.muted, titleColor: palette.muted, titleFontWeight: 500, labelFontSize: 11 };
  const config = {
    font: FONT,
    view: { stroke: null, continuousHeight: 220 },
    mark: { color: palette.series[0] },
    text: { color: palette.text },
    title: { color: palette.text, subtitleColor: palette.muted },
    axis: { ...guide, gridColor: palette.grid, domainColor: palette.axis, tickColor: palette.axis },
    legend: guide,
    header: guide,
    range: { category: [...palette.series], heatmap: [...palette.ramp], ramp: [...palette.ramp] },
    ...(isRecord(own.config) ? own.config : {}),
  };
  return { ...own, ...size, background: palette.background, config, data: { values } } as TopLevelSpec;
}
