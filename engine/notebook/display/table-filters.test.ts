import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { newNotebook, newParagraph } from "../document/document";
import { maskNotebook } from "../mask/mask";
import { type DataOutput, DataOutputSchema, type TableFilter, type View } from "./data-output";
import { pickMark } from "./plot/describe";
import { modelOf } from "./plot/model";
import { showQuery, withView } from "./show";
import { filteredOutput, filteredQuery, filtersCaption, filterWords, searchFilter } from "./table-filters";
import { backend, rowsOf, show, sql } from "./testing/sql";
import { rowsBehind } from "./trace";

const typed = (name: string, index: number, value: string): TableFilter => ({
  test: "typed",
  column: { name, index },
  value,
});

const visits = (count: number) =>
  sql(
    `SELECT id AS n, if(id % 2 = 0, 'GET', 'POST') AS method, concat('alice', id % 3) AS user_name FROM range(${count})`,
  );

const VIEW: View = {
  chart: "bar",
  keys: ["method"],
  values: [{ aggregate: "count" }],
  filters: [typed("n", 0, "< 9"), searchFilter("ALICE0")],
};

// Of 0, 3 and 6, two are even.
const POINTS = [
  ["GET", 2],
  ["POST", 1],
];

describe.each([30, 3000])("a filtered table of %i rows, made a chart,", (count) => {
  const query = visits(count);
  async function charted(): Promise<DataOutput> {
    const output = await withView(await show(query), query, VIEW, backend);
    return v.parse(DataOutputSchema, JSON.parse(JSON.stringify(output)));
  }

  test("draws the rows that passed, and says so", async () => {
    const output = await charted();
    expect(output.chart?.points).toEqual(POINTS);
    expect(filtersCaption(output)).toBe(
      `Filtered to 3 of ${count.toLocaleString("en-US")} rows: n < 9, any column has ALICE0`,
    );
  });

  test("is the same after a rerun", async () => {
    expect(await showQuery(query, undefined, VIEW, backend)).toEqual(await charted());
  });

  test("leads to just those source rows", async () => {
    const output = await charted();
    if (!output.chart) throw new Error("The output is not a chart.");
    const picked = pickMark(modelOf(filteredOutput(output), output.chart), { key: 0 });
    const rows = await rowsOf(await rowsBehind(filteredQuery(query, output), output.columns, picked, backend));
    expect(rows.map(([n]) => n)).toEqual([0, 6]);
  });

  test("has every row again as a table, or without its filters", async () => {
    const output = await charted();
    const table = await withView(output, query, { ...VIEW, chart: "table" }, backend);
    expect([table.total, table.rows[1][0], table.matched, table.view.filters]).toEqual([
      count,
      1,
      undefined,
      undefined,
    ]);
    const whole = await withView(output, query, { ...VIEW, filters: [] }, backend);
    expect([whole.chart?.points[0][1], filtersCaption(whole)]).toEqual([count / 2, undefined]);
  });

  test("still says that it is filtered in a masked share, but not by whom", async () => {
    const filters: TableFilter[] = [
      typed("n", 0, "< 9"),
      typed("user_name", 2, "lice0"),
      { test: "is", column: { name: "user_name", index: 2 }, value: "alice0" },
      searchFilter("lic"),
    ];
    // Names that a query spells out are not personal, so these are said to have come from a log.
    const origins: DataOutput["origins"] = { columns: ["plain", "plain", "user"] };
    const output = await withView({ ...(await show(query)), origins }, query, { ...VIEW, filters }, backend);
    const paragraphs = [newParagraph({ outputs: [output], views: [output.view] })];
    const masked = maskNotebook({ ...newNotebook(), paragraphs });
    expect(JSON.stringify(masked)).not.toContain("lic");
    const shared = v.parse(DataOutputSchema, masked.paragraphs[0].outputs[0]);
    expect(shared.chart?.points).toEqual(POINTS);
    expect(filtersCaption(shared)).toMatch(
      / rows: n < 9, user_name \(masked\), user_name \(masked\), any column \(masked\)$/,
    );
  });
});

test.each([
  ["timestamp", "2015-05-18", "= 2015-05-18"],
  ["timestamp", "! 2015-05-18 10:05", "≠ 2015-05-18 10:05"],
  ["timestamp", ">= 2015-05", ">= 2015-05"],
  ["timestamp", ":05:", "has :05:"],
  ["int", "404", "= 404"],
  ["string", "!bot", "lacks bot"],
  ["string", "null", "null"],
])("in a column of type %s, the filter %s reads as %s", (type, text, words) => {
  const table = { columns: [{ name: "a", type }], timeZone: "Asia/Tokyo" };
  expect(filterWords(typed("a", 0, text), table).text).toBe(words);
});

test("a filter follows its column when that moves, and the chosen view goes when the column does", async () => {
  const view: View = { ...VIEW, filters: [typed("n", 0, "< 3")] };
  const moved = await showQuery(sql("SELECT 'GET' AS method, id AS n FROM range(9)"), undefined, view, backend);
  expect(moved.chart?.points).toEqual([["GET", 3]]);
  const gone = await showQuery(sql("SELECT 'GET' AS method, id FROM range(9)"), undefined, view, backend);
  expect(gone.view).toEqual({ chart: "table" });
});
