import fc from "fast-check";
import { expect, test } from "vitest";
import { readCalls, withLogFormat, withPaths } from "./read-calls";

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
])("writes a format into %j", (text, expected) => expect(withLogFormat(text, readCalls(text)[0], "%h")).toBe(expected));

test("any format comes back from the code as the text that it was", () => {
  const text = 'spark.read.accessLog("a")';
  const format = fc.string({ unit: fc.constantFrom(..."`\\{$}\"'\n%a);"), minLength: 1 });
  fc.assert(
    fc.property(format, (logformat) => {
      const calls = readCalls(withLogFormat(text, readCalls(text)[0], logformat));
      expect(calls.map(({ options }) => options)).toEqual([{ logformat }]);
    }),
    { seed: 4 },
  );
});
