import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { ByteOutput } from "../bytes/output";
import { readRows } from "../testing/data-files";
import { MAGIC } from "./container";
import { writeBytes, writeText } from "./encode";
import { openAvroFile } from "./read";

/** A file of one block, whose content is these numbers. */
function containerOf(schema: unknown, rows: number, numbers: readonly number[]): Uint8Array {
  const [file, block] = [new ByteOutput(), new ByteOutput()];
  for (const number of numbers) block.signed(number);
  file.bytes(Uint8Array.of(...MAGIC, 2));
  writeText(file, "avro.schema");
  writeText(file, JSON.stringify(schema));
  file.bytes(new Uint8Array(1 + 16));
  file.signed(rows);
  writeBytes(file, block.written);
  file.bytes(new Uint8Array(16));
  return file.written;
}

const record = (name: string, ...types: unknown[]) => ({
  type: "record",
  name,
  fields: types.map((type, index) => ({ name: `f${index}`, type })),
});

test("reads enums, fixed values, unions, named types and logical types as Spark does", async () => {
  const { spark } = testSession({ cwd: fileURLToPath(new URL("fixtures", import.meta.url)) });
  const stored = spark.read.format("com.databricks.spark.avro").load("fastavro.avro");
  expect((await stored.dtypes()).map(([, type]) => type).join(" ")).toBe(
    "string binary decimal(9,2) timestamp bigint struct<member0:string,member1:int> struct<x:int> map<string,struct<x:int>> string",
  );
  const rows = await stored
    .selectExpr("method", "string(address)", "price", "at", "size", "either.*", "stops", "note")
    .collect();
  expect(rows.map(Object.values)).toEqual([
    ["POST", "abcd", -1.28, new Date(-500), 1, "a", null, new Map([["__proto__", { x: 3 }]]), null],
    ["GET", "efgh", 1234567.89, null, 2n ** 63n - 1n, null, 7, new Map(), "é"],
  ]);
});

test("reads a file whose rows are not records, and items in groups that state their size", async () => {
  const file = containerOf({ type: "array", items: "int" }, 1, [-2, 2, 5, 6, 1, 7, 0]);
  expect(await readRows(openAvroFile, file)).toEqual([[[5, 6, 7]]]);
});

test("steps over a record within itself, and refuses only that column", async () => {
  const file = containerOf(record("r", ["null", "r"], "int"), 2, [1, 1, 0, 9, 8, 7, 0, 6]);
  const stored = testSession({ cwd: folderWith({ "a.avro": file }) }).spark.read.file("a.avro");
  await expect(stored.collect()).rejects.toThrow('"f0" holds the record "r" within itself');
  expect(await stored.drop("f0").collect()).toEqual([{ f1: 7 }, { f1: 6 }]);
});

const doubling = (depth: number): unknown =>
  depth === 0 ? record("r0", "null") : record(`r${depth}`, doubling(depth - 1), `r${depth - 1}`);

test.each([
  ["endless nulls", containerOf({ type: "array", items: "null" }, 1, [2 ** 40, 0]), "more values than it can hold"],
  ["endless rows", containerOf(record("r"), 2 ** 40, []), "more values than it can hold"],
  ["a vast text", containerOf("string", 1, [2 ** 40]), "ends too soon"],
  ["a vast type", containerOf(doubling(60), 1, []), "schema is too large"],
  ["an unknown type", containerOf("constructor", 0, []), "schema is not valid"],
])("refuses %s", async (_name, file, message) => {
  await expect(readRows(openAvroFile, file)).rejects.toThrow(message);
});

test("takes its codec from the session, unless it is given one", async () => {
  const cwd = folderWith();
  const { spark } = testSession({ cwd });
  spark.conf.set("spark.sql.avro.compression.codec", "deflate");
  await spark.range(3).write.format("com.databricks.spark.avro").save("out");
  await spark.range(3).write.format("avro").mode("append").option("compression", "snappy").save("out");
  const codecs = await spark.read.metadata("out").select("codec", "rows").orderBy("codec").collect();
  expect(codecs).toEqual(["deflate", "snappy"].map((codec) => ({ codec, rows: 3 })));
  expect(readdirSync(join(cwd, "out")).filter((name) => name.endsWith(".deflate.avro"))).toHaveLength(1);
});

test.each([
  ["count(*)", 'named "count(1)"'],
  ["map(1, 2) AS m", "cannot store the type map<int,int>"],
])("refuses to write %s", async (column, message) => {
  const { spark } = testSession({ cwd: folderWith() });
  await expect(spark.sql(`SELECT ${column}`).write.format("avro").save("out")).rejects.toThrow(message);
});
