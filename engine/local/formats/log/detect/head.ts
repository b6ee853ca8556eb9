// The lines from which a file's format is worked out: its first ones, and a few from further on.
import type { ByteReader, FileInfo } from "../../../../core/ports/host";
import { MultiLineSplitter } from "../../csv/splitter";
import { detectLayout } from "../../detect/layout";
import { type Chunks, peek } from "../../files/bytes";
import { type Joining, joiningOf, joinLines } from "../../files/join";
import { decodeLine, LF, lineBlocks, splitLines } from "../../files/lines";
import { HEAD_BYTES } from "../../files/members";
import { splitAll } from "../../records/splitter";
import { type CsvHeader, csvRecords } from "../keyed/records";
import { LogParser } from "../parser";
import { isRequest, type LogLayout } from "../request";
import { envelope, NUMBERED, trimLine } from "../wrappers";

/** A file's head: its first lines, and more of them only until one is a request. */
export const HEAD_LINES = 500;
const ENOUGH_BYTES = 256 << 10;
export const MOST_LINES = 20_000;
const MOST_BYTES = 8 << 20;

export type Head = Readonly<{
  /** With what the file's beginning shows about all its lines. */
  layout: LogLayout;
  joining?: Joining;
  lines: readonly string[];
  /** Whether the last of them has no line ending, and so may be cut short. */
  isUnfinished: boolean;
  /** Whether they are the whole file. */
  isWhole: boolean;
}>;

export async function headOf(source: Chunks, given: LogLayout): Promise<Head> {
  const { head, chunks } = await peek(source, HEAD_BYTES);
  const start = new TextDecoder().decode(head);
  const layout = layoutFrom(start, given);
  const joining: Joining | undefined = layout.header
    ? { kind: "CSV", dialect: layout.header.dialect }
    : joiningOf(start);
  const parser = new LogParser(layout);
  const lines: string[] = [];
  let bytes = 0;
  let hasRequest = false;
  let isUnfinished = false;
  const isEnough = () =>
    hasRequest
      ? lines.length >= HEAD_LINES || bytes >= ENOUGH_BYTES
      : lines.length >= MOST_LINES || bytes >= MOST_BYTES;
  for await (const block of lineBlocks(joinLines(chunks, joining), HEAD_BYTES)) {
    for (const line of splitLines(block)) {
      if (isEnough()) break;
      const { text, isOverlong } = decodeLine(line);
      isUnfinished =
        isOverlong || (block.at(-1) !== LF && line.byteOffset + line.length === block.byteOffset + block.length);
      hasRequest ||= !isOverlong && isRequest(parser.read(text, false));
      // An overlong line is no evidence, but its beginning could pass for a request.
      if (text !== "" || !joining) lines.push(isOverlong ? `…${text}` : text);
      bytes += text.length;
    }
    if (isEnough()) break;
  }
  return { layout, joining, lines, isUnfinished, isWhole: !isEnough() };
}

/** Adds a header or line numbers, if the text, which is the beginning of a file, has them. */
export function layoutFrom(start: string, given: LogLayout): LogLayout {
  const lines = start.split("\n", 50).map(trimLine);
  if (start.length >= HEAD_BYTES >> 2 && lines.length < 50) lines.pop();
  const filled = lines.filter((line) => line !== "" && line !== "--");
  if (areNumbered(filled)) return { ...given, isNumbered: true };
  const parser = new LogParser(given);
  const first = filled.length > 0 ? parser.read(filled[0], false) : "skipped";
  if (first === "skipped" || isRequest(first) || /^[[{]/.test(filled[0])) return given;
  return { ...given, header: headerIn(start, given) };
}

/** Unless they only grow, numbers such as 2001 are the first groups of IPv6 addresses. */
function areNumbered(lines: readonly string[]): boolean {
  const prefixes = lines.map((line) => NUMBERED.expression?.exec(line)?.[0]);
  if (lines.length === 0 || prefixes.includes(undefined)) return false;
  const isClock = lines.some((line) => /^\d\d:\d\d:\d\d[ .,\t]/.test(line));
  if (isClock || prefixes.every((prefix) => prefix?.endsWith("-"))) return false;
  const numbers = prefixes.map((prefix) => Number(/\d+(?=.$)/.exec(prefix ?? "")));
  const grow = numbers.every((number, i) => i === 0 || number > numbers[i - 1]);
  return (grow && numbers.length > 3) || numbers.some((number) => number < 2000 || number > 3999);
}

const TRIED_ROWS = 50;

/** A header counts if the rows below it are requests, or have a column that may hold a log's line. */
function headerIn(start: string, given: LogLayout): CsvHeader | undefined {
  const header = csvHeaderOf(start);
  if (!header) return undefined;
  const rows = splitAll(new MultiLineSplitter(header.dialect), start).slice(0, TRIED_ROWS);
  const parser = new LogParser({ ...given, header });
  const message = envelope("", csvRecords(header));
  const isInRow = (text: string) => {
    const request = parser.read(text, false);
    return message.unwrap(text) || (isRequest(request) && "syntax" in request && request.syntax === "CSV");
  };
  return rows.some(({ text }) => isInRow(text.replace(/\s*\n\s*/g, " "))) ? header : undefined;
}

/** The line that names the columns, if the text is a table with one. */
export function csvHeaderOf(start: string): CsvHeader | undefined {
  const { dialect, firstLine, hasHeader } = detectLayout(start, {});
  const line = trimLine(start.split("\n", firstLine).at(-1) ?? "");
  // A log's own escapes belong to its lines.
  const header = { line, dialect: { ...dialect, escape: '"' } };
  const names = [...(csvRecords(header)(line)?.values.keys() ?? [])];
  return hasHeader && names.length > 0 && names.every((name) => /^[^"=]{0,80}$/.test(name)) ? header : undefined;
}

const SPOTS = 8;
const SPOT_BYTES = 16 << 10;

/** Runs of whole lines from all over a plain file, the last at its end. A server's format may have been changed. */
export async function laterLines(reader: ByteReader, file: FileInfo): Promise<string[][]> {
  const count = Math.min(SPOTS, Math.floor(file.size / SPOT_BYTES));
  const ends = Array.from({ length: count }, (_, i) => Math.round((file.size * (i + 1)) / count));
  const spots = await Promise.all(ends.map((end) => reader.read(file, end - SPOT_BYTES, end)));
  return spots.map((bytes) => {
    const whole = bytes.subarray(bytes.indexOf(LF) + 1, bytes.lastIndexOf(LF) + 1);
    return [...splitLines(whole)].map((line) => decodeLine(line).text);
  });
}
