import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { type Settings, TIME_ZONE } from "../../core/plan/settings";
import type { DataFrame } from "../../kernel/api/dataframe";
import { testSession } from "../../testing/session";
import { analyzeAlone, planOf } from "./testing/plans";
import { inputsOf } from "./tree";

const line = (path: string, status: number) =>
  `192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET ${path} HTTP/1.1" ${status} 5`;
const LINES = [line("/a", 200), "not a request", line("/b", 404), line("/c", 200)];

const cwd = mkdtempSync(join(tmpdir(), "blimp-hidden-"));
writeFileSync(join(cwd, "a.log"), `${LINES.join("\n")}\n`);
writeFileSync(join(cwd, "b.log"), `${line("/d", 200)}\n${line("/e", 200)}\nalso broken\n`);
afterAll(() => rmSync(cwd, { recursive: true }));

const STEPS: [string, (logs: DataFrame) => DataFrame][] = [
  ["nothing", (logs) => logs],
  ["select", (logs) => logs.select("endpoint")],
  ["withColumn and drop", (logs) => logs.withColumnRenamed("method", "verb").drop("protocol")],
  ["sort and limit", (logs) => logs.sort("response_code").limit(3)],
  ["cache", (logs) => logs.cache()],
  ["two caches", (logs) => logs.cache().select("endpoint").cache()],
  ["dropDuplicates", (logs) => logs.dropDuplicates(["response_code"])],
  ["alias", (logs) => logs.alias("l")],
  ["join", (logs) => logs.join(logs.groupBy("response_code").count(), "response_code")],
];

test.each(STEPS)("hidden columns survive %s, and show only when named", async (_step, step) => {
  const df = step(testSession({ cwd }).spark.read.accessLog("a.log"));
  expect((await df.columns()).filter((name) => name.startsWith("_"))).toEqual([]);
  const rows = await df.filter("endpoint = '/b'").select("_file", "_line", "_raw").collect();
  expect(rows).toEqual([{ _file: "a.log", _line: 3, _raw: LINES[2] }]);
});

test("each side of a join of views has its own", async () => {
  const { spark } = testSession({ cwd });
  await spark.read.accessLog("a.log").cache().createOrReplaceTempView("logs");
  const pairs = "FROM logs a JOIN logs b ON a.response_code = b.response_code AND a._line < b._line";
  expect(await spark.sql(`SELECT a._line, b._raw ${pairs}`).collect()).toEqual([{ _line: 1, _raw: LINES[3] }]);
  await expect(spark.sql(`SELECT _line ${pairs}`).collect()).rejects.toMatchObject({ code: "AMBIGUOUS_REFERENCE" });
});

test("rejected() unites the files that a plan reads, each once", async () => {
  const { spark } = testSession({ cwd });
  const [a, b] = [spark.read.accessLog("a.log"), spark.read.accessLog("b.log")];
  expect(await a.union(b).union(a).groupBy("method").count().rejected().select("file", "line").collect()).toEqual([
    { file: "a.log", line: 2 },
    { file: "b.log", line: 3 },
  ]);
  expect(await spark.range(1).rejected().dtypes()).toEqual(await a.rejected().dtypes());
});

async function cacheOf(sql: string, settings: Settings = {}) {
  let node = await analyzeAlone({ kind: "cache", input: planOf(sql) }, settings);
  while (node.kind !== "cache") [node] = inputsOf(node);
  return node;
}

test("a cache keeps where its lines are, but not the lines", async () => {
  const { input } = await cacheOf("SELECT a FROM t");
  expect(input.output.map(({ name }) => name)).toEqual(["a", "_file", "_line"]);
});

test.each([
  ["SELECT a, s AS text FROM t LIMIT 5", 1],
  ["SELECT to_timestamp(s) FROM t", 2],
])("the time zone is in the key of a cache only if its rows can depend on it: %s", async (sql, keyCount) => {
  const caches = await Promise.all(["UTC", "Asia/Tokyo"].map((zone) => cacheOf(sql, { [TIME_ZONE]: zone })));
  expect(new Set(caches.map(({ key }) => key)).size).toBe(keyCount);
});
