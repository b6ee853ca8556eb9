// The data that functions look addresses up in. A query's settings list the files that the user has added, so a query
// still stands alone, and whoever has its settings can tell what is known without loading anything.

import { isOnSpark, type Settings } from "./settings";

/** What a MaxMind-format file may tell of an address. `networks` are autonomous systems and their owners. */
export const PLACE_TOPICS = ["countries", "cities", "networks"] as const;

export type PlaceTopic = (typeof PLACE_TOPICS)[number];

/** `cdns` and `crawlers` come from lists of ranges, which add to those that Blimp knows. */
export type Topic = PlaceTopic | "cdns" | "crawlers";

export type IpVersion = 4 | 6;

/** Whose data a result rests on, and the day that the data was made, as `2026-06-01`. Outputs save this for ever. */
export type Credit = Readonly<{ text: string; url?: string; date?: string }>;

/** `rented` networks are those of a cloud's customers, and are taken out of the `cdn` ones of the same name. */
export type ListedRanges = Readonly<{ role: "cdn" | "crawler" | "rented"; name: string; networks: readonly string[] }>;

/** What is known of a file without opening it. */
export type Lookup = Readonly<{
  /** Differs whenever the content does. */
  id: string;
  /** What sort of file it is, such as `GeoLite2-City`. */
  title: string;
  credit: Credit;
  topics: readonly Topic[];
  ipVersions: readonly IpVersion[];
  /** What was taken from a list of ranges. It is small, so it travels with the query, and reaches a cluster too. */
  ranges?: readonly ListedRanges[];
}>;

/** The words and the link that each maker's licence asks for. */
export const CREDITS = {
  dbIp: { text: "IP Geolocation by DB-IP", url: "https://db-ip.com" },
  ipinfo: { text: "IP address data powered by IPinfo", url: "https://ipinfo.io" },
  geoLite: { text: "GeoLite2 data created by MaxMind", url: "https://www.maxmind.com" },
  geoIp: { text: "GeoIP2 data created by MaxMind", url: "https://www.maxmind.com" },
} satisfies Record<string, Credit>;

export const BUILT_IN_COUNTRIES: Lookup = {
  id: "dbip-country",
  title: "DB-IP Lite",
  credit: { ...CREDITS.dbIp, date: "2026-06-01" },
  topics: ["countries"],
  ipVersions: [4, 6],
};

/** Code can read `spark.blimp.lookup.countries` and its like, and can set nothing that starts so. */
export const LOOKUP_PREFIX = "spark.blimp.lookup.";

/** The added files, as JSON. The host sets it. */
export const LOOKUP_FILES = `${LOOKUP_PREFIX}files`;

/** `added` is in the order of adding. */
export const lookupSettings = (added: readonly Lookup[] = []): Settings =>
  added.length > 0 ? { [LOOKUP_FILES]: JSON.stringify(added) } : {};

let lastParsed: { json: string; added: readonly Lookup[] } = { json: "[]", added: [] };

/** The same settings give the same array, so what is built from it can be kept. */
export function addedLookups({ [LOOKUP_FILES]: json = "[]" }: Settings): readonly Lookup[] {
  if (json !== lastParsed.json) lastParsed = { json, added: JSON.parse(json) };
  return lastParsed.added;
}

/** The file that answers for addresses of one version: the last that was added, or else Blimp's own. */
export const answering = (added: readonly Lookup[], topic: PlaceTopic, version: IpVersion): Lookup | undefined =>
  [BUILT_IN_COUNTRIES, ...added].findLast(
    ({ topics, ipVersions }) => topics.includes(topic) && ipVersions.includes(version),
  );

export const isPlaceTopic = (topic: string): topic is PlaceTopic => PLACE_TOPICS.some((each) => each === topic);

/** All the files that the answers on a topic rest on. */
export function lookupsOn(added: readonly Lookup[], topic: Topic): Lookup[] {
  if (!isPlaceTopic(topic)) return added.filter(({ topics }) => topics.includes(topic));
  const files = [answering(added, topic, 4), answering(added, topic, 6)];
  return [...new Set(files)].filter((file) => file !== undefined);
}

/** Whether the functions that need this topic would run. */
export const canLookUp = (settings: Settings, topic: PlaceTopic): boolean =>
  !isOnSpark(settings) && lookupsOn(addedLookups(settings), topic).length > 0;

/** The value of `spark.blimp.lookup.countries` and its like, or undefined for any other key. */
export function lookupSetting(settings: Settings, key: string): string | undefined {
  const topic = PLACE_TOPICS.find((each) => LOOKUP_PREFIX + each === key);
  return topic && String(canLookUp(settings, topic));
}

export const creditText = ({ text, url, date }: Credit): string =>
  `${text}${url ? ` (${url})` : ""}${date ? `, data of ${date}` : ""}`;
