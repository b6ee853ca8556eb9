import { join } from "node:path";
import { expect, test } from "vitest";
import type { Backend } from "../core/ports/backend";
import { rowsOf } from "../core/vectors/vector";
import { INCIDENTS, type IncidentName } from "../notebook/findings/testing/incidents";
import { DAY, LARGE_SITE, Site } from "../notebook/findings/testing/site";
import { sampled, testCluster } from "../testing/cluster";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";

const { backend: cluster } = await testCluster();

/** The cluster, and every text that it has sent back. */
function watchedCluster() {
  const texts = new Set<string>();
  const backend: Backend = Object.create(cluster);
  backend.execute = async (query, job) => {
    const { schema, batches } = await cluster.execute(query, job);
    async function* watched() {
      for await (const batch of batches) {
        for (const value of [...rowsOf(batch)].flat()) if (typeof value === "string") texts.add(value);
        yield batch;
      }
    }
    return { schema, batches: watched() };
  };
  return { backend, texts };
}

/** Sums of doubles depend on their order. */
const rounded = (outputs: unknown) =>
  JSON.stringify(outputs, null, 1).replace(/\d+\.\d{7,}/g, (number) => Number(number).toPrecision(6));

const CASES: readonly IncidentName[] = [
  "a flood and a failing route",
  "a route that is slow since a deploy",
  "a scanner",
  "a silence",
  "a large file fetched over and over",
];

test.each(sampled(CASES))("Spark finds %s as the local engine does, and sends no rows of the log", async (name) => {
  const site = new Site(7, { span: DAY, requests: 8000, rhythm: "level" });
  const incidents = INCIDENTS[name](site);
  const path = join(folderWith({ "access.log": site.log() }), "access.log");
  const text = `z.show(spark.read.accessLog(${JSON.stringify(path)}).cache().findings());`;
  const { backend, texts } = watchedCluster();
  const [local, remote] = [await testKernel().run(text), await testKernel({ cluster: backend }).run(text)];
  expect(remote.error).toBeUndefined();
  expect(remote.tables[0].length).toBeGreaterThanOrEqual(incidents.length);
  // An output holds the origins too, so a share masks both alike.
  expect(rounded(remote.outputs)).toBe(rounded(local.outputs));

  // Counts name the commonest clients, whereas rows would name them all.
  const clients = new Set(site.requests.map(({ ip }) => ip));
  expect([...clients].filter((client) => texts.has(client)).length).toBeLessThan(clients.size / 10);
});

test("Spark finds a large log's flood in a sample of its own, and counts it in all the rows", async () => {
  const site = new Site(7, LARGE_SITE);
  const [{ requests }] = INCIDENTS["a flood from one address"](site);
  const path = join(folderWith({ "access.log": site.log() }), "access.log");
  const text = `z.show(spark.read.accessLog(${JSON.stringify(path)}).cache().findings().select("filter", "requests"));`;
  const remote = await testKernel({ cluster }).run(text);
  expect(remote.error).toBeUndefined();
  expect(remote.tables[0]).toEqual([["ip_address = '203.0.113.9'", requests?.length]]);
});
