import type { Chunks } from "../files/bytes";
import { decodeLine, LF, lineBlocks, splitLines } from "../files/lines";
import { Action } from "../reader/opcodes";
import type { Storage } from "../reader/parser";
import { addExtra, type Extras, isStandard } from "./columns";
import type { JsonMatch } from "./json";
import { KNOWN_FORMATS } from "./known";
import { extrasOf, type LineFormat } from "./line-format";
import { type LogLayout, LogParser, type Request } from "./parser";
import { type Sample, shortcutFor } from "./shortcut";
import { formatWithTail, shapeOfTail, type TailField } from "./tail";

/** A file's head: its first lines, and more of them only until one is a request. */
export const HEAD_LINES = 500;
const HEAD_BYTES = 256 << 10;
export const MOST_LINES = 20_000;
const MOST_BYTES = 8 << 20;

/** Of the shapes of added fields, only the commonest few get formats of their own. */
const MOST_TAILS = 3;

/** Clients choose their headers, and some servers log them all. */
export const MOST_JSON_KEYS = 200;

export type Detected = Readonly<{
  layout: LogLayout;
  /** The commonest format, as it is shown to the user. Null if no line is a request. */
  format: string | null;
  extras: Extras;
  /** How many of JSON's rarer keys were given no column. */
  keysLeftOut: number;
  state: string;
  /** The first line that is not blank or a directive, and why it is no request. */
  firstRejected?: Readonly<{ text: string; reason: string }>;
  /** Whether the head was the whole file. */
  isWhole: boolean;
  /** Equal for files with equal heads. */
  fingerprint: string;
}>;

/** Works out a file's formats and columns from its head. With a declared format, `given`, only the columns. */
export async function detect(chunks: Chunks, given: LogLayout): Promise<Detected> {
  const parser = new LogParser(given);
  const requests: Sample[] = [];
  let firstRejected: Detected["firstRejected"];
  let [lineCount, byteCount, hash] = [0, 0, 0];
  const isEnough = () =>
    requests.length > 0
      ? lineCount >= HEAD_LINES || byteCount >= HEAD_BYTES
      : lineCount >= MOST_LINES || byteCount >= MOST_BYTES;
  for await (const block of lineBlocks(chunks, 64 << 10)) {
    const unfinished = block.at(-1) === LF ? -1 : block.byteOffset + block.length;
    for (const line of splitLines(block)) {
      if (isEnough()) break;
      const { text, isOverlong } = decodeLine(line);
      const isUnfinished = line.byteOffset + line.length === unfinished;
      const request = isOverlong ? { reason: "" } : parser.read(text, false);
      [lineCount, byteCount, hash] = [lineCount + 1, byteCount + text.length, hashText(text, hash)];
      if (request === "skipped") continue;
      if ("reason" in request) firstRejected ??= { text, reason: request.reason };
      // A line that may be cut short is poor evidence.
      else if (!isUnfinished || requests.length === 0) requests.push({ ...request, line: text });
    }
    if (isEnough()) break;
  }
  const groups = commonestFirst(requests, groupOf);
  const formats = given.isDeclared ? given.formats : lineFormatsOf(groups);
  const extras: Extras = new Map();
  const w3c = groups.map(([{ format }]) => format).filter((format) => format.kind === "line" && format.isUtc);
  for (const format of [...w3c, ...formats]) {
    if (format.kind === "line") for (const [name, storage] of extrasOf(format)) addExtra(extras, name, storage);
  }
  return {
    layout: {
      ...given,
      usesZone: parser.usesZone,
      formats,
      shortcut: groups[0] && shortcutFor(groups[0], formatOf(groups[0]), given.timeZone),
    },
    format: groups.length > 0 ? nameOf(groups[0]) : null,
    extras,
    keysLeftOut: addJsonExtras(
      extras,
      requests.filter((request) => "readings" in request),
    ),
    state: parser.state,
    firstRejected,
    isWhole: !isEnough(),
    fingerprint: `${lineCount}:${byteCount}:${hash}`,
  };
}

function hashText(text: string, seed: number): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

function commonestFirst<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

const tailOf = (request: Request): readonly TailField[] | undefined =>
  "tail" in request && request.tail?.every(({ isWhole }) => isWhole) ? request.tail : undefined;

const wrappersOf = ({ wrappers = [] }: Request) => wrappers.map(({ name }) => name).join(", ");

function groupOf(request: Request): string {
  const { format } = request;
  const columns = format.kind === "line" ? format.steps.map((step) => step.columns[0]) : [];
  return [wrappersOf(request), format.name, ...columns, shapeOfTail(tailOf(request) ?? [])].join("\n");
}

/** W3C's formats are left out: the directives bring them. */
function formatOf(group: readonly Request[]): LineFormat | undefined {
  const known = KNOWN_FORMATS.find((format) => format === group[0].format);
  if (!known) return undefined;
  if (!tailOf(group[0])) return known;
  return formatWithTail(
    known,
    group.map((request) => tailOf(request) ?? []),
  );
}

function lineFormatsOf(groups: readonly (readonly Request[])[]): LineFormat[] {
  let tails = 0;
  return groups
    .filter(([request]) => !tailOf(request) || ++tails <= MOST_TAILS)
    .flatMap((group) => formatOf(group) ?? []);
}

function nameOf(group: readonly Request[]): string {
  const [first] = group;
  const { name } = formatOf(group) ?? first.format;
  return first.wrappers ? `${name} (${wrappersOf(first)})` : name;
}

/** A key is a number if it always was one. Gives how many keys were too many. */
function addJsonExtras(extras: Extras, matches: readonly JsonMatch[]): number {
  const seen: Extras = new Map();
  const counts = new Map<string, number>();
  for (const { readings, values } of matches) {
    for (const [i, { action, columns }] of readings.entries()) {
      const [name] = columns;
      if (name === undefined || isStandard(name)) continue;
      counts.set(name, (counts.get(name) ?? 0) + 1);
      if (values[i] !== null) addExtra(seen, name, storageOf(action, values[i]));
    }
  }
  const kept = new Set(
    [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_JSON_KEYS)
      .map(([name]) => name),
  );
  for (const name of counts.keys()) if (kept.has(name)) addExtra(extras, name, seen.get(name) ?? "text");
  return counts.size - kept.size;
}

/** JSON writes the double 2.0 as 2, so only a field that is known to be whole is an integer. */
function storageOf(action: Action, value: unknown): Storage {
  if (action === Action.Integer && /^(-|\d*)$/.test(String(value))) return "integer";
  return typeof value === "number" || (action === Action.Number && /^(-|[\d.]*)$/.test(String(value)))
    ? "double"
    : "text";
}
