// Some files spread one record over several lines. Each is joined onto its first line here, and its other lines are
// left blank, so that every line keeps its number.
import type { Dialect } from "../../../language/functions/csv/cells";
import { MultiLineSplitter } from "../csv/splitter";
import { joinRelayed } from "../error-log/join";
import { ValueSplitter } from "../json/splitter";
import type { Splitter, TextRecord } from "../records/splitter";
import { type Chunks, concat } from "./bytes";
import { MAX_LINE_BYTES } from "./limits";
import { LF, lineBlocks, splitLines } from "./lines";

export type Joining = Readonly<{ kind: "CRI" | "Docker" | "JSON" | "nginx" } | { kind: "CSV"; dialect: Dialect }>;

export function joinLines(chunks: Chunks, joining: Joining | undefined): Chunks {
  switch (joining?.kind) {
    case undefined:
      return chunks;
    case "CRI":
    case "Docker":
      return joinParts(chunks, RUNTIMES[joining.kind]);
    case "nginx":
      return joinRelayed(chunks);
    case "JSON":
      return joinRecords(chunks, new ValueSplitter(), true);
    case "CSV":
      return joinRecords(chunks, new MultiLineSplitter(joining.dialect), false);
  }
}

/** Azure and AWS put the array in an object. */
const BEFORE_ARRAY = /^\s*\{\s*"(?:records|events|logEvents|entries|logs|value|data|result)"\s*:\s*(?=\[\s*\{)/i;

/** The joining that a file's beginning calls for. A CSV export is known only by trying it. */
export function joiningOf(head: string): Joining | undefined {
  if (/^\s*(?:\[\s*\{|[[{]\s*\n\s*")/.test(head) || BEFORE_ARRAY.test(head)) return { kind: "JSON" };
  if (/^\S+ std(?:out|err) [FP] /m.test(head)) return { kind: "CRI" };
  // Collectors write the same keys without any line ending, and their lines are whole.
  return /^\{"log":".*\\n","stream":"/m.test(head) ? { kind: "Docker" } : undefined;
}

async function* joinRecords(chunks: Chunks, splitter: Splitter, isJson: boolean): Chunks {
  const decoder = new TextDecoder();
  const encoder = new TextEncoder();
  let linesRead = 0;
  let linesWritten = 0;
  let isOpen = false;
  let isInObject: boolean | undefined;
  const blanksBefore = (line: number) => "\n".repeat(Math.max(0, line - 1 - linesWritten));
  function written(records: readonly TextRecord[]): Uint8Array {
    const lines = records.map(({ line, text, fault }) => {
      if (isInObject && text === "}") return "";
      const blanks = blanksBefore(line);
      linesWritten += blanks.length + 1;
      return `${blanks}${text.replace(/[\r\n]\s*/g, " ") || (fault ?? "")}\n`;
    });
    return encoder.encode(lines.join(""));
  }
  for await (const chunk of chunks) {
    let text = decoder.decode(chunk, { stream: true });
    if (text === "") continue;
    isInObject ??= isJson && BEFORE_ARRAY.test(text);
    if (isInObject && linesRead === 0 && !isOpen)
      text = text.replace(BEFORE_ARRAY, (start) => start.replace(/[^\n]/g, ""));
    for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) linesRead++;
    isOpen = chunk.at(-1) !== LF;
    yield written(splitter.push(text));
  }
  yield written([...splitter.push(decoder.decode()), ...splitter.end()]);
  yield encoder.encode(blanksBefore(linesRead + (isOpen ? 2 : 1)));
}

/** Where a line has its share of what the container wrote, and whether more of that follows. */
type Part = Readonly<{ stream: string; start: number; end: number; isPartial: boolean }>;

/** `partial` finds a first part among many lines. */
type Runtime = Readonly<{ partial: RegExp; partOf(line: string): Part | undefined }>;

const RUNTIMES: Readonly<Record<"CRI" | "Docker", Runtime>> = {
  CRI: {
    partial: / std(?:out|err) P /,
    partOf(line) {
      const [prefix, stream, tag] = /^\S+ (std(?:out|err)) ([FP])(?: |\r?$)/.exec(line) ?? [];
      if (prefix === undefined) return undefined;
      const end = line.endsWith("\r") ? line.length - 1 : line.length;
      return { stream, start: prefix.length, end, isPartial: tag === "P" };
    },
  },
  Docker: {
    partial: /","stream":"(?<!(?<!\\)(?:\\\\)*\\n","stream":")/,
    partOf(line) {
      const end = line.lastIndexOf('","stream":"');
      if (!line.startsWith('{"log":"') || end < 0) return undefined;
      const stream = line.slice(end).split('"')[4];
      return {
        stream,
        start: '{"log":"'.length,
        end,
        isPartial: !/(?<!\\)(?:\\\\)*\\n$/.test(line.slice(0, end)),
      };
    },
  },
};

/** One character for each byte, so that a place in the text is a place in the bytes. A part may end inside a character. */
const bytewise = new TextDecoder("latin1");
const utf8 = new TextDecoder();
const NEWLINE = Uint8Array.of(LF);

/** Whether a runtime has split any of these lines. */
export const hasSplitLines = (lines: Uint8Array, { kind }: Joining) =>
  (kind === "CRI" || kind === "Docker") && RUNTIMES[kind].partial.test(utf8.decode(lines));

/** A container runtime cuts lines at 16 KB. The two streams may take turns. */
async function* joinParts(chunks: Chunks, runtime: Runtime): Chunks {
  /** The pieces of each line that has not been given out, and the lines among them that await more. */
  let held: Uint8Array[][] = [];
  let heldBytes = 0;
  const open = new Map<string, Uint8Array[]>();
  function release(): Uint8Array {
    const bytes = concat(held.flatMap((pieces) => [...pieces, NEWLINE]));
    held = [];
    heldBytes = 0;
    open.clear();
    return bytes;
  }
  for await (const block of lineBlocks(chunks, 1 << 20)) {
    if (open.size === 0 && !runtime.partial.test(utf8.decode(block))) {
      yield block;
      continue;
    }
    for (const line of splitLines(block)) {
      const part = runtime.partOf(bytewise.decode(line));
      const first = part && open.get(part.stream);
      // The last piece is the runtime's own text, after the container's.
      if (first) first.splice(-1, 1, line.subarray(part.start, part.end), line.subarray(part.end));
      const pieces = first ? [] : part ? [line.subarray(0, part.end), line.subarray(part.end)] : [line];
      held.push(pieces);
      heldBytes += line.length;
      if (part?.isPartial) open.set(part.stream, first ?? pieces);
      else if (part) open.delete(part.stream);
    }
    // A part whose end never comes must not hold up the rest of the file.
    if (open.size === 0 || heldBytes > 4 * MAX_LINE_BYTES) yield release();
  }
  if (held.length > 0) yield release();
}
