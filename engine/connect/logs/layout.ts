// How a cluster is to read some logs, from what Blimp's own reader makes of their first lines.

import type { FieldMeanings } from "../../core/plan/log-fields";
import type { Schema } from "../../core/plan/types";
import { decodeLine, splitLines } from "../../local/formats/files/lines";
import { columnsWith } from "../../local/formats/log/columns";
import { type Detected, detect } from "../../local/formats/log/detect/detect";
import { HEAD_LINES, MOST_LINES } from "../../local/formats/log/detect/head";
import { formatWithFields } from "../../local/formats/log/fields";
import { COMMONEST_FORMATS, KNOWN_FORMATS } from "../../local/formats/log/known";
import type { LineFormat } from "../../local/formats/log/line-format";
import { extrasOf } from "../../local/formats/log/open";
import { LogParser } from "../../local/formats/log/parser";
import { isRequest, type LogFormat, type LogLayout } from "../../local/formats/log/request";
import { refuse } from "../../local/formats/log/review";
import { LABELS } from "../../local/formats/log/tail";
import { w3cFormats } from "../../local/formats/log/w3c";
import { WRAPPERS, type Wrapper } from "../../local/formats/log/wrappers";
import { Extent } from "../../local/formats/reader/opcodes";
import { type Dialect, dialectsOf } from "./json";
import { checkFormat, checkHeads, type Head, MOST_FIELDS, notTogether } from "./refusals";
import { type Ask, chooseSample, headsOf, listFiles } from "./sample";

/** One for all the files. Each line is judged by itself, so a file that was not sampled may be in any common format. */
export type ClusterLayout = Readonly<{
  schema: Schema;
  isDeclared: boolean;
  /** The one that is tried first. */
  usual?: LineFormat;
  formats: readonly LineFormat[];
  dialects: readonly Dialect[];
  /** Those that fields added to a known format may have. */
  labels: readonly string[];
  /** What the user said, or the sample showed, that fields mean. */
  fields: FieldMeanings;
  wrappers: readonly Wrapper[];
  /** How many wrappers a line may have. */
  layers: number;
  hasDirectives: boolean;
  /** The formats that hold only below a `#Fields` directive, each with its names. */
  declaredBy: ReadonlyMap<LineFormat, string>;
  /** Each sampled file, what was detected in it, and the format that is tried first on it. */
  samples: readonly Readonly<{ file: string; detected: Detected; likeliest?: LineFormat }>[];
}>;

/** Of the files whose first lines hold no request, so many are read further. */
const MOST_READ_FURTHER = 4;

/** A file that was not sampled may have so many wrappers. Each one more costs time on every unusual line. */
const LEAST_LAYERS = 3;

export async function layoutOf(
  paths: readonly string[],
  given: LogLayout,
  encoding: string | undefined,
  ask: Ask,
): Promise<ClusterLayout> {
  const read = async (names: readonly string[], lines: number): Promise<Head[]> => {
    const heads = (await headsOf(names, lines, ask)).map((head) =>
      encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(head)) : head,
    );
    return Promise.all(
      heads.map(async (bytes, i) => ({ name: names[i], bytes, ...(await detect(once(bytes), given)) })),
    );
  };
  const first = await read(chooseSample(await listFiles(paths, ask)), HEAD_LINES);
  const undecided = first.filter(
    ({ bytes, detected }) => detected.format === null && [...splitLines(bytes)].length === HEAD_LINES,
  );
  const further = await read(
    undecided.slice(0, MOST_READ_FURTHER).map(({ name }) => name),
    MOST_LINES,
  );
  const heads = first.map((head) => further.find(({ name }) => name === head.name) ?? head);
  if (heads.every(({ detected }) => detected.format === null)) refuse(heads);
  return merge(heads, given);
}

async function* once(bytes: Uint8Array) {
  yield bytes;
}

const distinct = <Item>(items: readonly Item[], keyOf: (item: Item) => unknown) => [
  ...new Map(items.map((item) => [JSON.stringify(keyOf(item)), item])).values(),
];

function merge(heads: readonly Head[], given: LogLayout): ClusterLayout {
  const { isDeclared } = given;
  const ofLines = heads.filter(({ detected }) => detected.layout.formats.some(({ kind }) => kind === "line"));
  const [fields = given.fields ?? {}, ...others] = distinct(
    ofLines.filter(({ requests }) => requests.length > 0).map(({ detected }) => detected.layout.fields ?? {}),
    (each) => each,
  );
  if (others.length > 0) throw notTogether("they seem to count a duration in different units");
  const requests = heads.flatMap((head) => head.requests);
  const sampledWrappers = new Set(requests.flatMap((request) => request.wrappers ?? []));
  const wrappers = WRAPPERS.filter((each) => !each.isGuess || (each.expression && sampledWrappers.has(each)));
  checkHeads(heads, wrappers);
  const studies = heads.map(study);
  const states = studies.flatMap(({ states }) => states);
  const w3c = w3cFormatsOf(states);
  const corrected = (format: LogFormat) => (format.kind === "line" ? [formatWithFields(format, fields)] : []);
  const sampled = distinct(
    heads.map(({ detected }) => detected.layout.formats),
    (formats) => formats,
  );
  // Fields that one file adds to a known format may also fit a known format that another file has.
  const isKnown = (format: LogFormat) => Number(sampled.length > 1 && KNOWN_FORMATS.some((known) => known === format));
  const inOrder = [...given.formats, ...sampled.flat().sort((a, b) => isKnown(b) - isKnown(a))];
  const own = [...w3c.keys(), ...inOrder.flatMap(corrected)];
  const fallbacks = isDeclared ? [] : COMMONEST_FORMATS.flatMap(corrected);
  const formats = distinct([...own, ...fallbacks], (format) => [format.steps, format.isPadded, w3c.get(format)]);
  for (const format of formats) checkFormat(format);
  const shortcuts = distinct(
    heads.map(({ detected }) => detected.layout.shortcut),
    (format) => format?.steps ?? null,
  );
  const shortcut = shortcuts.length === 1 && w3c.size === 0 ? shortcuts[0] : undefined;
  const isWrapped = heads.some(({ detected }) => detected.layout.isWrapped);
  // One pattern cannot read a field twice.
  const canFollow = shortcut?.steps.every(({ extent }) => extent !== Extent.Peek);
  return {
    schema: columnsWith(extrasOf(heads)).schema,
    fields,
    wrappers,
    layers: requests.reduce((most, request) => Math.max(most, request.wrappers?.length ?? 0), LEAST_LAYERS),
    isDeclared,
    usual: canFollow ? shortcut : isWrapped ? undefined : own[0],
    formats,
    dialects: dialectsOf(requests.filter((request) => "syntax" in request)),
    labels: [...new Set([...LABELS.keys(), "request_time", "host", ...studies.flatMap(({ labels }) => labels)])].slice(
      0,
      MOST_FIELDS,
    ),
    hasDirectives: states.length > 0,
    // CloudFront only ever adds fields at the end, so their number tells which a line has.
    declaredBy: new Map([...w3c].filter(([{ name }]) => name !== "CloudFront")),
    samples: heads.map(({ name: file, detected }) => {
      const [first] = detected.layout.formats.flatMap(corrected);
      const { steps } = first ?? (detected.format === "CloudFront" ? own[0] : KNOWN_FORMATS[0]);
      return {
        file,
        detected,
        likeliest: formats.find((format) => JSON.stringify(format.steps) === JSON.stringify(steps)),
      };
    }),
  };
}

/** What `detect` does not keep of a head. */
function study({ bytes, detected: { layout } }: Head) {
  const parser = new LogParser({ ...layout, formats: layout.isDeclared ? layout.formats : [], shortcut: undefined });
  const [states, labels] = [new Set<string>(), new Set<string>()];
  for (const line of splitLines(bytes)) {
    const request = parser.read(decodeLine(line).text, false);
    if (!isRequest(request)) continue;
    if ("tail" in request) for (const { label } of request.tail ?? []) if (label) labels.add(label);
    if (parser.state !== "") states.add(parser.state);
  }
  if (parser.state !== "") states.add(parser.state);
  return { states: [...states].map((state) => ({ state, fields: layout.fields ?? {} })), labels: [...labels] };
}

/** The formats that directives declared, each with the names in its `#Fields`. */
function w3cFormatsOf(states: ReturnType<typeof study>["states"]): Map<LineFormat, string> {
  const declared = distinct(
    states.map(({ state, fields }) => ({
      formats: w3cFormats(state).formats.map((format) => formatWithFields(format, fields)),
      names: state.split("\n")[1].trim().replace(/\s+/g, " "),
    })),
    ({ formats, names }) => [names, formats.map(({ steps }) => JSON.stringify(steps)).sort()],
  );
  if (new Set(declared.map(({ names }) => names)).size < declared.length) {
    throw notTogether("servers that count time in different units wrote the same #Fields");
  }
  return new Map(declared.flatMap(({ formats, names }) => formats.map((format) => [format, names])));
}
