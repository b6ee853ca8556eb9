import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { valueVector } from "../../../core/vectors/build";
import { valuesOf } from "../../../core/vectors/vector";
import { parseSchema } from "../../../language/sql/parse";
import { openCsv } from "../csv/open";
import { openJson } from "../json/open";
import { openFiles, rowsIn } from "../testing/read";
import { readAny } from "../testing/read-any";

const FILES = { "a.csv": 'n,s\n1,"x\ny"\n\n2,z\n', "b.csv.gz": gzipSync("n,s\nthree,w\n4,v,extra\n5,u\n") };
const OPTIONS = { header: "true", multiLine: "true" };
const schema = parseSchema("n int, s string");

test("each row knows its file, its first line and its text", async () => {
  const table = await openFiles(openCsv, FILES, OPTIONS);
  expect((await rowsIn(table, ["_raw", "n", "_line", "_file"])).slice(0, 3)).toEqual([
    { _file: "a.csv", _line: 2, _raw: '1,"x\ny"', n: "1" },
    { _file: "a.csv", _line: 5, _raw: "2,z", n: "2" },
    { _file: "b.csv.gz", _line: 2, _raw: "three,w", n: "three" },
  ]);
});

test("finds records again, in any order", async () => {
  const table = await openFiles(openCsv, FILES, OPTIONS, { sliceBytes: 4 });
  const find = async (files: string[], lines: number[]) =>
    valuesOf(await table.rawLines(valueVector(files), valueVector(lines), { report() {} }));
  expect(await find(["b.csv.gz", "a.csv", "a.csv", "c"], [4, 5, 99, 1])).toEqual(["5,u", "2,z", null, null]);
  expect(await find(["a.csv", "a.csv"], [2, 2])).toEqual(['1,"x\ny"', '1,"x\ny"']);
});

test("a malformed record is dropped whichever columns are asked for, and is listed", async () => {
  const read = await readAny(FILES, { ...OPTIONS, mode: "DROPMALFORMED" }, openCsv, { schema });
  expect(await rowsIn(read.table, [])).toHaveLength(3);
  expect(read.rejected).toEqual([
    { file: "b.csv.gz", line: 2, text: "three,w", reason: '"n" is not of type int' },
    { file: "b.csv.gz", line: 3, text: "4,v,extra", reason: "Has 3 cells, not 2" },
  ]);
  expect(read.files).toMatchObject([
    { file: "a.csv", format: "CSV", rows: 2, rejected: 0, skipped: 2 },
    { file: "b.csv.gz", rows: 1, rejected: 2, skipped: 1 },
  ]);
});

test("a malformed record that is kept, or that stops the reading, is named", async () => {
  const { rows, warnings } = await readAny(FILES, OPTIONS, openCsv, { schema });
  expect([rows.length, warnings]).toEqual([5, [expect.stringMatching(/"b.csv.gz" has malformed .* line 2/)]]);
  const failing = readAny(FILES, { ...OPTIONS, mode: "FAILFAST" }, openCsv, { schema });
  await expect(failing).rejects.toThrow('Line 2 of "b.csv.gz" is malformed ("n" is not of type int): three,w');
});

test("a scan can be stopped", async () => {
  const table = await openFiles(openCsv, FILES);
  const batches = table.scan({ columns: [], filters: [] }, { report() {}, signal: AbortSignal.abort() });
  await expect(batches[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: "CANCELLED" });
});

test.each([
  [openCsv, { heder: "true" }, 'no option "heder"'],
  [openCsv, { locale: "de-DE" }, '"locale"'],
  [openCsv, { mode: "LENIENT" }, '"mode" cannot be "LENIENT"'],
  [openJson, { allowComments: "true" }, '"allowComments"'],
])("an option that is lacking fails by name: %#", async (open, options, message) => {
  await expect(openFiles(open, FILES, options)).rejects.toThrow(message);
});
