import { expect, test } from "vitest";
import type { DataFrame } from "../../kernel/api/dataframe";
import { INCIDENTS, type Incident, type IncidentName } from "./testing/incidents";
import { quickSample, SEED } from "./testing/seed";
import { type Finding, logOf, selectedBy } from "./testing/selected";
import { DAY, HOUR, LARGE_SITE, type Profile, QUIET_SITES, Site } from "./testing/site";

/** The incidents take turns among these. */
const SITES: readonly Profile[] = [
  { span: 2 * DAY, requests: 15_000, rhythm: "evening" },
  { span: 5 * HOUR, requests: 15_000, rhythm: "level" },
  { span: 10 * DAY, requests: 20_000, rhythm: "office", hasJobs: true },
];

const LEAST_MATCH = 0.7;

/** The F1 score of a finding's lines against an incident's. For requests that never came, the share of common time. */
async function match(finding: Finding, incident: Incident, site: Site, logs: DataFrame): Promise<number> {
  if (!incident.requests) {
    const [start, end] = [finding.start.getTime() / 1000, finding.end.getTime() / 1000];
    const common = Math.min(end, incident.end) - Math.max(start, incident.start);
    return common / (Math.max(end, incident.end) - Math.min(start, incident.start));
  }
  const planted = new Set(incident.requests);
  const lines = await selectedBy(finding, logs).select("_line").collect<{ _line: number }>();
  const common = lines.filter(({ _line }) => planted.has(site.requests[_line - 1]));
  return (2 * common.length) / (lines.length + planted.size);
}

const NAMES = Object.keys(INCIDENTS) as IncidentName[];

async function expectFound(site: Site, incidents: readonly Incident[]) {
  const logs = logOf(site.log());
  const findings = await logs.findings().collect<Finding>();
  const said = findings.map(({ summary }) => summary).join("\n");
  for (const incident of incidents) {
    const matches = await Promise.all(findings.slice(0, 3).map((finding) => match(finding, incident, site, logs)));
    const best = Math.max(0, ...matches);
    expect(best, said).toBeGreaterThanOrEqual(LEAST_MATCH);
    if (incident.cause) expect(findings[matches.indexOf(best)].summary).toContain(incident.cause);
  }
  expect(findings.length, said).toBeLessThanOrEqual(2 * incidents.length);
  return { logs, findings };
}

test.each(quickSample(NAMES))("finds %s", async (name) => {
  const turn = NAMES.indexOf(name);
  const site = new Site(SEED + turn, SITES[turn % SITES.length]);
  await expectFound(site, INCIDENTS[name](site));
});

test("a log that is searched in a sample still has its findings counted in all its rows", async () => {
  const site = new Site(SEED, LARGE_SITE);
  const names = ["a flood and a failing route", "a scanner"] as const;
  const incidents = names.flatMap((name) => INCIDENTS[name](site));
  const { logs, findings } = await expectFound(site, incidents);
  for (const finding of findings) expect(await selectedBy(finding, logs).count()).toBe(finding.requests);
});

test.each(quickSample(Object.entries(QUIET_SITES)))("nothing stands out in a quiet log: %s", async (name, profile) => {
  const site = new Site(SEED + Object.keys(QUIET_SITES).indexOf(name), profile);
  expect(await logOf(site.log()).findings().select("summary").collect()).toEqual([]);
});
