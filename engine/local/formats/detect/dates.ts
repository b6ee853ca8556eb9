import { isValidDate } from "../../../core/time/calendar";
import { findZone, twoDigits } from "../../../core/time/zone";

export type DateOrder = "dayFirst" | "monthFirst";

const LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl"];

/** Each month's number by its names, long and short, in lower case. */
const MONTHS = new Map<string, number>([
  ["sept", 9],
  ["mrz", 3],
]);
for (const language of LANGUAGES) {
  for (const month of ["long", "short"] as const) {
    const format = new Intl.DateTimeFormat(language, { month, timeZone: "UTC" });
    for (let i = 0; i < 12; i++) MONTHS.set(format.format(Date.UTC(2001, i)).toLowerCase().replace(".", ""), i + 1);
  }
}

const SURELY_VALID = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?:[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const TIME = /(?:[T:]|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?:\s?([ap])\.?m\.?)?(?: ?(\S+))?$/i;
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|年(\d\d?)月(\d\d?)日)$/;
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?:de )?(\p{L}+)\.?,?[-/ ]?(?:de )?(\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(\p{L}+)\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)$/u;

/** Gives a function that rewrites a date, with any time after it, in ISO's way, and gives null for anything else. */
export function dateSpelling(order: DateOrder): (text: string) => string | null {
  return (text) => {
    if (text.length < 6 || text.length > 64) return null;
    // Most files are written this way, and every month has these days.
    if (SURELY_VALID.test(text)) return text.replace("T", " ");
    const time = text.includes(":") ? TIME.exec(text) : null;
    const date = isoDate(text.slice(0, time?.index).replace(WEEKDAY, ""), order);
    if (date === null || time === null) return date;
    const clock = isoClock(time);
    return clock && `${date} ${clock}`;
  };
}

function isoDate(text: string, order: DateOrder): string | null {
  const [year, month, day] = partsOf(text, order) ?? [];
  if (year === undefined || month === undefined || day === undefined) return null;
  // As in POSIX, 68 is 2068 and 69 is 1969.
  const fullYear = year.length === 4 ? +year : +year + (+year < 69 ? 2000 : 1900);
  if (!isValidDate(fullYear, +month, +day)) return null;
  return `${String(fullYear).padStart(4, "0")}-${twoDigits(+month)}-${twoDigits(+day)}`;
}

type Parts = [year: string, month: string | number | undefined, day: string];

function partsOf(text: string, order: DateOrder): Parts | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return [match[1], match[3] ?? match[5], match[4] ?? match[6]];
  match = YEAR_LAST.exec(text);
  if (match) {
    const [, first, separator, second, year] = match;
    if (separator[0] !== ".") return order === "dayFirst" ? [year, second, first] : [year, first, second];
    // Whoever writes dots puts the day first. 1.2.10 is a version.
    return year.length === 4 || text.length === 8 ? [year, second, first] : undefined;
  }
  match = DAY_THEN_NAME.exec(text);
  if (match) return [match[3], MONTHS.get(match[2].toLowerCase()), match[1]];
  match = NAME_THEN_DAY.exec(text);
  return match ? [match[3], MONTHS.get(match[1].toLowerCase()), match[2]] : undefined;
}

function isoClock([, hours, minutes, seconds = "00", fraction, half, zone = ""]: RegExpExecArray): string | null {
  if (+hours > (half ? 12 : 23) || +minutes > 59 || +seconds > 59) return null;
  // A name such as CST or IST stands for several zones.
  if (zone !== "" && !(/^[Z+-]|^UTC|^GMT|\//.test(zone) && findZone(zone))) return null;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === "p" ? 12 : 0) : +hours;
  return `${twoDigits(hour)}:${minutes}:${seconds}${fraction ? `.${fraction}` : ""}${zone && ` ${zone}`}`;
}

/** The order that a datetime pattern has. */
export function orderOf(pattern: string): DateOrder {
  const letters = pattern.replace(/'[^']*'/g, "");
  return letters.indexOf("d") < letters.indexOf("M") ? "dayFirst" : "monthFirst";
}
