import { daysOf, isValidDate, MICROS_PER_SECOND, MONTH_NAMES, SECONDS_PER_DAY } from "../../../core/time/calendar";
import { MAX_OFFSET, type Zone } from "../../../core/time/zone";

/** Places a time that names no zone. */
export type LocalZone = Pick<Zone, "toInstant">;

const CLOCK = String.raw`(?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)(?:\.(?<fraction>\d+))?`;
const DAY = String.raw`(?<day>\d\d?)`;
const YEAR = String.raw`(?<year>\d{4})`;
const MONTH = String.raw`(?<month>\d\d)`;
/** In British English, Java has written four letters for some months. */
const MONTH_NAME = "(?<monthName>[A-Za-z]{3})(?:(?<=Sep)t|(?<=Jun)e|(?<=Jul)y)?";
const OFFSET = String.raw`[+-]\d\d:?\d\d`;
const EPOCH = String.raw`(?<epoch>\d{9,19})`;

const USUAL = [
  `${DAY}/${MONTH_NAME}/${YEAR}[: ]${CLOCK}(?: ?(?<zone>${OFFSET}))?`,
  String.raw`${YEAR}[-/]${MONTH}[-/]${DAY}[T \t]${CLOCK}(?<zone>Z| ?${OFFSET}|[+-]\d\d)?`,
  String.raw`${EPOCH}(?:\.(?<fraction>\d+))?`,
  // HTTP's own, and Kibana's.
  `(?:[A-Z][a-z]{2}, )?${DAY} ${MONTH_NAME} ${YEAR} ${CLOCK} (?:(?<zoneName>GMT|UTC)|(?<zone>${OFFSET}))`,
  `${MONTH_NAME} ${DAY}, ${YEAR} @ ${CLOCK}`,
].map((source) => new RegExp(source, "y"));

/** strftime's conversions. `%f`, a fraction of a second, stands for Apache's `msec_frac` and `usec_frac`. */
const CONVERSIONS: Readonly<Record<string, string>> = {
  Y: YEAR,
  y: String.raw`(?<shortYear>\d\d)`,
  m: MONTH,
  b: MONTH_NAME,
  B: `${MONTH_NAME}[a-z]*`,
  d: DAY,
  e: ` ?${DAY}`,
  H: String.raw`(?<hour>\d\d)`,
  I: String.raw`(?<hour>\d\d)`,
  p: "(?<half>[AP]M)",
  M: String.raw`(?<minute>\d\d)`,
  S: String.raw`(?<second>\d\d)`,
  f: String.raw`(?<fraction>\d+)`,
  s: EPOCH,
  z: `(?<zone>Z|${OFFSET})`,
  Z: "(?<zoneName>[A-Z]{1,5})",
  a: "[A-Za-z]{3}",
  A: "[A-Za-z]+",
  t: "\t",
  "%": "%",
};

const SHORTHANDS: Readonly<Record<string, string>> = {
  T: "%H:%M:%S",
  R: "%H:%M",
  F: "%Y-%m-%d",
  D: "%m/%d/%y",
  h: "%b",
};
export const expandPattern = (pattern: string) => pattern.replace(/%(.)/g, (all, letter) => SHORTHANDS[letter] ?? all);

const compiled = new Map<string, RegExp[]>();

/** Throws a `SyntaxError` for a conversion that is unknown, or is there twice. */
export function timeExpressions(pattern?: string): readonly RegExp[] {
  if (pattern === undefined) return USUAL;
  let expressions = compiled.get(pattern);
  if (!expressions) {
    const source = pattern.replace(/%(.?)|[^\w\s]/g, (all, letter) => {
      if (letter === undefined) return `\\${all}`;
      if (!Object.hasOwn(CONVERSIONS, letter)) throw new SyntaxError(all);
      return CONVERSIONS[letter];
    });
    expressions = [new RegExp(source, "y")];
    compiled.set(pattern, expressions);
  }
  return expressions;
}

function matchTime(text: string, start: number, pattern?: string): RegExpExecArray | undefined {
  for (const expression of timeExpressions(pattern)) {
    expression.lastIndex = start;
    const match = expression.exec(text);
    if (match) return match;
  }
  return undefined;
}

/** Where the time that begins at `start` ends, or -1. */
export function endOfTime(line: string, start: number, pattern?: string): number {
  const match = matchTime(line, start, pattern);
  return match ? start + match[0].length : -1;
}

export const MONTHS = new Map(MONTH_NAMES.map((name, i) => [name.slice(0, 3).toLowerCase(), i + 1]));

/** Microseconds since 1970. `zone` is for a time that names none. */
export function instantOf(text: string, zone: LocalZone, pattern?: string): number | undefined {
  const match = matchTime(text, 0, pattern);
  if (!match?.groups || match[0].length !== text.length) return undefined;
  const { epoch, fraction = "" } = match.groups;
  const micros = epoch
    ? epochMicros(epoch, fraction)
    : secondsOf(match.groups, zone) * MICROS_PER_SECOND + sixDigits(fraction);
  return Number.isSafeInteger(micros) ? micros : undefined;
}

/** A time that stands by itself, in a key or a prefix, as the usual expressions know it. */
export function usualTime(text: string): string {
  if (!/[[,]|[A-Z]{3}$|^.{16}(?![:\d])/.test(text)) return text;
  const bare = text.replace(/^\[(.*)\]$/, "$1").replace(/(?<=:\d\d),(?=\d)/, ".");
  const withSeconds = bare.replace(/^\d{4}.{7}\d\d:\d\d(?!:)/, "$&:00");
  // Go writes the zone's name after its offset.
  return withSeconds.replace(/(?<=[+-]\d{4}) [A-Z]{3,5}$/, "").replace(/^(\d{4}.*) UTC$/, "$1Z");
}

const sixDigits = (fraction: string) => Number(fraction.slice(0, 6).padEnd(6, "0"));

/** The number of digits tells seconds from milliseconds, microseconds and nanoseconds. */
function epochMicros(whole: string, fraction: string): number {
  const secondsEnd = whole.length - 3 * Math.floor((whole.length - 9) / 3);
  return Number(whole.slice(0, secondsEnd)) * MICROS_PER_SECOND + sixDigits(whole.slice(secondsEnd) + fraction);
}

/** The abbreviations that servers are likely to mean in one way only. CST, IST and BST are not among them. */
export const ZONE_HOURS = new Map(
  Object.entries({
    UTC: 0,
    GMT: 0,
    WET: 0,
    WEST: 1,
    CET: 1,
    CEST: 2,
    EET: 2,
    EEST: 3,
    MSK: 3,
    JST: 9,
    KST: 9,
    AEST: 10,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
    EDT: -4,
    EST: -5,
    CDT: -5,
    MDT: -6,
    MST: -7,
    PDT: -7,
    PST: -8,
  }),
);

/** NaN for a date or time that does not exist. */
function secondsOf(parts: Record<string, string | undefined>, zone: LocalZone): number {
  const year = parts.shortYear
    ? Number(parts.shortYear) + (Number(parts.shortYear) < 69 ? 2000 : 1900)
    : Number(parts.year);
  const month = parts.monthName ? (MONTHS.get(parts.monthName.toLowerCase()) ?? 0) : Number(parts.month);
  const [day, minute, second] = [Number(parts.day), Number(parts.minute ?? 0), Number(parts.second ?? 0)];
  const hour = parts.half ? (Number(parts.hour) % 12) + (parts.half === "PM" ? 12 : 0) : Number(parts.hour ?? 0);
  // A leap second counts as the one after it.
  if (Number.isNaN(year) || !isValidDate(year, month, day) || hour > 23 || minute > 59 || second > 60)
    return Number.NaN;
  const local = daysOf(year, month, day) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
  if (parts.zone !== undefined) return local - offsetOf(parts.zone.trim());
  const hours = ZONE_HOURS.get(parts.zoneName ?? "");
  return hours === undefined ? zone.toInstant(local) : local - hours * 3600;
}

function offsetOf(text: string): number {
  const minutes = text.length > 3 ? Number(text.slice(-2)) : 0;
  const size = Number(text.slice(1, 3)) * 3600 + minutes * 60;
  if (minutes > 59 || size > MAX_OFFSET) return Number.NaN;
  return text[0] === "-" ? -size : size;
}
