import type { Long } from "../plan/values";
import { fitsLong } from "../values/long";
import { civilOf, daysOf, isValidDate, MONTH_NAMES, microsOf, SECONDS_PER_DAY } from "./calendar";
import type { WrittenZone } from "./iso";
import { eraNames, namesFor } from "./pattern-format";
import { type Token, tokenize } from "./pattern-tokens";
import { findZone, MAX_OFFSET, type Zone, zoneOf } from "./zone";
import { findZoneByName } from "./zone-names";

// Slots of `Found.fields`.
const [YEAR, MONTH, DAY, DAY_OF_YEAR, HOUR, HALF_DAY_HOUR, HALF_DAY, MINUTE, SECOND, FRACTION, OFFSET, ERA] =
  Array.from({ length: 12 }, (_, slot) => slot);
const UNSET = -(2 ** 30);
const FAILED = -1;

/** What has been read so far. One is reused for every row. */
type Found = { fields: Int32Array; zone: Zone | undefined };

/** Reads from `at`, and gives the position after what it read, or FAILED. */
type Reader = (text: string, at: number, found: Found) => number;

/**
 * Gives null for text that does not match or is not a real time. Missing fields are those of 1970-01-01 00:00. With
 * `lenient`, as before Spark 3, numbers need no leading zeros, and text after the match is ignored.
 */
export function timestampParser(pattern: string, zone: Zone, lenient = false): (text: string) => Long | null {
  return parserOf(pattern, lenient, (found) => timestampOf(found.fields, found.zone ?? zone));
}

/** As `timestampParser`, for a TIMESTAMP_NTZ. */
export function timestampNtzParser(pattern: string, written: WrittenZone = "drop"): (text: string) => Long | null {
  const utc = zoneOf("UTC");
  return parserOf(pattern, false, ({ fields, zone }) => {
    if (written === "refuse" && (zone || fields[OFFSET] !== UNSET)) return null;
    fields[OFFSET] = UNSET;
    return timestampOf(fields, utc);
  });
}

function parserOf(pattern: string, lenient: boolean, finish: (found: Found) => Long | null) {
  const read = sequence(tokenize(pattern, "parse"), lenient);
  const found: Found = { fields: new Int32Array(ERA + 1), zone: undefined };
  return (text: string) => {
    for (let slot = 0; slot <= ERA; slot++) found.fields[slot] = UNSET;
    found.zone = undefined;
    const end = read(text, 0, found);
    return end === text.length || (lenient && end !== FAILED) ? finish(found) : null;
  };
}

const or = (value: number, fallback: number) => (value === UNSET ? fallback : value);

function timestampOf(fields: Int32Array, zone: Zone): Long | null {
  const days = dateOf(fields);
  const hour = hourOf(fields);
  if (days === null || hour === null) return null;
  const local = days * SECONDS_PER_DAY + hour * 3600 + or(fields[MINUTE], 0) * 60 + or(fields[SECOND], 0);
  const instant = fields[OFFSET] === UNSET ? zone.toInstant(local) : local - fields[OFFSET];
  const micros = microsOf(instant, or(fields[FRACTION], 0));
  return fitsLong(micros) ? micros : null;
}

function dateOf(fields: Int32Array): number | null {
  const year = fields[ERA] === 0 ? 1 - or(fields[YEAR], 1970) : or(fields[YEAR], 1970);
  if (fields[DAY_OF_YEAR] === UNSET) {
    const month = or(fields[MONTH], 1);
    const day = or(fields[DAY], 1);
    return isValidDate(year, month, day) ? daysOf(year, month, day) : null;
  }
  const days = daysOf(year, 1, fields[DAY_OF_YEAR]);
  const date = civilOf(days);
  const agrees = or(fields[MONTH], date.month) === date.month && or(fields[DAY], date.day) === date.day;
  return agrees && date.year === year ? days : null;
}

function hourOf(fields: Int32Array): number | null {
  const hour = fields[HOUR];
  if (hour === UNSET) return or(fields[HALF_DAY_HOUR], 0) + 12 * or(fields[HALF_DAY], 0);
  const half = hour < 12 ? 0 : 1;
  return or(fields[HALF_DAY], half) === half && or(fields[HALF_DAY_HOUR], hour % 12) === hour % 12 ? hour : null;
}

/** A field that comes twice must be the same both times. */
function store({ fields }: Found, slot: number, value: number, end: number): number {
  if (fields[slot] !== UNSET && fields[slot] !== value) return FAILED;
  fields[slot] = value;
  return end;
}

function sequence(tokens: readonly Token[], lenient: boolean): Reader {
  const readers = tokens.map((token, i) => {
    if (token.kind === "text") return literal(token.text);
    if (token.kind === "optional") return optional(sequence(token.tokens, lenient));
    return field(token.letter, token.count, digitsAfter(tokens, i), lenient);
  });
  return (text, start, found) => {
    let at = start;
    for (let i = 0; i < readers.length && at !== FAILED; i++) at = readers[i](text, at, found);
    return at;
  };
}

/** In `yyyyMMdd`, the year must leave four digits for the fields that touch it. Only those of fixed width count. */
function digitsAfter(tokens: readonly Token[], index: number): number {
  const next = tokens[index + 1];
  if (next?.kind !== "field" || !(next.letter === "y" || NUMBERS.has(next.letter))) return 0;
  return next.count === (next.letter === "D" ? 3 : 2) ? next.count + digitsAfter(tokens, index + 1) : 0;
}

function optional(read: Reader): Reader {
  return (text, at, found) => {
    const before = { fields: found.fields.slice(), zone: found.zone };
    const end = read(text, at, found);
    if (end !== FAILED) return end;
    Object.assign(found, before);
    return at;
  };
}

function literal(wanted: string): Reader {
  const lower = wanted.toLowerCase();
  if (wanted.length === 1 && lower === wanted.toUpperCase()) {
    const code = wanted.charCodeAt(0);
    return (text, at) => (at < text.length && text.charCodeAt(at) === code ? at + 1 : FAILED);
  }
  return (text, at) => (text.slice(at, at + wanted.length).toLowerCase() === lower ? at + wanted.length : FAILED);
}

/** For each letter: its slot, its range, and the value at which it turns back to 0. */
const NUMBERS = new Map<string, readonly [slot: number, least: number, most: number, zeroAt?: number]>([
  ["M", [MONTH, 1, 12]],
  ["L", [MONTH, 1, 12]],
  ["d", [DAY, 1, 31]],
  ["D", [DAY_OF_YEAR, 1, 366]],
  ["H", [HOUR, 0, 23]],
  ["k", [HOUR, 1, 24, 24]],
  ["K", [HALF_DAY_HOUR, 0, 11]],
  ["h", [HALF_DAY_HOUR, 1, 12, 12]],
  ["m", [MINUTE, 0, 59]],
  ["s", [SECOND, 0, 59]],
]);

const MOST_DIGITS = 19;

function field(letter: string, count: number, reserved: number, lenient: boolean): Reader {
  if ("ML".includes(letter) && count > 2) return name(namesFor(MONTH_NAMES, count), MONTH, 1);
  const range = NUMBERS.get(letter);
  if (range) {
    const [slot, least, most, zeroAt = -1] = range;
    const fewest = lenient && reserved === 0 ? 1 : count;
    const widest = count === 1 ? MOST_DIGITS : letter === "D" ? 3 : count;
    return (text, at, found) => {
      const end = digitsEnd(text, at, fewest, widest, reserved);
      if (end === FAILED) return FAILED;
      const value = numberAt(text, at, end);
      return value < least || value > most ? FAILED : store(found, slot, value === zeroAt ? 0 : value, end);
    };
  }
  switch (letter) {
    case "y":
      return year(count, reserved);
    case "S":
      return fraction(count);
    case "a":
      return name(["AM", "PM"], HALF_DAY, 0);
    case "G":
      return name(eraNames(count), ERA, 0);
    case "V":
    case "z":
      return zoneId(letter === "V" ? findZone : findZoneByName);
    default:
      return offset(letter, count);
  }
}

function digitsEnd(text: string, at: number, fewest: number, widest: number, reserved: number): number {
  const limit = Math.min(text.length, at + widest + (fewest === widest ? 0 : reserved));
  let end = at;
  while (end < limit && (text.charCodeAt(end) - 48) >>> 0 < 10) end++;
  if (end - at < fewest) return FAILED;
  return fewest === widest ? end : Math.max(at + fewest, end - reserved);
}

function numberAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let i = start; i < end; i++) value = value * 10 + text.charCodeAt(i) - 48;
  return value;
}

const LAST_YEAR = 999_999;

/** `yy` is in this century. With four letters or more, only a year that is longer than they are has a `+`. */
function year(count: number, reserved: number): Reader {
  return (text, at, found) => {
    const sign = count !== 2 && (text[at] === "-" || text[at] === "+") ? text[at] : "";
    const start = at + sign.length;
    const end = digitsEnd(text, start, count, count === 2 ? 2 : MOST_DIGITS, reserved);
    if (end === FAILED || (sign !== "-" && (sign === "+") !== (count >= 4 && end - start > count))) return FAILED;
    const value = numberAt(text, start, end);
    return value > LAST_YEAR
      ? FAILED
      : store(found, YEAR, count === 2 ? 2000 + value : sign === "-" ? -value : value, end);
  };
}

function fraction(count: number): Reader {
  return (text, at, found) => {
    const end = digitsEnd(text, at, 1, count, 0);
    if (end === FAILED) return FAILED;
    const kept = Math.min(end - at, 6);
    return store(found, FRACTION, numberAt(text, at, at + kept) * 10 ** (6 - kept), end);
  };
}

const LOWER_CASE_BIT = 32;

/** One of some ASCII names, in any case. The first has the value `first`. */
function name(names: readonly string[], slot: number, first: number): Reader {
  const spellings = names.map((name) => Uint8Array.from(name, (char) => char.charCodeAt(0) | LOWER_CASE_BIT));
  return (text, at, found) => {
    for (let index = 0; index < spellings.length; index++) {
      const codes = spellings[index];
      if (at + codes.length > text.length) continue;
      let i = 0;
      while (i < codes.length && (text.charCodeAt(at + i) | LOWER_CASE_BIT) === codes[i]) i++;
      if (i === codes.length) return store(found, slot, first + index, at + i);
    }
    return FAILED;
  };
}

function zoneId(find: (name: string) => Zone | undefined): Reader {
  const id = /(?:UTC?|GMT)?[+-]\d\d:\d\d(?::\d\d)?|[A-Za-z]+(?:\/[\w+-]+)+|[A-Za-z]+/y;
  return (text, at, found) => {
    id.lastIndex = at;
    const match = id.exec(text);
    found.zone = match ? find(match[0]) : undefined;
    return found.zone ? id.lastIndex : FAILED;
  };
}

/** What follows the sign, by the number of `X` or `x`. */
const OFFSET_FORMS = [
  String.raw`(\d\d)(\d\d)?`,
  String.raw`(\d\d)(\d\d)`,
  String.raw`(\d\d):(\d\d)`,
  String.raw`(\d\d)(\d\d)(\d\d)?`,
  String.raw`(\d\d):(\d\d)(?::(\d\d))?`,
];

function offsetForm(letter: string, count: number): string {
  if (letter === "O" && count === 1) return String.raw`GMT(?:([+-])(\d\d?)(?::(\d\d)(?::(\d\d))?)?)?`;
  if (letter === "O" || (letter === "Z" && count === 4)) return `GMT(?:([+-])${OFFSET_FORMS[4]})?`;
  const signed = `([+-])${OFFSET_FORMS[letter === "Z" && count < 4 ? 1 : count - 1]}`;
  return letter === "X" || (letter === "Z" && count === 5) ? `Z|${signed}` : signed;
}

function offset(letter: string, count: number): Reader {
  const form = new RegExp(offsetForm(letter, count), "iy");
  // Rows nearly always end in the same offset.
  let last = { text: "", seconds: 0 };
  return (text, at, found) => {
    if (last.text && at + last.text.length === text.length && text.endsWith(last.text)) {
      return store(found, OFFSET, last.seconds, text.length);
    }
    form.lastIndex = at;
    const match = form.exec(text);
    if (!match) return FAILED;
    const [matched, sign, hours = 0, minutes = 0, seconds = 0] = match;
    const size = +hours * 3600 + +minutes * 60 + +seconds;
    if (+minutes > 59 || +seconds > 59 || size > MAX_OFFSET) return FAILED;
    last = { text: matched, seconds: sign === "-" ? 0 - size : size };
    return store(found, OFFSET, last.seconds, form.lastIndex);
  };
}
