import { beforeAll, expect, test } from "vitest";
import { STORY } from "../../../bin/build/sample/site";
import { testSession } from "../../testing/session";
import { type Finding, selectedBy } from "./testing/selected";

const logs = testSession().spark.read.accessLog("public/sample/access.log.gz").cache();
const { attack, outage, slowRoute } = STORY;

let findings: Finding[];
beforeAll(async () => {
  findings = await logs.findings().collect<Finding>();
});

const since = (time: number) => `unix_timestamp(ts) >= ${time}`;
const during = ({ from, to }: { from: number; to: number }) => `${since(from)} AND NOT ${since(to)}`;

/** The finding whose requests are most nearly those that pass a condition, and their F1 score. */
async function closestTo(condition: string) {
  const wanted = await logs.filter(condition).count();
  const scored = [];
  for (const finding of findings) {
    const common = await selectedBy(finding, logs).filter(condition).count();
    scored.push({ ...finding, score: (2 * common) / (finding.requests + wanted) });
  }
  return scored.sort((a, b) => b.score - a.score)[0];
}

test.each([
  [
    "the attack of 12 June",
    `${during(attack)} AND ip_address IN ('${attack.addresses.join("', '")}')`,
    /surge|errors/,
    /\/login|203\.0\.113\./,
  ],
  ["the outage of 19 June", `${during(outage)} AND response_code > 500`, /errors/, /50[23]|5xx|server error/],
  [
    "the slow search from 24 June",
    `${since(slowRoute.worseFrom)} AND url_path(endpoint) = '${slowRoute.path}'`,
    /slowdown/,
    /\/search/,
  ],
])("the sample log shows %s", async (_, condition, kind, cause) => {
  const found = await closestTo(condition);
  expect(found).toMatchObject({ kind: expect.stringMatching(kind), summary: expect.stringMatching(cause) });
  expect(found.score).toBeGreaterThan(0.85);
});

test("the sample log shows little but its story, which also has a broken link and a scanner", () => {
  expect(findings.length, findings.map(({ summary }) => summary).join("\n")).toBeLessThanOrEqual(5);
});
