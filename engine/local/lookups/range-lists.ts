// What each published list of ranges can honestly say. A cloud's list is mostly of machines that anyone can rent, and
// an attacker on one of those must stay an attacker, so only the ranges of proxies and crawlers are taken.

import * as v from "valibot";
import type { ListedRanges, Lookup, Topic } from "../../core/plan/lookups";
import { isIpv4, parseNetwork } from "../../language/functions/log/address";
import { OPERATORS } from "../../language/functions/log/known-ranges";
import { RangeTable, withoutNetworks } from "../../language/functions/log/ranges";
import { badLookupFile } from "./errors";
import { listText } from "./recognize";

/** `note` tells the user what was left out. */
type List = Readonly<{ title: string; maker: string; made?: string; ranges: ListedRanges[]; note?: string }>;

const text = v.optional(v.string());
const texts = v.optional(v.array(v.string()), []);

const AwsSchema = v.object({
  createDate: text,
  prefixes: v.array(v.object({ ip_prefix: v.string(), service: v.string() })),
  ipv6_prefixes: v.optional(v.array(v.object({ ipv6_prefix: v.string(), service: v.string() })), []),
});

/** Google's, which the operators of other crawlers have taken up. */
const PrefixesSchema = v.object({
  syncToken: text,
  creationTime: text,
  prefixes: v.array(v.object({ ipv4Prefix: text, ipv6Prefix: text, service: text })),
});

const CloudflareSchema = v.object({ result: v.object({ ipv4_cidrs: v.array(v.string()), ipv6_cidrs: texts }) });
const FastlySchema = v.object({ addresses: v.array(v.string()), ipv6_addresses: texts });

/** The services that pass on other people's requests. */
const AWS_PROXIES: Readonly<Record<string, readonly string[]>> = {
  CloudFront: ["CLOUDFRONT", "CLOUDFRONT_ORIGIN_FACING"],
  "AWS Global Accelerator": ["GLOBALACCELERATOR"],
  "Amazon API Gateway": ["API_GATEWAY"],
};

function awsList({ createDate, prefixes, ipv6_prefixes }: v.InferOutput<typeof AwsSchema>): List {
  const all = [...prefixes, ...ipv6_prefixes.map(({ ipv6_prefix, service }) => ({ ip_prefix: ipv6_prefix, service }))];
  const ranges = Object.entries(AWS_PROXIES).map(([name, services]): ListedRanges => {
    const networks = all.filter(({ service }) => services.includes(service)).map(({ ip_prefix }) => ip_prefix);
    return { role: "cdn", name, networks };
  });
  const note = "EC2 and the other services are left out, since anyone can rent those addresses.";
  return { title: "AWS's ranges", maker: "AWS", made: createDate, ranges, note };
}

const cdnList = (name: string, networks: string[]): List => ({
  title: `${name}'s ranges`,
  maker: name,
  ranges: [{ role: "cdn", name, networks }],
});

/** Cloud CDN and Google's load balancers call a server from these. They lie among the customers' blocks. */
const GOOGLE_FRONT_ENDS = ["35.191.0.0/16", "130.211.0.0/22"];

/** goog.json includes Google Cloud's customers. These are their long-standing blocks, and cloud.json has any others. */
const GOOGLE_CUSTOMERS = withoutNetworks(
  `8.34.208.0/20 8.35.192.0/20 8.228.0.0/14 8.232.0.0/14 23.236.48.0/20 23.251.128.0/19 34.0.0.0/8 35.184.0.0/13
  35.192.0.0/10 104.154.0.0/15 104.196.0.0/14 107.167.160.0/19 107.178.192.0/18 108.59.80.0/20 130.211.0.0/16
  136.107.0.0/16 136.108.0.0/14 136.112.0.0/12 146.148.0.0/17 162.216.148.0/22 162.222.176.0/21 173.255.112.0/20
  192.158.28.0/22 199.192.112.0/22 199.223.232.0/21 2600:1900::/28`.split(/\s+/),
  GOOGLE_FRONT_ENDS,
);

function googleList(networks: readonly string[]): List {
  // Behind a CDN a crawler cannot be told from a forger, so Google's crawlers must not count as one.
  const crawlers = OPERATORS.filter(({ name }) => name === "Google").flatMap((each) => each.networks);
  return {
    title: "Google's ranges",
    maker: "Google",
    ranges: [{ role: "cdn", name: "Google", networks: withoutNetworks(networks, [...GOOGLE_CUSTOMERS, ...crawlers]) }],
    note: "Its crawlers and the blocks of Google Cloud's customers are left out. cloud.json has the newest of those.",
  };
}

const googleCloudList = (networks: readonly string[]): List => ({
  title: "Google Cloud's ranges",
  maker: "Google Cloud",
  ranges: [{ role: "rented", name: "Google", networks: withoutNetworks(networks, GOOGLE_CUSTOMERS) }],
  note: "Anyone can rent these addresses, so none counts as a CDN. They are taken out of goog.json, which has Google's proxies.",
});

/** A crawler's list does not say whose it is. Its file's name does, or else the known ranges that it shares. */
function crawlerList(name: string, networks: readonly string[]): List {
  if (/user-triggered-fetchers(?!-google)/i.test(name)) {
    const problem = "lists the addresses of App Engine, where anyone can run a program and call it Googlebot";
    throw badLookupFile(name, problem, "Add Google's common-crawlers.json or special-crawlers.json.");
  }
  const known = new RangeTable(OPERATORS);
  const owners = new Set(networks.flatMap((each) => known.nameOf(parseNetwork(each)?.address ?? null) ?? []));
  const owner =
    OPERATORS.find(({ lists }) => lists?.test(name))?.name ?? (owners.size === 1 ? [...owners][0] : undefined);
  if (!owner) {
    const names = OPERATORS.filter(({ lists }) => lists).map((each) => each.name);
    const hint = `Put its operator in the file's name. Blimp takes the lists of ${names.join(", ")}.`;
    throw badLookupFile(name, "is a list of ranges that does not say whose they are", hint);
  }
  return { title: `${owner}'s crawlers`, maker: owner, ranges: [{ role: "crawler", name: owner, networks }] };
}

function prefixesList(name: string, { syncToken, prefixes }: v.InferOutput<typeof PrefixesSchema>): List {
  const networks = checked(
    name,
    prefixes.map(({ ipv4Prefix, ipv6Prefix }) => ipv4Prefix ?? ipv6Prefix ?? ""),
  );
  if (prefixes.some(({ service }) => service === "Google Cloud")) return googleCloudList(networks);
  // Google's public DNS is in the list of all its ranges, and in no crawler's.
  const isAllOfGoogle = /^goog\b/i.test(name) || (syncToken !== undefined && networks.includes("8.8.8.0/24"));
  return isAllOfGoogle ? googleList(networks) : crawlerList(name, networks);
}

/** No CDN or crawler has a wider network, and one that wide would keep much of the internet off every block list. */
const FEWEST_BITS = { ipv4: 8, ipv6: 19 };

function checked(name: string, networks: readonly string[]): string[] {
  for (const each of networks) {
    const network = parseNetwork(each);
    if (!network) throw badLookupFile(name, `lists "${each.slice(0, 60)}", which is not a network`);
    if (network.bits < FEWEST_BITS[isIpv4(network.address) ? "ipv4" : "ipv6"]) {
      throw badLookupFile(name, `lists ${each}, which is too wide to be one operator's`);
    }
  }
  return [...new Set(networks)];
}

function listIn(name: string, json: unknown): List {
  const aws = v.safeParse(AwsSchema, json);
  if (aws.success) return awsList(aws.output);
  const prefixes = v.safeParse(PrefixesSchema, json);
  if (prefixes.success) return { ...prefixesList(name, prefixes.output), made: prefixes.output.creationTime };
  const cloudflare = v.safeParse(CloudflareSchema, json);
  if (cloudflare.success) return cdnList("Cloudflare", Object.values(cloudflare.output.result).flat());
  const fastly = v.safeParse(FastlySchema, json);
  if (fastly.success) return cdnList("Fastly", Object.values(fastly.output).flat());
  const hint =
    "Blimp reads the JSON of AWS, Google, Cloudflare and Fastly, and crawlers' lists such as googlebot.json.";
  throw badLookupFile(name, "is not a list of ranges that Blimp knows", hint);
}

function jsonIn(name: string, bytes: Uint8Array): unknown {
  try {
    return JSON.parse(listText(bytes));
  } catch {
    throw badLookupFile(name, "is damaged or cut short: it is not whole JSON");
  }
}

/** What is taken travels with every query. The largest real list gives a few hundred. */
const MOST_RANGES = 5000;

const TOPICS: Readonly<Record<ListedRanges["role"], Topic>> = { cdn: "cdns", rented: "cdns", crawler: "crawlers" };

export function describeRangeList(name: string, bytes: Uint8Array): Omit<Lookup, "id"> & { note?: string } {
  const list = listIn(name, jsonIn(name, bytes));
  const ranges = list.ranges
    .map((each) => ({ ...each, networks: checked(name, each.networks) }))
    .filter(({ role, networks }) => networks.length > 0 || role === "rented");
  if (ranges.length === 0) {
    throw badLookupFile(name, "has no range of a CDN or a crawler", list.note ?? "Download it again.");
  }
  if (ranges.flatMap(({ networks }) => networks).length > MOST_RANGES) {
    throw badLookupFile(
      name,
      `has more than ${MOST_RANGES} ranges to take`,
      "Use the list as its operator publishes it.",
    );
  }
  return {
    title: list.title,
    credit: { text: `Ranges published by ${list.maker}`, date: /^\d{4}-\d\d-\d\d/.exec(list.made ?? "")?.[0] },
    topics: [...new Set(ranges.map(({ role }) => TOPICS[role]))],
    ipVersions: [4, 6],
    ranges,
    note: list.note,
  };
}
