import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import printedCases from "../../testing/fixtures/spark/printed.json";
import { withSparkTables } from "../../testing/session";
import { expectAnswer, readCases, SPARK_FIXTURES } from "../../testing/spark-answers";

const { spark, F, Window, Row, printed } = withSparkTables();

function evaluate(code: string, names: Record<string, unknown>) {
  return new Function(...Object.keys(names), `return ${code}`)(...Object.values(names));
}

describe.each(readdirSync(new URL("cases", SPARK_FIXTURES)))("%s", (file) => {
  const cases = readCases<{ id: string; sql: string; conf?: Record<string, string> }>(`cases/${file}`);
  test.each(cases.map((each) => [each.id, each] as const))("%s", async (_id, { sql, conf = {}, ...answer }) => {
    await spark.sql("RESET");
    for (const [key, value] of Object.entries(conf)) await spark.conf.set(key, value);
    await expectAnswer(() => spark.sql(sql), answer);
  });
});

describe("DataFrame calls", () => {
  const cases = readCases<{ code: string }>("frames.jsonl");
  test.each(cases.map((each) => [each.code, each] as const))("%s", async (code, answer) => {
    await spark.sql("RESET");
    const tables = Object.fromEntries(["logs", "hosts", "edge", "empty"].map((name) => [name, spark.table(name)]));
    await expectAnswer(() => evaluate(code, { spark, F, Window, Row, ...tables }), answer);
  });
});

describe("printed text", () => {
  /** The last digits of a mean or a deviation depend on the order of summing, and move the padding with them. */
  const settled = (text: string) =>
    /\|\s*stddev\|/.test(text)
      ? text
          .replace(/\d+\.\d+(E-?\d+)?/g, (n) => Number(n).toPrecision(10))
          .replace(/ +/g, "")
          .replace(/-+/g, "-")
      : text;

  test.each(printedCases)("$id", async ({ table, call, text }) => {
    await spark.sql("RESET");
    const { avg, collect_list, count, countDistinct, sum, window } = F;
    await evaluate(call, { df: spark.table(table), avg, collect_list, count, countDistinct, sum, window });
    expect(settled(printed())).toBe(settled(text));
  });
});
