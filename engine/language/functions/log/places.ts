import { BlimpError, type Span } from "../../../core/plan/errors";
import { addedLookups, answering, canLookUp, type PlaceTopic } from "../../../core/plan/lookups";
import { notOnSpark } from "../../../core/plan/refusals";
import { isOnSpark, type Settings } from "../../../core/plan/settings";
import { BIGINT, STRING } from "../../../core/plan/types";
import { startQuery } from "../../../core/time/clock";
import { defineScalar, type ScalarEntry } from "../entry";
import { type Address, isIpv4, parseAddress } from "./address";
import { isPrivate } from "./ranges";

/** What one file says of an address. */
export type Place = Readonly<{ country: string | null; city: string | null; asn: number | null; org: string | null }>;

/** An open MaxMind-format file. */
export type Places = Readonly<{ find(address: Address): Place | undefined }>;

const opened = new WeakMap<Settings, ReadonlyMap<string, Places>>();

/** A copy of a query's settings, under which functions find these files by their ids. */
export function withPlaces(settings: Settings, files: ReadonlyMap<string, Places>): Settings {
  const copy = startQuery(settings);
  opened.set(copy, files);
  return copy;
}

export const NOT_ON_SPARK = {
  reason: "the data that it looks addresses up in stays on this machine",
  hint: "Run the notebook without Spark, or join with a table of ranges on the cluster.",
};

const FREE_FILES: Readonly<Record<PlaceTopic, string>> = {
  countries: "DB-IP's IP to Country Lite (db-ip.com/db/lite.php)",
  cities: "DB-IP's IP to City Lite (db-ip.com/db/lite.php) or MaxMind's GeoLite2 City (maxmind.com)",
  networks:
    "DB-IP's IP to ASN Lite (db-ip.com/db/lite.php), MaxMind's GeoLite2 ASN (maxmind.com) or IPinfo Lite (ipinfo.io/lite)",
};

/** Fails unless there is a file for the topic. */
export function checkLookup(name: string, topic: PlaceTopic, settings: Settings, span?: Span): void {
  if (canLookUp(settings, topic)) return;
  if (isOnSpark(settings)) throw notOnSpark(`The function ${name}`, NOT_ON_SPARK.reason, NOT_ON_SPARK.hint);
  throw new BlimpError({
    code: "LOOKUP_DATA_MISSING",
    message: `${name} needs a file of ${topic}, such as the free ${FREE_FILES[topic]}.`,
    hint: "Download it in the MMDB format. Then drop it on any Blimp page, or name it with --geoip FILE.",
    span,
  });
}

function definePlace<const Name extends string>(
  name: Name,
  part: keyof Place,
  topic: PlaceTopic,
  entry: Pick<ScalarEntry, "doc" | "example" | "returns">,
) {
  return defineScalar({
    ...entry,
    name,
    params: [{ name: "address", type: STRING }],
    nullable: true,
    needs: [topic],
    row({ settings }) {
      const [ipv4, ipv6] = ([4, 6] as const).map((version) => {
        const lookup = answering(addedLookups(settings), topic, version);
        const file = lookup && opened.get(settings)?.get(lookup.id);
        if (lookup && !file) throw new Error(`${name} was called before ${lookup.title} was opened.`);
        return file;
      });
      return (ip: string) => {
        const address = parseAddress(ip);
        if (!address || isPrivate(address)) return null;
        return (isIpv4(address) ? ipv4 : ipv6)?.find(address)?.[part] ?? null;
      };
    },
  });
}

export const placeFunctions = [
  definePlace("ip_country", "country", "countries", {
    doc: "The two-letter ISO code of an address's country, from DB-IP's data or a MaxMind-format file that you add. It is null for a private or unknown address, and for other text.",
    example: { sql: "ip_country('8.8.8.8')", result: "US" },
    returns: STRING,
  }),
  definePlace("ip_city", "city", "cities", {
    doc: "The English name of an address's city, or null. It needs a file of cities, such as GeoLite2 City.",
    returns: STRING,
  }),
  definePlace("ip_asn", "asn", "networks", {
    doc: "The number of the network (autonomous system) that an address belongs to, or null. It needs a file of networks, such as GeoLite2 ASN.",
    returns: BIGINT,
  }),
  definePlace("ip_org", "org", "networks", {
    doc: "The organisation that runs an address's network, or null. It needs a file of networks, such as GeoLite2 ASN.",
    returns: STRING,
  }),
] as const;
