import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { asnFile, cityFile, testLookups } from "../../testing/lookups";
import { testSession } from "../../testing/session";
import { newNotebook, newParagraph } from "../document/document";
import { serializeNotebook } from "../document/file";
import { maskNotebook } from "../mask/mask";
import { SEED } from "./testing/seed";
import { type Finding, selectedBy } from "./testing/selected";
import { DAY, HOUR, type Request, Site } from "./testing/site";

const PLACES = cityFile({
  "81.0.0.0/8": ["NL", "Delft"],
  "82.0.0.0/8": ["JP", "Kobe"],
  "162.158.0.0/15": ["NL", "Amsterdam"],
});
const NETWORKS = asnFile({ "81.0.0.0/9": [64500, "Kite Hosting"], "162.158.0.0/15": [13335, "Cloudflare"] });

/** Four level days, with 3,000 more ordinary requests in one hour. */
function surgeOf(given: (n: number) => Partial<Request>) {
  const site = new Site(SEED, { span: 4 * DAY, requests: 20_000, rhythm: "level" });
  const from = site.start + 50 * HOUR;
  for (let n = 0; n < 3000; n++) site.add(from + (HOUR * n) / 3000, given(n));
  return { cwd: folderWith({ "access.log": site.log() }), site };
}

const spread = (start: string, n: number) => `${start}.${n % 250}.${(n % 7) + 1}`;

async function logsIn(cwd: string) {
  const { spark } = testSession({ cwd, lookups: await testLookups(PLACES, NETWORKS) });
  return spark.read.accessLog("access.log").cache();
}

test.each([
  [
    "one country",
    (n) => ({ ip: spread("81.200", n) }),
    "ip_country(ip_address) = 'NL' AND cdn_name(ip_address) IS NULL",
    /requests from 1,750 addresses in the Netherlands between/,
  ],
  [
    "one network",
    (n) => ({ ip: spread("81.1", n) }),
    "ip_org(ip_address) = 'Kite Hosting' AND cdn_name(ip_address) IS NULL",
    /requests from 1,750 addresses on the network Kite Hosting in the Netherlands between/,
  ],
  [
    "one country to one page",
    (n) => ({ ip: spread("82.1", n), path: "/xmlrpc.php" }),
    "route(endpoint) = '/xmlrpc.php'",
    /to \/xmlrpc.php from 1,750 addresses in Japan between/,
  ],
  ["one client", () => ({ ip: "81.1.1.1" }), "ip_address = '81.1.1.1'", /requests from 81.1.1.1 between/],
  [
    "a CDN's addresses",
    (n) => ({ ip: spread("162.158", n) }),
    "referer_host(referer) IS NULL",
    /addresses with no referring site between/,
  ],
])("a surge from %s", async (_, given, filter, summary) => {
  const logs = await logsIn(surgeOf(given).cwd);
  const findings = await logs.findings().collect<Finding>();
  expect(findings.map((each) => [each.kind, each.filter])).toEqual([["surge", filter]]);
  expect(findings[0].summary).toMatch(summary);
  expect(await selectedBy(findings[0], logs).count()).toBe(findings[0].requests);
});

test("a country whose day is the site's night is no finding", async () => {
  const site = new Site(SEED, { span: 4 * DAY, requests: 20_000, rhythm: "level" });
  for (const [n, request] of site.requests.entries()) {
    const isItsDay = (request.time - site.start) % DAY < 5 * HOUR;
    if (isItsDay && n % 2 === 0) request.ip = spread("82.1", n);
  }
  expect(await (await logsIn(folderWith({ "access.log": site.log() }))).findings().count()).toBe(0);
});

test("findings that name no place credit no data", async () => {
  const { run } = testKernel({ cwd: surgeOf(() => ({ ip: "81.1.1.1" })).cwd });
  const { outputs } = await run('z.show(spark.read.accessLog("access.log").cache().findings());');
  expect(outputs.map(({ total, credits }) => [total, credits])).toEqual([[1, undefined]]);
});

test("Explain counts a country without a CDN's addresses, and a share hides the network alone", async () => {
  const { cwd, site } = surgeOf((n) => ({ ip: spread(n % 20 === 0 ? "162.158" : "81.1", n) }));
  const [from, to] = [50, 51].map((hour) => new Date((site.start + hour * HOUR) * 1000).toISOString());
  const { run } = testKernel({ cwd, lookups: await testLookups(PLACES, NETWORKS) });
  const { outputs, tables } = await run(`const logs = spark.read.accessLog("access.log").cache();
    z.show(logs.explainWindow("${from}", "${to}").limit(2));
    z.show(logs.findings());`);
  expect(tables[0].map((row) => row.slice(0, 3))).toEqual([
    ["network", "Kite Hosting", 2850],
    ["country", "NL", 2850],
  ]);
  for (const output of outputs) {
    expect(output.credits).toHaveLength(2);
    expect(JSON.stringify(output)).toContain("Kite Hosting");
    const shared = serializeNotebook(maskNotebook(newNotebook({ paragraphs: [newParagraph({ outputs: [output] })] })));
    expect(shared).not.toContain("Kite");
    expect(shared).toMatch(/"NL"|Netherlands/);
  }
});
