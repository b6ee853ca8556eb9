import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { testKernel } from "../../testing/kernel";
import { parseNotebook, serializeNotebook } from "../document/file";
import { languageOf, needsRewrite } from "../document/language";
import { importZeppelinNote } from "./import";
import { looksLikeZeppelinNote } from "./note";
import { parseTable } from "./table";
import { importedText } from "./text";

const { backend, run } = testKernel();
const fixture = (name: string) => readFileSync(new URL(`./fixtures/${name}`, import.meta.url), "utf8");
const OLD = fixture("note.json");
const NEW = fixture("Weekly-bytes_2G0000002.zpln");

const importOne = async (paragraph: object) =>
  (await importZeppelinNote(JSON.stringify({ paragraphs: [{ text: "%sql x", ...paragraph }] }), backend)).paragraphs[0];
const charted = (graph: object, data: string) =>
  importOne({ config: { results: [{ graph }] }, results: { msg: [{ type: "TABLE", data }] } });

test("an old note keeps its text, titles, widths, forms, results and charts, and its SQL runs", async () => {
  const notebook = await importZeppelinNote(OLD, backend);
  const view = { chart: "bar", keys: ["method"], values: [{ column: "hits", aggregate: "sum" }], stacked: false };
  expect(notebook).toMatchObject({
    title: "Shop traffic",
    foreign: true,
    paragraphs: [
      { text: "%md\n## Shop traffic\nA week of requests.", outputs: [] },
      {
        title: "Load",
        text: '%scala\nval hits = sc.textFile("access.log")\nhits.count()',
        outputs: [{ kind: "text", text: "res1: Long = 550\n" }],
      },
      {
        title: "By method",
        width: 4,
        forms: [{ name: "least", value: "2" }],
        views: [view],
        outputs: [
          { kind: "form", control: "textbox", name: "least", value: "2" },
          {
            kind: "data",
            view,
            total: 2,
            chart: {
              points: [
                ["GET", 495],
                ["POST", 55],
              ],
            },
          },
        ],
      },
    ],
  });
  const { text, forms, views } = notebook.paragraphs[2];
  expect((await run(text, { forms, views })).outputs[1]).toMatchObject({ view, rows: [["GET", 2]] });
});

test("a new note does too, and leaves its password behind", async () => {
  const notebook = await importZeppelinNote(NEW, backend);
  const site = { kind: "form", scope: "notebook", name: "site", value: "blog" };
  expect(notebook.forms).toEqual([{ name: "site", value: "blog" }]);
  expect(notebook.paragraphs.map(({ text }) => needsRewrite(text))).toEqual([true, false, true]);
  expect(notebook.paragraphs).toMatchObject([
    { width: 6, outputs: [site, { kind: "text", text: "warning: shop\n" }] },
    {
      hideCode: true,
      outputs: [
        { control: "checkbox", value: ["GET", "POST"] },
        {
          control: "select",
          label: "Unit",
          value: "B",
          options: [{ label: "B" }, { value: "kB", label: "Kilobytes" }],
        },
        site,
        {
          view: { chart: "line", groups: ["method"] },
          chart: {
            points: [
              [1, "GET", 15],
              [2, "GET", 15],
              [2, "POST", null],
            ],
          },
        },
        { kind: "html" },
      ],
    },
    { hideOutput: true, outputs: [{ kind: "error", error: { message: "error: not found: value missing" } }] },
  ]);
  const file = serializeNotebook(notebook);
  expect(file).not.toContain("hunter2");
  expect(parseNotebook(file).paragraphs).toEqual(notebook.paragraphs);

  const { text, forms, views } = notebook.paragraphs[1];
  const { outputs } = await run(text, { forms, views, notebookForms: notebook.forms });
  expect(outputs.at(-1)).toMatchObject({ total: 3, view: { chart: "line" } });
});

test.each([
  ["%spark\nval a = 1", undefined, undefined, "%scala\nval a = 1"],
  ["print(1)", "python", undefined, "%python\nprint(1)"],
  ["select 1", "jdbc", undefined, "%sql\nselect 1"],
  ["%jdbc(hive) select 1", undefined, undefined, "%sql select 1"],
  ["%my-db\r\nselect 1", undefined, "ace/mode/sql", "%sql\nselect 1"],
  ["%pyspark\nx = 1", undefined, "ace/mode/sql", "%pyspark\nx = 1"],
  ["%sh(dir=a)\nls", undefined, undefined, "%sh(dir=a)\nls"],
  ["%js\nalert(1)", undefined, undefined, "%zeppelin.js\nalert(1)"],
  ["%sql\n # it's\nselect '\n# kept'\n# gone", undefined, undefined, "%sql\n -- it's\nselect '\n# kept'\n-- gone"],
  ["%markdown\n# Title", undefined, undefined, "%md\n# Title"],
])("%j is given its header", (text, interpreter, mode, expected) => {
  expect(importedText(text, interpreter, mode)).toBe(expected);
});

test("no text comes out as TypeScript", () => {
  const name = fc.stringMatching(/^(spark2?|ts|js|x)?[.-]?(spark|a)?$/);
  const text = fc.tuple(fc.constantFrom("", "%", " %"), name, fc.string()).map((parts) => `${parts.join("")}x`);
  fc.assert(
    fc.property(text, name, (source, interpreter) => languageOf(importedText(source, interpreter)) !== "typescript"),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ["a\n007\n1\n", "string", ["007", "1"]],
  ["a\n9007199254740993\nnull\n", "bigint", ["9007199254740993", null]],
  ["a\n12345678901234567890\n", "string", ["12345678901234567890"]],
  ["a\n1\n2.5E-1\nNaN\n", "double", [1, 0.25, "NaN"]],
  ["a\nx\n\ny\tz", "string", ["x", "", "y z"]],
  ["a\tb\n1\n\nfooter", "bigint", [1]],
])("the first column of the table %j", (data, type, cells) => {
  const { table } = parseTable(data);
  expect([table.columns[0].type, table.rows.map(([cell]) => cell)]).toEqual([type, cells]);
});

test("a chart with no settings sums the second column by the first, over more rows than are kept", async () => {
  const { outputs } = await charted({ mode: "pieChart" }, `k\tv\tw\n${"a\t2\t9\n".repeat(1500)}`);
  expect(outputs).toMatchObject([{ total: 1500, rows: [], chart: { points: [["a", 3000]] } }]);
});

test("a scatter takes its axes from either place", async () => {
  const axes = { xAxis: { name: "b" }, yAxis: { name: "a" } };
  for (const graph of [{ scatter: axes }, { setting: { scatterChart: axes } }]) {
    const { outputs } = await charted({ mode: "scatterChart", ...graph }, "a\tb\n1\t2\n");
    expect(outputs).toMatchObject([{ chart: { points: [[2, 1]] } }]);
  }
});

test("a chart that cannot be drawn keeps its rows, and says why", async () => {
  const { outputs } = await charted({ mode: "lineChart", keys: [{ name: "gone" }] }, "a\tb\nx\t1\n");
  expect(outputs).toMatchObject([{ rows: [["x", 1]] }, { message: expect.stringContaining('no column "gone"') }]);
});

test("settings of the wrong shape are dropped, and a form may have any name", async () => {
  const forms = JSON.parse('{"__proto__": {}, "constructor": {}, "bad": 3}');
  const paragraph = await importOne({
    title: null,
    config: { colWidth: 40, results: 7 },
    settings: { forms },
    results: 1,
  });
  expect(paragraph).toMatchObject({ width: 12, outputs: [{ name: "__proto__", value: "" }, { name: "constructor" }] });
});

test.each([
  [OLD.slice(0, 300), "not valid JSON"],
  ["3", "not an object"],
  ["{}", "paragraphs is missing"],
  ['{"paragraphs": [{"text": 3}]}', "paragraphs[0].text is wrong"],
])("damaged note %# is refused", async (text, cause) => {
  await expect(importZeppelinNote(text, backend)).rejects.toThrow(cause);
});

test("a note is told from JSON data", () => {
  const data = '{"title": "Essay", "paragraphs": [{"text": "Once"}]}';
  expect([OLD, NEW, data].map(looksLikeZeppelinNote)).toEqual([true, true, false]);
});
