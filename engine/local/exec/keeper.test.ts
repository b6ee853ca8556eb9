import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testSession } from "../../testing/session";

const LINES = 60_000;
const lineOf = (n: number) =>
  `192.0.2.1 - - [05/Mar/2024:10:00:${String(n % 60).padStart(2, "0")} +0000] "GET /${n}/${"x".repeat(300)} HTTP/1.1" 200 ${n}\n`;
const log = () => join(folderWith({ log: Array.from({ length: LINES }, (_, n) => lineOf(n)).join("") }), "log");

describe.each([
  ["lines", (spark) => spark.read.text(log()).filter("value LIKE '%000/x%'")],
  ["URLs", (spark) => spark.read.accessLog(log()).selectExpr("endpoint AS value").filter("value LIKE '%000/x%'")],
])("a few %s out of many take memory only for themselves", (_, few) => {
  test.each([
    ["a sort", (df) => df.orderBy("value")],
    ["a window", (df) => df.selectExpr("rank() OVER (ORDER BY value)")],
    ["a join", (df) => df.join(df, "value")],
    ["a cache", (df) => df.cache()],
  ])("in %s", async (work, hold) => {
    const { spark, backend } = testSession();
    spark.conf.set("spark.blimp.memory", "8m");
    expect(await hold(few(spark)).collect()).toHaveLength(LINES / 1000 - 1);
    expect(backend.cachedBytes > 0).toBe(work === "a cache");
  });
});

test("the instants behind the text of times are counted, and only once", async () => {
  async function bytesOf(...columns: string[]) {
    const { spark, backend } = testSession();
    await spark.read
      .accessLog(log())
      .select(...columns)
      .cache()
      .count();
    return backend.cachedBytes;
  }
  const text = await bytesOf("date_time");
  expect(text).toBeGreaterThan(8 * LINES);
  expect((await bytesOf("date_time", "ts")) - text).toBeLessThan(LINES);
});
