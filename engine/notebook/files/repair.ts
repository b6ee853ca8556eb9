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
  sort,
} from "../../core/plan/build";
import type { ErrorCode } from "../../core/plan/error-codes";
import type { ErrorData } from "../../core/plan/errors";
import type { Plan, Read } from "../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import { TIMESTAMP } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { type Backend, collectRows, type Job } from "../../core/ports/backend";
import { displayText } from "../../core/values/text";

/** Where to ask. */
export type Asking = Readonly<{ backend: Backend; settings: Settings; job?: Job }>;

export const ask = ({ backend, settings, job }: Asking, plan: Plan) => collectRows(backend, { plan, settings }, job);
export const rowsOf = async (asking: Asking, plan: Plan) => (await ask(asking, plan)).rows;
const report = (input: Read, kind: "files" | "rejected"): Plan => ({ kind: "sourceReport", input, report: kind });
export const select = (input: Plan, ...names: string[]) => project(input, names.map(column));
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

export function rejectedOf(read: Read, file: string | undefined): Plan {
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

const NOTHING_READS: readonly ErrorCode[] = ["NOT_AN_ACCESS_LOG", "INVALID_LOG_FORMAT"];

export const isFormatError = (error: ErrorData | undefined) =>
  error !== undefined && NOTHING_READS.includes(error.code);

/** Whether `file` is the file at `path`, or a member of it. */
export const holds = (path: string, file: string) => file === path || file.startsWith(`${path}/`);
