import { parse, View } from "vega";
import { expressionInterpreter } from "vega-interpreter";
import { compile, type TopLevelSpec } from "vega-lite";
import { describe, expect, test } from "vitest";
import type { Query } from "../../../core/plan/plan";
import { chartText } from "../chart-text";
import { type ShowOptions, showQuery, showVega } from "../show";
import { backend, chart, rowsOf, show, sql } from "../testing/sql";
import { rowsBehind } from "../trace";
import { withAtlas } from "./atlas";
import { PALETTES, statusColor } from "./colors";
import { notesOf, pickMark, seriesColor, tooltipOf } from "./describe";
import { draw } from "./draw";
import { COUNTRY_CODES } from "./generated/country-codes";
import type { Canvas } from "./layers";
import { userSpec } from "./user-spec";

const canvas: Canvas = { width: 380, palette: PALETTES.light, measure: (text, size) => text.length * size * 0.55 };

/** Has Vega itself draw a specification, which must raise no warning. */
async function render(spec: TopLevelSpec) {
  const warnings: unknown[] = [];
  const quiet = () => logger;
  const note = (...message: unknown[]) => warnings.push(message) && logger;
  const logger = { level: quiet, info: quiet, debug: quiet, warn: note, error: note } as never;
  const runtime = parse(compile(spec, { logger }).spec, {}, { ast: true });
  const svg = await new View(runtime, { expr: expressionInterpreter, logger }).toSVG();
  expect(warnings).toEqual([]);
  expect(svg).not.toContain("NaN,");
  const found = (pattern: RegExp) => [...svg.matchAll(pattern)].map(([, text]) => text);
  return { marks: found(/aria-label="([^"]*)" role="graphics-symbol"/g), texts: found(/>([^<]+)<\/text>/g) };
}

async function drawn(query: string | Query, options: ShowOptions) {
  const model = await chart(query, options);
  const drawing = draw(model, canvas);
  if (!drawing) throw new Error("Nothing was drawn.");
  return {
    model,
    notes: notesOf(model),
    ...(await render(options.chart === "map" ? withAtlas(drawing.spec) : drawing.spec)),
  };
}

test.each([
  [100, ["83.1…16", "n", "9,952"]],
  [150, ["83.149.9.216", "n", "9,952"]],
  [300, ["83.149.9.216", "n", "9,952", "share", "100.0%"]],
])("a list keeps its figure whole in %i pixels", async (width, texts) => {
  const model = await chart("SELECT '83.149.9.216' AS ip, 9952 AS n", { chart: "bar" });
  const drawing = draw(model, { ...canvas, width });
  expect(drawing && (await render(drawing.spec)).texts).toEqual(["ip", ...texts]);
});

describe("time", () => {
  test.each(["UTC", "America/Los_Angeles", "Pacific/Auckland"])(
    "dates stay on their day in %s, and a gap is zero",
    async (zone) => {
      const { marks, notes } = await drawn(
        sql("SELECT * FROM VALUES (DATE '2025-06-03', 5), (DATE '2025-06-01', 1200) AS t(day, n)", zone),
        { chart: "bar" },
      );
      expect(marks).toEqual(["Sun 2025-06-01, n: 1,200", "Mon 2025-06-02, n: 0", "Tue 2025-06-03, n: 5"]);
      expect(notes).toEqual([`Per day, ${zone}`]);
    },
  );

  test("a gap in a percentile is a gap, not zero", async () => {
    const { marks } = await drawn(
      "SELECT * FROM VALUES (DATE '2025-06-01', 0.25D), (DATE '2025-06-03', 1.5D) AS t(day, p95_seconds)",
      { chart: "line" },
    );
    expect(marks).toEqual(["Sun 2025-06-01, p95_seconds: 0.25 s", "Tue 2025-06-03, p95_seconds: 1.5 s"]);
  });

  const hours = "SELECT timestamp_seconds(1761980400 + id * 3600) AS ts FROM range(73)";

  test("the day when the clocks go back has 25 hours", async () => {
    const days = sql(`SELECT date_trunc('day', ts), count(*) AS n FROM (${hours}) GROUP BY 1`, "America/Los_Angeles");
    expect((await drawn(days, { chart: "area" })).marks).toEqual([
      "Sat 2025-11-01, n: 24",
      "Sun 2025-11-02, n: 25",
      "Mon 2025-11-03, n: 24",
    ]);
  });

  test("the hour that repeats is drawn twice, with its offsets", async () => {
    const { marks } = await drawn(sql(hours, "America/Los_Angeles"), { chart: "bar" });
    expect(marks.slice(25, 27)).toEqual([
      "Sun 2025-11-02 01:00 (-07:00), rows: 1",
      "Sun 2025-11-02 01:00 (-08:00), rows: 1",
    ]);
  });

  test.each([
    ["id * 300", "Asia/Kolkata", "Per 5 minutes, Asia/Kolkata"],
    ["id * 3600", "Asia/Kolkata", "Per hour, Asia/Kolkata"],
    ["id * 21600", "UTC", "Per 6 hours, UTC"],
    ["id * 86400", "America/Los_Angeles", "Per day, America/Los_Angeles"],
    ["345600 + id * 604800", "UTC", "Per week, UTC"],
  ])("seconds %s in %s are %s", async (seconds, zone, note) => {
    const { marks, notes } = await drawn(sql(`SELECT timestamp_seconds(${seconds}), 1 FROM range(200)`, zone), {
      chart: "line",
    });
    expect([notes, marks.length]).toEqual([[note], 200]);
  });
});

test("a list cuts a long label in the middle, and gives figures their unit", async () => {
  const path = "/presentations/logstash-monitorama-2013/images/kibana-dashboard3.png?from=a.b[0]";
  const { texts, marks } = await drawn(`SELECT * FROM VALUES ('${path}', 2500000), ('/', 999) AS t(path, bytes)`, {
    chart: "bar",
  });
  expect(texts[1]).toMatch(/^\/presentations.*….*from=a\.b\[0\]$/);
  expect(marks[0]).toContain(path);
  expect(texts.slice(3, 6)).toEqual(["bytes", "2.5 MB", "999 B"]);
});

test("folding is said, and other has its figure", async () => {
  const { marks, texts } = await drawn("SELECT concat('p', id) AS path, 1 AS n FROM range(2000)", { chart: "bar" });
  expect(texts).toContain("other (1,980 more)");
  expect(marks.at(-1)).toBe("other, n: 1,980");
});

test("statuses keep their colours whichever are present, and the tooltip is exact", async () => {
  const { model } = await drawn("SELECT * FROM VALUES ('a', '5xx', 1234567), ('a', '2xx', 1) AS t(k, g, n)", {
    chart: "bar",
  });
  const { statuses } = canvas.palette;
  expect([0, 1].map((i) => seriesColor(model, i, canvas.palette))).toEqual([statuses[1], statuses[4]]);
  expect(tooltipOf(model, { key: 0 }, canvas.palette).lines.map(({ label, text }) => `${label} ${text}`)).toEqual([
    "2xx 1",
    "5xx 1,234,567",
    "total 1,234,568",
  ]);
  const common = [
    "200",
    "206",
    "301",
    "302",
    "304",
    "400",
    "401",
    "403",
    "404",
    "429",
    "499",
    "500",
    "502",
    "503",
    "504",
  ];
  expect(new Set(common.map((code) => statusColor(code, canvas.palette, true))).size).toBe(common.length);
});

test.each([
  ["pie", "VALUES ('a', 3), ('b', 1)", "75.0%", "a, col2: 3"],
  ["scatter", "VALUES (1, 2.5), (4, 7.5)", "col1", "1, col2: 2.5"],
  ["scatter", "SELECT id % 50 AS x, id % 2 AS y FROM range(5000)", "100 rows", "0, 0: 100"],
  ["heatmap", "VALUES ('a', 'x', 3), ('b', 'y', 1)", "y", "a, x: 3"],
  ["histogram", "SELECT id AS bytes FROM range(4000)", "2 kB", "0 B to 100 B, rows: 100"],
  ["line", "SELECT * FROM VALUES (1, 10, 2000), (2, 20, 4000) AS t(x, requests, bytes)", "4 kB", "1, requests: 10"],
  ["bar", "VALUES ('a', -3), ('b', 1)", "-3", "a, col2: -3"],
  ["area", "VALUES ('only', 0)", "only", "only, col2: 0"],
] as const)("a %s of %s is drawn", async (kind, query, text, mark) => {
  const { texts, marks } = await drawn(query, { chart: kind });
  expect(texts).toContain(text);
  expect(marks[0]).toBe(mark);
});

describe("z.vega", () => {
  const specOf = async (spec: object, query: Query) => userSpec(await showVega(spec, query, backend), canvas);

  test("draws times on the notebook's clocks", async () => {
    const encoding = {
      x: { field: "ts", timeUnit: "hours", type: "ordinal" },
      y: { field: "n", type: "quantitative" },
    };
    const spec = await specOf(
      { mark: "bar", encoding },
      sql("SELECT timestamp_seconds(0) AS ts, 2 AS n", "Asia/Tokyo"),
    );
    expect((await render(spec)).texts).toContain("09:00");
  });

  test("loses whatever reaches outside the chart", async () => {
    const params = [
      { name: "a", bind: { input: "image", src: "/x" } },
      { name: "b", bind: { input: "range", element: "body", onclick: "x()", max: 3 } },
    ];
    const spec = await specOf(
      { mark: { type: "bar", href: "/x" }, usermeta: { embedOptions: { ast: false } }, params, data: { url: "/x" } },
      sql("SELECT 1 AS href"),
    );
    expect(spec).not.toHaveProperty("usermeta");
    expect([spec.params, spec.data]).toEqual([
      [{ name: "a" }, { name: "b", bind: { input: "range", max: 3 } }],
      { values: [{ href: 1 }] },
    ]);
    expect(JSON.stringify(spec)).not.toContain("/x");
  });
});

describe("a map", () => {
  const VISITS = `SELECT * FROM VALUES ('DE', 10), ('US', 9000), ('sg', 900), (NULL, 80), ('ZZ', 9), ('XK', 1)
    AS t(country, requests) ORDER BY country`;

  test("draws each country by its name, the small ones too, and lists every key from the largest down", async () => {
    const { marks, texts, notes } = await drawn(VISITS, { chart: "map" });
    const [listed, onMap] = [marks.slice(-6), marks.slice(0, -6)];
    expect(onMap.map((mark) => mark.split(",")[0]).sort()).toEqual(["Germany", "Kosovo", "Singapore", "United States"]);
    expect(listed).toEqual([
      "United States, requests: 9,000",
      "Singapore, requests: 900",
      "(no country), requests: 80",
      "Germany, requests: 10",
      "ZZ, requests: 9",
      "Kosovo, requests: 1",
    ]);
    expect(texts).toEqual(expect.arrayContaining(["90.0%", "log scale, 1", "9,000"]));
    expect(notes).toEqual(["Not on the map: (no country) 80; ZZ 9"]);
  });

  test("has a place for every code", async () => {
    const all = `SELECT explode(split('${COUNTRY_CODES}', ' ')) AS country`;
    const { marks, texts, model } = await drawn(all, { chart: "map" });
    expect(model.keys.slots).toHaveLength(250);
    expect(new Set(marks.slice(0, -11)).size).toBe(250);
    expect(texts).toContain("other (240 more)");
    const rest = pickMark(model, { key: 10, isListed: true });
    expect(await rowsOf(await rowsBehind(sql(all), model.output.columns, rest, backend))).toHaveLength(240);
  });

  test("tells the small apart when one country has nearly all", async () => {
    const drawing = draw(await chart(VISITS, { chart: "map" }), canvas);
    const redOf = (code: string) =>
      new RegExp(`"code":"${code}"[^}]*"color":"#(..)`).exec(JSON.stringify(drawing?.spec));
    const reds = ["XK", "DE", "SG", "US"].map((code) => Number.parseInt(redOf(code)[1], 16));
    expect(reds.slice(1).map((red, i) => reds[i] - red > 20)).toEqual([true, true, true]);
  });

  test("gives no share of distinct counts", async () => {
    const model = await chart(`SELECT country, count(DISTINCT requests) AS n FROM (${VISITS}) GROUP BY 1`, {
      chart: "map",
    });
    expect(tooltipOf(model, { key: 0 }, PALETTES.light).lines.map(({ label }) => label)).toEqual(["n"]);
  });

  test("finds its key among other text, and prints as a table", async () => {
    const output = await show("SELECT '/a' AS path, 'FR' AS ip_country, 3 AS n", { chart: "map" });
    expect(chartText(output)).toContain("|FR        |France|3  |100.0%|");
  });

  test.each([
    ["SELECT 'Germany' AS country, 1 AS n", {}, '"country" holds none'],
    ["SELECT 276 AS id, 1 AS n", {}, "These rows have no text"],
    ["SELECT 276 AS id, 1 AS n", { keys: "id" }, '"id" holds int values'],
    ["SELECT 'DE' AS a, 'FR' AS b", { keys: ["a", "b"] }, "given 2 columns"],
  ])("says what is wrong with %s %j", async (query, options, message) => {
    await expect(show(query, { chart: "map", ...options })).rejects.toThrow(message);
  });

  test("that was chosen by hand gives way once the key holds no codes", async () => {
    const output = await showQuery(sql("SELECT '/a' AS path, 1 AS n"), undefined, { chart: "map" }, backend);
    expect(output.view).toEqual({ chart: "table" });
  });
});
