// Judges a format by whether the values that it finds look like what it claims they are.
import { LOOKALIKES } from "../known";
import type { LineFormat } from "../line-format";
import * as looks from "../looks";
import { matchExactly } from "../match";
import type { LogParser } from "../parser";
import type { Request } from "../request";
import { mayHaveTail } from "../tail";
import type { LocalZone } from "../time";
import { DURATION, type Reading } from "../values";
import { trimLine } from "../wrappers";

/** A value that is plainly something else outweighs many that fit, since many fit more than one field. */
export const [FITS, CANNOT_TELL, MISFITS] = [1, 0, -10];

const isAddressOrHost = (text: string) =>
  looks.looksLikeAddress(text) ||
  looks.looksLikeForwarded(text) ||
  looks.looksLikeHost(text) ||
  /^localhost\b/.test(text);

const verdict = (fits: boolean, misfits: boolean) => (fits ? FITS : misfits ? MISFITS : CANNOT_TELL);

/** A request may name its server by address and port, but a forwarded address seldom has a port. */
const hasPort = (text: string) => /^[^:,]+:\d+$|\]:\d+$/.test(text);

const JUDGES: Readonly<Record<string, (text: string) => number>> = {
  ip_address: (text) =>
    verdict(looks.looksLikeAddress(text), !looks.looksLikeClient(text) && !looks.looksLikeForwarded(text)),
  forwarded_for: (text) => verdict(looks.looksLikeForwarded(text) && !hasPort(text), !looks.looksLikeForwarded(text)),
  host: (text) => verdict(looks.looksLikeHost(text), !looks.looksLikeClient(text)),
  client_id: (text) => verdict(false, isAddressOrHost(text) || /^\d+\.\d+$/.test(text)),
  user_id: (text) => verdict(false, text.split(/,? /).some(looks.looksLikeAddress)),
  response_time: (text) => verdict(false, !DURATION.test(text)),
  referer: (text) => verdict(looks.looksLikeReferer(text), looks.looksLikeAgent(text)),
  user_agent: (text) => verdict(looks.looksLikeAgent(text), looks.looksLikeReferer(text)),
};

export function judge(column: string | undefined, text: string | undefined): number {
  // Servers write a dash for no status or size, so an empty one lies between two spaces.
  if (text === "" && (column === "response_code" || column === "content_size")) return MISFITS;
  if (column === undefined || text === undefined || !Object.hasOwn(JUDGES, column)) return CANNOT_TELL;
  // Every request has a client, so a format that finds none is the less likely.
  if (looks.isPlaceholder(text)) return column === "ip_address" ? -FITS : CANNOT_TELL;
  return JUDGES[column](text);
}

const scoreOf = (readings: readonly Reading[], texts: readonly (string | undefined)[]) =>
  readings.reduce((sum, { columns }, i) => sum + judge(columns[0], texts[i]), 0);

export const hasMisfit = ({ readings, texts }: Request) =>
  readings.some(({ columns }, i) => judge(columns[0], texts[i]) === MISFITS);

/** A line, and the request that it is taken for so far. */
export type Tried = Readonly<{ line: string; request?: Request }>;

export const JUDGED_LINES = 100;

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** At most so many of some items, from all over. A fixed step would miss every other line of a log whose lines take turns. */
export const evenly = <Item>(items: readonly Item[], most: number) =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, i) => items[Math.floor(((i * GOLDEN_RATIO) % 1) * items.length)]);

const UNREAD = -FITS;
/** Enough to settle a tie, as against a format that leaves fields unexplained. */
const TIE = FITS / 4;

/** A server's own address does not change with the client, as a forwarded one does. */
const LEAST_CLIENTS = 3;

/** Any first word passes for a virtual host, and requests may name a server by its address. This asks for proof. */
function hasVirtualHosts(requests: readonly Request[]): boolean {
  const hosts = new Set(requests.map(({ texts }) => texts[0] ?? ""));
  const clients = new Set(requests.map(({ texts }) => texts[1]));
  if ([...hosts].some((host) => /^[A-Za-z_]/.test(host) && !looks.looksLikeAddress(host) && host !== "unknown"))
    return true;
  return (
    hosts.size === 1 &&
    ![...clients].some((client = "") => client === "-" || client.includes(",")) &&
    clients.size >= LEAST_CLIENTS
  );
}

const isVhost = ({ format }: Request) => format.name.startsWith("vhost");

/** The formats that make better sense of a file's lines than those that they fit first, if there are any. */
export function betterFormats(tried: readonly Tried[], parser: LogParser, zone: LocalZone): readonly LineFormat[] {
  const sample = evenly(tried, JUDGED_LINES);
  const areHosts = hasVirtualHosts(tried.flatMap(({ request }) => (request && isVhost(request) ? [request] : [])));
  const isSuspect = ({ request }: Tried) =>
    !request || (request.format.kind === "line" && (hasMisfit(request) || (isVhost(request) && !areHosts)));
  if (sample.filter(isSuspect).length * 10 < sample.length) return [];
  const lines = sample.map(({ line, request }) => ({
    texts: parser.contentsOf(trimLine(line)),
    score: request && scoreOf(request.readings, request.texts),
  }));
  let best = { formats: [] as readonly LineFormat[], gain: 0 };
  for (const formats of LOOKALIKES) {
    const fits = lines.map(({ texts }) => fitIn(formats, texts, zone));
    const fitting = fits.filter((fit) => fit !== undefined).length;
    const requests = lines.filter(({ score }, i) => score !== undefined || fits[i]).length;
    const sum = lines.reduce((total, { score = UNREAD }, i) => total + (fits[i]?.score ?? score) - score, 0);
    // Many clients come through few proxies.
    const distinct = (column: string) => new Set(fits.map((fit) => fit?.textOf(column))).size;
    const gain = sum + (distinct("forwarded_for") > distinct("ip_address") && sum > 0 ? TIE : 0);
    if (fitting * 2 > requests && gain > best.gain) best = { formats, gain };
  }
  return best.formats;
}

type Fit = Readonly<{ score: number; textOf(column: string): string | undefined }>;

/** By the first text that fits, in a format that leaves nothing over if there is one. */
function fitIn(formats: readonly LineFormat[], texts: readonly string[], zone: LocalZone): Fit | undefined {
  for (const text of texts) {
    const matches = formats.flatMap((format) => {
      const match = matchExactly(format, text, zone);
      return "fault" in match || (match.rest !== "" && !mayHaveTail(format, match.rest)) ? [] : [{ format, match }];
    });
    const { format, match } = matches.find((each) => each.match.rest === "") ?? matches[0] ?? {};
    if (!format) continue;
    return {
      score: scoreOf(format.steps, match.texts) - (match.rest === "" ? 0 : TIE),
      textOf: (column) => match.texts[format.steps.findIndex(({ columns }) => columns[0] === column)],
    };
  }
  return undefined;
}
