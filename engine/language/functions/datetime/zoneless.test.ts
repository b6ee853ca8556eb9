import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";

/** New York's clocks skipped this time, so any trip through that zone would change it. */
const ROWS = [{ at: "2025-03-09 02:30:00.125" }, { at: "1500-01-01 00:00:00" }];
const SCHEMA = "at TIMESTAMP_NTZ";

test.each(["parquet", "orc", "avro", "json", "csv"])("a TIMESTAMP_NTZ comes back from %s as it was", async (format) => {
  const { spark } = testSession({ cwd: folderWith() });
  await spark.conf.set("spark.sql.session.timeZone", "America/New_York");
  await spark.createDataFrame(ROWS, SCHEMA).write.format(format).save("times");
  expect(await spark.read.schema(SCHEMA).format(format).load("times").collect()).toEqual(ROWS);
});

test("a pattern cannot write a zone for a TIMESTAMP_NTZ", async () => {
  const sql = "SELECT to_json(array(TIMESTAMP_NTZ '2025-06-17'), map('timestampNTZFormat', 'HH:mm XXX'))";
  await expect(testSession().spark.sql(sql).collect()).rejects.toMatchObject({ code: "INVALID_DATETIME_PATTERN" });
});
