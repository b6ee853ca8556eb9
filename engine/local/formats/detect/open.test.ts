import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { FILE_WRAPPERS, LINE_WRAPPERS } from "../testing/log-wrappers";
import { type Content, requestLines } from "../testing/read";
import { readAny } from "../testing/read-any";
import { openKinds } from "./kinds";

const APP_LOG = "2024-03-05 10:00:00,123 INFO started\n2024-03-05 10:00:01,456 WARN slow\n";

test.each<[string, Content, string]>([
  ["data", requestLines(0, 3), "accessLog"],
  ["log.csv", gzipSync(requestLines(0, 3)), "accessLog"],
  ["data", "ip,owner\n10.0.0.1,lab\n", "csv"],
  ["data.txt", "10.0.0.1\tlab\n10.0.0.2\toffice\n", "csv"],
  ["data.csv.gz", gzipSync("one column\nx\n"), "csv"],
  ["data", "ORCID,name\n1,x\n", "csv"],
  ["data", '{"a":1}\n{"a":2}\n', "json"],
  ["data", '[\n  {"a": 1}\n]', "json"],
  ["app.log", APP_LOG, "text"],
  ["app.txt", APP_LOG, "text"],
  ["error.log", "[Tue Mar 05 10:00:00 2024] [error] no such file\n", "errorLog"],
  ["notes.txt", "It rained, and so we stayed in all day.\nThen, at last, it stopped.\n", "text"],
  ["addresses.txt", "10.0.0.1\n10.0.0.2\n", "text"],
  ["data", "", "empty"],
  ["access.log.1", "", "accessLog"],
  ["data", "PAR1\x15\x04\x15", "parquet"],
  ["data", "ORC\x0a\x03\x00", "orc"],
  ["data", "Obj\x01\x04", "avro"],
  ["photo", Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 13), "binary"],
])("%s, case %#, is known by its content", async (name, content, kind) => {
  expect((await readAny({ [name]: content }, {}, openKinds)).rows).toEqual([[name, kind]]);
});

test.each([
  ["export.csv", FILE_WRAPPERS.CSV([requestLines(0, 1).trim()]), "@timestamp"],
  ["journal.json", LINE_WRAPPERS.journal(requestLines(0, 1).trim()), "MESSAGE"],
  ["app.txt", `${APP_LOG}GET /a 200 5 - 1.5 ms\n`, "value"],
])("%s holds a log, but stays what it is here", async (name, content, column) => {
  expect((await readAny({ [name]: content }, {}, openKinds)).rows).toEqual([[name, "accessLog"]]);
  expect((await readAny({ [name]: content })).columns).toContain(column);
});

test("an empty file has no columns, and says so", async () => {
  expect(await readAny({ "a.csv": "" })).toMatchObject({ columns: "", rows: [], warnings: ['"a.csv" is empty.'] });
});

test("a log is read as a log, and text as text", async () => {
  expect((await readAny({ a: requestLines(0, 3) })).files).toMatchObject([
    { rows: 3, format: expect.stringMatching(/combined/i) },
  ]);
  expect(await readAny({ a: Buffer.from("café\n", "latin1") })).toMatchObject({
    columns: "value string",
    rows: [["café"]],
  });
});

test.each<[string, Content]>([
  ["lines", '{"a":1,"b":"é"}\n\n{"a":2}\n'],
  ["an array on one line", '[{"a":1,"b":"é"},{"a":2}]'],
  ["an indented array", JSON.stringify([{ a: 1, b: "é" }, { a: 2 }], null, 2)],
  ["indented objects", '{\n "a": 1,\n "b": "é"\n}\n{\n "a": 2\n}\n'],
  ["UTF-16", Buffer.from('\ufeff[{"a":1,"b":"é"},\r\n{"a":2}]', "utf16le")],
  ["Windows-1252", Buffer.from('{"a":1,"b":"é"}\n{"a":2}\n', "latin1")],
])("JSON reads the same as %s", async (_, content) => {
  expect(await readAny({ data: content })).toMatchObject({
    columns: "a bigint, b string",
    rows: [
      ["1", "é"],
      ["2", null],
    ],
    rejected: [],
  });
});

test.each([
  ['{"a":1}\n{"a":\n{"a":3}\n', 2, "Not valid JSON"],
  ['[\n{"a":1},\n{"a" 2},\n{"a":3}\n]', 3, "Not valid JSON"],
  ['[\n{"a":1},\n{"a":3},\n', 4, "The file ends before its array does"],
])("bad JSON is rejected, and the rest is read: %j", async (text, line, reason) => {
  expect(await readAny({ data: text })).toMatchObject({
    rows: [["1"], ["3"]],
    rejected: [{ line, reason }],
    warnings: [expect.stringContaining(`line ${line}`)],
  });
});

test.each<[Record<string, Content>, Record<string, string>, RegExp]>([
  [{ "a.csv": "a,b\n1,2\n", "b.json": '{"a":1}' }, {}, /"a.csv" is CSV, but "b.json" is JSON/],
  [{ "a.xls": Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0, 0, 0, 0) }, {}, /"a.xls" is not text/],
  [{ "a.csv": Buffer.from("a,b\n1,\xcc\xee\xf1\xea\xe2\xe0\n", "latin1") }, {}, /encoding cannot be told/],
  [{ "a.csv": "a,b\n" }, { decimals: "," }, /no option "decimals"/],
])("says why it cannot read %#", async (files, options, message) => {
  await expect(readAny(files, options)).rejects.toThrow(message);
});
