import "fake-indexeddb/auto";
import { IDBFactory } from "fake-indexeddb";
import { openDB } from "idb";
import { beforeEach, expect, test } from "vitest";
import { AWS_LIST, asnFile, cityFile, testLookups } from "@/engine/testing/lookups";
import { testSession } from "@/engine/testing/session";
import version1 from "./fixtures/lookups-version-1.json";
import { removeLookup, storedLookups, storeLookup } from "./lookups";

const NETWORKS = { "81.2.69.0/24": [20712, "A&A"] } satisfies Parameters<typeof asnFile>[0];

beforeEach(async () => {
  globalThis.indexedDB = new IDBFactory();
  const database = await openDB("blimp-lookups", 1, {
    upgrade: (db) => void db.createObjectStore("files", { autoIncrement: true }),
  });
  for (const record of version1) await database.add("files", { ...record, content: new Blob([asnFile(NETWORKS)]) });
  database.close();
});

const datesStored = async () => (await storedLookups()).map(({ lookup }) => lookup.credit.date);

test("what version 1 stored still answers", async () => {
  const { spark } = testSession({ lookups: await storedLookups() });
  const rows = await spark.sql("SELECT ip_org('81.2.69.1') AS org, cdn_name('52.84.0.1') AS cdn").collect();
  expect(rows).toEqual([{ org: "A&A", cdn: "CloudFront" }]);
});

test("a new edition of a database replaces the old, and a list or another kind of database joins the rest", async () => {
  const [networks, cities, list] = await testLookups(
    asnFile(NETWORKS, { built: "2026-09-01" }),
    cityFile({ "81.2.69.0/24": ["GB", "London"] }, { built: "2026-10-01" }),
    ["ip-ranges.json", AWS_LIST],
  );
  expect(await storeLookup(networks)).toMatchObject([{ lookup: { id: "1191-1" } }]);
  for (const file of [cities, list, list]) expect(await storeLookup(file)).toEqual([]);
  expect(await datesStored()).toEqual(["2025-01-31", "2026-09-01", "2026-10-01", "2026-11-30"]);
  await removeLookup(cities.lookup.id);
  expect(await datesStored()).toEqual(["2025-01-31", "2026-09-01", "2026-11-30"]);
});
