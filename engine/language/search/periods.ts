import { MONTH_NAMES, SECONDS_PER_DAY, secondsOf } from "../../core/time/calendar";
import { type Period, parsePeriod } from "../../core/time/period";
import { findZone, offsetText, twoDigits, type Zone } from "../../core/time/zone";

// The times in a search. Besides what `parsePeriod` reads, a day may have an offset, and may be written as logs do.

const LOGGED_DAY = /^(\d\d?)\/([a-z]{3})\/(\d{4})(:?)/i;
const LAST_OFFSET = / ?(Z|[+-]\d\d:\d\d(?::\d\d)?|[+-]\d{4})$/i;

/** `17/May/2015:10:05` becomes `2015-05-17T10:05`. */
function isoText(text: string): string {
  return text.replace(LOGGED_DAY, (_, day, name: string, year, colon) => {
    const month = MONTH_NAMES.findIndex((each) => each.toLowerCase().startsWith(name.toLowerCase())) + 1;
    return `${year}-${twoDigits(month)}-${day}${colon && "T"}`;
  });
}

/** Null if the text is not a time. One without an offset is on the clocks of `defaultZone`. */
export function searchedPeriod(text: string, defaultZone: Zone): Period | null {
  const [, offset] = LAST_OFFSET.exec(text) ?? [];
  const zone = offset ? findZone(offset.toUpperCase()) : defaultZone;
  return zone ? parsePeriod(isoText(text.replace(LAST_OFFSET, "")), zone) : null;
}

/** The time with the offset that one of its ends has in `zone`, so that this end is the same instant in any zone. */
export function withOffset(text: string, side: keyof Period, zone: Zone): string {
  const end = searchedPeriod(text, zone)?.[side];
  if (end === undefined || LAST_OFFSET.test(text)) return text;
  // Where the clocks change, the end may have been read by the offset of either side.
  const near = [0, -SECONDS_PER_DAY, SECONDS_PER_DAY].map((shift) => secondsOf(end) + shift);
  const offsets = near.map((instant) => zone.toLocal(instant) - instant);
  const written = offsets.map((offset) => text + (offset === 0 ? "Z" : offsetText(offset)));
  return written.find((each) => searchedPeriod(each, zone)?.[side] === end) ?? text;
}
