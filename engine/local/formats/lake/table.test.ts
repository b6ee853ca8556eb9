import { describe, expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { watchSkips } from "../testing/skips";

/** Two partitions, each of five row groups of ten rows. */
async function storedTable() {
  const { spark, session } = testSession({ cwd: folderWith() });
  const rows = spark.sql(`
    SELECT CAST(id AS int) AS i, if(id = 5, double('NaN'), id) AS d, concat('/', id + 100) AS s, if(id < 90, NULL, id) AS n,
      CAST(id AS decimal(30, 10)) / 3 AS third, timestamp_micros(id) AS ts, id > 94 AS b, id DIV 50 AS half
    FROM range(100)`);
  await rows.write.partitionBy("half").option("parquet.block.row.count.limit", 10).parquet("out");
  return { spark, rows, skips: watchSkips(session) };
}

test("skips the partitions and row groups that a filter rules out, and no others", async () => {
  const { spark, rows, skips } = await storedTable();
  const cases = {
    "half = 1 AND i < 60": "1 of 2 partitions and 4 of 5",
    "i = 19": 9,
    "19 >= i": 8,
    "i > 9L": 1,
    "NOT i < 90": 9,
    "i IN (0, 99, NULL)": 8,
    "i NOT IN (0, 99)": 0,
    "i < 10 OR i BETWEEN 45 AND 50": 7,
    "i + 1 = 20": 0,
    "d > 1000": 0,
    "d < 15": 8,
    "s >= '/190'": 9,
    "startswith(s, '/12')": 9,
    "n IS NOT NULL": 9,
    "n IS NULL": 1,
    "NOT n <=> 95": 0,
    "ts <= TIMESTAMP '1970-01-01 00:00:00.00001'": 8,
    b: 9,
    "NOT b": 0,
  };
  for (const [condition, skipped] of Object.entries(cases)) {
    const found = await spark.read.parquet("out").filter(condition).collect();
    const expected = typeof skipped === "string" ? skipped : `0 of 2 partitions and ${skipped} of 10`;
    expect([condition, skips.splice(0)]).toEqual([condition, [`Skipped ${expected} row groups`]]);
    expect(found).toEqual(await rows.filter(condition).collect());
  }
});

describe("files whose columns differ", () => {
  async function mixed() {
    const { spark } = testSession({ cwd: folderWith() });
    await spark.sql("SELECT 1 AS a, named_struct('x', 1) AS s").write.parquet("out");
    await spark
      .sql("SELECT 'new' AS b, 5000000000 AS A, named_struct('y', 'z', 'x', 2) AS s")
      .write.mode("append")
      .parquet("out");
    return spark;
  }

  test("are read as the first, and a type that does not fit names its file", async () => {
    const stored = (await mixed()).read.parquet("out");
    expect(await stored.select("s.x").collect()).toEqual([{ x: 1 }, { x: 2 }]);
    await expect(stored.collect()).rejects.toThrow(/In "out\/part-00000.*", A is bigint, which cannot be read as int/);
  });

  test("are merged, or read as declared", async () => {
    const spark = await mixed();
    expect(await spark.read.parquet("out", { mergeSchema: true }).filter("a > 0").collect()).toEqual([
      { a: 1, s: { x: 1, y: null }, b: null },
      { a: 5e9, s: { x: 2, y: "z" }, b: "new" },
    ]);
    expect(await spark.read.schema("b string").parquet("out").filter("b IS NULL").count()).toBe(1);
  });
});

test("metadata has a row for each column of each file", async () => {
  const { spark, rows } = await storedTable();
  const metadata = spark.read.metadata("out/half=1");
  expect(await metadata.filter("column IN ('n', 'third')").collect()).toMatchObject([
    { type: "bigint", nulls: 40, min: "90", max: "99", codec: "snappy", format: "parquet", rows: 50, row_groups: 5 },
    { min: "16.666666666667", max: "33.000000000000", encodings: "PLAIN, RLE" },
  ]);
  const [{ share }] = await metadata.selectExpr("sum(bytes) / max(file_bytes) AS share").collect();
  expect(share > 0.3 && share < 1).toBe(true);
  await rows.select("s").write.csv("text", { header: true, compression: "gzip" });
  expect(await spark.read.metadata("text").collect()).toMatchObject([{ codec: "gzip", bytes: null }]);
  expect(await spark.read.file("out").filter("half = 1").count()).toBe(50);
});
