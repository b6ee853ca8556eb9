import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testKernel } from "../../../testing/kernel";
import { readAny } from "../testing/read-any";
import { openJson } from "./open";

const idsOf = (stem: string) => [1, 2, 3].map((last) => `${stem}${last}`);
const LONGS = idsOf("123456789012345678");
const UNSIGNED = idsOf("1844674407370955161");
const VAST = idsOf("9".repeat(40));
const jsonLines = (ids: readonly string[], record = '{"id":#}') => ids.map((id) => record.replace("#", id)).join("\n");

test.each([
  ["64-bit ids", LONGS, "bigint", "bigint"],
  ["negative ids", LONGS.map((id) => `-${id}`), "bigint", "bigint"],
  ["unsigned ids", [...UNSIGNED, "7"], "decimal(20,0)", "decimal(20,0)"],
  ["ids longer than a decimal", VAST, "string", "string"],
  ["ids beside a fraction", ["0.5", ...LONGS], "string", "decimal(20,1)"],
  ["ids beside an exponent", [...UNSIGNED, "1E-3"], "string", "string"],
])("read.file keeps %s apart", async (_, ids, inJson, inCsv) => {
  const json = await readAny({ "a.json": jsonLines(ids) });
  expect([json.columns, json.rows.flat()]).toEqual([`id ${inJson}`, ids]);
  const csv = await readAny({ "a.csv": `id,n\n${ids.map((id) => `${id},1\n`).join("")}` });
  expect(csv.columns).toBe(`id ${inCsv}, n int`);
  expect(new Set(csv.rows.map(([id]) => id)).size).toBe(ids.length);
});

test.each([
  ['{"a":{"id":#,"n":0.5}}', "a struct<id:string,n:double>"],
  ['{"a":[#]}', "a array<string>"],
  ['[{"a":[{"id":#}],"id":0.5}]', "a array<struct<id:string>>, id double"],
])("read.file keeps the ids in %s", async (record, columns) => {
  const read = await readAny({ "a.json": jsonLines([...LONGS, "0.5"], record) });
  expect(read.columns).toBe(columns);
  expect(read.rows.slice(0, 3).map(([a]) => a)).toEqual(LONGS.map((id) => expect.stringContaining(id)));
});

test.each(["9007199254740992", "123456789012345680000", "1180591620717411303424", "0.12345678901234567891"])(
  "%s leaves a column of doubles as it is",
  async (number) => {
    expect((await readAny({ "a.json": jsonLines([number, "0.5"]) })).columns).toBe("id double");
  },
);

test.each([
  [LONGS, "bigint"],
  [UNSIGNED, "decimal(20,0)"],
  [[...LONGS, "0.5"], "double"],
])("read.json has Spark's type for %j", async (ids, type) => {
  expect((await readAny({ "a.json": jsonLines(ids) }, {}, openJson)).columns).toBe(`id ${type}`);
});

test.each([[LONGS], [UNSIGNED]])("%j are three groups, shown in full", async (ids) => {
  const { run } = testKernel({ cwd: folderWith({ "a.json": jsonLines(ids) }) });
  const { outputs } = await run('spark.read.file("a.json").groupBy("id").count().show(false);');
  for (const id of ids) expect(outputs).toMatchObject([{ text: expect.stringContaining(`|${id}|1 `) }]);
});
