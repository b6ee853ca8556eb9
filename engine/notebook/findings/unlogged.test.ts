import { describe, expect, test } from "vitest";
import { SEED } from "./testing/seed";
import { type Finding, logOf } from "./testing/selected";
import { DAY, HOUR, type Request, Site } from "./testing/site";

const newSite = () => new Site(SEED, { span: 4 * DAY, requests: 12_000, rhythm: "level" });

/** The findings of a site whose format lacks some columns between two of its hours. */
async function toldOf(site: Site, columns: readonly string[], from: number, to: number): Promise<string[]> {
  const isLogged = `unix_timestamp(ts) NOT BETWEEN ${site.start + from * HOUR} AND ${site.start + to * HOUR}`;
  const logs = logOf(site.log());
  const blanked = (name: string) => (columns.includes(name) ? `if(${isLogged}, ${name}, NULL) AS ${name}` : name);
  const mixed = logs.selectExpr(...(await logs.columns()).map(blanked));
  const findings = await mixed.findings().collect<Finding>();
  return findings.map(({ kind, filter }) => `${kind}: ${filter}`);
}

describe.each([
  ["the second half", 48, 96],
  ["all but the end", 0, 80],
  ["all but the start", 16, 96],
  ["three hours", 50, 53],
])("nothing stands out where %s lacks", (_, from, to) => {
  test.each([
    ["the agent and the referer", ["user_agent", "referer"]],
    ["the host, the protocol and an extra column", ["host", "protocol", "upstream"]],
    ["the client", ["ip_address"]],
    ["the status, the size and the time taken", ["response_code", "content_size", "response_time"]],
  ])("%s", async (_, columns) => expect(await toldOf(newSite(), columns, from, to)).toEqual([]));
});

test.each<[string, Partial<Request>, string]>([
  ["that sends no agent", { agent: "-" }, "surge: user_agent = '-'"],
  ["of one agent", { agent: "flood/1.0" }, "surge: user_agent = 'flood/1.0'"],
])("a flood %s is still told where half the log lacks the agent", async (_, given, told) => {
  const site = newSite();
  for (let n = 0; n < 900; n++) site.add(site.start + 20 * HOUR + 4 * n, given);
  expect(await toldOf(site, ["user_agent"], 48, 96)).toEqual([told]);
});

test("an outage is still told where half the log lacks the status", async () => {
  const site = newSite();
  for (const request of site.requests) {
    if (Math.floor((request.time - site.start) / HOUR) === 20) request.status = 503;
  }
  expect(await toldOf(site, ["response_code"], 48, 96)).toEqual(["errors: response_code = 503"]);
});
