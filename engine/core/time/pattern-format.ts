import { BlimpError } from "../plan/errors";
import type { Long } from "../plan/values";
import {
  type CivilDate,
  civilOf,
  DAY_NAMES,
  dayOfYear,
  fractionOf,
  MONTH_NAMES,
  SECONDS_PER_DAY,
  secondsOf,
  weekdayOf,
} from "./calendar";
import { flatten, tokenize } from "./pattern-tokens";
import { offsetText, twoDigits, type Zone, zoneOf } from "./zone";
import { zoneName } from "./zone-names";

/** A timestamp on a zone's clocks. `time` is seconds since midnight. */
type Moment = Readonly<{ date: CivilDate; days: number; time: number; fraction: number; offset: number }>;
type Writer = (moment: Moment) => string;

const shows = (pattern: string, letters: RegExp) =>
  flatten(tokenize(pattern, "format")).some((token) => token.kind === "field" && letters.test(token.letter));

/** The seconds over which a pattern's text stays the same, or 0 if it shows fractions of a second. */
export function finestUnit(pattern: string): number {
  const has = (letters: RegExp) => shows(pattern, letters);
  return has(/S/) ? 0 : has(/s/) ? 1 : has(/m/) ? 60 : has(/[aHhKk]/) ? 3600 : SECONDS_PER_DAY;
}

export function timestampFormatter(pattern: string, zone: Zone): (micros: Long) => string {
  const writers = flatten(tokenize(pattern, "format")).map((token) =>
    token.kind === "text" ? token.text : writer(token.letter, token.count, zone, pattern.includes("G")),
  );
  const unit = finestUnit(pattern);
  let last = { tick: Number.NaN, offset: 0, text: "" };
  return (micros) => {
    const instant = secondsOf(micros);
    const offset = zone.offsetAt(instant);
    const tick = unit === 0 ? Number.NaN : Math.floor((instant + offset) / unit);
    if (tick === last.tick && offset === last.offset) return last.text;
    const days = Math.floor((instant + offset) / SECONDS_PER_DAY);
    const time = (instant + offset - days * SECONDS_PER_DAY) | 0;
    const moment = { date: civilOf(days), days, time, fraction: unit === 0 ? fractionOf(micros) : 0, offset };
    let text = "";
    for (const write of writers) text += typeof write === "string" ? write : write(moment);
    last = { tick, offset, text };
    return text;
  };
}

/** As `timestampFormatter`, for a TIMESTAMP_NTZ, which has no zone or offset to write. */
export function timestampNtzFormatter(pattern: string): (micros: Long) => string {
  if (!shows(pattern, /[VzOXxZ]/)) return timestampFormatter(pattern, zoneOf("UTC"));
  throw new BlimpError({
    code: "INVALID_DATETIME_PATTERN",
    message: `The pattern "${pattern}" has a time zone, and a TIMESTAMP_NTZ has none.`,
    hint: "Take the zone out of the pattern, or cast the value to TIMESTAMP.",
  });
}

const hourOf = ({ time }: Moment) => Math.floor(time / 3600);
const quarterOf = ({ date }: Moment) => Math.ceil(date.month / 3);

const NUMBERS: Record<string, (moment: Moment) => number> = {
  M: ({ date }) => date.month,
  L: ({ date }) => date.month,
  d: ({ date }) => date.day,
  D: ({ days }) => dayOfYear(days),
  F: ({ date }) => ((date.day - 1) % 7) + 1,
  Q: quarterOf,
  q: quarterOf,
  H: hourOf,
  k: (moment) => hourOf(moment) || 24,
  K: (moment) => hourOf(moment) % 12,
  h: (moment) => hourOf(moment) % 12 || 12,
  m: ({ time }) => Math.floor(time / 60) % 60,
  s: ({ time }) => time % 60,
};

const PAIRS = Array.from({ length: 100 }, (_, n) => twoDigits(n));
const QUARTERS = ["1st quarter", "2nd quarter", "3rd quarter", "4th quarter"];

/** Up to three letters of a pattern give a name's first three. */
export const namesFor = (names: readonly string[], count: number) =>
  count > 3 ? names : names.map((name) => name.slice(0, 3));

export const eraNames = (count: number) => (count > 3 ? ["Before Christ", "Anno Domini"] : ["BC", "AD"]);

function writer(letter: string, count: number, zone: Zone, withEra: boolean): Writer {
  if ("ML".includes(letter) && count >= 3) {
    const names = namesFor(MONTH_NAMES, count);
    return ({ date }) => names[date.month - 1];
  }
  if ("Qq".includes(letter) && count >= 3) {
    return (moment) => (count === 3 ? `Q${quarterOf(moment)}` : QUARTERS[quarterOf(moment) - 1]);
  }
  const number = NUMBERS[letter];
  if (number && count === 2 && letter !== "D") return (moment) => PAIRS[number(moment)];
  if (number) return (moment) => String(number(moment)).padStart(count, "0");
  switch (letter) {
    case "y":
      return ({ date: { year } }) => yearText(withEra && year < 1 ? 1 - year : year, count);
    case "G":
      return ({ date }) => eraNames(count)[date.year < 1 ? 0 : 1];
    case "E": {
      const names = namesFor(DAY_NAMES, count);
      return ({ days }) => names[weekdayOf(days)];
    }
    case "a":
      return (moment) => (hourOf(moment) < 12 ? "AM" : "PM");
    case "S":
      return ({ fraction }) => `${String(fraction).padStart(6, "0")}000`.slice(0, count);
    case "V":
      return () => zone.id;
    case "z":
      return byOffset(({ days, time, offset }) => zoneName(zone, days * SECONDS_PER_DAY + time - offset, count > 3));
    default:
      return byOffset(({ offset }) => formatOffset(offset, letter, count));
  }
}

/** For text that depends on the offset alone. */
function byOffset(write: Writer): Writer {
  const texts = new Map<number, string>();
  return (moment) => {
    const text = texts.get(moment.offset) ?? write(moment);
    texts.set(moment.offset, text);
    return text;
  };
}

function yearText(year: number, count: number): string {
  if (count === 2) return PAIRS[Math.abs(year) % 100];
  const digits = String(Math.abs(year)).padStart(count, "0");
  return year < 0 ? `-${digits}` : count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function formatOffset(offset: number, letter: string, count: number): string {
  const full = offsetText(offset);
  if (letter === "O" || (letter === "Z" && count === 4)) {
    return offset === 0 ? "GMT" : `GMT${count === 1 ? full.replace(/(?<=[+-])0|:00$/g, "") : full}`;
  }
  if (offset === 0 && (letter === "X" || (letter === "Z" && count === 5))) return "Z";
  if (count === 5) return full;
  if (count === 4) return full.replaceAll(":", "");
  const short = full.slice(0, 6);
  if (letter === "Z" || count === 2) return short.replace(":", "");
  return count === 3 ? short : short.replace(/:(00)?/, "");
}
