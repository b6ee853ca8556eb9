import { describe, expect, test } from "vitest";
import { collectRows } from "../../core/ports/backend";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import type { DataOutput, TableFilter } from "../display/data-output";
import { findingsOf } from "../display/findings";
import { findingsText } from "../display/findings-text";
import { type Picked, pickMark, pickRange, pickRow, pickZoom } from "../display/plot/describe";
import { modelOf } from "../display/plot/model";
import { withView } from "../display/show";
import { filteredOutput, filteredQuery, searchFilter } from "../display/table-filters";
import { rowsBehind } from "../display/trace";
import { newNotebook, newParagraph } from "../document/document";
import { maskNotebook } from "../mask/mask";
import { TIMELINE, WEEK } from "../overview/time-panels";
import { filterLabel } from "./chips";
import type { Scene } from "./click";
import { filtersIn } from "./filter-code";
import { filterEdit } from "./filter-edit";
import { findingExclusionEdit } from "./finding-edit";
import { searchedLog } from "./searched-log";
import { notebookRunner, type Shown } from "./testing/notebook";
import { beforeAndAfterEdit, compareEdit, compareLastEdit, explainEdit, sameAnswer } from "./window-edit";
import { pickedZoomEdit } from "./zoom-edit";

const line = (day: number, hour: number, ip: string, request: string, code: number) =>
  `${ip} - - [0${day}/Jun/2025:${String(hour).padStart(2, "0")}:00:00 +0000] "${request}" ${code} 10\n`;

/** One request an hour from 1 June until noon on the 4th, 30 failures at 05:00 on the 3rd, and two odd lines. */
const LOG = [
  ...Array.from({ length: 84 }, (_, i) =>
    line(1 + Math.floor(i / 24), i % 24, "10.0.0.1", `${i % 2 ? "GET" : "POST"} /a/${i} HTTP/1.1`, 200),
  ),
  line(3, 5, "10.0.9.9", "GET /it's HTTP/1.1", 500).repeat(30),
  line(2, 5, "10.0.0.1", "garbled", 400),
  "not a request\n",
].join("");

const logKernel = () => testKernel({ cwd: folderWith({ "a.log": LOG }) });

const LOAD = 'const logs = spark.read.accessLog("a.log").cache(); logs.createOrReplaceTempView("logs");';
const DAILY = 'z.show(logs.groupBy(F.to_date("ts").alias("day")).count(), { chart: "bar" });';
const COUNTS = 'z.show(spark.sql("SELECT count(*) FROM logs")); z.show(logs.rejected().groupBy().count());';

const ran = (...texts: string[]) => notebookRunner(folderWith({ "a.log": LOG })).ran(...texts);

/** The same with 400 failures, which are enough to be a finding. */
const FLOODED = LOG + line(3, 5, "10.0.9.9", "GET /it's HTTP/1.1", 500).repeat(370);
const FLOODER = ["client", "10.0.9.9", 400, 0, 400];
const ranFlooded = (...texts: string[]) => notebookRunner(folderWith({ "a.log": FLOODED })).ran(...texts);

async function sourceRows({ query, columns, picked, backend }: Scene) {
  return (await collectRows(backend, await rowsBehind(query, columns, picked, backend))).rows;
}

function model(output: DataOutput) {
  if (!output.chart) throw new Error("Not a chart");
  return modelOf(output, output.chart);
}

/** An explanation's last output, which lists single values. */
const valuesIn = ({ shown }: { shown: Shown[][] }, index: number) => shown[index][shown[index].length - 1].output;

const cell = (row: number, column: number) => (output: DataOutput) => pickRow(output, output.rows[row], column);
const mark = (key: number) => (output: DataOutput) => pickMark(model(output), { key });
const brush = (from: number, to: number) => (output: DataOutput) => pickRange(model(output), from, to);

describe("a bar of a filtered table", () => {
  const typed = (name: string, index: number, value: string): TableFilter[] => [
    { test: "typed", column: { name, index }, value },
  ];

  test.each<[string, TableFilter[], number]>([
    ['logs.select("method", "ts")', typed("ts", 1, "= 2025-06-03"), 42],
    ['logs.select("method", "endpoint")', [searchFilter("IT'S")], 30],
    ['logs.groupBy("method", "ip_address").agg(F.count("*").alias("n"))', typed("n", 2, "> 40"), 42],
  ])("of %s stands for just the requests that it counts", async (rows, filters, count) => {
    const notebook = await ran(LOAD, `z.show(${rows});`, COUNTS);
    const [{ output, query }] = notebook.shown[1];
    const table = notebook.click(1, cell(0, 0));
    const chart = await withView(output, query, { chart: "bar", keys: ["method"], filters }, table.backend);
    const key = model(chart).keys.slots.findIndex(({ label }) => label === "GET");
    const scene = { ...table, query: filteredQuery(query, chart), picked: mark(key)(filteredOutput(chart)) };
    expect(chart.chart?.points[key]).toEqual(["GET", count]);
    expect(await sourceRows(scene)).toHaveLength(count);
    const left = async (keeps: boolean) => (await notebook.after(await filterEdit(scene, keeps))).rows(-1)?.[0][0];
    expect([await left(true), await left(false)]).toEqual([count, 115 - count]);
  });
});

const june = (from: string, to: string) =>
  `ts >= TIMESTAMP '2025-06-${from}:00:00+00:00' AND ts < TIMESTAMP '2025-06-${to}:00:00+00:00'`;

describe("keep and exclude", () => {
  const by = (key: string, source = "logs") =>
    `z.show(${source}.groupBy(${key}).count().sort(F.desc("count")).limit(5));`;

  test.each<[string, string, (output: DataOutput) => Picked, string, number]>([
    ["a value", by('"method"'), cell(0, 0), "method = 'GET'", 72],
    ["a null", by('"method"'), cell(2, 0), "method IS NULL", 1],
    ["a derived key", by('F.route("endpoint").alias("r")'), cell(1, 0), "route(endpoint) = '/it\\'s'", 30],
    ["a cell of a raw row", 'z.show(logs.select("_line", "method"));', cell(3, 0), "_line = 4", 1],
    [
      "a renamed key in SQL",
      "%sql\nSELECT t.k AS kind, n FROM (SELECT l.response_code div 100 AS k, count(*) n FROM logs l GROUP BY 1) t ORDER BY n",
      cell(1, 0),
      "(response_code DIV 100) = 5",
      30,
    ],
    [
      "a key on the left of a join",
      by('"ip_address"', 'logs.join(spark.createDataFrame([{ method: "GET" }]), "method")'),
      cell(1, 0),
      "ip_address = '10.0.9.9'",
      30,
    ],
    ["a count, by its group", by('"method"'), cell(0, 1), "method = 'GET'", 72],
    [
      "a group of filtered rows, less what its key implies",
      by(
        '"method"',
        `logs.filter("method <> '-' AND response_code IS NOT NULL AND response_code < 300 AND method <> 'POST'")`,
      ),
      cell(0, 0),
      "response_code < 300 AND method = 'GET'",
      42,
    ],
    [
      "a cell of a filtered raw row",
      'z.show(logs.filter("response_code = 500").select("method"));',
      cell(0, 0),
      "method = 'GET'",
      72,
    ],
    [
      "a bar",
      'z.show(logs, { chart: "bar", keys: "method", values: { column: "ts", aggregate: "count" } });',
      mark(1),
      "method = 'POST' AND ts IS NOT NULL",
      42,
    ],
    ["a brushed range", DAILY, brush(1, 2), june("02 00", "04 00"), 79],
    [
      "a row of an explanation",
      'z.show(logs.explainWindow("2025-06-03", "2025-06-04"));',
      cell(1, 4),
      "subnet(ip_address) = '10.0.9.0/24'",
      30,
    ],
  ])("%s parts the log in two, and loses no row", async (_what, text, pick, sql, kept) => {
    const notebook = await ran(LOAD, text, COUNTS);
    const [keep, exclude] = await Promise.all([true, false].map((keeps) => filterEdit(notebook.click(1, pick), keeps)));
    expect(keep).toEqual({
      index: 1,
      title: "Filters",
      text: `const logs = logs\n  .filter(${JSON.stringify(sql)});\nlogs.createOrReplaceTempView("logs");`,
    });
    expect((await notebook.after(keep)).rows(-1)).toEqual([[kept], [1]]);
    expect((await notebook.after(exclude)).rows(-1)).toEqual([[115 - kept], [1]]);
  });

  test("a second filter joins the first, and the rows behind a bar obey both", async () => {
    const first = await ran(LOAD, by('"method"'), DAILY);
    const second = await first.after(await filterEdit(first.click(1, cell(1, 0)), false));
    const edit = await filterEdit(second.click(3, mark(0)), false);
    expect(edit).toHaveProperty("id");
    const rows = await sourceRows((await second.after(edit)).click(3, mark(0)));
    expect(rows).toHaveLength(13);
    expect(rows[12].slice(1, 3)).toEqual([115, line(2, 5, "10.0.0.1", "garbled", 400).trim()]);
  });

  test("a view with no variable is filtered too, and a UDF's value where it has a name", async () => {
    const view = 'spark.read.accessLog("a.log").createOrReplaceTempView("logs");';
    const onView = await ran(view, "%sql\nSELECT method, count(*) n FROM logs GROUP BY 1 ORDER BY n DESC");
    const once = await onView.after(await filterEdit(onView.click(1, cell(0, 0)), false));
    const twice = await once.after(await filterEdit(once.click(2, cell(0, 0)), false));
    expect(twice.rows(2)).toEqual([[null, 1]]);

    const tagged = 'const tagged = logs.withColumn("tag", F.udf((code) => "c" + code, "string")("response_code"));';
    const onUdf = await ran(LOAD, tagged, by('"tag"', "tagged"));
    expect(await filterEdit(onUdf.click(2, cell(1, 0)), true)).toMatchObject({
      index: 2,
      text: `const tagged = tagged\n  .filter("tag = 'c500'");`,
    });
  });

  test.each([
    [[LOAD, "z.show(logs.groupBy().count());"], 0, /stands for every row of logs/],
    [[LOAD, by('F.udf((x) => x, "string")("method")')], 0, /made by one of your own functions/],
    [[LOAD, "z.show(logs.rejected());"], 0, /about the files/],
    [["", LOAD + by('"method"')], 0, /in a paragraph of its own|nowhere to put a filter/],
  ])("says why it cannot filter %j", async (texts, column, why) => {
    await expect(filterEdit((await ran(...texts)).click(1, cell(0, column)), true)).rejects.toThrow(why);
  });
});

describe("zoom", () => {
  const ERRORS = 'z.show(logs.filter("response_code = 500"), { chart: "bar", keys: "ts", bucket: "hour" });';
  const filters = (...steps: string[]) =>
    `const logs = logs${steps.map((step) => `\n  .${step}`).join("")};\nlogs.createOrReplaceTempView("logs");`;
  const range = (from: string, to: string) => `filter(${JSON.stringify(june(from, to))})`;

  test("leaves one range, without the chart's own filter, and a further zoom replaces it", async () => {
    const whole = await ran(LOAD, DAILY, ERRORS, COUNTS);
    expect((await pickedZoomEdit(whole.click(2, mark(0)))).text).toBe(filters(range("03 05", "03 06")));
    const days = await whole.after(await pickedZoomEdit(whole.click(1, brush(2, 1))));
    expect(days.rows(-1)).toEqual([[79], [1]]);
    const edit = await pickedZoomEdit(days.click(3, brush(29, 30)));
    expect(edit).toEqual({ id: expect.any(String), text: filters(range("03 05", "03 07")) });
    expect((await days.after(edit)).rows(-1)).toEqual([[32], [1]]);
  });

  test("says why where the rows have no name", async () => {
    const notebook = await ran("", LOAD + DAILY);
    await expect(pickedZoomEdit(notebook.click(1, mark(0)))).rejects.toThrow(/nothing to zoom/);
  });

  test("Explain and Compare still have the rest of the log, and its other filters", async () => {
    const notebook = await ranFlooded(LOAD, filters(range("03 05", "03 06"), 'search("-status:400")'), TIMELINE.text);
    const scene = notebook.click(2, (output) => pickZoom(model(output)) as Picked);
    expect(await sourceRows(scene)).toHaveLength(401);
    const edit = await explainEdit(scene);
    expect(edit).toMatchObject({ index: 3, text: expect.stringContaining("logs.unzoomed()") });
    expect(valuesIn(await notebook.after(edit), 3).rows[0]).toEqual(FLOODER);
    expect((await notebook.after(await compareEdit(scene))).rows(3)?.[0]).toEqual([
      "total",
      "all requests",
      401,
      1,
      400,
    ]);
  });

  test("Exclude in an explanation adds to the paragraph that zooms", async () => {
    const zoomed = await ranFlooded(LOAD, filters(range("03 05", "03 06")), TIMELINE.text, COUNTS);
    const answer = await explainEdit(zoomed.click(2, (output) => pickZoom(model(output)) as Picked));
    expect(answer.title).toBe("What stands out: 2025-06-03 05:00 to 06:00 UTC");
    const explained = await zoomed.after(answer);
    const scene = explained.click(3, cell(0, 1), explained.shown[3].length - 1);
    const edit = await filterEdit(scene, false);
    expect(edit).toMatchObject({ id: scene.notebook.paragraphs[1].id });
    expect(filtersIn(edit.text)?.calls).toHaveLength(2);
    expect((await explained.after(edit)).rows(-1)).toEqual([[1], [1]]);
    const [{ scope }] = findingsOf(explained.shown[3][0].output);
    if (!scope) throw new Error("No scope");
    const byFinding = await findingExclusionEdit(explained.click(3, cell(0, 0)), scope);
    expect(byFinding).toMatchObject({ id: scene.notebook.paragraphs[1].id });
  });

  test("an answer is there already if the same code reads the same rows", () => {
    const paragraphs = [LOAD, "answer", filters(range("03 05", "03 06")), DAILY].map((text) => newParagraph({ text }));
    const found = (index: number, text: string) => sameAnswer(newNotebook({ paragraphs }), { index, title: "", text });
    expect([found(1, "answer"), found(2, "answer")]).toEqual([paragraphs[1], paragraphs[1]]);
    expect([found(4, "answer"), found(2, DAILY), found(2, "another")]).toEqual([undefined, undefined, undefined]);
  });
});

test.each([
  [
    "an hour",
    'z.show(logs.groupBy(F.date_trunc("hour", "ts")).count(), { chart: "bar" });',
    { key: 53 },
    "not 3 Jun, 05:00 to 06:00",
  ],
  ["a cell of the week", WEEK.text, { key: 1, series: 1 }, "without: hour is 1 and weekday is Tue (America/New_York)"],
])("%s that is excluded in New York stays excluded in UTC", async (_what, chart, target, chip) => {
  const notebook = await ran(LOAD, `spark.conf.set("spark.sql.session.timeZone", "America/New_York"); ${chart}`);
  const { text } = await filterEdit(
    notebook.click(1, (output) => pickMark(model(output), target)),
    false,
  );
  expect((await ran(LOAD, text, COUNTS)).rows(-1)).toEqual([[115 - 31], [1]]);
  expect(filtersIn(text)?.calls.map((call) => filterLabel(call, "UTC"))).toEqual([chip]);
  expect(maskNotebook(newNotebook({ paragraphs: [newParagraph({ text })] })).paragraphs[0].text).toBe(text);
});

describe("explain and compare", () => {
  test("Explain leaves code whose rows lead to their raw lines", async () => {
    const notebook = await ranFlooded(LOAD, DAILY);
    const edit = await explainEdit(notebook.click(1, brush(2, 2)));
    expect(edit.text).toContain('.explainWindow("2025-06-03 00:00:00+00:00", "2025-06-04 00:00:00+00:00").limit(20));');
    const explained = await notebook.after(edit);
    expect(valuesIn(explained, 2).rows[0]).toEqual(FLOODER);
    const rows = await sourceRows(explained.click(2, cell(0, 1), explained.shown[2].length - 1));
    const lines = (first: number, length: number) => Array.from({ length }, (_, i) => first + i);
    expect(rows.map((row) => row[1])).toEqual([...lines(85, 30), ...lines(117, 370)]);
  });

  test("Explain leads with the cause, and ranks nothing where nothing happened", async () => {
    const notebook = await ranFlooded(LOAD, DAILY);
    const explained = await notebook.after(await explainEdit(notebook.click(1, mark(2))));
    const [finding] = findingsOf(explained.shown[2][0].output);
    expect(finding).toMatchObject({ requests: 400, summary: expect.stringContaining("10.0.9.9") });
    const quiet = await notebook.after(await explainEdit(notebook.click(1, mark(0))));
    expect(quiet.shown[2].map(({ output }) => findingsText(output).trim())).toEqual([
      "Nothing stands out in this range.",
    ]);
  });

  test("Explain's variables do not hide a log of the same name", async () => {
    const notebook = await ranFlooded(...[LOAD, DAILY].map((text) => text.replaceAll("logs", "requests")));
    const explained = await notebook.after(await explainEdit(notebook.click(1, mark(2))));
    expect(valuesIn(explained, 2).rows[0]).toEqual(FLOODER);
  });

  const daily = (rows: string, more = "") => `z.show(${rows}, { chart: "bar", keys: "ts", bucket: "day"${more} });`;

  test.each<[string, string, (output: DataOutput) => Picked]>([
    ["a day", DAILY, mark(2)],
    ["a stacked bar", daily("logs", ', groups: "method"'), (output) => pickMark(model(output), { key: 2, series: 0 })],
    [
      "a chart with its own WHERE",
      `z.show(spark.sql("SELECT to_date(ts) day, count(*) n FROM logs WHERE method = 'GET' GROUP BY 1"), { chart: "bar" });`,
      mark(2),
    ],
  ])(
    "Explain on %s gives its answer before Keep, after Keep and after a zoom elsewhere",
    async (_what, chart, pick) => {
      const notebook = await ranFlooded(LOAD, chart);
      const explained = await notebook.after(await explainEdit(notebook.click(1, pick)));
      const kept = await explained.after(await filterEdit(explained.click(1, pick), true));
      expect(valuesIn(kept, 3).rows[0]).toEqual(FLOODER);
      const again = await kept.after(await explainEdit(kept.click(2, mark(0))));
      expect(valuesIn(again, 3).rows[0]).toEqual(FLOODER);
      const zoomed = await explained.after(await pickedZoomEdit(explained.click(1, mark(0))));
      expect(valuesIn(zoomed, 3).rows[0]).toEqual(FLOODER);
    },
  );

  test("unzoomed() drops closed ranges under other steps, and no other filter", async () => {
    const zoom = june("03 05", "03 06");
    const count = (rows: string) => `z.show(${rows}.unzoomed().groupBy().count());`;
    const notebook = await ran(
      LOAD,
      count(`logs.filter("${zoom} AND method = 'POST'").withColumn("one", F.lit(1)).cache()`) +
        count(`logs.filter("(${zoom}) IS NOT TRUE")`) +
        count(`logs.filter("ts >= TIMESTAMP '2025-06-04 00:00:00+00:00'")`) +
        count(`logs.filter("${zoom}").limit(40)`),
    );
    expect(notebook.rows(1)).toEqual([[42], [115 - 31], [12], [31]]);
  });

  test.each([
    ["upstream", "'app-3'", "upstream = 'app-3'"],
    ["shard", "9007199254740993", "shard = 9007199254740993"],
    ["cached", "true", "cached = true"],
  ])("a row of the further column %s leads to its lines, and can be kept", async (name, value, sql) => {
    const load = `const logs = spark.read.accessLog("a.log").withColumn("${name}", F.expr("if(response_code = 500, ${value}, NULL)"));`;
    const notebook = await ran(load, 'z.show(logs.explainWindow("2025-06-03", "2025-06-04"));');
    const scene = notebook.click(1, cell(notebook.rows(1)?.findIndex(([dimension]) => dimension === name) ?? 0, 1));
    expect(await sourceRows(scene)).toHaveLength(30);
    expect(filtersIn((await filterEdit(scene, true)).text)?.calls[0].sql).toBe(sql);
  });

  test("Before and after leaves code whose cells lead to their own side's lines", async () => {
    const notebook = await ran(LOAD, DAILY, COUNTS);
    const edit = await beforeAndAfterEdit(notebook.click(1, mark(2)));
    expect(edit.title).toBe("Before and after 2025-06-03 00:00 UTC");
    expect(edit.text).toContain('logs.unzoomed().beforeAndAfter("2025-06-03 00:00:00+00:00", { span: "1 day" })');
    const answered = await notebook.after(edit);
    expect(answered.rows(2)?.map((row) => row.slice(0, 4))).toEqual([
      ["/it's", "more requests", 0, 30],
      ["/a/:id", null, 24, 24],
      ["garbled", null, 1, 0],
    ]);
    const lines = (row: number, column: number) => sourceRows(answered.click(2, cell(row, column)));
    expect([await lines(0, 2), await lines(0, 3), await lines(2, 2)].map(({ length }) => length)).toEqual([0, 30, 1]);
    const excluded = await answered.after(await filterEdit(answered.click(2, cell(0, 0)), false));
    expect(excluded.rows(-1)).toEqual([[85], [1]]);
    await expect(beforeAndAfterEdit(notebook.click(1, mark(0)))).rejects.toThrow(/no requests before/);
  });

  test("Compare holds no date where it is of the log's end, and so runs on the next log", async () => {
    const lastDay = `const logs = logs.filter("${june("03 11", "04 11").replaceAll("11:00:00", "11:01:00")}");`;
    const zoomed = await ran(LOAD, lastDay, TIMELINE.text);
    const scene = zoomed.click(2, (output) => pickZoom(model(output)) as Picked);
    const log = searchedLog(scene);
    if (!log) throw new Error("No log");
    const edit = compareLastEdit(scene.notebook, log, "ts", 86_400_000);
    expect(edit).toMatchObject({ index: 2, title: "Biggest movers: the last day" });
    expect((await compareEdit(scene)).text).toBe(edit.text);
    const next = await notebookRunner(folderWith({ "a.log": LOG.replaceAll("Jun", "Jul") })).ran(LOAD, edit.text);
    expect(next.rows(1)?.[0]).toEqual(["total", "all requests", 24, 54, -30]);
  });

  test("a masked comparison hides its clients, and still names its routes and codes", async () => {
    const { run } = logKernel();
    const { outputs } = await run(`${LOAD} z.show(logs.compareWindow("2025-06-03", "2025-06-04").limit(6));`);
    const [masked] = maskNotebook(newNotebook({ paragraphs: [newParagraph({ outputs })] })).paragraphs[0].outputs;
    const values = masked.kind === "data" ? masked.rows.map((row) => String(row[1]).replace(/-\w{8}$/, "-…")) : [];
    expect(values).toEqual(["all requests", "ip-…", "net-…", "/it's", "500", "GET"]);
  });

  test("a masked share hides a further column of addresses, and leaves Before and after whole", async () => {
    const { outputs } = await logKernel().run(`${LOAD}
      z.show(logs.selectExpr("ts", "ip_address AS visitor").explainWindow("2025-06-03", "2025-06-04"));
      z.show(logs.beforeAndAfter("2025-06-03"));`);
    const masked = maskNotebook(newNotebook({ paragraphs: [newParagraph({ outputs })] })).paragraphs[0].outputs;
    expect(masked[0]).toMatchObject({ rows: [["visitor", expect.stringMatching(/^ip-/), 30, 0, 30]] });
    expect(masked[1]).toMatchObject({ rows: outputs[1].rows });
  });

  test("a chart's own filters and time column are repeated", async () => {
    const renamed =
      'const hits = spark.read.accessLog("a.log").withColumnRenamed("ts", "seen"); hits.createOrReplaceTempView("hits");';
    const chart = `z.show(spark.sql("SELECT window(seen, '1 day').start AS day, count(*) n FROM hits WHERE method = 'GET' GROUP BY window(seen, '1 day')"), { chart: "line" });`;
    const notebook = await ran(renamed, chart);
    const edit = await compareEdit(notebook.click(1, mark(2)));
    expect(edit.text).toContain(
      `z.show(hits.unzoomed().filter("method = 'GET'").compareWindow("2025-06-03 00:00:00+00:00", "2025-06-04 00:00:00+00:00", { daysBefore: 1, time: "seen" })`,
    );
    expect((await notebook.after(edit)).rows(2)?.[0]).toEqual(["total", "all requests", 42, 12, 30]);
  });

  test("Compare stops where the log does, goes back less than a week if it must, and says what the log lacks", async () => {
    const notebook = await ran(LOAD, DAILY);
    const partial = await compareEdit(notebook.click(1, mark(3)));
    expect(partial.text).toContain('"2025-06-04 00:00:00+00:00", "2025-06-04 11:00:01+00:00", { daysBefore: 1 }');
    const compared = await notebook.after(partial);
    expect(compared.rows(2)?.[0]).toEqual(["total", "all requests", 12, 42, -30]);
    expect(await sourceRows(compared.click(2, cell(0, 2)))).toHaveLength(12);
    expect(await sourceRows(compared.click(2, cell(0, 3)))).toHaveLength(42);
    expect((await compareEdit(notebook.click(1, brush(2, 3)))).text).toContain("{ daysBefore: 2 }");
    await expect(compareEdit(notebook.click(1, mark(0)))).rejects.toThrow(/lacks the earlier period, 2025-05-31/);
    await expect(explainEdit(notebook.click(1, brush(0, 3)))).rejects.toThrow(/holds every request/);
  });
});
