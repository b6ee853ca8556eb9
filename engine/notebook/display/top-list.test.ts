import { expect, test } from "vitest";
import { chartText } from "./chart-text";
import type { DataOutput } from "./data-output";
import { PALETTES, tint } from "./plot/colors";
import { markText, tooltipOf } from "./plot/describe";
import { draw } from "./plot/draw";
import { modelOf } from "./plot/model";
import { type ShowOptions, withView } from "./show";
import { backend, show, sql } from "./testing/sql";
import { firstOf } from "./top-list";

const palette = PALETTES.light;

function listOf(output: DataOutput, count = output.view.top ?? 0) {
  if (!output.chart) throw new Error("Not a chart");
  return modelOf(output, firstOf(output.chart, count));
}

/** Each row as its tooltip has it. */
function rowsOf(output: DataOutput, count?: number): string[] {
  const model = listOf(output, count);
  return model.keys.slots.map((_, key) => {
    const { title, lines } = tooltipOf(model, { key }, palette);
    return [title, ...lines.map(({ text }) => text)].join(" | ");
  });
}

const LETTERS = "FROM VALUES ('c', 1), ('b', 1), (NULL, 5), ('a', 1), ('d', 2) AS t(k, n)";

test.each<[string, string, string[], ShowOptions?]>([
  [
    "largest first, and ties by key",
    `SELECT * ${LETTERS}`,
    ["null | 5 | 50.0%", "d | 2 | 20.0%", "a | 1 | 10.0%", "other | 2 | 20.0%"],
  ],
  [
    "in a sorted query's order",
    `SELECT * ${LETTERS} ORDER BY k DESC`,
    ["d | 2 | 20.0%", "c | 1 | 10.0%", "b | 1 | 10.0%", "other | 6 | 60.0%"],
  ],
  ["with no shares of a part", `SELECT * ${LETTERS} ORDER BY n DESC LIMIT 2`, ["null | 5", "d | 2"]],
  ["with no shares where some are negative", "VALUES ('a', -1), ('b', 3)", ["b | 3", "a | -1"]],
  [
    "by count, for sorted rows that are not yet grouped",
    "SELECT least(id, 2) AS k FROM range(10) ORDER BY id",
    ["2 | 8 | 80.0%", "0 | 1 | 10.0%", "1 | 1 | 10.0%"],
    { keys: "k", values: { aggregate: "count" } },
  ],
  [
    "of two keys",
    "SELECT * FROM VALUES ('/a', NULL, 3), ('/a', 'x', 1) AS t(path, referer, n) ORDER BY referer IS NULL",
    ["/a · x | 1 | 25.0%", "/a · null | 3 | 75.0%"],
  ],
  [
    "with a further value",
    `SELECT k, sum(n) AS errors, 10 * max(n) AS error_percent ${LETTERS} GROUP BY k`,
    ["null | 5 | 50% | 50.0%", "d | 2 | 20% | 20.0%", "a | 1 | 10% | 10.0%", "other | 2 | no total | 20.0%"],
  ],
  ["of bytes", "SELECT 'a', 2000 AS bytes", ["a | 2,000 B (2 kB) | 100.0%"]],
  ...["max(n)", "count(DISTINCT n) * max(n)", "sum(n) / count(*)"].map((measure): [string, string, string[]] => [
    `with no total of ${measure}`,
    `SELECT k, int(x) AS y FROM (SELECT k, ${measure} AS x ${LETTERS} GROUP BY k)`,
    ["null | 5", "d | 2", "a | 1", "other | no total"],
  ]),
])("a top list goes %s", async (_how, query, rows, options) => {
  expect(rowsOf(await show(query, { top: 3, ...options }))).toEqual(rows);
});

test.each(["id AS n FROM range(1, 5001)", "sum(id) AS n FROM range(1, 5001) GROUP BY concat('p', id) ORDER BY n DESC"])(
  "a long list saves a few more points than it shows, and the query gives the rest: %s",
  async (measure) => {
    const query = sql(`SELECT concat('p', id) AS path, ${measure}`);
    const output = await show(query, { chart: "bar", top: 10 });
    expect([output.rows.length, output.total, output.chart?.points.length]).toEqual([0, 5000, 61]);
    const restAfter = (count: number) => `other, n: ${(((5000 - count) * (5001 - count)) / 2).toLocaleString("en-US")}`;
    for (const count of [10, 30, 60]) expect(markText(listOf(output, count), { key: count })).toBe(restAfter(count));
    const longer = await withView(output, query, { ...output.view, top: 120 }, backend);
    expect(rowsOf(longer).slice(0, 60)).toEqual(rowsOf(output, 60).slice(0, 60));
    expect(markText(listOf(longer), { key: 120 })).toBe(restAfter(120));
  },
);

test("a terminal prints the list, and not all its groups", async () => {
  const output = await show(`SELECT k, n, n AS error_percent ${LETTERS}`, { top: 2 });
  expect(chartText(output)).toBe(`+--------------+---+-------------+-----+
|k             |n  |error_percent|share|
+--------------+---+-------------+-----+
|null          |5  |5            |50.0%|
|d             |2  |2            |20.0%|
|other (3 more)|3  |             |30.0%|
+--------------+---+-------------+-----+

`);
});

test("a terminal prints a chart's buckets, and not its rows", async () => {
  const rows = "VALUES (TIMESTAMP '2025-03-03 09:00:00', 1), (TIMESTAMP '2025-03-03 11:59:59', 4) AS t(ts, n)";
  const options = { chart: "bar", keys: "ts", bucket: "hour", values: "n", below: { column: "n", aggregate: "max" } };
  expect(chartText(await show(`SELECT * FROM ${rows}`, options))).toMatchInlineSnapshot(`
    "Per hour, UTC
    +--------------------+---+---+
    |ts                  |n  |n  |
    +--------------------+---+---+
    |Mon 2025-03-03 09:00|1  |1  |
    |Mon 2025-03-03 10:00|0  |   |
    |Mon 2025-03-03 11:00|4  |4  |
    +--------------------+---+---+

    "
  `);
  expect(chartText(await show(`SELECT * FROM ${rows} WHERE n > 9`, options))).toBe("");
});

test("numbers that ascend are still a list, and status codes have their colours", async () => {
  const output = await show("SELECT * FROM VALUES (200, 9), (404, 5), (500, 1) AS t(response_code, n)", { top: 10 });
  const drawing = draw(listOf(output), { width: 380, palette, measure: (text) => text.length * 7 });
  expect(drawing?.rows?.map(({ top, bottom }) => bottom - top)).toEqual([24, 24, 24]);
  for (const status of [1, 3, 4]) expect(JSON.stringify(drawing)).toContain(tint(palette.statuses[status], palette));
});

test.each([
  [{ top: 0 }, /whole number from 1 to 1000/],
  [{ top: 2.5 }, /whole number/],
  [{ top: 3, chart: "line" }, /for bars and pies/],
] as const)("%j is refused", async (options, why) => {
  await expect(show("SELECT 'a', 1", options)).rejects.toThrow(why);
});
