import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../core/plan/settings";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { sortDropped, tableParagraphs } from "./dropped";

const REQUEST = '192.0.2.1 - - [01/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 5\n';
const JSON_REQUEST = '{"time_iso8601":"2025-03-01T10:00:00+00:00","request":"GET / HTTP/1.1","status":200}\n';
const CSV = "ip,owner\n192.0.2.1,Office\n192.0.2.2,Shop\n";

const sorted = (files: Record<string, string>) =>
  sortDropped(Object.keys(files), testKernel({ cwd: folderWith(files) }).backend, DEFAULT_SETTINGS);

test("tables are kept apart from logs, by their content", async () => {
  const files = {
    "web.txt": REQUEST,
    "web.json": JSON_REQUEST,
    owners: CSV,
    "teams.json": '[{"a":1}]',
    README: "Hi\n",
  };
  expect(await sorted(files)).toEqual({
    logs: ["web.txt", "web.json", "README"],
    errors: [],
    tables: [["owners"], ["teams.json"]],
  });
});

test("a log in a format of its own is not taken for a table", async () => {
  expect(await sorted({ access_log: "a|1|x\nb|2|y\nc|3|z\n" })).toEqual({
    logs: ["access_log"],
    errors: [],
    tables: [],
  });
});

const ERROR = "2025/03/01 10:00:00 [notice] 7#7: signal process started\n";

test.each<[string, Record<string, string>, string[], string[]]>([
  ["whatever their names", { "a.log": ERROR, "error.log": REQUEST, b: ERROR }, ["error.log"], ["a.log", "b"]],
  [
    "or by name when empty",
    { "access.log": "", "error.log": "", error_log: "" },
    ["access.log"],
    ["error.log", "error_log"],
  ],
  ["and take the strays if they are alone", { "a.log": ERROR, README: "Hi\n" }, [], ["a.log", "README"]],
  ["unless requests are among their lines", { "docker.log": ERROR + REQUEST }, ["docker.log"], []],
])("error logs are kept apart, %s", async (_, files, logs, errors) => {
  expect(await sorted(files)).toEqual({ logs, errors, tables: [] });
});

test("many files with the same columns are one table, and their marker is no log", async () => {
  const parts = [1, 2, 3, 4, 5].map((n) => `part-${n}.csv`);
  const files = { ...Object.fromEntries(parts.map((name) => [name, CSV])), "z.csv": "a,b\n1,2\n", _SUCCESS: "" };
  expect(await sorted(files)).toEqual({ logs: [], errors: [], tables: [parts, ["z.csv"]] });
});

test("each table gets a name that works in TypeScript and SQL, and hides no other", async () => {
  const paths = ["IP Propriétaires (2).csv", "2025.csv", "class.csv", "logs.csv", "totals.csv", "名前.csv"];
  const names = ["ip_proprietaires_2", "table_2025", "table_class", "table_logs", "totals_2", "data"];
  const { run } = testKernel({ cwd: folderWith(Object.fromEntries(paths.map((path) => [path, CSV]))) });
  const tables = paths.map((path) => [path]);
  for (const [at, { text }] of tableParagraphs(tables, ["totals"]).entries()) {
    expect((await run(text)).error).toBeUndefined();
    expect((await run(`%sql\nSELECT max(owner) FROM ${names[at]}`)).tables).toEqual([[["Shop"]]]);
  }
});
