import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sampled, testCluster } from "../testing/cluster";
import { withSparkTables } from "../testing/session";
import { expectAnswer, readCases, SPARK_FIXTURES } from "../testing/spark-answers";

// Spark was given these as SQL text and PySpark calls. Given Blimp's plans for them, it must answer alike.

const { backend } = await testCluster();
const { spark, F, Window, Row } = withSparkTables({ cluster: backend });

/** Relations cannot say these. The first two are answered, where Spark refuses their text. */
const LEFT_OUT = [/^mixed\/39$/, /^resolution-067$/, /F\.udf/, /^hosts\.join\(hosts, hosts\.col/];

/** The ties and estimates of a sketch depend on how the rows are split, and these were recorded with one partition. */
const files = readdirSync(new URL("cases", SPARK_FIXTURES)).filter(
  (file) => file !== "sketches-of-one-partition.jsonl",
);

const casesIn = (path: string) =>
  sampled(readCases(path).filter(({ id, code }) => !LEFT_OUT.some((pattern) => pattern.test(id ?? code))));

describe.each(files)("%s", (file) => {
  const cases = casesIn(`cases/${file}`);
  test.each(cases.map((each) => [each.id, each]))("%s", async (_id, { sql, conf = {}, ...answer }) => {
    await spark.sql("RESET");
    for (const [key, value] of Object.entries(conf)) await spark.conf.set(key, value);
    await expectAnswer(() => spark.sql(sql), answer);
  });
});

describe("DataFrame calls", () => {
  test.each(casesIn("frames.jsonl").map((each) => [each.code, each]))("%s", async (code, answer) => {
    await spark.sql("RESET");
    const tables = Object.fromEntries(["logs", "hosts", "edge", "empty"].map((name) => [name, spark.table(name)]));
    const names = { spark, F, Window, Row, ...tables };
    await expectAnswer(() => new Function(...Object.keys(names), `return ${code}`)(...Object.values(names)), answer);
  });
});

test("a TIMESTAMP_NTZ goes to Spark and comes back as it was", async () => {
  await spark.conf.set("spark.sql.session.timeZone", "America/New_York");
  const rows = [{ at: "2025-03-09 02:30:00.125" }, { at: null }];
  expect(await spark.createDataFrame(rows, "at TIMESTAMP_NTZ").collect()).toEqual(rows);
});
