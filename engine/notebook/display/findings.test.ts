import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { showsNothing } from "../document/output";
import type { Cell, DataOutput } from "./data-output";
import { findingsOf, noFindingsText, stretchesOf, zoomScopeOf } from "./findings";
import { findingsText } from "./findings-text";
import { findingMarks, findingsAt, withFindings } from "./plot/finding-marks";
import { Scale } from "./plot/frame";
import type { Canvas } from "./plot/layers";
import { modelOf } from "./plot/model";

const minute = (count: number) => Date.UTC(2025, 2, 3) + count * 60_000;
const range = (from: number, to: number) => ({ from: minute(from), to: minute(to) });
const instant = (count: number) => new Date(minute(count)).toISOString();

const TWICE = [
  [minute(10), minute(20)],
  [minute(30), minute(40)],
];
const evidence = (changes = {}) =>
  JSON.stringify({
    ...range(0, 50),
    actual: [1, 8, 0, 4, null],
    expected: [1, 1, 1, 1, 1],
    stretches: TWICE,
    ...changes,
  });

function listOf(...changes: Record<string, Cell>[]): DataOutput {
  const usual = { kind: "surge", start: instant(10), end: instant(40), filter: "method = 'POST'", summary: "Twice." };
  const rows = changes.map((each) => ({ ...usual, evidence: evidence(), ...each }));
  const columns = Object.keys(rows[0]).map((name) => ({ name, type: "string" }));
  const table = { columns, rows: rows.map(Object.values), total: rows.length };
  return { kind: "data", version: 1, timeZone: "UTC", ordered: true, view: { chart: "findings" }, ...table };
}

const line = (at: number) => `192.0.2.1 - - [03/Mar/2025:00:${at}:00 +0000] "GET / HTTP/1.1" 200 10\n`;

function show(code: string) {
  const { run } = testKernel({ cwd: folderWith({ "a.log": [10, 20, 30, 40, 50].map(line).join("") }) });
  return run(`const logs = spark.read.accessLog("a.log");\n${code}`);
}

const UNTIMED = 'logs.withColumn("ts", F.expr("timestamp(NULL)"))';
const NO_TIME = "These requests have no time, which findings and charts over time need.";
const FILTERED = "in what the filters leave. Remove them to judge the whole log.";

test.each([
  ["z.show(logs.findings())", "Nothing stands out."],
  ["logs.findings().limit(3)", "Nothing stands out."],
  ['z.show(logs.search("GET").findings())', `Nothing stands out ${FILTERED}`],
  [`z.show(logs.findings().filter("kind = 'scan'"))`, `Nothing stands out ${FILTERED}`],
  ['z.show(logs.findings({ from: "2025-03-03", to: "2025-03-04" }))', "Nothing stands out in this range."],
  [
    'z.show(logs.search("GET").findings({ from: "2025-03-03", to: "2025-03-04" }))',
    `Nothing stands out in this range, ${FILTERED}`,
  ],
  ['z.show(logs.findings({ from: "2015-03-03", to: "2015-03-04" }))', "There are no requests in this range."],
  ['z.show(logs.search("DELETE").findings())', "The filters leave no requests."],
  [`z.show(${UNTIMED}.findings())`, NO_TIME],
  [`z.show(${UNTIMED}.search("method:GET").findings({ from: "2025-03-03", to: "2025-03-04" }))`, NO_TIME],
  [`z.show(${UNTIMED}.search("method:DELETE").findings())`, "The filters leave no requests."],
])("%s is a list that stays in view when it is empty", async (code, text) => {
  const [output] = (await show(code)).outputs;
  expect([output.view.chart, noFindingsText(output), showsNothing(output)]).toEqual(["findings", text, false]);
});

test.each(['z.show(logs.findings(), { chart: "table" })', 'z.show(logs.findings().select("kind"))'])(
  "%s is a table",
  async (code) => {
    expect((await show(code)).outputs[0].view.chart).toBe("table");
  },
);

test("other rows are refused, by the column that they lack", async () => {
  const { error } = await show('z.show(logs, { chart: "findings" })');
  expect(error).toMatchObject({ code: "INVALID_CHART", message: expect.stringContaining('no "kind"') });
});

test("each repeat is a stretch of its own", () => {
  expect(stretchesOf(findingsOf(listOf({}))[0])).toEqual([range(10, 20), range(30, 40)]);
});

test.each<[string, Cell]>([
  ["missing", null],
  ["cut", { start: evidence().slice(0, 40) }],
  ["not JSON", "{"],
  ["of another shape", "[1]"],
  ["of unequal series", evidence({ expected: [1] })],
  ["of no time", evidence({ to: minute(0) })],
  ["of a time beyond the calendar", evidence({ to: 1e300 })],
  ["of text", evidence({ actual: ["1", 2, 3, 4, 5] })],
])("evidence that is %s costs a finding only its chart", (_, cell) => {
  const [finding] = findingsOf(listOf({ evidence: cell }));
  expect([finding.summary, finding.evidence, stretchesOf(finding)]).toEqual(["Twice.", undefined, [range(10, 40)]]);
});

test.each([
  ["a surge as it is", { kind: "surge" }, range(10, 40)],
  ["a drop with as long again on each side", { kind: "drop", evidence: null }, range(-20, 70)],
  ["a drop no further than its evidence", { kind: "drop" }, range(0, 50)],
])("a zoom shows %s", (_, changes, expected) => {
  const [finding] = findingsOf(listOf(changes));
  expect(zoomScopeOf(finding, finding.scope)).toMatchObject(expected);
});

test("a terminal gets each sentence, with its filter and its evidence, and none of the log's control characters", () => {
  const other = { kind: "constructor", filter: "true", summary: "To /\x1b[2J", evidence: null };
  expect(findingsText(listOf({}, other)).split("\n")).toEqual([
    "1. Surge: Twice.",
    "   filter    method = 'POST'",
    "   actual    ▁█ ▄",
    "   expected  ▁▁▁▁▁",
    "",
    "2. constructor: To /\\x1b[2J",
    "",
    "",
  ]);
});

test("a chart of time marks each stretch that is in view, and findings that overlap take lanes of their own", async () => {
  const [chart] = (await show('z.show(logs, { chart: "bar", keys: "ts", bucket: "10 minutes" })')).outputs;
  const once = (from: number, to: number) => ({ start: instant(from), end: instant(to), evidence: null });
  const model = withFindings(modelOf(chart, chart.chart), listOf({}, once(35, 45), once(55, 90), once(70, 80)));
  const x = new Scale([minute(10), minute(60)], [100, 600]);
  const { marks } = findingMarks(model, x, { measure: () => 6 } as unknown as Canvas);
  expect(marks.map(({ finding, left, right, lane }) => [finding.number, left, right, lane])).toEqual([
    [1, 100, 200, 0],
    [1, 300, 400, 0],
    [2, 350, 450, 1],
    [3, 550, 600, 0],
  ]);
  const numbers = model.keys.slots.map((_, key) => findingsAt(model, key).map(({ number }) => number));
  expect(numbers).toEqual([[1], [], [1, 2], [2], [3]]);
});
