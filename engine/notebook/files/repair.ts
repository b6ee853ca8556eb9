// The queries behind the files panel and the repair of rejected lines.

import {
  aggregate,
  alias,
  call,
  column,
  descending,
  filter,
  limit,
  literal,
  project,
  STAR,
  sort,
} from "../../core/plan/build";
import type { ErrorCode } from "../../core/plan/error-codes";
import { BlimpError, type ErrorData, errorData } from "../../core/plan/errors";
import type { Plan, Read } from "../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import { TIMESTAMP } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { type Backend, collectRows, type Job } from "../../core/ports/backend";
import { displayText } from "../../core/values/text";

/** Where to ask. */
export type Asking = Readonly<{ backend: Backend; settings: Settings; job?: Job }>;

const ask = ({ backend, settings, job }: Asking, plan: Plan) => collectRows(backend, { plan, settings }, job);
const rowsOf = async (asking: Asking, plan: Plan) => (await ask(asking, plan)).rows;
const report = (input: Read, kind: "files" | "rejected"): Plan => ({ kind: "sourceReport", input, report: kind });
const select = (input: Plan, ...names: string[]) => project(input, names.map(column));
const textOrNothing = (value: Value) => (value === null ? undefined : String(value));

/** A file, or a member of an archive. Times are text, in the notebook's zone. */
export type FileAccount = Readonly<{
  file: string;
  bytes?: number;
  format?: string;
  rows: number;
  rejected: number;
  skipped: number;
  first?: string;
  last?: string;
  note?: string;
}>;

/** A table that has been read once answers this from what it counted then. */
export async function fileAccounts(read: Read, asking: Asking): Promise<FileAccount[]> {
  const display = displayText(TIMESTAMP, timeZoneOf(asking.settings));
  const time = (value: Value) => (value === null ? undefined : display(value).replace(/\.\d+$/, ""));
  const rows = await rowsOf(asking, report(read, "files"));
  return rows.map(([file, bytes, format, count, rejected, skipped, first, last, note]) => ({
    file: String(file),
    bytes: bytes === null ? undefined : Number(bytes),
    format: textOrNothing(format),
    rows: Number(count),
    rejected: Number(rejected),
    skipped: Number(skipped),
    first: time(first),
    last: time(last),
    note: textOrNothing(note),
  }));
}

/** A cluster knows no line numbers. */
export type RejectedLine = Readonly<{ file: string; line?: number; text: string }>;
export type RejectedGroup = Readonly<{ reason: string; count: number }>;

function rejectedOf(read: Read, file: string | undefined): Plan {
  const all = report(read, "rejected");
  return file === undefined ? all : filter(all, call("=", column("file"), literal(file)));
}

/** The commonest reason first. */
export async function rejectedGroups(read: Read, file: string | undefined, asking: Asking): Promise<RejectedGroup[]> {
  const counts = aggregate(rejectedOf(read, file), [column("reason")], [alias(call("count", literal(1)), "lines")]);
  const rows = await rowsOf(asking, sort(counts, [descending(column("lines"))]));
  return rows.map(([reason, count]) => ({ reason: String(reason), count: Number(count) }));
}

export async function rejectedLines(
  read: Read,
  { file, reason, most }: Readonly<{ file?: string; reason: string; most: number }>,
  asking: Asking,
): Promise<RejectedLine[]> {
  const lines = filter(rejectedOf(read, file), call("=", column("reason"), literal(reason)));
  const rows = await rowsOf(asking, limit(select(lines, "file", "line", "text"), most));
  return rows.map(([name, line, text]) => ({
    file: String(name),
    line: line === null ? undefined : Number(line),
    text: String(text ?? ""),
  }));
}

/** Lines to try a format on. Those that read now are there too, since a declared format rejects every other shape. */
export type Sample = Readonly<{ rejected: readonly string[]; read: readonly string[] }>;

const SAMPLE_LINES = 100;
const LONGEST_SAMPLE_LINE = 20_000;
const NOTHING_READS: readonly ErrorCode[] = ["NOT_AN_ACCESS_LOG", "INVALID_LOG_FORMAT"];

export const isFormatError = (error: ErrorData | undefined) =>
  error !== undefined && NOTHING_READS.includes(error.code);

export async function sampleOf(read: Read, file: string | undefined, asking: Asking): Promise<Sample> {
  async function firstLines(plan: Plan, name: string) {
    const rows = await rowsOf(asking, limit(select(plan, name), SAMPLE_LINES));
    const lines = rows.map(([text]) => String(text ?? ""));
    return lines.filter((line) => line.trim() !== "" && line[0] !== "#" && line.length < LONGEST_SAMPLE_LINE);
  }
  try {
    return { rejected: await firstLines(rejectedOf(read, file), "text"), read: await firstLines(read, "_raw") };
  } catch (error) {
    if (!(error instanceof BlimpError && isFormatError(error))) throw error;
    const { encoding } = read.options;
    const text: Read = { ...read, format: "text", options: encoding === undefined ? {} : { encoding } };
    return { rejected: await firstLines(text, "value"), read: [] };
  }
}

export const SAMPLE_FILE = "sample.log";
export const sampleText = ({ rejected, read }: Sample) => `${[...rejected, ...read].join("\n")}\n`;

/** What a format makes of a sample. */
export type Trial = Readonly<{
  /** How many of the rejected lines now read, and how many of the others still do. */
  mended: number;
  kept: number;
  /** The columns that it fills, and the first rows. */
  columns: readonly string[];
  rows: readonly Readonly<{ line: number; cells: readonly string[] }>[];
  problem?: string;
}>;

const PREVIEW_ROWS = 5;

/** The backend must have `sampleText(sample)` as `SAMPLE_FILE`. */
export async function tryFormat(logFormat: string, read: Read, sample: Sample, asking: Asking): Promise<Trial> {
  const { encoding: _, ...options } = read.options;
  const trial: Read = {
    kind: "read",
    format: "accessLog",
    paths: [SAMPLE_FILE],
    options: { ...options, logformat: logFormat },
  };
  try {
    const { schema, rows } = await ask(asking, project(trial, [column("_line"), STAR]));
    const zone = timeZoneOf(asking.settings);
    const filled = schema
      .map(({ name, type }, at) => ({ name, at, display: displayText(type, zone) }))
      .filter(({ at }) => at > 0 && rows.some((row) => row[at] !== null));
    const mended = rows.filter(([line]) => Number(line) <= sample.rejected.length).length;
    return {
      mended,
      kept: rows.length - mended,
      columns: filled.map(({ name }) => name),
      rows: rows
        .slice(0, PREVIEW_ROWS)
        .map((row) => ({ line: Number(row[0]), cells: filled.map(({ at, display }) => display(row[at])) })),
    };
  } catch (error) {
    if (!(error instanceof BlimpError && isFormatError(error))) throw error;
    const { code, message, hint = "" } = errorData(error);
    // The message of a misfit names the sample's file. Its hint opens with the reason.
    const problem = code === "INVALID_LOG_FORMAT" ? `${message} ${hint}` : `${hint.split(". ")[0]}.`;
    return { mended: 0, kept: 0, columns: [], rows: [], problem };
  }
}
