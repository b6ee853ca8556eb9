import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import type { Query } from "../../core/plan/plan";
import { TIME_ZONE } from "../../core/plan/settings";
import { BIGINT, DOUBLE, field, STRING, TIMESTAMP } from "../../core/plan/types";
import { all, parseFilter, searchCondition } from "./conditions";
import { csvPieces, jsonPieces, markdownTable } from "./export";
import { cellText } from "./format";
import { type Arrangement, LiveRows, SavedRows } from "./table";
import { backend, show, sql } from "./testing/sql";

async function live(query: Query, arrangement: Arrangement = {}) {
  return new LiveRows(await show(query), arrangement, query, backend);
}

test("the engine sorts, filters and pages all the rows, and lets them go", async () => {
  const where = parseFilter(">= 1,000", 0, "bigint", "UTC");
  const rows = await live(sql("SELECT id FROM range(50000)"), { where, sort: { column: 0, descending: true } });
  expect([await rows.count(), (await rows.page(0))[0], (await rows.page(48))[999]]).toEqual([49_000, [49_999], [1000]]);
  rows.close();
  await expect.poll(() => backend.cachedBytes).toBe(0);
});

test.each([
  ["1,234", 1],
  ["0.5", 1],
  ["17:00", 2],
  ["2025", 2],
  ["KITE", 1],
  [",", 0],
])("a search for %s finds %i rows", async (text, count) => {
  const query = sql("SELECT *, TIMESTAMP '2025-06-01 17:00:00' FROM VALUES (1234, 0.5D, 'a'), (7, 2D, 'kites')");
  const where = searchCondition(text, (await show(query)).columns);
  expect(await (await live(query, { where })).count()).toBe(count);
});

describe("a written time stands for a period in the notebook's zone", () => {
  const times = [
    "04-30 23:59:59",
    "05-17 23:59:59",
    "05-18 00:00:00",
    "05-18 10:05:59",
    "05-18 23:59:59",
    "05-19 00:00:00",
  ];
  const values = times.map((time, i) => `(${i}, TIMESTAMP '2015-${time}.5')`);
  const query = sql(`SELECT n, ts, to_date(ts) FROM VALUES ${values} AS t(n, ts)`, "America/New_York");
  const [TS, DAY] = [1, 2];

  test.each([
    [TS, "= 2015-05-18", "234"],
    [TS, "2015-5-18", "234"],
    [TS, "!= 2015-05-18", "015"],
    [TS, "<= 2015-05-18", "01234"],
    [TS, "< 2015-05-18", "01"],
    [TS, "> 2015-05-18", "5"],
    [TS, ">= 2015-05-18", "2345"],
    [TS, "= 2015", "012345"],
    [TS, "= 2015-05", "12345"],
    [TS, "= 2015-05-18 10", "3"],
    [TS, "<= 2015-05-18 10:05", "0123"],
    [TS, "= 2015-05-18 10:05:59", "3"],
    [TS, "= 2015-05-18T14:05Z", "3"],
    [TS, "10:05", "3"],
    [DAY, "= 2015-05-18", "234"],
    [DAY, "> 2015-04", "12345"],
    [DAY, "<= 2015-05-18 10:00", "01234"],
  ])("column %i %s", async (column, text, expected) => {
    const output = await show(query);
    const where = parseFilter(text, column, output.columns[column].type, output.timeZone);
    for (const rows of [new SavedRows(output, { where }), new LiveRows(output, { where }, query, backend)]) {
      expect((await rows.page(0)).map(([n]) => n).join("")).toBe(expected);
    }
  });
});

test.each([
  ...["response_code", "upstream_status", "remotePort", "user_id", "_line", "line_number", "year"].map(
    (name) => [name, undefined] as const,
  ),
  ...["content_size", "requests_per_year", "count(user_id)", "lines", "paid"].map((name) => [name, 300] as const),
])("the summary of %s has the mean %s", async (name, mean) => {
  const query = sql(`SELECT n AS \`${name}\` FROM VALUES (200), (400) AS t(n)`);
  for (const rows of [new SavedRows(await show(query), {}), await live(query)]) {
    expect((await rows.summary(0)).spread).toMatchObject({ least: 200, greatest: 400, mean });
  }
});

test("a value that was cut short can be had whole", async () => {
  const rows = await live(sql("SELECT repeat('x', 9000)"));
  expect(await rows.wholeRow(0)).toEqual(["x".repeat(9000)]);
});

test("a summary covers all the rows", async () => {
  const summary = await (await live(sql("SELECT if(id < 200, NULL, id % 24) FROM range(5000)"))).summary(0);
  expect(summary).toMatchObject({ rows: 5000, nulls: 200, distinct: 24 });
  expect(summary.spread).toEqual({ least: 0, greatest: 23, mean: 11.5, bins: Array(24).fill(200) });
});

test("saved rows give the engine's answers", async () => {
  const schema = [field("s", STRING), field("n", BIGINT), field("x", DOUBLE), field("t", TIMESTAMP)];
  const row = fc.tuple(
    fc.constantFrom(null, "", "GET", "get", "é", "🎈", "\uffff", "10"),
    fc.constantFrom(null, 0, -1, 10, 1000, 2n ** 53n + 1n, 2n ** 53n + 2n),
    fc.constantFrom(null, 0, 0.5, 10, 1e10, Number.NaN, Number.NEGATIVE_INFINITY),
    fc.constantFrom(null, 0, 1_748_736_000_000_000, 1_748_736_000_500_000),
  );
  const typed = fc.constantFrom(
    "null",
    "!null",
    "get",
    "!e",
    "= GET",
    "> 0",
    "!= 10",
    "<= 0.5",
    "10",
    "> 2025-05-31",
    "17:00",
    "= 9007199254740993",
  );
  const index = fc.nat(3);
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 12 }),
    index,
    fc.boolean(),
    index,
    typed,
    fc.constantFrom("", "E", "1,0", ".5", "05-31"),
    async (rows, column, descending, filtered, text, search) => {
      const timeZone = "America/Los_Angeles";
      const query: Query = { plan: { kind: "local", schema, rows }, settings: { [TIME_ZONE]: timeZone } };
      const output = await show(query);
      const filter = parseFilter(text, filtered, output.columns[filtered].type, timeZone);
      const where = all([...(filter ? [filter] : []), ...(search ? [searchCondition(search, output.columns)] : [])]);
      const arrangement = { where, sort: { column, descending } };
      const [saved, engine] = [new SavedRows(output, arrangement), new LiveRows(output, arrangement, query, backend)];
      expect(await saved.page(0)).toEqual(await engine.page(0));
      const [ours, theirs] = [await saved.summary(column), await engine.summary(column)];
      expect({ ...ours, spread: ours.spread?.bins }).toEqual({ ...theirs, spread: theirs.spread?.bins });
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 120 });
});

test.each([
  [1234567, "requests", "bigint", "1,234,567"],
  ["-9223372036854775808", "n", "bigint", "-9,223,372,036,854,775,808"],
  ["1234.5678", "n", "decimal(8,4)", "1,234.5678"],
  [2025, "year", "int", "2025"],
  [1234.56789, "x", "double", "1,234.5679"],
  [0.000012345, "x", "double", "0.00001235"],
  ["2025-06-01T00:00:00.25Z", "ts", "timestamp", "2025-06-01 12:00:00.25"],
  ["2025-06-01", "day", "date", "2025-06-01"],
])("%j in %s %s reads %s in Auckland", (cell, name, type, text) => {
  expect(cellText(cell, { name, type }, "Pacific/Auckland")).toBe(text);
});

describe("downloads", () => {
  async function file(pieces: typeof csvPieces, text: string, timeZone = "UTC"): Promise<string> {
    let whole = "";
    for await (const piece of pieces(await (await live(sql(text, timeZone))).stream(), timeZone)) whole += piece.text;
    return whole;
  }

  test("hold every row", async () => {
    expect((await file(csvPieces, "SELECT id FROM range(9000)")).trim().split("\r\n")).toHaveLength(9001);
    expect(JSON.parse(await file(jsonPieces, "SELECT id FROM range(9000)"))[8999]).toEqual({ id: 8999 });
    expect(JSON.parse(await file(jsonPieces, "SELECT id FROM range(0)"))).toEqual([]);
  });

  test("CSV defuses formulas in text, and leaves numbers alone", async () => {
    const csv = await file(
      csvPieces,
      `SELECT '=1+1' AS \`@a\`, ' +x' AS b, -1.50 AS c, '-' AS d, 'a,"b"\\n' AS e, '-2+3' AS f`,
    );
    expect(Papa.parse(csv, { delimiter: ",", newline: "\r\n", skipEmptyLines: true }).data).toEqual([
      ["'@a", "b", "c", "d", "e", "f"],
      ["'=1+1", "' +x", "-1.50", "-", 'a,"b"\n', "'-2+3"],
    ]);
  });

  test("JSON keeps digits, nesting, offsets and repeated names", async () => {
    const select =
      "9007199254740993L AS n, CAST('NaN' AS DOUBLE) AS n, map('k', array(1, NULL)) AS m, TIMESTAMP '2025-06-01 10:00:00' AS t";
    expect(await file(jsonPieces, `SELECT ${select}`, "America/Los_Angeles")).toBe(
      '[\n{"n":9007199254740993,"n_2":"NaN","m":{"k":[1,null]},"t":"2025-06-01T10:00:00-07:00"}\n]\n',
    );
  });

  test("Markdown keeps markup as text", async () => {
    const { columns, rows } = await show("SELECT '<b>a|b</b>\\n![x](y)' AS user_agent, 1200 AS n");
    expect(markdownTable(columns, rows, "UTC")).toBe(
      "| user_agent | n |\n| --- | ---: |\n| \\<b\\>a\\|b\\</b\\> !\\[x\\](y) | 1,200 |\n",
    );
  });
});
