import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCalls, withPaths, withRepair } from "./read-calls";

const found = (text: string) => readCalls(text).map(({ method, paths }) => [method, paths]);

test.each([
  ['spark.read.accessLog("a.log")', [["accessLog", ["a.log"]]]],
  ["const n: number = 1;\nspark.read\n  .file(['a', `b`,],).filter((x: string) => x!)", [["file", ["a", "b"]]]],
  ["spark.read.accessLog(name)", [["accessLog", undefined]]],
  ['// spark.read.csv("a")\nconsole.log(\'spark.read.csv("b")\')', []],
  ['sc.textFile("a"); "unfinished', [["textFile", ["a"]]]],
  ['%md\nspark.read.csv("a")', []],
])("finds the reads in %j", (text, expected) => expect(found(text)).toEqual(expected));

test("changes the paths and nothing else", () => {
  const text = 'spark.read.accessLog("a", { timeZone: "UTC" }).cache(); // "a"';
  expect(withPaths(text, readCalls(text)[0], ['b"', "c"])).toBe(
    'spark.read.accessLog([\n  "b\\"",\n  "c",\n], { timeZone: "UTC" }).cache(); // "a"',
  );
});

test.each([
  ['read.accessLog("a").cache()', 'read.accessLog("a", {\n  logFormat: `%h`,\n}).cache()'],
  ['read.file("a", { "logformat": "x", encoding })', 'read.accessLog("a", {\n  encoding,\n  logFormat: `%h`,\n})'],
  ["read.accessLog(path, given)", "read.accessLog(path, {\n  ...given,\n  logFormat: `%h`,\n})"],
])("writes a format into %j", (text, expected) =>
  expect(withRepair(text, readCalls(text)[0], { logFormat: "%h" })).toBe(expected),
);

test("any format comes back from the code as the text that it was", () => {
  const text = 'spark.read.accessLog("a")';
  const format = fc.string({ unit: fc.constantFrom(..."`\\{$}\"'\n%a);"), minLength: 1 });
  fc.assert(
    fc.property(format, (logformat) => {
      const calls = readCalls(withRepair(text, readCalls(text)[0], { logFormat: logformat }));
      expect(calls.map(({ options }) => options)).toEqual([{ logformat }]);
    }),
    { seed: 4 },
  );
});

test.each([
  ['read.accessLog("a")', { extra_1: "ts" }, 'read.accessLog("a", {\n  fields: { extra_1: "ts" },\n})'],
  [
    'read.accessLog("a", { fields: { x: "ts" }, logFormat })',
    { "a.b": "ts", c: "host" },
    'read.accessLog("a", {\n  logFormat,\n  fields: {\n    "a.b": "ts",\n    c: "host",\n  },\n})',
  ],
  ['read.accessLog("a", { fields: { x: "ts" } })', {}, 'read.accessLog("a")'],
] as const)("writes fields into %j", (text, fields, expected) => {
  expect(withRepair(text, readCalls(text)[0], { fields })).toBe(expected);
});

test.each(["{ x: meaning }", '{ [name]: "ts" }', '{ ...more, x: "ts" }'])("%s is not written out", (fields) => {
  expect(readCalls(`read.accessLog("a", { fields: ${fields} })`)[0].options).toEqual({});
});

test("any field's name stays a name, both in the code's text and when it runs", () => {
  const text = 'read.accessLog("a")';
  const name = fc.oneof(fc.constantFrom("__proto__", ""), fc.string({ unit: fc.constantFrom(..."`\\{$}\"'\nAa1.);") }));
  fc.assert(
    fc.property(name, (key) => {
      const fields = { [key]: "ts" } as const;
      const code = withRepair(text, readCalls(text)[0], { fields });
      expect(readCalls(code).map(({ options }) => options)).toEqual([{ fields: JSON.stringify(fields) }]);
      const read = { accessLog: (_: string, options: unknown) => JSON.stringify(options) };
      expect(runInNewContext(code, { read })).toBe(JSON.stringify({ fields }));
    }),
    { seed: 4 },
  );
});
