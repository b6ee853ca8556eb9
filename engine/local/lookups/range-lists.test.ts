import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAddress } from "../../language/functions/log/address";
import { RangeTable, withoutNetworks } from "../../language/functions/log/ranges";
import { AWS_LIST, cityFile, prefixesList, testLookups } from "../../testing/lookups";
import { testSession } from "../../testing/session";
import { isLookupFile } from "./recognize";
import { summaryOf } from "./summary";

type File = [name: string, content: string];

const AWS: File = ["ip-ranges.json", AWS_LIST];
const GOOGLE: File = [
  "download.json",
  prefixesList(["8.8.8.0/24", "34.64.0.0/10", "35.184.0.0/13", "66.249.64.0/19", "136.22.160.0/20"], {
    syncToken: "1",
  }),
];
const CLOUD: File = ["cloud.json", prefixesList(["34.80.0.0/15", "136.22.164.0/22"], {}, { service: "Google Cloud" })];
const CLOUDFLARE: File = ["ips", '{"result":{"ipv4_cidrs":["45.1.0.0/16"],"ipv6_cidrs":[],"etag":"a"},"success":true}'];
const FASTLY: File = ["public-ip-list", '{"addresses":["45.2.0.0/16"],"ipv6_addresses":["2a04:4e44::/32"]}'];
const GOOGLEBOT: File = ["googlebot.json", prefixesList(["45.3.0.0/27"])];

async function answer(files: readonly File[], call: string) {
  const { spark } = testSession({ lookups: await testLookups(...files) });
  return (await spark.sql(`SELECT ${call} AS answer`).collect())[0].answer;
}

test.each([
  ["nobody's without a list", [], "13.224.0.1", null],
  ["CloudFront's", [AWS], "13.224.0.1", "CloudFront"],
  ["CloudFront's towards origins", [AWS], "130.176.0.1", "CloudFront"],
  ["CloudFront's over IPv6", [AWS], "2600:9000:1000::1", "CloudFront"],
  ["no CDN's on EC2", [AWS], "3.80.0.1", null],
  ["Google's at a load balancer", [GOOGLE], "35.191.0.1", "Google"],
  ["no CDN's on Google Cloud", [GOOGLE], "34.80.0.1", null],
  ["no CDN's beside the load balancers", [GOOGLE], "35.190.0.1", null],
  ["no CDN's for Googlebot", [GOOGLE], "66.249.66.1", null],
  ["no CDN's in cloud.json", [CLOUD], "136.22.164.1", null],
  ["no longer Google's once cloud.json has it", [CLOUD, GOOGLE], "136.22.164.1", null],
  ["still Google's beside that", [CLOUD, GOOGLE], "136.22.163.1", "Google"],
  ["Cloudflare's by a new list", [CLOUDFLARE], "45.1.2.3", "Cloudflare"],
  ["still Cloudflare's if that list lacks it", [CLOUDFLARE], "162.158.0.1", "Cloudflare"],
  ["Fastly's", [FASTLY], "2a04:4e44::1", "Fastly"],
])("an address is %s", async (_, files, ip, name) => {
  expect(await answer(files, `cdn_name('${ip}')`)).toBe(name);
});

test.each<[string, File[], string, string, string]>([
  ["without a list", [], "Googlebot/2.1", "45.3.0.1", "elsewhere"],
  ["in its list", [GOOGLEBOT], "Googlebot/2.1", "45.3.0.1", "operator"],
  ["in ranges that its list lacks", [GOOGLEBOT], "Googlebot/2.1", "66.249.66.1", "operator"],
  ["with all of Google's ranges", [GOOGLE], "Googlebot/2.1", "66.249.66.1", "operator"],
  ["in another's list", [GOOGLEBOT], "bingbot/2.0", "45.3.0.1", "elsewhere"],
  ["behind a listed CDN", [AWS], "Googlebot/2.1", "13.224.0.1", "unknown"],
  [
    "in a renamed list",
    [["a.json", prefixesList(["157.55.39.0/24", "45.4.0.0/24"])]],
    "bingbot/2.0",
    "45.4.0.1",
    "operator",
  ],
  ["known by a list alone", [["perplexitybot.json", GOOGLEBOT[1]]], "PerplexityBot/1.0", "45.3.0.1", "operator"],
  ["outside a list that may be old", [["gptbot.json", GOOGLEBOT[1]]], "GPTBot/1.1", "45.9.0.1", "unknown"],
])("a crawler %s", async (_, files, agent, ip, source) => {
  expect(await answer(files, `bot_source('${agent}', '${ip}')`)).toBe(source);
});

test.each(["utf8", "utf16le"] as const)("a list that Windows saved as %s is the same list", async (encoding) => {
  const saved = Buffer.from(`\uFEFF${AWS_LIST.replaceAll(",", ",\r\n")}`, encoding);
  expect(await isLookupFile("download", new Blob([saved]))).toBe(true);
  const [clean, read] = await testLookups(AWS, [AWS[0], saved]);
  expect(read.lookup.ranges).toEqual(clean.lookup.ranges);
});

test("the user is told what was taken, and its date", async () => {
  expect((await testLookups(AWS, GOOGLEBOT, FASTLY)).map(summaryOf)).toEqual([
    "Took 3 ranges of CloudFront from ip-ranges.json, of 2026-11-30. EC2 and the other services are left out, since anyone can rent those addresses.",
    "Took 1 range of Google's crawlers from googlebot.json, of 2026-12-01.",
    "Took 2 ranges of Fastly from public-ip-list, which has no date.",
  ]);
});

test.each([
  ["ip-ranges.json", AWS_LIST.slice(0, -30), "is damaged or cut short"],
  ["ip-ranges.json", AWS_LIST.replaceAll("CLOUDFRONT", "S3"), "has no range of a CDN"],
  ["ip-ranges.json", AWS_LIST.replace("13.224.0.0/14", "13.224.0/14"), '"13.224.0/14", which is not a network'],
  ["googlebot.json", prefixesList(["0.0.0.0/0"]), "too wide"],
  ["bots.json", GOOGLEBOT[1], "does not say whose"],
  ["user-triggered-fetchers.json", GOOGLEBOT[1], "App Engine"],
  ["settings.json", '{"theme": "dark"}', "is not a list of ranges"],
])("a bad %s is refused with its cause", async (name, content, cause) => {
  await expect(testLookups([name, content])).rejects.toThrow(cause);
});

test.each<[string, string | Uint8Array<ArrayBuffer>, boolean]>([
  ...[AWS, GOOGLE, CLOUD, CLOUDFLARE, FASTLY, GOOGLEBOT].map((file): [string, string, boolean] => [...file, true]),
  ["GeoLite2-City_20261201.tar.gz", "", true],
  ["dbip-city-lite-2026-12.mmdb.gz", "", true],
  ["renamed", cityFile({ "81.0.0.0/8": ["GB", "London"] }), true],
  ["logs.tar.gz", "", false],
  ["access.json", '{"remote_addr":"8.8.8.8","ip_prefix":"8.8.8.0/24","prefixes":["a"]}\n', false],
  ["access.log", `8.8.8.8 - - [17/May/2015:10:05:03 +0000] "GET /${AWS_LIST} HTTP/1.1" 200 1\n`, false],
])("whether %s is for looking up is told before it is read", async (name, content, expected) => {
  expect(await isLookupFile(name, new Blob([content]))).toBe(expected);
});

test("taking networks out of others leaves just the addresses that are in the first alone", () => {
  const networks = fc.array(
    fc.tuple(fc.nat(255), fc.integer({ min: 16, max: 24 })).map(([at, bits]) => `9.9.${at}.0/${bits}`),
  );
  const has = (list: readonly string[], at: number) =>
    new RangeTable([{ name: "in", networks: list }]).nameOf(parseAddress(`9.9.${at}.7`)) !== null;
  const holds = fc.property(networks, networks, fc.nat(255), (kept, holes, at) => {
    expect(has(withoutNetworks(kept, holes), at)).toBe(has(kept, at) && !has(holes, at));
  });
  fc.assert(holds, { seed: 1, numRuns: 500 });
});
