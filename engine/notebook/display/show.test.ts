import { describe, expect, test } from "vitest";
import { alias, column, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { BIGINT } from "../../core/plan/types";
import type { Closures } from "../../core/ports/backend";
import type { View } from "./data-output";
import { type ShowOptions, showQuery, showVega, withView } from "./show";
import { lastingPlan } from "./source";
import { LiveRows } from "./table";
import { backend, chart, show, sql } from "./testing/sql";

const pointsOf = async (query: string, options: ShowOptions) => (await chart(query, options)).chart.points;

describe("a table", () => {
  test("saves its first thousand rows and its total", async () => {
    const { rows, total } = await show("SELECT id FROM range(2500)");
    expect([rows.length, rows[999], total]).toEqual([1000, [999], 2500]);
  });

  test.each([
    ["9223372036854775807L", "9223372036854775807"],
    ["42L", 42],
    ["CAST(-0.5 AS DECIMAL(38, 20))", "-0.50000000000000000000"],
    ["CAST('NaN' AS DOUBLE)", "NaN"],
    ["CAST('-Infinity' AS FLOAT)", "-Infinity"],
    ["CAST(0.1 AS FLOAT)", 0.1],
    ["DATE '1969-12-31'", "1969-12-31"],
    ["TIMESTAMP '2015-05-17 10:05:03.000001'", "2015-05-17T10:05:03.000001Z"],
    ["TIMESTAMP '1969-12-31 23:59:59.5'", "1969-12-31T23:59:59.5Z"],
    ["array(1, NULL)", "[1, NULL]"],
    ["repeat('x', 2001)", { start: "x".repeat(2000) }],
  ])("saves %s exactly", async (expr, cell) => {
    expect((await show(`SELECT ${expr}`)).rows).toEqual([[cell]]);
  });

  test("calls a column empty only if it is null beyond the saved rows too", async () => {
    const { columns } = await show("SELECT id, if(id < 0, 1, NULL), if(id = 4999, 1, NULL) FROM range(5000)");
    expect(columns.map(({ empty }) => empty)).toEqual([undefined, true, undefined]);
  });
});

describe("options", () => {
  test.each([
    [{ chrat: "bar" }, 'no option "chrat"', 'Try "chart".'],
    [{ chart: "barr" }, 'no chart "barr"', 'Try "bar".'],
    [{ chart: "bar", keys: "methd" }, 'no column "methd"', 'Try "method".'],
    [{ chart: "bar", values: { column: "n", aggregate: "summ" } }, 'no aggregate "summ"', 'Try "sum".'],
    [{ chart: "bar", values: { column: "method", aggregate: "sum" } }, "not numbers", "count"],
    [{ chart: "scatter" }, "needs a number", "bar chart"],
    [{ keys: 3 }, "must name columns", "list of names"],
    ["bar", "must be an object", "chart"],
  ])("%j is refused", async (options, message, hint) => {
    await expect(showQuery(sql("SELECT 'GET' AS method, 1 AS n"), options, null, backend)).rejects.toMatchObject({
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    });
  });

  test("a view chosen by hand wins for as long as it fits", async () => {
    const viewAfter = async (chosen: View) =>
      (await showQuery(sql("SELECT 'a' AS k, 1 AS n"), { chart: "bar" }, chosen, backend)).view;
    expect(await viewAfter({ chart: "pie" })).toEqual({ chart: "pie" });
    expect(await viewAfter({ chart: "pie", keys: ["gone"] })).toEqual({ chart: "bar" });
  });

  test.each([
    ["'a' AS path, 1 AS n", ["key 0", "value 1 sum"]],
    ["1 AS n, 'a' AS path", ["key 1", "value 0 sum"]],
    ["DATE '2025-01-01' AS day, '2xx' AS class, 1 AS n", ["key 0", "group 1", "value 2 sum"]],
    ["DATE '2025-01-01' AS day, 200 AS response_code, 1 AS n", ["key 0", "group 1", "value 2 sum"]],
    ["DATE '2025-01-01' AS day, 1 AS p50, 2 AS max_time", ["key 0", "value 1 avg", "value 2 max"]],
    ["'a' AS path", ["key 0", "value count"]],
    [
      "'a' AS ip, 'b' AS method, 'c' AS path, 5 AS size, TIMESTAMP '2025-01-01 00:00:00' AS ts",
      ["key 4", "value count"],
    ],
  ])("a bar chart of %s chooses %j", async (select, fields) => {
    const { chart: drawn } = await chart(`SELECT ${select}`, { chart: "bar" });
    expect(
      drawn.fields.map((f) => [f.role, f.column, f.aggregate].filter((part) => part !== undefined).join(" ")),
    ).toEqual(fields);
  });
});

describe("a chart", () => {
  test.each([
    ["sum", [24_995_000, 25_000_000]],
    ["count", [5000, 5000]],
    ["min", [0, 1]],
    ["max", [9998, 9999]],
    ["avg", [4999, 5000]],
  ] as const)("takes the %s over all rows, and saves none of them", async (aggregate, [even, odd]) => {
    const query = "SELECT id % 2 AS `a.b[0]`, id FROM range(10000)";
    const { output } = await chart(query, { chart: "bar", keys: "a.b[0]", values: { column: "id", aggregate } });
    expect(output).toMatchObject({
      total: 10_000,
      rows: [],
      chart: {
        points: [
          [0, even],
          [1, odd],
        ],
      },
    });
  });

  test("folds the smallest categories into other, which keeps the total", async () => {
    const { chart: drawn } = await chart("SELECT concat('p', id) AS path, id AS n FROM range(3000)", { chart: "bar" });
    expect(drawn.fields[0].categories).toBe(3000);
    expect([drawn.points.length, drawn.points[0], drawn.points[20][0]]).toEqual([21, ["p2999", 2999], { other: true }]);
    expect(drawn.points.reduce((sum, [, n]) => sum + Number(n), 0)).toBe((2999 * 3000) / 2);
  });

  test("tells null and the word other from what was folded", async () => {
    const query =
      "SELECT CASE id WHEN 99 THEN NULL WHEN 98 THEN 'other' ELSE concat('p', id) END, id AS n FROM range(100)";
    const points = await pointsOf(query, { chart: "pie" });
    expect([points[0], points[1], points[9]]).toEqual([
      [null, 99],
      ["other", 98],
      [{ other: true }, 4095],
    ]);
  });

  test("keeps the user's order, and otherwise puts the largest first", async () => {
    const grouped = "SELECT k, sum(n) FROM VALUES ('b', 1), ('c', 3), ('a', 2) AS t(k, n) GROUP BY k";
    expect((await pointsOf(grouped, { chart: "bar" })).map(([k]) => k)).toEqual(["c", "a", "b"]);
    expect((await pointsOf(`${grouped} ORDER BY k`, { chart: "bar" })).map(([k]) => k)).toEqual(["a", "b", "c"]);
  });

  test("lists the busiest days, and does not call the days between them empty", async () => {
    const days = "SELECT date_add(DATE '2025-06-01', int(id)) AS day, id * id % 13 AS n FROM range(7)";
    const { keys } = await chart(`${days} ORDER BY n DESC LIMIT 3`, { chart: "bar" });
    expect(keys.slots.map(({ label }) => label)).toEqual(["2025-06-06", "2025-06-07", "2025-06-04"]);
  });

  test("sorts dates written as text as dates", async () => {
    const points = await pointsOf("VALUES ('01/Jun/2025', 1), ('30/May/2025', 2)", { chart: "line" });
    expect(points).toEqual([
      ["2025-05-30", 2],
      ["2025-06-01", 1],
    ]);
  });

  test("buckets raw times on the zone's days, and counts those it cannot place", async () => {
    const times = "SELECT if(id = 0, NULL, timestamp_seconds(1748761200 + id * 60)) AS ts FROM range(43200)";
    const { chart: drawn } = await chart(sql(times, "America/Los_Angeles"), { chart: "bar" });
    expect(drawn).toMatchObject({ unplaced: 1, fields: [{ step: { unit: "day", count: 1 } }, {}] });
    expect(drawn.points.slice(0, 2)).toEqual([
      ["2025-06-01T07:00:00Z", 1439],
      ["2025-06-02T07:00:00Z", 1440],
    ]);
  });

  test.each([
    ["from noon to noon", 720, 5040, "", { first: true, last: true }],
    ["to noon", 0, 5040, "", { first: false, last: true }],
    ["whole days", 0, 4320, "", undefined],
    ["whole days, of which a filter keeps the noons", 0, 4320, "WHERE id % 1440 BETWEEN 700 AND 740", undefined],
  ])("marks partial days in a source of %s", async (_, from, to, where, partial) => {
    const minutes = `SELECT id, timestamp_seconds(1748736000 + id * 60) AS ts FROM range(${from}, ${to})`;
    const days = `SELECT to_date(ts) AS day, count(*) AS n FROM (${minutes}) ${where} GROUP BY 1 ORDER BY day`;
    expect((await chart(days, { chart: "bar" })).chart.partial).toEqual(partial);
  });

  test("bins a histogram on round edges, leaving out what is not finite", async () => {
    const query = "SELECT if(id = 0, CAST('NaN' AS DOUBLE), id / 1000) AS x FROM range(3000)";
    const { chart: drawn } = await chart(query, { chart: "histogram" });
    expect([drawn.fields[0].binWidth, drawn.unplaced, drawn.points.length]).toEqual([0.1, 1, 30]);
    expect([drawn.points[0], drawn.points[3]]).toEqual([
      [0, 99],
      [0.3, 100],
    ]);
  });

  test("draws a small scatter point by point, and bins a large one", async () => {
    const pairs = (n: number) => pointsOf(`SELECT id AS x, id * id AS y FROM range(${n})`, { chart: "scatter" });
    expect(await pairs(3)).toEqual([
      [0, 0],
      [1, 1],
      [2, 4],
    ]);
    const binned = await pairs(20_000);
    expect(binned.length).toBeLessThan(200);
    expect(binned.reduce((sum, [, , n]) => sum + Number(n), 0)).toBe(20_000);
  });

  test("keeps the rows' order on both axes of a heat map, even with cells missing", async () => {
    const rows =
      "VALUES (1, 'Mon', 5), (0, 'Tue', 9), (1, 'Tue', 1), (0, 'Wed', 2), (2, 'Wed', 3) AS t(hour, weekday, n)";
    const { keys, groups } = await chart(`SELECT * FROM ${rows}`, { chart: "heatmap" });
    expect(groups.slots.map(({ label }) => label)).toEqual(["Mon", "Tue", "Wed"]);
    expect(keys.slots.map(({ label }) => label)).toEqual(["0", "1", "2"]);
  });

  test("shows one row as it is, and totals several", async () => {
    expect(await pointsOf("SELECT 7 AS n, DATE '2025-06-01' AS first", { chart: "stats" })).toEqual([
      [7, "2025-06-01"],
    ]);
    expect(await pointsOf("SELECT id AS n FROM range(2000)", { chart: "stats" })).toEqual([[1_999_000]]);
  });

  test.each(["bar", "line", "pie", "scatter", "heatmap", "histogram"] as const)(
    "of no rows as a %s has no points",
    async (kind) => {
      expect(await pointsOf("SELECT id AS a, id AS b, id AS c FROM range(0)", { chart: kind })).toEqual([]);
    },
  );
});

describe("another view", () => {
  test("of saved rows needs no query, and stays exact", async () => {
    const saved = await show("VALUES ('a', 9007199254740993L), ('a', 2L)");
    expect((await withView(saved, undefined, { chart: "bar" }, backend)).chart?.points).toEqual([
      ["a", "9007199254740995"],
    ]);
  });

  test("is never drawn from a part of the rows", async () => {
    const query = sql("SELECT 'a', 1 FROM range(5000)");
    const saved = await show(query);
    await expect(withView(saved, undefined, { chart: "bar" }, backend)).rejects.toMatchObject({
      code: "OUTPUT_NOT_LIVE",
    });
    expect((await withView(saved, query, { chart: "bar" }, backend)).chart?.points).toEqual([["a", 5000]]);
  });
});

describe("cost", () => {
  test.each([10, 5000])("a UDF runs once for each of %i rows", async (count) => {
    let calls = 0;
    const call: Closures["call"] = async (_, args) => {
      calls += args.length;
      return args.columns[0];
    };
    const udf: Expr = {
      kind: "udf",
      name: "f",
      closure: { id: `f${count}`, paragraph: "p" },
      args: [column("id")],
      returns: BIGINT,
    };
    const { plan, settings } = sql(`SELECT id FROM range(${count})`);
    const query = { settings, plan: project(plan, [alias(udf, "x"), alias(column("id"), "n")]) };
    const output = await showQuery(query, { chart: "line" }, null, backend, { closures: { call } as Closures });
    // No closures are given here, so this would fail if it needed the function again.
    const table = await withView(output, query, { chart: "table" }, backend);
    if (count > 1000) expect(await new LiveRows(table, {}, query, backend).wholeRow(4999)).toEqual([4999, 4999]);
    expect(calls).toBe(count);
    await backend.release({ settings, plan: lastingPlan(query.plan) });
  });

  test("nothing stays cached", async () => {
    await show("SELECT id % 3000 AS k, count(*) AS n FROM range(9000) GROUP BY k", { chart: "line" });
    expect(backend.cachedBytes).toBe(0);
  });
});

test("z.vega takes all the rows or refuses", async () => {
  const rows = (count: number) => showVega({ mark: "bar" }, sql(`SELECT id FROM range(${count})`), backend);
  expect((await rows(10_000)).rows).toHaveLength(10_000);
  await expect(rows(10_001)).rejects.toThrow("at most 10,000 rows");
  await expect(showVega("bar", sql("SELECT 1"), backend)).rejects.toThrow("Vega-Lite specification");
});
