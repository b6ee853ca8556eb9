import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";

function sparkWith(files: Record<string, string>) {
  const cwd = folderWith();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  return testSession({ cwd }).spark;
}

const lake = (first: string, second: string) => ({
  "t/_SUCCESS": "",
  "t/path=%2Fa%3Db/code=200/part-0": first,
  "t/path=__HIVE_DEFAULT_PARTITION__/code=404/part-0": second,
});

test.each([
  ["csv", "x\n", "y\n", "_c0"],
  ["json", '{"v":"x"}\n', '{"v":"y"}\n', "v"],
  ["text", "x\n", "y\n", "value"],
  ["file", '{"v":"x"}\n', '{"v":"y"}\n', "v"],
])("%s takes columns from its folders", async (format, first, second, name) => {
  const df = sparkWith(lake(first, second)).read.format(format).load("t");
  expect(await df.dtypes()).toEqual([
    [name, "string"],
    ["path", "string"],
    ["code", "int"],
  ]);
  expect(await df.filter("code > 300").collect()).toEqual([{ [name]: "y", path: null, code: 404 }]);
  expect(await df.select("path").collect()).toEqual([{ path: "/a=b" }, { path: null }]);
});

test("a partition that a filter rules out is not read", async () => {
  const df = sparkWith(lake("1\n", "bad\n")).read.csv("t", { schema: "code string, n int", mode: "FAILFAST" });
  expect(await df.filter("code = '200' AND n > 0").collect()).toEqual([{ n: 1, path: "/a=b", code: "200" }]);
  await expect(df.collect()).rejects.toThrow("malformed");
});

test("a folder that the path names counts only below a basePath", async () => {
  const spark = sparkWith(lake("x\n", "y\n"));
  expect(await spark.read.text("t/path=%2Fa%3Db").columns()).toEqual(["value", "code"]);
  expect(await spark.read.text("t/path=%2Fa%3Db", { basePath: "t" }).columns()).toEqual(["value", "path", "code"]);
});

test.each([
  ["1", "3000000000", "bigint"],
  ["1", "1.5", "double"],
  ["9007199254740993", "1.5", "string"],
  ["2024-03-05", "2024-03-06", "date"],
  ["2024-03-05", "2024-03-05 10%3A00%3A00", "timestamp"],
  ["2024-03-05", "1", "string"],
  ["true", "false", "string"],
])("the folders %s and %s make a %s", async (a, b, type) => {
  const df = sparkWith({ [`t/k=${a}/a`]: "x", [`t/k=${b}/a`]: "y" }).read.text("t");
  expect((await df.dtypes())[1]).toEqual(["k", type]);
});

test("files that are partitioned differently are named", async () => {
  const df = sparkWith({ "t/a=1/x": "x", "t/b=1/y": "y" }).read.text("t");
  await expect(df.count()).rejects.toThrow('"t/a=1/x" is partitioned by a, but "t/b=1/y" by b.');
});
