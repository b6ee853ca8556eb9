// A first guess at the fields of lines that no known format fits. The user sees it and corrects it.
import { overlaps } from "../../../../core/plan/field-overlap";
import type { FieldMeaning } from "../../../../core/plan/log-fields";
import { zoneOf } from "../../../../core/time/zone";
import { Action } from "../../reader/opcodes";
import { meaningOf } from "../fields";
import {
  looksLikeAddress,
  looksLikeAgent,
  looksLikeForwarded,
  looksLikeHost,
  looksLikeReferer,
  mostly,
} from "../looks";
import { instantOf } from "../time";
import { DURATION, PROTOCOL, SIZE, STATUS, UNITS } from "../values";
import { trimLine, unwrap, WRAPPERS } from "../wrappers";
import { type Column, type Layout, layoutOf } from "./layout";
import { SEPARATORS, SPACES } from "./pieces";

export type Guess = Layout & Readonly<{ meanings: readonly FieldMeaning[] }>;

const FEWEST_FIELDS = 2;
const MOST_FIELDS = 100;

/** Undefined if the lines do not fall into fields. */
export function guessLayout(sample: readonly string[]): Guess | undefined {
  const layers = sample.map(trimLine).map(layersOf);
  const deepest = Math.max(...layers.map((each) => each.length - 1));
  let best: { guess: Guess; score: number } | undefined;
  // A line's own time or address can pass for a wrapper, so each depth is tried. The deepest wins a tie.
  for (let depth = deepest; depth >= 0; depth--) {
    const lines = layers.map((each) => each[Math.min(depth, each.length - 1)]).filter(isCuttable);
    if (lines.length === 0) continue;
    for (const separator of SEPARATORS) {
      const layout = layoutOf(lines, separator);
      const fields = layout.columns.length;
      if (fields < FEWEST_FIELDS || fields > MOST_FIELDS) continue;
      const guess = { ...layout, meanings: guessMeanings(layout.columns) };
      // Spaces are in any text, so another separator that explains as much is the likelier one.
      const bonus = separator === SPACES ? 0 : fields / (10 * MOST_FIELDS);
      const score = layout.lines.length * (evidenceIn(guess.meanings) + bonus + 0.01);
      if (score > (best?.score ?? 0)) best = { guess, score };
    }
  }
  return best?.guess;
}

/** A tag in brackets may well be a field, and the quotes at a line's two ends those of its first and last. */
const FIELDS_OR_WRAPPERS = ["tag", "quotes"];
const SURER_WRAPPERS = WRAPPERS.filter(({ name }) => !FIELDS_OR_WRAPPERS.includes(name));

/** The line, and what is left as each wrapper comes off. */
function layersOf(line: string): string[] {
  const isOneQuotation = /^"(?:[^"\\]|""|\\.)*"$/.test(line);
  return [line, ...unwrap(line, isOneQuotation ? WRAPPERS : SURER_WRAPPERS).map(({ inner }) => inner)];
}

/** A format that opens with a brace is taken for JSON. */
const isCuttable = (line: string) => line !== "" && line[0] !== "{";

/** A host counts for nothing, since syslog's prefix has one too. A request is three fields in one. */
function evidenceIn(meanings: readonly FieldMeaning[]): number {
  const weightOf = (meaning: FieldMeaning) =>
    meaning === "request" ? 3 : meaning === "other" || meaning === "host" ? 0 : 1;
  return meanings.reduce((sum, meaning) => sum + weightOf(meaning), 0);
}

export const METHOD = /^(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|PROPFIND)$/;
const REQUEST = /^[A-Z][A-Z_-]* (?:[/*]|\w+:\/\/)/;
export const USUAL_STATUS = /^(?:101|20[0-7]|30[1-478]|4(?:0\d|1[0-8]|2[1-9]|44|99)|50[0-4])$/;
/** Such as `HTTP/1.1 200` or `TCP_MISS/200`, which have the shape of a product and its version. */
const CODE = /^(?:HTTP|[A-Z]+_[A-Z_]+)\//;
const UTC = zoneOf("UTC");
const EARLIEST = Date.UTC(1995, 0) * 1000;
const LATEST = Date.UTC(2100, 0) * 1000;

/** Any long number reads as seconds since 1970, so the year must be a likely one. */
function looksLikeTime(text: string): boolean {
  const micros = instantOf(text, UTC);
  return micros !== undefined && micros >= EARLIEST && micros < LATEST;
}

/** Where two fields look alike, the first gets the meaning. Those that are `known` keep theirs. */
export function guessMeanings(columns: readonly Column[], known: readonly FieldMeaning[] = []): FieldMeaning[] {
  const meanings = columns.map((_, at) => known[at] ?? "other");
  for (const [at, column] of columns.entries()) {
    if (meanings[at] !== "other") continue;
    const isFree = (meaning: FieldMeaning) => !meanings.some((taken) => overlaps(taken, meaning));
    meanings[at] = likelyMeanings(column, meanings[at - 1]).find(isFree) ?? "other";
  }
  return meanings;
}

function likelyMeanings(column: Column, previous: FieldMeaning | undefined): FieldMeaning[] {
  const { values, label } = column;
  const most = (test: (value: string) => boolean) => mostly(values, test);
  const all = (expression: RegExp) => values.every((value) => expression.test(value));
  const duration = durationOf(column);
  if (duration) return [duration];
  if (most(looksLikeTime)) return ["ts"];
  if (most((value) => REQUEST.test(value))) return ["request"];
  if (most((value) => METHOD.test(value))) return ["method"];
  if (most((value) => PROTOCOL.test(value) && value.startsWith("HTTP"))) return ["protocol"];
  if (most((value) => value[0] === "/")) return ["endpoint"];
  if (most(looksLikeReferer)) return previous === "method" ? ["endpoint"] : ["referer"];
  // A second address may be the server's or an upstream's. Only a list shows that it was forwarded.
  if (values.some((value) => value.includes(",")) && most(looksLikeForwarded)) return ["forwarded_for"];
  if (most(looksLikeAddress)) return ["ip_address"];
  if (most((value) => looksLikeAgent(value) && !CODE.test(value))) return ["user_agent"];
  if (most(looksLikeHost)) return ["host"];
  if (!all(SIZE) || !most((value) => value !== "-1")) return [];
  const isStatus = all(STATUS) && most((value) => USUAL_STATUS.test(value));
  const isSize = label === "" ? previous === "response_code" : /bytes|size/i.test(label);
  return [...(isStatus ? (["response_code"] as const) : []), ...(isSize ? (["content_size"] as const) : [])];
}

/** Only where the line states the unit: a bare number could be anything. */
function durationOf({ values, unit }: Column): FieldMeaning | undefined {
  if (!values.every((value) => DURATION.test(value))) return undefined;
  const unitOf = (value: string) => /\p{L}+$/u.exec(value)?.[0] ?? unit;
  const stated = values.map(unitOf).find((each) => each !== undefined);
  if (stated === undefined || !mostly(values, (value) => unitOf(value) !== undefined)) return undefined;
  return meaningOf({ action: Action.Duration, columns: ["response_time"], perSecond: UNITS[stated] });
}
