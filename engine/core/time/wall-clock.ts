import { findZone, offsetText } from "./zone";

// Times here are milliseconds. A wall-clock time is the same count read off a zone's clocks, so `Date`'s UTC methods
// take it apart, and the browser's own zone never comes into it. An unknown zone, from a damaged file, counts as UTC.

const offsetAt = (time: number, zone: string) => findZone(zone)?.offsetAt(Math.floor(time / 1000)) ?? 0;

export const wallClock = (time: number, zone: string) => time + offsetAt(time, zone) * 1000;

export const instantAt = (wall: number, zone: string) => (findZone(zone)?.toInstant(wall / 1000) ?? wall / 1000) * 1000;

/** `-07:00`. */
export const offsetName = (time: number, zone: string) => offsetText(offsetAt(time, zone));
