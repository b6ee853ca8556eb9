import { expect, test } from "vitest";
import { BUILT_IN_COUNTRIES } from "../core/plan/lookups";
import { withView } from "../notebook/display/show";
import { newParagraph } from "../notebook/document/document";
import { creditsOf } from "../notebook/document/output";
import { finishedOutputs, isFolded } from "../notebook/overview/folding";
import { testKernel } from "../testing/kernel";
import { asnFile, cityFile, testLookups } from "../testing/lookups";

const DB_IP = BUILT_IN_COUNTRIES.credit.text;

const SET_UP = `const ips = spark.range(2000).selectExpr("concat('81.2.69.', id % 200) AS ip", "id");
const countries = ips.withColumn("country", F.ip_country("ip"));
countries.cache().createOrReplaceTempView("countries");
await countries.count();`;

const { run, backend } = testKernel();
await run(SET_UP);

test.each([
  ["a table", "z.show(countries)", [["data", DB_IP]]],
  ["a chart", 'z.show(countries, { chart: "bar", keys: ["country"] })', [["data", DB_IP]]],
  ["a view of a full cache", "%sql SELECT DISTINCT country FROM countries", [["data", DB_IP]]],
  ["a filter by country", "z.show(ips.filter(\"ip_country(ip) = 'GB'\"))", [["data", DB_IP]]],
  ["a Vega chart", 'z.vega({ mark: "bar" }, countries)', [["vega", DB_IP]]],
  ["printed tables, once", "countries.show(); countries.show();", [["text", DB_IP]]],
  ["collected rows", "await countries.first()", [["text", DB_IP]]],
  [
    "only the table that used it",
    "z.show(ips); z.show(countries); z.show(ips);",
    [["data"], ["data", DB_IP], ["data"]],
  ],
  ["a paragraph that shows nothing", "const first = await countries.first();", [["text", DB_IP]]],
  ["no list of columns", "await countries.columns()", [["text"]]],
  ["no error", 'await countries.first(); throw new Error("no")', [["error"]]],
])("the credit goes with %s", async (_, code, expected) => {
  const { outputs } = await run(code);
  expect(outputs.map((output) => [output.kind, ...creditsOf(output).map(({ text }) => text)])).toEqual(expected);
});

test("the credit stays when the reader chooses another view", async () => {
  const { events } = await run("z.show(countries)");
  const { output, query } = events.findLast((event) => event.kind === "output") ?? {};
  if (output?.kind !== "data") throw new Error("There is no table.");
  const chart = await withView(output, query, { chart: "bar", keys: ["country"] }, backend);
  expect(chart.credits).toEqual([BUILT_IN_COUNTRIES.credit]);
});

test.each([
  ["nothing", "await countries.first(); undefined", true],
  ["a note", "z.md((await countries.first()).country)", false],
])("a credit does not change whether a panel that shows %s folds", async (_, text, folds) => {
  const panel = newParagraph({ text, panel: true, hideCode: true });
  const { outputs, status } = await run(text);
  expect([status, isFolded({ ...panel, outputs: finishedOutputs(panel, outputs) })]).toEqual(["finished", folds]);
});

test("each file that was used is credited with its own date, and a city or a network is private", async () => {
  const lookups = await testLookups(
    cityFile({ "81.2.69.0/24": ["GB", "London"], "2a02:d0::/32": ["SE", "Lund"] }, { built: "2026-03-01" }),
    asnFile({ "81.2.69.0/24": [20712, "A&A"] }, { built: "2026-04-01" }),
  );
  const { outputs } = await testKernel({ lookups }).run(
    "%sql SELECT ip_country(a), ip_city(a), ip_asn(a), ip_org(a), ip_asn(a) + 1, cdn_name(a) FROM VALUES ('81.2.69.1') t(a)",
  );
  expect(outputs).toMatchObject([
    {
      credits: [{ date: "2026-03-01" }, { date: "2026-04-01" }],
      origins: { columns: ["plain", "private", "private", "private", "private", "plain"] },
    },
  ]);
});
