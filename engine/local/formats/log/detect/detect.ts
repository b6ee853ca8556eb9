import type { FieldMeanings } from "../../../../core/plan/log-fields";
import { zoneOf } from "../../../../core/time/zone";
import type { Chunks } from "../../files/bytes";
import type { Joining } from "../../files/join";
import type { Note } from "../../reader/source";
import type { Extras } from "../columns";
import { formatWithFields, isFieldGiven, placeOfField } from "../fields";
import { KNOWN_TOKENS } from "../known";
import type { LineFormat } from "../line-format";
import { LogParser } from "../parser";
import { SSL_REQUEST_LOG } from "../reasons";
import { isRequest, type LogFormat, type LogLayout, type Request } from "../request";
import { formatWithTail, shapeOfTail, type TailField } from "../tail";
import { doubtsAbout } from "./doubts";
import { extrasIn } from "./extras";
import { type Head, headOf } from "./head";
import { betterFormats } from "./score";
import { type Sample, shortcutFor } from "./shortcut";
import { unitOf } from "./units";

/** Of the shapes of added fields, only the commonest few get formats of their own. */
const MOST_TAILS = 3;

export type Detected = Readonly<{
  layout: LogLayout;
  joining?: Joining;
  /** The commonest format, as it is shown to the user. Null if no line is a request. */
  format: string | null;
  extras: Extras;
  /** How many of a record's rarer keys were given no column. */
  keysLeftOut: number;
  /** The keys of the option `fields` that name a field of this file. */
  fieldsFound: readonly string[];
  /** What looks wrong in it. */
  doubts: readonly Note[];
  state: string;
  /** The first line that is not blank or a directive, and why it is no request. */
  firstRejected?: Readonly<{ text: string; reason: string }>;
  /** Whether the head was the whole file. */
  isWhole: boolean;
  /** Equal for files with equal heads. */
  fingerprint: string;
}>;

/** The requests are apart, since a read of thousands of files keeps only what was detected. `rejected` counts lines of the head. */
export type Detection = Readonly<{ detected: Detected; requests: readonly Sample[]; rejected: number }>;

/**
 * Works out a file's formats and columns from its head, and from runs of `later` lines. With a declared format, `given`,
 * only the columns.
 */
export async function detect(chunks: Chunks, given: LogLayout, later?: () => Promise<string[][]>): Promise<Detection> {
  const head = await headOf(chunks, given);
  const hasLines = head.joining?.kind !== "JSON";
  return detectIn(head, head.isWhole || !hasLines ? [] : await later?.());
}

export function detectIn(head: Head, later: readonly (readonly string[])[] = []): Detection {
  const given = { ...head.layout, formats: inLikeliestOrder(head) };
  const userFields = given.fields ?? {};
  const readWith = (formats: LogLayout["formats"], fields: FieldMeanings) =>
    readSamples(head, later, { ...given, formats, fields });
  let found = readWith(given.formats, userFields);
  // A user who names a field has seen the format that was chosen without their word.
  const unaided = () => (Object.keys(userFields).length > 0 ? readWith([], {}) : found);
  const better = given.isDeclared ? [] : betterFormats(unaided().tried, new LogParser(given), zoneOf(given.timeZone));
  if (better.length > 0) found = readWith(better, userFields);

  const groups = commonestFirst(found.requests, groupOf);
  const [commonest] = groups;
  const formats = given.isDeclared ? given.formats : [...new Set([...lineFormatsOf(groups), ...better])];
  const unit = unitOf(found.requests, given.isDeclared);
  const needsUnit = unit && !isFieldGiven(unit.field, userFields, found.requests);
  const fields = needsUnit ? { ...userFields, [unit.field]: unit.meaning } : userFields;
  const { usesZone } = found;
  const format = commonest ? nameOf(commonest) : null;
  const isFinal = fields === userFields && !groups.some(([request]) => tailOf(request));
  if (!isFinal) found = readWith(formats, fields);

  const { requests, state, firstRejected } = found;
  const commonestLines = new Set(isFinal ? [] : commonest?.map(({ line }) => line));
  const usual = isFinal ? commonest : requests.filter(({ line }) => commonestLines.has(line));
  const first = commonest?.[0].format;
  const inner = commonest && (formatOf(commonest) ?? (first.kind === "line" ? first : undefined));
  const shortcut = commonest && shortcutFor(usual, inner && formatWithFields(inner, fields), given.timeZone);
  const fieldsFound = Object.keys(userFields).filter((key) =>
    requests.some(({ readings }) => placeOfField(readings, key) >= 0),
  );
  const lineFormats = [
    ...new Set([...requests.map((request) => request.format), ...(given.isDeclared ? formats : [])]),
  ];
  const detected: Detected = {
    layout: {
      ...given,
      usesZone,
      formats,
      fields,
      shortcut,
      isWrapped: commonest?.[0].wrappers !== undefined,
      isRepeat: !commonest && firstRejected?.reason === SSL_REQUEST_LOG,
    },
    joining: head.joining,
    format,
    ...extrasIn(
      lineFormats.flatMap((each) => (each.kind === "line" ? [formatWithFields(each, fields)] : [])),
      requests,
    ),
    fieldsFound,
    doubts: doubtsAbout(requests, given, unit),
    state,
    firstRejected,
    isWhole: head.isWhole,
    fingerprint: `${head.lines.length}:${head.lines.reduce((hash, line) => hashText(line, hash), 0)}`,
  };
  return { detected, requests, rejected: found.tried.filter(({ request }) => !request).length };
}

/** A declared format with a run of spaces would find empty fields in a longer run, so there its padded form goes first. */
function inLikeliestOrder({ layout: { formats }, lines }: Head): LogLayout["formats"] {
  const isPadded = (format: LogFormat) => Number(format.kind === "line" && format.isPadded === true);
  return lines.some((line) => line.includes("   ")) ? formats.toSorted((a, b) => isPadded(b) - isPadded(a)) : formats;
}

function readSamples(head: Head, later: readonly (readonly string[])[], layout: LogLayout) {
  // No format may have the first word, or a wrapped line could pass for a bare one.
  const parser = new LogParser({ ...layout, isWrapped: true });
  const tried: { line: string; request?: Sample }[] = [];
  let firstRejected: Detected["firstRejected"];
  for (const line of head.lines) {
    const outcome = parser.read(line, false);
    if (outcome === "skipped") continue;
    if (!isRequest(outcome)) firstRejected ??= { text: line, reason: outcome.reason };
    tried.push({ line, request: isRequest(outcome) ? Object.assign(outcome, { line }) : undefined });
  }
  const requests = tried.flatMap(({ request }) => request ?? []);
  // A line that may be cut short is poor evidence.
  if (head.isUnfinished && requests.length > 1 && tried.at(-1)?.request) requests.pop();
  const { state } = parser;
  // Without the directive above them, later W3C lines could be misread.
  for (const lines of state === "" ? later : []) {
    const run = lines.flatMap((line) => {
      const outcome = parser.read(line, false);
      return isRequest(outcome) ? [{ ...outcome, line }] : [];
    });
    // Only what most of a run has is evidence of a change. The rest may be damage.
    const [commonest = []] = commonestFirst(
      run,
      (request) => groupOf(request) + request.readings.map(({ name }) => name),
    );
    if (commonest.length > 1) requests.push(...commonest);
  }
  return { tried, requests, state, firstRejected, usesZone: parser.usesZone };
}

function hashText(text: string, seed: number): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

export function commonestFirst<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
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

/** W3C's directives make a format anew each time that they are repeated, so formats are told apart by their columns. */
const formatKeys = new WeakMap<LogFormat, string>();

function groupOf(request: Request): string {
  const { format } = request;
  if (!formatKeys.has(format)) {
    const columns = format.kind === "line" ? format.steps.map((step) => step.columns[0]) : [];
    formatKeys.set(format, [format.name, ...columns].join());
  }
  return `${wrappersOf(request)}\n${formatKeys.get(format)}\n${shapeOfTail(tailOf(request) ?? [])}`;
}

/** W3C's formats are left out: the directives bring them. */
function formatOf(group: readonly Request[]): LineFormat | undefined {
  const [{ format }] = group;
  if (format.kind !== "line" || !KNOWN_TOKENS.has(format)) return undefined;
  if (!tailOf(group[0])) return format;
  return formatWithTail(
    format,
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
  const name =
    "syntax" in first ? `${first.format.name} ${first.syntax}`.trim() : (formatOf(group) ?? first.format).name;
  return first.wrappers ? `${name} (${wrappersOf(first)})` : name;
}
