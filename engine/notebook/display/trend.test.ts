import { expect, test } from "vitest";
import { testKernel } from "../../testing/kernel";
import { newNotebook, newParagraph } from "../document/document";
import { maskNotebook } from "../mask/mask";

const ROWS = `const rows = spark.range(90).selectExpr("timestamp_seconds(1750000020 + id) AS ts", "id", "id % 3 AS n");`;

async function shown(code: string, options = '{ chart: "stats", trend: "ts" }') {
  const { outputs, error } = await testKernel().run(`${ROWS}\nz.show(${code}, ${options});`);
  return { output: outputs[0], error };
}

test("each figure is worked out again for each bucket, even one that cannot be added up", async () => {
  const { output } = await shown('rows.filter("id NOT IN (2, 3)").selectExpr("count(DISTINCT n)", "max(id)")');
  const { from, to, series } = output.chart.trend;
  expect([from, to]).toEqual([1750000020_000, 1750000109_000]);
  expect(series.map((values) => values.length)).toEqual([45, 45]);
  expect(series.map((values) => values.slice(0, 3))).toEqual([
    [2, null, 2],
    [1, null, 5],
  ]);
});

test.each([
  ['rows.groupBy("n").count()', undefined, "straight from agg"],
  ['rows.agg(F.count("*"))', '{ chart: "stats", trend: "id" }', "does not hold timestamps"],
  ['rows.agg(F.count("*"))', '{ chart: "stats", trend: "tz" }', "tz"],
  ['rows.agg(F.count("*"))', '{ chart: "bar", trend: "ts" }', "for figures"],
  ['rows.filter(F.udf((n) => n > 0, "boolean")("n")).agg(F.count("*"))', undefined, "run your functions"],
])("a trend of %s with %s is refused", async (code, options, cause) => {
  expect((await shown(code, options)).error.message).toContain(cause);
});

test("a masked share has no sparkline of a personal number, and no span of personal times", async () => {
  const { output } = await shown('rows.selectExpr("count(*)", "max(id)")');
  const masked = (change) =>
    maskNotebook(newNotebook({ paragraphs: [newParagraph({ outputs: [{ ...output, ...change }] })] })).paragraphs[0]
      .outputs[0].chart.trend;
  const trend = { ...output.chart.trend, origin: "plain" };
  const origins = { columns: ["plain", "user"] };
  expect(masked({ origins, chart: { ...output.chart, trend } }).series).toEqual([trend.series[0], []]);
  expect(masked({ chart: { ...output.chart, trend: { ...trend, origin: "private" } } })).toBeUndefined();
});
