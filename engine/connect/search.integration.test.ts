import { join } from "node:path";
import { expect, test } from "vitest";
import { ANSI, TIME_ZONE } from "../core/plan/settings";
import type { DataFrame } from "../kernel/api/dataframe";
import { SEARCHED_LINES, SEARCHES } from "../language/search/testing/cases";
import { sampled, testCluster } from "../testing/cluster";
import { folderWith } from "../testing/folder";
import { testSession } from "../testing/session";

const { backend: cluster } = await testCluster();

function open() {
  const folder = folderWith({ "access.log": `${SEARCHED_LINES.join("\n")}\n`, "teams.csv": "team\nred\n" });
  const api = testSession({ cluster });
  const path = (name: string) => join(folder, name);
  return { ...api, path, logs: api.spark.read.accessLog(path("access.log")) };
}

/** Spark does not number lines, so they are known by their text. */
async function linesOf(rows: DataFrame): Promise<number[]> {
  const found = await rows.select("_raw").collect();
  return found.map((row) => SEARCHED_LINES.indexOf(String(row._raw)) + 1).sort();
}

test("each search keeps the lines that it keeps locally", { timeout: 900_000 }, async () => {
  const { spark, logs } = open();
  // ANSI mode is the one in which a value could throw.
  await spark.conf.set(ANSI, "true");
  for (const [text, lines] of sampled(SEARCHES)) expect.soft(await linesOf(logs.search(text)), text).toEqual(lines);
});

test("searches follow a cache, a select and one another, in the session's zone", async () => {
  const { spark, logs } = open();
  await spark.conf.set(TIME_ZONE, "America/New_York");
  const found = logs.cache().search("ts:2015-05-17").select("method").search("-xmlrpc").search("users");
  expect(await found.groupBy("method").count().collect()).toEqual([{ method: "GET", count: 2 }]);
  expect(await found.columns()).toEqual(["method"]);
  expect(await linesOf(found)).toEqual([3, 4]);
});

test("a word is refused by name where Spark has no raw lines, and columns can still be searched", async () => {
  const { spark, logs, path } = open();
  await logs.write.parquet(path("lake"));
  const teams = spark.read.csv(path("teams.csv"), { header: true });
  const grouped = logs.groupBy("method").count();
  for (const rows of [grouped, spark.read.parquet(path("lake")), teams, logs.crossJoin(teams)]) {
    await expect(rows.search("red").count()).rejects.toMatchObject({ code: "SEARCH_NEEDS_RAW_LINES" });
  }
  expect(await grouped.search("count:>2").collect()).toEqual([{ method: "GET", count: 3 }]);
  await expect(logs.search("stauts:404").count()).rejects.toMatchObject({ hint: expect.stringContaining('"status"') });
});
