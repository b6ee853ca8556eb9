// What a repair makes of a sample, before it is applied.

import { column, project, STAR } from "../../core/plan/build";
import { BlimpError, errorData } from "../../core/plan/errors";
import type { Read } from "../../core/plan/plan";
import { timeZoneOf } from "../../core/plan/settings";
import type { Rows } from "../../core/ports/backend";
import { displayText } from "../../core/values/text";
import { amountText } from "../display/format";
import type { Repair } from "./read-calls";
import { type Asking, ask, isFormatError } from "./repair";
import type { Sample } from "./sample";

export const SAMPLE_FILE = "sample.log";
export const sampleText = ({ heading, rejected, read }: Sample) => `${[...heading, ...rejected, ...read].join("\n")}\n`;

export type Trial = Readonly<{
  /** How many of the rejected lines now read, and how many of the others still do. */
  mended: number;
  kept: number;
  /** The columns that it fills, and the first rows. */
  columns: readonly string[];
  rows: readonly Readonly<{ line: number; cells: readonly string[] }>[];
  /** The columns that the lines which read now would no longer fill, once the rejected ones are mended. */
  lost: readonly string[];
  problem?: string;
}>;

export const failedTrial = (problem: string): Trial => ({
  mended: 0,
  kept: 0,
  columns: [],
  rows: [],
  lost: [],
  problem,
});

const PREVIEW_ROWS = 5;

/** A plan's options once the repair is applied. The sample has been decoded already, so they have no encoding. */
export function repairedOptions({ options }: Read, { logFormat, fields }: Repair): Read["options"] {
  const { encoding: _, ...kept } = options;
  const repaired: Record<string, string> = kept;
  if (logFormat !== undefined) repaired.logformat = logFormat;
  if (fields) repaired.fields = JSON.stringify(fields);
  return Object.fromEntries(Object.entries(repaired).filter(([, value]) => value !== "" && value !== "{}"));
}

/** The sample's rows, each with its line number first. */
function readSample(options: Read["options"], asking: Asking): Promise<Rows> {
  const read: Read = { kind: "read", format: "accessLog", paths: [SAMPLE_FILE], options };
  return ask(asking, project(read, [column("_line"), STAR]));
}

/** The columns that have a value in some row after a line. */
const filledAfter = ({ schema, rows }: Rows, line: number) =>
  schema
    .map((field, at) => ({ ...field, at }))
    .filter(({ at }) => at > 0 && rows.some((row) => Number(row[0]) > line && row[at] !== null));

/** The backend must have `sampleText(sample)` as `SAMPLE_FILE`. */
export async function tryRepair(repair: Repair, read: Read, sample: Sample, asking: Asking): Promise<Trial> {
  const options = repairedOptions(read, repair);
  const lastRejected = sample.heading.length + sample.rejected.length;
  try {
    const after = await readSample(options, asking);
    const rows = after.rows.filter(([line]) => Number(line) > sample.heading.length);
    const mended = rows.filter(([line]) => Number(line) <= lastRejected).length;
    const kept = rows.length - mended;
    const before = mended > 0 && kept > 0 ? await readSample(repairedOptions(read, {}), asking) : after;
    const namesIn = (result: Rows) => filledAfter(result, lastRejected).map(({ name }) => name);
    const still = namesIn(after);
    const zone = timeZoneOf(asking.settings);
    const filled = filledAfter(after, sample.heading.length);
    return {
      mended,
      kept,
      columns: filled.map(({ name }) => name),
      rows: rows.slice(0, PREVIEW_ROWS).map((row) => ({
        line: Number(row[0]),
        cells: filled.map(({ name, at, type }) => {
          const value = row[at];
          const isDuration = name === "response_time" && typeof value === "number";
          return isDuration ? amountText(value, "seconds") : displayText(type, zone)(value);
        }),
      })),
      lost: namesIn(before).filter((name) => !still.includes(name)),
    };
  } catch (error) {
    if (!(error instanceof BlimpError && isFormatError(error))) throw error;
    const { code, message, hint = "" } = errorData(error);
    if (code === "INVALID_LOG_FORMAT") return failedTrial(`${message} ${hint}`);
    // The message of a misfit names the sample's file. With a declared format, its hint opens with the reason.
    return failedTrial(
      "logformat" in options
        ? `${hint.split(". ")[0]}.`
        : "A request needs a path and a status, and values that fit their meanings.",
    );
  }
}
