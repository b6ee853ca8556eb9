import { describe, expect, test } from "vitest";
import type { DataFrame } from "../../kernel/api/dataframe";
import { SEED } from "./testing/seed";
import { type Finding, logOf, selectedBy } from "./testing/selected";
import { DAY, HOUR, MINUTE, type Request, Site } from "./testing/site";

// Incidents that overlap or repeat, and changes that look like incidents and are none.

/** Four days of level traffic, with times in hours from their start. */
function scene() {
  const site = new Site(SEED, { span: 4 * DAY, requests: 20_000, rhythm: "level" });
  const at = (hour: number) => site.start + hour * HOUR;
  const within = (from: number, to: number) => site.requests.filter(({ time }) => time >= at(from) && time < at(to));
  return {
    site,
    date: (hour: number) => new Date(at(hour) * 1000),
    add(from: number, to: number, count: number, given: Partial<Request>) {
      for (let n = 0; n < count; n++) site.add(at(from + ((to - from) * n) / count), given);
    },
    change(from: number, to: number, change: (request: Request) => Partial<Request> | false) {
      for (const request of within(from, to)) Object.assign(request, change(request));
    },
    silence(from: number, to: number) {
      const lost = new Set(within(from, to));
      site.requests = site.requests.filter((request) => !lost.has(request));
    },
  };
}

/** The kind and the filter of each finding, whose count is checked too. */
async function toldOf(logs: DataFrame): Promise<string[]> {
  const findings = await logs.findings().collect<Finding>();
  for (const finding of findings) expect(await selectedBy(finding, logs).count()).toBe(finding.requests);
  return findings.map(({ kind, filter }) => `${kind}: ${filter}`).sort();
}

const ATTACKER = "203.0.113.9";
const XMLRPC = { method: "POST", path: "/xmlrpc.php", status: 200 };
const isArticle = ({ path }: Request) => path.startsWith("/articles/");

describe("two incidents at once are two findings:", () => {
  test("a short outage within a route's long failure", async () => {
    const { site, change } = scene();
    change(40, 64, (request) => isArticle(request) && { status: 500 });
    change(50, 50.3, () => ({ status: 503 }));
    expect(await toldOf(logOf(site.log()))).toEqual([
      "errors: response_code = 503",
      "errors: route(endpoint) = '/articles/:id' AND response_code = 500",
    ]);
  });

  test("a failing server and a failing route", async () => {
    const { site, change } = scene();
    change(40, 46, (request) => (isArticle(request) || request.path === "/") && { status: 500 });
    change(40, 46, ({ upstream }) => upstream === "web-c" && { status: 502 });
    expect(await toldOf(logOf(site.log()))).toEqual([
      expect.stringMatching(/^errors: route.* AND response_code = 500$/),
      "errors: upstream = 'web-c' AND response_code = 502",
    ]);
  });

  test("a flood, and all the rest slow", async () => {
    const { site, add, change } = scene();
    change(40, 41, ({ seconds }) => ({ seconds: 20 * seconds }));
    add(40, 41, 3000, { ...XMLRPC, ip: ATTACKER, seconds: 3 });
    expect(await toldOf(logOf(site.log()))).toEqual([
      `slowdown: (ip_address = '${ATTACKER}') IS NOT TRUE`,
      `surge: ip_address = '${ATTACKER}'`,
    ]);
  });

  test("an attacker, and a crowd of readers", async () => {
    const { site, add } = scene();
    add(40, 42, 3000, { ...XMLRPC, ip: ATTACKER });
    add(40, 42, 2000, { path: "/launch" });
    expect(await toldOf(logOf(site.log()))).toEqual([
      `surge: ip_address = '${ATTACKER}'`,
      "surge: route(endpoint) = '/launch'",
    ]);
  });
});

test("floods of one page from different addresses are one finding, which names them", async () => {
  const { site, add } = scene();
  for (const hour of [10, 37, 68]) add(hour, hour + 0.4, 900, { ...XMLRPC, ip: `203.0.${hour}.1` });
  const findings = await logOf(site.log()).findings().collect<Finding>();
  expect(findings.map(({ summary }) => summary)).toEqual([
    expect.stringContaining(
      "2,700 POST requests to /xmlrpc.php from 203.0.10.1, 203.0.37.1 and 203.0.68.1 in 3 separate stretches",
    ),
  ]);
});

test("a silence is found though a flood came on another day, and stays when other requests are left out", async () => {
  const { site, add, silence, date } = scene();
  add(10, 11, 8000, { ...XMLRPC, ip: ATTACKER });
  silence(50, 54);
  const logs = logOf(site.log());
  const during = (from: number, to: number) =>
    `ts >= TIMESTAMP '${date(from).toISOString()}' AND ts < TIMESTAMP '${date(to).toISOString()}'`;
  expect(await toldOf(logs)).toEqual(["drop: true", `surge: ip_address = '${ATTACKER}'`]);
  const findings = logs
    .filter(`NOT (${during(49, 55)} AND method = 'PUT')`)
    .filter(`NOT (${during(62, 68)})`)
    .findings()
    .filter("kind = 'drop'");
  const [drop, ...others] = await findings.collect<Finding>();
  expect(others, "the gap that a filter made").toEqual([]);
  expect(Math.abs(+drop.start - +date(50))).toBeLessThan(20 * MINUTE * 1000);
});

test("a gap that a filter on another column of times made is no drop", async () => {
  const { site, date } = scene();
  const logs = logOf(site.log())
    .selectExpr("*", "date_trunc('hour', ts) AS hour")
    .filter(`hour < TIMESTAMP '${date(62).toISOString()}' OR hour >= TIMESTAMP '${date(68).toISOString()}'`);
  expect(await toldOf(logs)).toEqual([]);
  const byDates = logOf(site.log()).selectExpr("*", "ts AS seen");
  const seen = byDates.col("seen");
  expect(await toldOf(byDates.filter(seen.lt(date(62)).or(seen.geq(date(68)))))).toEqual([]);
});

test("a silence is found though it is most of the log", async () => {
  const { site, silence } = scene();
  silence(9, 80);
  expect(await toldOf(logOf(site.log()))).toEqual(["drop: true"]);
});

test("a spike that comes every day is told only when its range is asked about", async () => {
  const { site, add, date } = scene();
  for (const hour of [10, 34, 58, 82]) add(hour, hour + 0.2, 600, { ...XMLRPC, ip: ATTACKER });
  const logs = logOf(site.log());
  expect(await toldOf(logs)).toEqual([]);
  const asked = await logs.findings({ from: date(33), to: date(36) }).collect<Finding>();
  expect(asked).toMatchObject([
    { requests: 600, summary: expect.stringMatching(/\/xmlrpc.php.*it happened 3 more times outside this range/) },
  ]);
});

test.each<[string, (parts: ReturnType<typeof scene>) => void]>([
  ["new servers replace the old", ({ change }) => change(50, 96, ({ upstream }) => ({ upstream: `new-${upstream}` }))],
  ["a proxy is put in front", ({ change }) => change(50, 96, () => ({ ip: "10.0.0.2" }))],
  [
    "a session expires",
    ({ add }) => {
      for (const name of "abcdefghijklmno") add(40, 40.01, 2, { ip: ATTACKER, path: `/api/${name}`, status: 401 });
    },
  ],
])("nothing stands out when %s", async (_, happen) => {
  const parts = scene();
  happen(parts);
  expect(await toldOf(logOf(parts.site.log()))).toEqual([]);
});
