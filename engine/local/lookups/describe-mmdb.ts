import { CREDITS, type Credit, type IpVersion, type Lookup, type PlaceTopic } from "../../core/plan/lookups";
import type { Address } from "../../language/functions/log/address";
import type { Place } from "../../language/functions/log/places";
import { badLookupFile } from "./errors";
import { Mmdb } from "./mmdb";

const MAKERS: readonly (readonly [RegExp, Credit])[] = [
  [/db-?ip/i, CREDITS.dbIp],
  [/ipinfo/i, CREDITS.ipinfo],
  [/geolite/i, CREDITS.geoLite],
  [/geoip2/i, CREDITS.geoIp],
];

const PARTS: readonly (readonly [PlaceTopic, keyof Place])[] = [
  ["countries", "country"],
  ["cities", "city"],
  ["networks", "asn"],
];

/** From the start of each block, so many records are read, in at most so many steps. */
const SAMPLE = { records: 24, steps: 2000 };

/** Ranges of an address's first 32 bits, or of its first 48 for IPv6, with their ends left out. */
type Block = readonly [from: number, to: number];

const blocksOf = (first: number, count: number, size: number) =>
  Array.from({ length: count }, (_, i): Block => [(first + i) * size, (first + i + 1) * size]);

const BLOCKS: Readonly<Record<IpVersion, readonly Block[]>> = {
  4: blocksOf(1, 223, 2 ** 24),
  // Files lead from 2001::/32 and 2002::/16 to their IPv4 records, so those tell nothing of IPv6.
  6: [[0x2001_0001_0000, 0x2002_0000_0000], [0x2003_0000_0000, 0x2100_0000_0000], ...blocksOf(0x21, 31, 2 ** 40)],
};

function addressAt(start: number, version: IpVersion): Address {
  const groups = [2 ** 32, 2 ** 16, 1].map((unit) => Math.floor(start / unit) % 2 ** 16);
  return version === 4 ? groups.slice(1) : [...groups, 0, 0, 0, 0, 0];
}

/** Records from all over the file. Its name for itself is the maker's choice, so only they tell what it holds. */
function sampleOf(file: Mmdb, version: IpVersion): Place[] {
  const width = version === 4 ? 32 : 48;
  return BLOCKS[version].flatMap(([from, to]) => {
    const places: Place[] = [];
    let start = from;
    for (let step = 0; step < SAMPLE.steps && places.length < SAMPLE.records && start < to; step++) {
      const { place, bits } = file.findNetwork(addressAt(start, version));
      if (place) places.push(place);
      const size = 2 ** Math.max(0, width - bits);
      start += size - (start % size);
    }
    return places;
  });
}

/** ip-location-db's files call themselves only "city ipv4" or the like, and their maker is in the file's name. */
function makerOf(type: string, name: string): Credit | undefined {
  const named = (text: string) => MAKERS.find(([pattern]) => pattern.test(text))?.[1];
  return named(type) ?? named(name);
}

/** Finds out what a MaxMind-format file holds, and fails if that is nothing that Blimp can use. */
export function describeMmdb(name: string, bytes: Uint8Array): Omit<Lookup, "id"> {
  const file = new Mmdb(name, bytes);
  file.checkIndex(bytes.length);
  const { databaseType, buildEpoch } = file.metadata;
  const title = String(databaseType ?? "MMDB").slice(0, 80);
  const samples = { 4: sampleOf(file, 4), 6: sampleOf(file, 6) };
  const topicsIn = (places: readonly Place[]) =>
    PARTS.filter(([, part]) => places.some((place) => place[part] !== null)).map(([topic]) => topic);
  const topics = topicsIn([...samples[4], ...samples[6]]);
  if (topics.length === 0) {
    const hint = "Use a Country, City or ASN file from MaxMind, DB-IP or IPinfo.";
    throw badLookupFile(name, `is a database of the type "${title}", with no countries, cities or networks`, hint);
  }
  const date = buildEpoch.getTime() > 0 ? buildEpoch.toISOString().slice(0, 10) : undefined;
  return {
    title,
    credit: { ...(makerOf(title, name) ?? { text: `IP data from a file of the type "${title}"` }), date },
    topics,
    ipVersions: ([4, 6] as const).filter((version) => topicsIn(samples[version]).length > 0),
  };
}
