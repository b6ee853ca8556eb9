import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { BlimpError } from "../../../core/plan/errors";
import { openCsv } from "../csv/open";
import { MultiLineSplitter } from "../csv/splitter";
import { openFile } from "../detect/open";
import { openJson } from "../json/open";
import { ValueSplitter } from "../json/splitter";
import { readAny } from "../testing/read-any";
import { LineSplitter, type Splitter, splitAll } from "./splitter";

const RUNS = { seed: 4, numRuns: 100 };
const textOf = (units: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: "max" });
const JUNK = textOf([..."ab1,;\"'\\ \n\r{}[]:é|🎈", '{"a":1}', "\r\n", "||"], 40);
const SLICE = fc.integer({ min: 1, max: 50 });
const DIALECT = { separator: ",", quote: '"', escape: "\\", comment: "", trimStart: false, trimEnd: false };

test.each<[string, () => Splitter]>([
  ["lines", () => new LineSplitter()],
  ["lines with a long separator", () => new LineSplitter("||")],
  ["CSV records", () => new MultiLineSplitter(DIALECT)],
  ["JSON values", () => new ValueSplitter()],
])("%s are the same wherever the text is cut", (_, create) => {
  const property = fc.property(fc.array(JUNK, { maxLength: 6 }), (pieces) => {
    const splitter = create();
    const records = [...pieces.flatMap((piece) => splitter.push(piece)), ...splitter.end()];
    expect(records).toEqual(splitAll(create(), pieces.join("")));
  });
  fc.assert(property, { ...RUNS, numRuns: 1000 });
});

test("reads back the CSV that Papa Parse writes", async () => {
  const cell = textOf([..."ab,;\t\"'\\ \né🎈"], 6);
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 6 });
  const style = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t"),
    newline: fc.constantFrom("\n", "\r\n"),
    quotes: fc.boolean(),
  });
  const property = fc.asyncProperty(rows, style, SLICE, async (data, config, sliceBytes) => {
    const options = { sep: config.delimiter, escape: '"', multiLine: "true" };
    const read = await readAny({ data: Papa.unparse(data, config) }, options, openCsv, { sliceBytes });
    expect(read.rows).toEqual(data.map((row) => row.map((text) => text || null)));
  });
  await fc.assert(property, RUNS);
});

test("detects how Papa Parse wrote a table", async () => {
  const name = textOf([..."ab,;|\"' \né"], 6).map((text) => `x${text}x`);
  const rows = fc.array(fc.tuple(name, fc.integer(), name), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t", "|"), async (data, delimiter) => {
    const read = await readAny({ "t.csv": Papa.unparse({ fields: ["a", "n", "b"], data }, { delimiter }) });
    expect([read.columns, read.rows]).toEqual(["a string, n int, b string", data.map((row) => row.map(String))]);
  });
  await fc.assert(property, { ...RUNS, numRuns: 300 });
});

test("reads back the JSON that JavaScript writes, however it is laid out", async () => {
  const rows = fc.array(fc.record({ n: fc.integer(), s: JUNK }), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(rows, fc.constantFrom(-1, 0, 2), SLICE, async (data, indent, sliceBytes) => {
    const text = indent < 0 ? data.map((row) => JSON.stringify(row)).join("\n") : JSON.stringify(data, null, indent);
    const read = await readAny({ data: text }, {}, openFile, { sliceBytes });
    expect(read.rows).toEqual(data.map(({ n, s }) => [String(n), s]));
  });
  await fc.assert(property, RUNS);
});

test.each([
  ["CSV", openCsv, { header: "true", inferSchema: "true" }],
  ["JSON", openJson, {}],
])("every line of junk read as %s is a row, is rejected or is skipped", async (_, open, options) => {
  const line = textOf([...'ab1,"\\ {}:', '{"a":1}x'], 8);
  const property = fc.asyncProperty(fc.array(line), async (lines) => {
    const data = lines.map((text) => `${text}\n`).join("");
    const { files, rows, rejected } = await readAny({ data }, { ...options, mode: "DROPMALFORMED" }, open);
    expect(files).toMatchObject([{ rows: rows.length, skipped: lines.length - rows.length - rejected.length }]);
    for (const { line, text } of rejected) expect(text).toBe(lines[Number(line) - 1]);
  });
  await fc.assert(property, RUNS);
});

test("any junk is read, or is refused with a hint", async () => {
  const property = fc.asyncProperty(JUNK, fc.constantFrom("a.csv", "a.json", "a"), async (text, name) => {
    const outcome = await readAny({ [name]: text }).catch((error) => error);
    if (outcome instanceof Error) expect(outcome instanceof BlimpError && outcome.hint).toBeTruthy();
    else expect(outcome.files).toMatchObject([{ rows: outcome.rows.length, rejected: outcome.rejected.length }]);
  });
  await fc.assert(property, { ...RUNS, numRuns: 300 });
});
