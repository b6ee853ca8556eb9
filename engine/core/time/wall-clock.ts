import { findZone, offsetText } from "./zone";

// Times here are milliseconds. A wall-clock time is the same count read off a zone's clocks, so `Date`'s UTC methods
// take it apart, and the browser's own zone never comes into it. An unknown zone, from a damaged file, counts as UTC.

const offsetAt = (time: number, zone: string) => findZone(zone)?.offsetAt(Math.floor(time / 1000)) ?? 0;

export const wallClock = (time: number, zone: string) => time + offsetAt(time, zone) * 1000;

export const instantAt = (wall: number, zone: string) => (findZone(zone)?.toInstant(wall / 1000) ?? wall / 1000) * 1000;

/** `-07:00`. */
export const offsetName = (time: number, zone: string) => offsetText(offsetAt(time, zone));

const DAY = 86_400_000;

/** Whether the clocks read the same at another instant, because they went back. */
export function isRepeated(time: number, zone: string): boolean {
  const back = (offsetAt(time - DAY, zone) - offsetAt(time + DAY, zone)) * 1000;
  return back > 0 && [-back, back].some((shift) => wallClock(time + shift, zone) === wallClock(time, zone));
}

/** What to write after each end of a range: its offset where the clocks alone would mislead, and else nothing. */
export function offsetSuffixes(from: number, to: number, zone: string): string[] {
  const misleads = offsetAt(from, zone) !== offsetAt(to, zone) || isRepeated(from, zone) || isRepeated(to, zone);
  return [from, to].map((time) => (misleads ? ` ${offsetName(time, zone)}` : ""));
}
