// What the careful path makes of a field's text. `reader/assembly/fields.ts` does the same for the usual cases.
import { Action } from "../reader/opcodes";
import type { Cells, Step } from "../reader/parser";
import { instantOf, type LocalZone } from "./time";

export type Reading = Pick<Step, "name" | "action" | "columns" | "pattern"> & Readonly<{ perSecond?: number }>;

/**
 * Printable ASCII but for quotes and backslashes. A server behind proxies may log a list. In a single client, a colon
 * must be part of an IPv6 address, a port or a socket: otherwise something has been put before the line.
 */
export const ADDRESS =
  /^(?=[^:\n]*(?::\d+)?(?!.)|(?:[\da-fA-Fx.*]*:){2}[\da-fA-Fx.*:]*(?:%|(?!.))|\[|unix:|.*,)[!#-[\]-\x7f]+(?: [!#-[\]-\x7f]+)*$/;
/** The first address of a forwarded list. */
export const FIRST_OF_LIST = /^(?:(?:unknown|-), ?)*([^, ]*)/;
/** A bare IPv6 address never ends in five digits, so those are a port. */
export const BEFORE_PORT = /^([^:,]+(?=:\d+$)|[\da-fA-F:.]+(?=:\d{5}$)):\d+$/;
export const BEFORE_ANY_PORT = /^(.+):\d+$/s;
export const IN_BRACKETS = /^\[([^\]]+)\](?::\d+)?$/;
export const SOCKET = /^(?:-|unix:.*|[!#-[\]-\x7f]+:\d+)$/;
export const VIRTUAL_HOST = /^(?:[!#-9;-Z\]-\x7f][!#-9;-[\]-\x7f]*|\[[\da-fA-F:.]+\])(?::\d+)?$/;
/** A name may hold spaces, but these would be other fields, or the start of another line. */
export const NOT_A_USER = /^- | -$| - |: /;
export const STATUS = /^(?:\d{1,3}|-1?|)$/;
/** HAProxy marks with "+" what it logged early. */
export const SIZE = /^(?:\+?\d{1,15}|-1?|)$/;
export const INTEGER = /^(?:[+-]?\d{1,15}|-|)$/;
export const NUMBER = /^(?:[+-]?\d+(?:\.\d+)?|-|)$/;
/** Go writes hours and minutes before the seconds. */
export const DURATION = /^(?:\+?(?:(\d+)h)?(?:(\d+)m)?(\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)(?: ?(s|ms|us|µs|μs|ns))?|-1?|)$/;
export const UNITS: Readonly<Record<string, number>> = { s: 1, ms: 1e3, us: 1e6, µs: 1e6, μs: 1e6, ns: 1e9 };
const METHOD = /^[A-Z][A-Z_-]* (?=.)/s;
/** Hypercorn logs only the version. */
export const PROTOCOL = /^(?:[A-Z]+\/\d+(?:\.\d+)?|1\.[01]|2)$/;

export function accepts({ action, pattern }: Reading, text: string, zone: LocalZone): boolean {
  switch (action) {
    case Action.Address:
      return ADDRESS.test(text);
    case Action.Peer:
      return SOCKET.test(text);
    case Action.VirtualHost:
      return VIRTUAL_HOST.test(text);
    case Action.User:
      return !NOT_A_USER.test(text);
    case Action.Status:
      return STATUS.test(text);
    case Action.Size:
      return SIZE.test(text);
    case Action.Integer:
      return INTEGER.test(text);
    case Action.Number:
    case Action.FirstDuration:
    case Action.NextDuration:
      return NUMBER.test(text);
    case Action.Duration:
      return DURATION.test(text);
    case Action.Time:
      return instant(text, zone, pattern) !== undefined;
    default:
      return true;
  }
}

/** A time is read to be checked and again to be stored, and the next line often has the same. */
let last: { text?: string; zone?: LocalZone; pattern?: string; micros?: number } = {};

function instant(text: string, zone: LocalZone, pattern?: string): number | undefined {
  if (text !== last.text || zone !== last.zone || pattern !== last.pattern) {
    last = { text, zone, pattern, micros: instantOf(text, zone, pattern) };
  }
  return last.micros;
}

/** The time of a line that logs its date and its clock apart. Null if it has no clock; undefined if it is no time. */
function splitTime(
  readings: readonly Reading[],
  texts: readonly (string | undefined)[],
  zone: LocalZone,
  day?: string,
) {
  const clock = readings.findIndex(({ action }) => action === Action.Clock);
  if (texts[clock] === undefined) return null;
  const dates = [...readings.keys()].filter((i) => readings[i].action === Action.Date && texts[i] !== undefined);
  const parts = [...dates, clock];
  const text = parts.map((i) => texts[i]).join(" ");
  if (dates.length === 0 && day === undefined) return { micros: null, text };
  const pattern = readings[clock].pattern && parts.map((i) => readings[i].pattern).join(" ");
  const micros = instant(dates.length > 0 ? text : `${day} ${text}`, zone, pattern);
  return micros === undefined ? undefined : { micros, text };
}

/**
 * Stores the texts that `accepts` took; an absent one leaves its columns null. `day` is the date for a line that logs
 * only its clock. Gives false, and stores nothing, if a date and clock logged apart make no time.
 */
export function store(
  readings: readonly Reading[],
  texts: readonly (string | undefined)[],
  cells: Cells,
  zone: LocalZone,
  day?: string,
): boolean {
  const time = splitTime(readings, texts, zone, day);
  if (time === undefined) return false;
  if (time) storeTime(time.text, time.micros, cells);
  let [path, query, sum]: [string | undefined, string, number] = [undefined, "", 0];
  for (let i = 0; i < readings.length; i++) {
    const text = texts[i];
    if (text === undefined) continue;
    const { action, columns, pattern } = readings[i];
    if (action === Action.Time) storeTime(text.replace("\t", " "), instant(text, zone, pattern) ?? null, cells);
    else if (action === Action.Request) storeRequest(text, columns, cells);
    else if (action === Action.Path) path = text;
    else if (action === Action.Query) query = text;
    else if (action === Action.EndTime) cells.set(columns[0], secondsUntil(text, readings, texts, zone));
    else if (action < Action.Time && columns.length > 0) cells.set(columns[0], cellOf(readings[i], text));
    if (keepsText(readings[i])) cells.set(columns[1], text);
    // The rest of a list that stands in the client's place would otherwise be lost.
    if (action === Action.Address && text.includes(",") && !readings.some(isForwarded))
      cells.set("forwarded_for", text);
    if (action === Action.FirstDuration || action === Action.NextDuration) {
      // Rounded to microseconds, or 0.001 + 0.048 would be 0.049000000000000002.
      sum = Math.floor((sum + (secondsOf(text, 1) ?? Number.NaN)) * 1e6 + 0.5) / 1e6;
      cells.set(columns[1], sum);
    }
  }
  if (path !== undefined) cells.set("endpoint", withQuery(path, query));
  return true;
}

/** Whether a field that fills a standard column has a second one, for its text as it was logged. */
export const keepsText = ({ action, columns }: Reading) =>
  columns.length === 2 && (action <= Action.Host || action === Action.Duration);

const isForwarded = ({ columns }: Reading) => columns[0] === "forwarded_for";

function storeTime(text: string, micros: number | null, cells: Cells): void {
  cells.set("date_time", text);
  cells.set("ts", micros);
}

function cellOf({ action, columns, perSecond = 1 }: Reading, text: string): string | number | null {
  switch (action) {
    case Action.Peer:
      return withoutPort(text, true);
    case Action.Address:
    case Action.Host:
    case Action.VirtualHost: {
      const isList = columns[0] === "ip_address" && text.includes(",");
      return withoutPort(isList ? (FIRST_OF_LIST.exec(text)?.[1] ?? text) : text, false);
    }
    case Action.Status:
      return text === "-1" ? null : text;
    case Action.Size:
      return text === "-" ? 0 : text === "-1" ? null : text;
    case Action.Duration:
      return secondsOf(text, perSecond);
    default:
      return text;
  }
}

function secondsOf(text: string, perSecond: number): number | null {
  const [, hours = 0, minutes = 0, number, unit] = DURATION.exec(text) ?? [];
  if (number === undefined) return null;
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(number) / (UNITS[unit] ?? perSecond);
}

function secondsUntil(
  end: string,
  readings: readonly Reading[],
  texts: readonly (string | undefined)[],
  zone: LocalZone,
) {
  const start = texts[readings.findIndex(({ action }) => action === Action.Time)] ?? "";
  const micros = (instant(end, zone) ?? Number.NaN) - (instant(start, zone) ?? Number.NaN);
  return micros >= 0 ? micros / 1e6 : null;
}

/** The end of a bare IPv6 address looks like a port, so it is taken for one only where there is `always` a port. */
function withoutPort(text: string, always: boolean): string {
  if (text[0] !== "[" && !text.includes(":")) return text;
  return (IN_BRACKETS.exec(text) ?? (always ? BEFORE_ANY_PORT : BEFORE_PORT).exec(text))?.[1] ?? text;
}

function withQuery(path: string, query: string): string {
  if (query === "" || query === "-" || path.includes("?")) return path;
  return query[0] === "?" ? path + query : `${path}?${query}`;
}

/** What is not `METHOD target [PROTOCOL]` is kept whole, as the endpoint. */
function storeRequest(text: string, columns: readonly string[], cells: Cells): void {
  const start = METHOD.exec(text)?.[0].length ?? 0;
  if (start === 0) {
    cells.set("endpoint", text === "" || text === "-" ? null : text);
    return;
  }
  const space = text.lastIndexOf(" ");
  const hasProtocol = space > start && PROTOCOL.test(text.slice(space + 1));
  if (columns.includes("method")) cells.set("method", text.slice(0, start - 1));
  cells.set("endpoint", text.slice(start, hasProtocol ? space : undefined));
  if (hasProtocol) cells.set("protocol", text.slice(space + 1));
}
