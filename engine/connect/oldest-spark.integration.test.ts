import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parseSparkUrl } from "../hosts/node/spark/address";
import { SparkSession } from "../hosts/node/spark/session";
import { notebookOn, sampled } from "../testing/cluster";
import { folderWith } from "../testing/folder";
import { withSparkTables } from "../testing/session";
import { expectAnswer, readCases, SPARK_FIXTURES } from "../testing/spark-answers";
import { oldestSparkPython } from "../testing/spark-python";
import { type SparkServer, startSpark } from "../testing/spark-server";
import { SparkBackend } from "./spark-backend";

// Spark 4.0 must give the answers that were recorded from 4.1, or be said to be too old.

const CORRELATED = /^(correlation-04[3-6]|operator-edges\/11)$/;
const MEMBERSHIP = readdirSync(new URL("cases", SPARK_FIXTURES))
  .flatMap((file) => readCases<{ id: string; sql: string }>(`cases/${file}`))
  .filter(({ sql }) => / IN \(+SELECT/i.test(sql));

const tooOld = (what: string) => ({
  code: "SPARK_TOO_OLD",
  message: expect.stringMatching(new RegExp(`${what}.* needs Spark 4\\.1, and the cluster has 4\\.0\\.1\\.$`)),
});

describe.skipIf(process.env.BLIMP_SPARK_PYTHON)("Spark 4.0", () => {
  let server: SparkServer;
  let session: SparkSession;
  let spark: ReturnType<typeof withSparkTables>["spark"];
  beforeAll(async () => {
    server = await startSpark({ python: oldestSparkPython() });
    session = new SparkSession(parseSparkUrl(server.url));
    ({ spark } = withSparkTables({ cluster: new SparkBackend(session) }));
  });
  afterAll(async () => {
    await session.close();
    await server.stop();
  });

  const answered = MEMBERSHIP.filter(({ id }) => !CORRELATED.test(id));
  const always = answered.filter(({ id }) => /not-in|two-columns|default-names|-039$/.test(id));
  test.each([...new Set([...always, ...sampled(answered)])])("IN (SELECT …): $id", async ({ sql, ...answer }) => {
    await expectAnswer(() => spark.sql(sql), answer);
  });

  test.each([
    ...MEMBERSHIP.filter(({ id }) => CORRELATED.test(id)).map(({ sql }) => [sql, tooOld("outer query")]),
    ["SELECT (SELECT 1) IN (SELECT id FROM edge)", tooOld("after another subquery")],
    ["SELECT 1 IN (SELECT idd FROM edge)", { code: "UNRESOLVED_COLUMN.WITH_SUGGESTION" }],
    ["SELECT try_to_date('x')", tooOld("try_to_date")],
    ["SELECT no_such_function(1)", { code: "UNRESOLVED_ROUTINE" }],
    ["WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) FROM n", tooOld("RECURSIVE")],
    ["SELECT NULL + TIMESTAMP '2025-03-01 10:00:00'", { hint: expect.stringContaining("may need Spark 4.1") }],
  ])("%s is refused", async (sql, error) => {
    await expect(spark.sql(sql).collect()).rejects.toMatchObject(error);
  });

  test("a side's own key after an outer join is refused where it would be wrong, and the way round works", async () => {
    const [left, right] = [spark.range(0, 2), spark.range(1, 3).alias("side")];
    const joined = left.join(right, "id", "left");
    await expect(joined.select(right.col("id")).collect()).rejects.toMatchObject(tooOld("outer join"));
    expect(await joined.select(left.col("id")).sort("id").collect()).toEqual([{ id: 0 }, { id: 1 }]);
    expect(await joined.filter("side.id IS NULL").collect()).toEqual([{ id: 0 }]);
  });

  test("a log in zstd is said to need more", async () => {
    const log = new URL("../local/formats/log/fixtures/cases/zstd.log.zst", import.meta.url);
    await expect(spark.read.accessLog(log.href).count()).rejects.toMatchObject({
      hint: expect.stringContaining("Reading zstd needs Spark 4.1"),
    });
  });

  test("a subquery sees the files and the zone of each query", async () => {
    const folder = folderWith({ "a.txt": "0\n" });
    const { spark } = notebookOn(server.url);
    await spark.read.text(`file://${folder}`).createOrReplaceTempView("seconds");
    const hours = spark.sql(
      "SELECT id FROM range(24) WHERE id IN (SELECT hour(timestamp_seconds(int(value))) FROM seconds)",
    );
    expect(await hours.collect()).toEqual([{ id: 0 }]);
    writeFileSync(join(folder, "b.txt"), "3600\n");
    await spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
    expect(await hours.sort("id").collect()).toEqual([{ id: 9 }, { id: 10 }]);
  });

  test("a log is cached again once its files have been looked at anew", async () => {
    const line = '192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 1\n';
    const { spark, printed } = notebookOn(server.url);
    const log = spark.read.accessLog(`file://${folderWith({ "a.log": line })}`).cache();
    expect(await log.count()).toBe(1);
    await spark.range(1).write.json(`file://${folderWith()}/out`);
    await log.explain();
    expect(printed()).toContain("InMemoryRelation");
  });
});
