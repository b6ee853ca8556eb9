import { join } from "node:path";
import { expect, test } from "vitest";
import type { Backend } from "../core/ports/backend";
import { newNotebook, newParagraph } from "../notebook/document/document";
import { serializeNotebook } from "../notebook/document/file";
import { INCIDENTS, type IncidentName } from "../notebook/findings/testing/incidents";
import { type Finding, selectedBy } from "../notebook/findings/testing/selected";
import { DAY, Site } from "../notebook/findings/testing/site";
import { maskNotebook } from "../notebook/mask/mask";
import { FLOODED_LOG, FLOODED_ROWS, PLANTED } from "../notebook/mask/testing/planted";
import { sampled, testCluster } from "../testing/cluster";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";
import { testSession } from "../testing/session";

const { backend: cluster } = await testCluster();

const pathOf = (log: string) => join(folderWith({ "access.log": log }), "access.log");

function logWith(names: readonly IncidentName[]): string {
  const site = new Site(7, { span: 2 * DAY, requests: 15_000, rhythm: "evening" });
  for (const name of names) INCIDENTS[name](site);
  return site.log();
}

/** The cluster, and a count of the rows that it has sent. */
function counted() {
  const sent = { rows: 0 };
  const backend: Backend = Object.create(cluster);
  backend.execute = async (query, job) => {
    const { schema, batches } = await cluster.execute(query, job);
    async function* counting() {
      for await (const batch of batches) {
        sent.rows += batch.length;
        yield batch;
      }
    }
    return { schema, batches: counting() };
  };
  return { backend, sent };
}

/** Sums of doubles depend on their order. */
const rounded = (findings: readonly Finding[]) =>
  JSON.stringify(
    findings.map((finding) => ({ ...finding, evidence: JSON.parse(finding.evidence) })),
    (_, value) => (typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value),
    1,
  );

const CASES: IncidentName[][] = [
  ["a flood and a failing route", "a slow host", "a scanner"],
  ["a silence", "a large file fetched over and over"],
  ["four floods of one POST"],
  ["a flood from a subnet", "a link from another site", "a failing upstream"],
];

test.each(sampled(CASES).map((names) => [names]))("findings are those of the local engine: %s", async (names) => {
  const path = pathOf(logWith(names));
  const [here, there] = [testSession(), testSession({ cluster })].map(({ spark }) =>
    spark.read.accessLog(path).cache(),
  );
  const findings = await there.findings().collect<Finding>();
  expect(findings.length).toBeGreaterThanOrEqual(names.length);
  expect(rounded(findings)).toBe(rounded(await here.findings().collect<Finding>()));
  for (const finding of findings) expect(await selectedBy(finding, there).count()).toBe(finding.requests);
});

test("only counts leave the cluster, so twenty times the requests send hardly more rows", async () => {
  const log = logWith(["a flood from one address"]).repeat(2);
  const rowsSent = [];
  for (const text of [log, log.repeat(20)]) {
    const { backend, sent } = counted();
    const logs = testSession({ cluster: backend }).spark.read.accessLog(pathOf(text)).cache();
    expect(await logs.findings().collect()).not.toEqual([]);
    rowsSent.push(sent.rows);
  }
  console.log(rowsSent, log.split("\n").length);
  expect(rowsSent[1]).toBeLessThan(3 * rowsSent[0]);
});

test("a share masks the values that findings quote, and keeps their words", async () => {
  const text = `const logs = spark.read.accessLog(${JSON.stringify(pathOf(FLOODED_LOG))})${FLOODED_ROWS};
    z.show(logs.cache().findings());`;
  const { outputs, error } = await testKernel({ cluster }).run(text);
  expect(error).toBeUndefined();
  const notebook = newNotebook({ paragraphs: [newParagraph({ text, outputs })] });
  expect(serializeNotebook(notebook)).toMatch(PLANTED);
  const shared = serializeNotebook(maskNotebook(notebook));
  expect(shared).not.toMatch(PLANTED);
  expect(shared).toContain("who = 'user-");
});
