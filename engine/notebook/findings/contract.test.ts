import { describe, expect, test } from "vitest";
import type { DataFrame } from "../../kernel/api/dataframe";
import { testSession } from "../../testing/session";
import { type Evidence, FINDINGS_SCHEMA } from "./columns";
import { INCIDENTS } from "./testing/incidents";
import { quickSample, SEED } from "./testing/seed";
import { type Finding, logOf, selectedBy } from "./testing/selected";
import { DAY, HOUR, MINUTE, Site } from "./testing/site";

// What holds of every finding, whatever the log and whether or not the finding is a good one.

async function checkedFindings(logs: DataFrame, range?: { from: Date; to: Date }): Promise<Finding[]> {
  const findings = await logs.findings(range).collect<Finding>();
  expect(findings.length).toBeLessThanOrEqual(10);
  for (const finding of findings) {
    const { kind, start, end, summary, requests } = finding;
    expect(["surge", "drop", "errors", "slowdown", "bytes", "scan"]).toContain(kind);
    expect(+start, summary).toBeLessThan(+end);
    expect(await selectedBy(finding, logs).count(), summary).toBe(requests);
    expect(summary).not.toMatch(/NaN|undefined|Infinity|\[object/);
    const evidence: Evidence = JSON.parse(finding.evidence);
    expect(evidence.actual).toHaveLength(evidence.expected.length);
    expect([evidence.stretches[0][0], evidence.stretches.at(-1)?.[1]], summary).toEqual([+start, +end]);
  }
  return findings;
}

const smallSite = () => new Site(SEED, { span: DAY, requests: 4000, rhythm: "level" });

const SPANS = [3 * HOUR, 10 * MINUTE, 2 * DAY, 9 * DAY, 400 * DAY];

test.each(quickSample(SPANS))("any three incidents in a log of %i seconds", async (span) => {
  const seed = SEED + SPANS.indexOf(span);
  const site = new Site(seed, { span, requests: 5000, rhythm: "evening", isPlain: seed % 3 === 0 });
  INCIDENTS["an outage"](site);
  site.random.pick(Object.values(INCIDENTS))(site);
  site.random.pick(Object.values(INCIDENTS))(site);
  expect(await checkedFindings(logOf(site.log()))).not.toEqual([]);
});

describe("a flood is selected exactly when its cause is", () => {
  const FLOOD = 400;

  /** Requests that are all alike, but for the flood's value in one column. */
  function flooded(column: string, usual: string, value: string | null, size = FLOOD): DataFrame {
    const at = (seconds: number) => new Date(Date.UTC(2025, 0, 1) + seconds * 1000);
    const rows = [
      ...Array.from({ length: 2880 }, (_, i) => [at(i * 30), usual]),
      ...Array.from({ length: size }, (_, i) => [at(10 * HOUR + i * 3), value]),
    ];
    const { spark } = testSession();
    return spark.createDataFrame(rows, "ts timestamp, cause string").toDF("ts", column);
  }

  test.each([
    ["a quote", "user_id", "o'hara"],
    ["SQL", "user_id", "x' OR '1'='1' --"],
    ["backslashes", "user_id", "CORP\\new\\"],
    ["double quotes and wildcards", "user_agent", 'a "b" 100%_'],
    ["what looks like a form", "user_agent", "$".concat("{jndi:x} :name ? $&")],
    ["control characters", "user_agent", "a\nb\t\0c"],
    ["emoji", "user_agent", "🎈".repeat(200)],
    ["empty text", "user_agent", ""],
    ["a dash", "user_agent", "-"],
    ["no referer", "referer", "-"],
    ["a host name for an address", "ip_address", "crawl.example.org"],
    ["a very long path", "endpoint", `/${"long-words/".repeat(400)}`],
    ["a path with quotes", "endpoint", '/it\'s/\\"so"'],
    ["in a column with an odd name", "pool `a`.b", "blue"],
    ["in a column named like a keyword", "select", "blue"],
  ])("%s", async (_, column, value) => {
    const usual = { endpoint: "/", referer: "https://example.org/", ip_address: "192.0.2.1" }[column] ?? "usual";
    const findings = await checkedFindings(flooded(column, usual, value));
    expect(findings).toMatchObject([{ kind: "surge", requests: FLOOD }]);
    expect(findings[0].summary).toMatch(/^\P{Cc}{20,500}$/u);
    expect(findings[0].summary, "half of an emoji").not.toMatch(/\p{Cs}/u);
  });

  test.each(["user_agent", "ip_address", "referer"])("anything but a null %s, which is not logged", async (column) => {
    const findings = await checkedFindings(flooded(column, "https://example.org/", null, 3 * FLOOD));
    expect(findings).toMatchObject([{ kind: "surge", filter: "true" }]);
    expect(findings[0].summary).not.toMatch(/with no|\(none\)/);
  });
});

describe("nothing stands out in", () => {
  const LINE = '192.0.2.1 - - [01/Jun/2025:10:00:00 +0000] "GET / HTTP/1.1" 500 10\n';

  test.each([
    ["an empty file", () => logOf("")],
    ["no rows", () => logOf(LINE).filter("false")],
    ["one line", () => logOf(LINE)],
    ["one second", () => logOf(LINE.repeat(500))],
    ["two lines, years apart", () => logOf(LINE + LINE.replace("2025", "2015"))],
    ["rows without times", () => logOf(LINE.repeat(50)).selectExpr("CAST(NULL AS TIMESTAMP) AS ts", "ip_address")],
  ])("%s", async (_, open) => {
    const findings = open().findings();
    expect(await findings.collect()).toEqual([]);
    expect(await findings.columns()).toEqual(FINDINGS_SCHEMA.map(({ name }) => name));
  });
});

test("stray lines of 1970 and 2099, and the order of the lines, change no cause", async () => {
  const site = smallSite();
  INCIDENTS["a flood from one address"](site);
  const lines = site.log().trimEnd().split("\n");
  const strays = [1970, 2099].map((year) => lines[0].replace(/\d\d\/\w+\/2025/, `01/Jan/${year}`));
  async function causesIn(given: readonly string[]) {
    const findings = await checkedFindings(logOf(given.join("\n")));
    return findings.map(({ kind, filter, requests }) => ({ kind, filter, requests }));
  }
  const causes = await causesIn(lines);
  expect(causes).toHaveLength(1);
  expect(await causesIn([strays[0], ...lines])).toEqual(causes);
  expect(await causesIn([...strays, ...lines].reverse())).toEqual(causes);
});

test("a range keeps the findings that overlap it, clipped to it", async () => {
  const site = new Site(SEED, { span: DAY, requests: 10_000, rhythm: "level" });
  const [{ start, end }] = INCIDENTS["a lost stylesheet"](site);
  const logs = logOf(site.log());
  const [from, to] = [new Date(Math.floor((start + end) / 2) * 1000), new Date(site.end * 1000)];
  const [clipped, ...others] = await checkedFindings(logs, { from, to });
  expect(others).toEqual([]);
  expect(+clipped.start).toBeGreaterThanOrEqual(+from);
  expect(+clipped.start).toBeLessThan(+from + 5 * MINUTE * 1000);
  expect(await checkedFindings(logs, { from: new Date((end + HOUR) * 1000), to })).toEqual([]);
});
