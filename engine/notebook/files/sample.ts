// The lines of a log that a repair is worked out from, and tried on.

import { call, column, filter, limit, literal } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Plan, Read } from "../../core/plan/plan";
import { isBinary, notLines } from "../../core/values/not-lines";
import { type Asking, holds, isFormatError, rejectedOf, rowsOf, select } from "./repair";

export type Sample = Readonly<{
  /** The lines without which the others cannot be read: W3C's directives, or an export's header. */
  heading: readonly string[];
  rejected: readonly string[];
  /** Those that read now are there too, since a declared format rejects every other shape. */
  read: readonly string[];
}>;

/** `files` are those that the read gets. With a `reason` the lines to mend are the rejected ones, and else the rows. */
export type Subject = Readonly<{ read: Read; files: readonly string[]; file?: string; reason?: string }>;

/** A cluster knows no line numbers, and gives 0. */
type Line = Readonly<{ file: string; number: number; text: string }>;

export const SAMPLE_LINES = 100;
const LONGEST_SAMPLE_LINE = 20_000;
const MOST_FILES_TRIED = 20;

const isEqual = (name: string, value: string | number) => call("=", column(name), literal(value));
const isUsable = ({ text }: Line) => text.trim() !== "" && text.length < LONGEST_SAMPLE_LINE && !isBinary(text);
const textsOf = (lines: readonly Line[]) => lines.filter(isUsable).map(({ text }) => text);

async function firstLines(plan: Plan, names: readonly string[], asking: Asking): Promise<Line[]> {
  const rows = await rowsOf(asking, limit(select(plan, ...names), SAMPLE_LINES));
  return rows.map(([file, number, text]) => ({ file: String(file), number: Number(number), text: String(text ?? "") }));
}

/** The read is narrowed as well as filtered, so that the files before this one are not scanned. */
function onlyFile(read: Read, files: readonly string[], file: string): Plan {
  const paths = files.filter((path) => holds(path, file));
  const narrowed = paths.length > 0 ? { ...read, paths } : read;
  return paths.includes(file) ? narrowed : filter(narrowed, isEqual("_file", file));
}

/** Reads the same files in another way. Of their options only the encoding still holds. */
function readAs(read: Read, format: string, options: Read["options"] = {}): Read {
  const { encoding } = read.options;
  return { ...read, format, options: encoding === undefined ? options : { ...options, encoding } };
}

/** The start of a file as plain text. That of an archive is the start of its first member. */
async function headOf({ read, files }: Subject, file: string | undefined, asking: Asking): Promise<Line[]> {
  const text = readAs(read, "text");
  const plan = file === undefined ? text : onlyFile(text, files, file);
  const lines = await firstLines(plan, ["_file", "_line", "value"], asking);
  return lines.filter((line) => line.file === lines[0].file);
}

/** The rejected lines, but for those of pictures and the like. */
async function rejectedToMend({ read, file, reason }: Subject, asking: Asking): Promise<Line[]> {
  if (reason === undefined) return [];
  const names = ["file", "line", "text"];
  const all = rejectedOf(read, file);
  const starts = await firstLines(filter(all, isEqual("line", 1)), names, asking);
  let wanted = filter(all, isEqual("reason", reason));
  for (const start of starts.filter(({ text }) => notLines(text))) {
    wanted = filter(wanted, call("not", isEqual("file", start.file)));
  }
  return firstLines(wanted, names, asking);
}

/** The lines that come before the log names other fields than its heading does. */
function underHeading(lines: readonly Line[], head: readonly Line[], heading: readonly Line[]): Line[] {
  const isOther = (line: Line) => !heading.some(({ text }) => text === line.text);
  const change = head.find((line) => line.text.startsWith("#Fields:") && isOther(line));
  return lines.filter(({ file, number }) => file !== change?.file || number < change.number);
}

async function sampleOfLog(subject: Subject, asking: Asking): Promise<Sample> {
  const { read, files, file, reason } = subject;
  const rejected = await rejectedToMend(subject, asking);
  const source = file === undefined || reason !== undefined ? read : onlyFile(read, files, file);
  const rows = await firstLines(source, ["_file", "_line", "_raw"], asking);
  const head = rows.length > 0 ? await headOf(subject, rows[0].file, asking) : [];
  const isRejected = (line: Line) => rejected.some(({ text }) => text === line.text);
  // The bracket that opens a JSON array is left out, since each of its records comes on a line of its own.
  const heading = head.filter((line) => line.number < rows[0].number && !isRejected(line) && line.text.trim() !== "[");
  return { heading: textsOf(heading), rejected: textsOf(rejected), read: textsOf(underHeading(rows, head, heading)) };
}

/** A format that any line fits. Unlike plain text, it gives a record of several lines as one. */
const ANY_LINE = "$line";

/** No line reads, so all are rejected. They come from the first file that has any. */
async function sampleOfUnread(subject: Subject, asking: Asking): Promise<Sample> {
  const { files, file } = subject;
  const read = readAs(subject.read, "accessLog", { logformat: ANY_LINE });
  const tried = file !== undefined || files.length === 0 ? [file] : files.slice(0, MOST_FILES_TRIED);
  for (const each of tried) {
    const first = (await headOf(subject, each, asking)).find(({ text }) => text.trim() !== "");
    if (!first || notLines(first.text)) continue;
    const sample = await sampleOfLog({ read, files, file: first.file }, asking);
    return { heading: sample.heading, rejected: sample.read, read: [] };
  }
  return { heading: [], rejected: [], read: [] };
}

/** Undefined if there are no lines to mend, as in a picture. */
export async function sampleOf(subject: Subject, asking: Asking): Promise<Sample | undefined> {
  const sample = await sampleOfLog(subject, asking).catch((error) => {
    if (!(error instanceof BlimpError && isFormatError(error))) throw error;
    return sampleOfUnread(subject, asking);
  });
  const isEmpty = sample.rejected.length === 0 && (subject.reason !== undefined || sample.read.length === 0);
  return isEmpty ? undefined : sample;
}
