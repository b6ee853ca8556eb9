import { findZone, type Zone } from "./zone";

/** Each of these knows the abbreviations of its own region only. */
const LOCALES = ["en-US", "en-GB", "en-AU", "en-IN", "en-CA", "en-ZA", "en-SG"];

/** `EDT`, or in full `Eastern Daylight Time`. */
export function zoneName(zone: Zone, instant: number, full: boolean): string {
  if (zone.fixedOffset !== undefined) {
    if (zone.id.endsWith("UTC")) return full ? "Coordinated Universal Time" : "UTC";
    return zone.id.endsWith("GMT") ? (full ? "Greenwich Mean Time" : "GMT") : zone.id;
  }
  const time = Math.max(-8e15, Math.min(instant * 1000, 8e15));
  const nameIn = (locale: string, timeZoneName: "short" | "long") =>
    new Intl.DateTimeFormat(locale, { timeZone: zone.id, timeZoneName })
      .formatToParts(time)
      .find((part) => part.type === "timeZoneName")?.value ?? zone.id;
  const long = nameIn("en-US", "long");
  if (full || long.startsWith("GMT")) return long;
  const abbreviation = LOCALES.map((locale) => nameIn(locale, "short")).find((name) => /^[A-Z]+$/.test(name));
  return abbreviation ?? long.replace(/[^A-Z]/g, "");
}

const ABBREVIATED = new Map(
  Object.entries({
    "America/New_York": "EST EDT",
    "America/Chicago": "CST CDT",
    "America/Denver": "MST MDT",
    "America/Los_Angeles": "PST PDT",
    "America/Anchorage": "AKST AKDT",
    "Europe/London": "BST",
    "Europe/Lisbon": "WET WEST",
    "Europe/Paris": "CET CEST",
    "Europe/Bucharest": "EET EEST",
    "Europe/Moscow": "MSK",
    "Asia/Hong_Kong": "HKT",
    "Asia/Seoul": "KST",
    "Asia/Singapore": "SGT",
    "Australia/Sydney": "AEST AEDT",
    "Pacific/Auckland": "NZST NZDT",
  }).flatMap(([id, names]) => names.split(" ").map((name) => [name, id] as const)),
);

/** As in Java, an abbreviation stands for its region, whatever the season. */
export const findZoneByName = (name: string) => findZone(ABBREVIATED.get(name.toUpperCase()) ?? name);
