// How a cluster is to read some logs, from what Blimp's own reader makes of their first lines.

import { notOnSpark } from "../../core/plan/refusals";
import type { Schema } from "../../core/plan/types";
import { decodeLine, splitLines } from "../../local/formats/files/lines";
import { type Detected, detect, HEAD_LINES, MOST_LINES } from "../../local/formats/log/detect";
import { KNOWN_FORMATS } from "../../local/formats/log/known";
import type { LineFormat } from "../../local/formats/log/line-format";
import { columnsOf, refuse } from "../../local/formats/log/open";
import { type LogFormat, type LogLayout, LogParser } from "../../local/formats/log/parser";
import { LABELS, splitTail } from "../../local/formats/log/tail";
import { w3cFormats } from "../../local/formats/log/w3c";
import { trimLine, unwrap } from "../../local/formats/log/wrappers";
import { Action } from "../../local/formats/reader/opcodes";
import { type Dialect, dialectsOf, type JsonSample } from "./json";
import { type Ask, chooseSample, headsOf, listFiles } from "./sample";

/** One for all the files. Each line is judged by itself, so a file that was not sampled may be in any known format. */
export type ClusterLayout = Readonly<{
  schema: Schema;
  isDeclared: boolean;
  /** The one that is tried first. */
  usual?: LineFormat;
  formats: readonly LineFormat[];
  dialects: readonly Dialect[];
  /** Those that fields added to a known format may have. */
  labels: readonly string[];
  hasDirectives: boolean;
  /** The formats that hold only below a `#Fields` directive, each with its names. */
  declaredBy: ReadonlyMap<LineFormat, string>;
  /** Each sampled file, the name of its format as it is shown to the user, and the format that is tried first on it. */
  samples: readonly Readonly<{ file: string; name: string | null; likeliest?: LineFormat }>[];
}>;

type Head = Readonly<{ name: string; bytes: Uint8Array; detected: Detected }>;

/** Of the files whose first lines hold no request, so many are read further. */
const MOST_READ_FURTHER = 4;

/** Java's stack must hold a pattern's every field at once. */
const MOST_FIELDS = 200;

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
      heads.map(async (bytes, i) => ({ name: names[i], bytes, detected: await detect(once(bytes), given) })),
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
  const studies = heads.map(study);
  const states = [...new Set(studies.flatMap(({ states }) => states))];
  const w3c = w3cFormatsOf(states);
  const sampled = distinct(
    heads.map(({ detected }) => detected.layout.formats),
    (formats) => formats,
  );
  // Fields that one file adds to a known format may also fit a known format that another file has.
  const isKnown = (format: LogFormat) => Number(sampled.length > 1 && KNOWN_FORMATS.some((known) => known === format));
  const own = [...w3c.keys(), ...given.formats, ...sampled.flat().sort((a, b) => isKnown(b) - isKnown(a))].filter(
    (format) => format.kind === "line",
  );
  const formats = distinct([...own, ...(isDeclared ? [] : KNOWN_FORMATS)], (format) => [format.steps, w3c.get(format)]);
  for (const format of formats) checkFormat(format);
  const shortcuts = distinct(
    heads.map(({ detected }) => detected.layout.shortcut),
    (format) => format?.steps ?? null,
  );
  return {
    schema: columnsOf(heads).schema,
    isDeclared,
    usual: (shortcuts.length === 1 && w3c.size === 0 ? shortcuts[0] : undefined) ?? own[0],
    formats,
    dialects: dialectsOf(studies.flatMap(({ json }) => json)),
    labels: [...new Set([...LABELS.keys(), "request_time", "host", ...studies.flatMap(({ labels }) => labels)])].slice(
      0,
      MOST_FIELDS,
    ),
    hasDirectives: states.length > 0,
    // CloudFront only ever adds fields at the end, so their number tells which a line has.
    declaredBy: new Map([...w3c].filter(([{ name }]) => name !== "CloudFront")),
    samples: heads.map(({ name: file, detected: { format: name, layout } }) => {
      const { steps } =
        layout.formats.find((format) => format.kind === "line") ?? (name === "CloudFront" ? own[0] : KNOWN_FORMATS[0]);
      return {
        file,
        name,
        likeliest: formats.find((format) => JSON.stringify(format.steps) === JSON.stringify(steps)),
      };
    }),
  };
}

/** What `detect` does not keep of a head. */
function study({ bytes, detected }: Head) {
  const parser = new LogParser({
    ...detected.layout,
    formats: detected.layout.isDeclared ? detected.layout.formats : [],
    shortcut: undefined,
  });
  const [states, labels] = [new Set<string>(), new Set<string>()];
  const json: JsonSample[] = [];
  for (const line of splitLines(bytes)) {
    const text = trimLine(decodeLine(line).text);
    const request = parser.read(text, false);
    if (request === "skipped" || "reason" in request) continue;
    if ("readings" in request)
      json.push({ ...request, text: unwrap(text)[(request.wrappers?.length ?? 0) - 1]?.inner ?? text });
    else for (const { label } of splitTail(request.rest) ?? []) if (label) labels.add(label);
    if (parser.state !== "") states.add(parser.state);
  }
  if (parser.state !== "") states.add(parser.state);
  return { states: [...states], labels: [...labels], json };
}

/** The formats that directives declared, each with the names in its `#Fields`. */
function w3cFormatsOf(states: readonly string[]): Map<LineFormat, string> {
  const declared = distinct(
    states.map((state) => ({ ...w3cFormats(state), names: state.split("\n")[1].trim().replace(/\s+/g, " ") })),
    ({ formats, names }) => [names, formats.map(({ steps }) => JSON.stringify(steps)).sort()],
  );
  if (new Set(declared.map(({ names }) => names)).size < declared.length) {
    throw notOnSpark(
      "A read of these logs together",
      "servers that count time in different units wrote the same #Fields",
      "Read each server's files by themselves, and join them with unionByName.",
    );
  }
  return new Map(declared.flatMap(({ formats, names }) => formats.map((format) => [format, names])));
}

function checkFormat({ name, steps }: LineFormat): void {
  const has = (wanted: Action) => steps.some(({ action }) => action === wanted);
  const hint = "Read it on Blimp's own engine, and write it as Parquet for the cluster.";
  if (has(Action.Clock) && !has(Action.Date))
    throw notOnSpark(`This ${name} log`, "its lines take their date from a #Date directive above them", hint);
  if (steps.length > MOST_FIELDS) throw notOnSpark(`This ${name} log`, `it has more than ${MOST_FIELDS} fields`, hint);
}
