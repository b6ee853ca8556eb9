// Judges a format by whether the values that it finds look like what it claims they are.
import { LOOKALIKES } from "./known";
import type { LineFormat } from "./line-format";
import * as looks from "./looks";
import { matchExactly } from "./match";
import type { Request } from "./parser";
import { mayHaveTail } from "./tail";
import type { LocalZone } from "./time";
import type { Reading } from "./values";
import { trimLine, unwrap } from "./wrappers";

/** A value that is plainly something else outweighs many that fit, since many fit more than one field. */
export const [FITS, CANNOT_TELL, MISFITS] = [1, 0, -10];

const isAddressOrHost = (text: string) =>
  looks.looksLikeForwarded(text) || looks.looksLikeHost(text) || /^localhost\b/.test(text);

const verdict = (fits: boolean, misfits: boolean) => (fits ? FITS : misfits ? MISFITS : CANNOT_TELL);

/** A request may name its server by address and port, but a forwarded address seldom has a port. */
const hasPort = (text: string) => /^[^:,]+:\d+$|\]:\d+$/.test(text);

const JUDGES: Readonly<Record<string, (text: string) => number>> = {
  ip_address: (text) => verdict(looks.looksLikeForwarded(text), !looks.looksLikeClient(text)),
  forwarded_for: (text) => verdict(looks.looksLikeForwarded(text) && !hasPort(text), !looks.looksLikeForwarded(text)),
  host: (text) => verdict(looks.looksLikeHost(text), !looks.looksLikeClient(text)),
  client_id: (text) => verdict(false, isAddressOrHost(text)),
  user_id: (text) => verdict(false, looks.looksLikeForwarded(text)),
  referer: (text) => verdict(looks.looksLikeReferer(text), looks.looksLikeAgent(text)),
  user_agent: (text) => verdict(looks.looksLikeAgent(text), looks.looksLikeReferer(text)),
};

export function judge(column: string | undefined, text: string | undefined): number {
  if (column === undefined || text === undefined || !Object.hasOwn(JUDGES, column)) return CANNOT_TELL;
  // Every request has a client, so a format that finds none is the less likely.
  if (looks.isPlaceholder(text)) return column === "ip_address" ? -FITS : CANNOT_TELL;
  return JUDGES[column](text);
}

const scoreOf = (readings: readonly Reading[], texts: readonly (string | undefined)[]) =>
  readings.reduce((sum, { columns }, i) => sum + judge(columns[0], texts[i]), 0);

/** A line, and the request that it is taken for so far. */
export type Tried = Readonly<{ line: string; request?: Request }>;

const SCORED_LINES = 100;
const UNREAD = -FITS;

function isSuspect({ request }: Tried): boolean {
  if (!request) return true;
  if (request.format.kind !== "line") return false;
  const isVhost = request.format.name.startsWith("vhost");
  return request.readings.some(({ columns: [column] }, i) => {
    const score = judge(column, request.texts[i]);
    return score === MISFITS || (isVhost && column === "host" && score !== FITS);
  });
}

/** The formats that make better sense of a file's lines than those that they fit first, if there are any. */
export function betterFormats(tried: readonly Tried[], zone: LocalZone): readonly LineFormat[] {
  const step = Math.ceil(tried.length / SCORED_LINES);
  const sample = tried.filter((_, i) => i % step === 0);
  if (sample.filter(isSuspect).length * 10 < sample.length) return [];
  const lines = sample.map(({ line, request }) => ({
    texts: request ? [request.bare] : [trimLine(line), ...unwrap(trimLine(line)).map(({ inner }) => inner)].reverse(),
    score: request && scoreOf(request.readings, request.texts),
  }));
  let best = { formats: [] as readonly LineFormat[], gain: 0 };
  for (const formats of LOOKALIKES) {
    const scores = lines.map(({ texts }) => scoreIn(formats, texts, zone));
    const fitting = scores.filter((score) => score !== undefined).length;
    const requests = lines.filter(({ score }, i) => (score ?? scores[i]) !== undefined).length;
    const gain = lines.reduce((sum, { score = UNREAD }, i) => sum + (scores[i] ?? score) - score, 0);
    if (fitting * 2 > requests && gain > best.gain) best = { formats, gain };
  }
  return best.formats;
}

/** By the first format and text that fit, where one that leaves nothing over comes before one that does. */
function scoreIn(formats: readonly LineFormat[], texts: readonly string[], zone: LocalZone): number | undefined {
  let withTail: number | undefined;
  for (const text of texts) {
    for (const format of formats) {
      const match = matchExactly(format, text, zone);
      if ("fault" in match) continue;
      if (match.rest === "") return scoreOf(format.steps, match.texts);
      if (mayHaveTail(format, match.rest)) withTail ??= scoreOf(format.steps, match.texts);
    }
  }
  return withTail;
}
