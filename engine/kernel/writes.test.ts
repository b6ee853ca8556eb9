import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Output } from "../notebook/document/output";
import { type Writes, withWrite, writesText } from "../notebook/document/writes";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";
import { NotebookOutputs, terminalOutputs } from "./outputs";

const ROWS = 'spark.sql("SELECT id, id % 3 AS third FROM range(1200)")';

const said = (outputs: Output[]) =>
  outputs.map((output) => (output.kind === "writes" ? writesText(output) : output.kind));

test.each(["parquet", "orc", "avro", "csv", "json"])("a write of %s counts what is on the disk", async (format) => {
  const cwd = folderWith({});
  const { outputs } = await testKernel({ cwd }).run(
    `${ROWS}.write.partitionBy("third").format("${format}").save("out")`,
  );
  const parts = readdirSync(cwd, { recursive: true, encoding: "utf8" }).filter((name) => name.includes("part-"));
  const bytes = parts.reduce((sum, name) => sum + statSync(join(cwd, name)).size, 0);
  expect(outputs).toMatchObject([{ latest: [{ path: "out", format, made: { rows: 1200, files: 3, bytes } }] }]);
});

test("each write says what it did, in its place, and one that fails says nothing", async () => {
  const { outputs } = await testKernel({ cwd: folderWith({}) }).run(`
    const one = spark.range(1);
    one.write.csv("out");
    one.write.mode("append").csv("out");
    console.log("between");
    one.write.mode("ignore").csv("out");
    sc.parallelize(["a", "b"]).saveAsTextFile("lines");
    one.write.csv("out");`);
  expect(said(outputs)).toEqual([
    "Wrote 1 row to out as CSV (1 part file, 2 B).\nAppended 1 row to out as CSV (1 part file, 2 B).",
    "text",
    'Wrote nothing: out exists already, and the mode is "ignore".\nWrote 2 rows to lines as plain text (1 part file, 4 B).',
    "error",
  ]);
});

test("neighbouring appends to one folder are one summed line", async () => {
  const { outputs } = await testKernel({ cwd: folderWith({}) }).run(`
    const two = spark.range(0, 2, 1, 1);
    for (let turn = 0; turn < 30; turn++) two.write.mode("append").csv("out");
    two.write.mode("append").csv("other");
    two.write.mode("append").csv("out");`);
  expect(said(outputs).join().split("\n")).toEqual([
    "Appended 60 rows to out as CSV, in 30 writes (30 part files, 120 B).",
    "Appended 2 rows to other as CSV (1 part file, 4 B).",
    "Appended 2 rows to out as CSV (1 part file, 4 B).",
  ]);
});

test("a summed line that leaves the list counts as all its writes", () => {
  const paths = Array.from({ length: 21 }, (_, at) => [`out/${at}`, `out/${at}`]).flat();
  let writes: Writes | undefined;
  for (const path of paths) writes = withWrite(writes, { path, mode: "append", onCluster: true });
  expect(writes && writesText(writes)).toMatch(
    /^After 2 earlier writes:\nAppended to out\/1 on the cluster, in 2 writes/,
  );
});

test("a loop of a thousand writes and prints loses no text, and counts every write", () => {
  const shown: Output[] = [];
  const outputs = new NotebookOutputs((event) => {
    if (event.kind === "output") shown[event.index] = event.output;
  });
  for (let turn = 0; turn < 1000; turn++) {
    outputs.wrote({ path: `out/${turn}`, onCluster: true });
    outputs.print("x");
  }
  outputs.end();
  expect(shown.map((output) => (output.kind === "text" ? output.text : "")).join("")).toHaveLength(1000);
  expect(shown).toHaveLength(20);
  expect(said(shown)[18]).toMatch(/^After 971 earlier writes:\nWrote to out\/980 .*out\/999 on the cluster\.$/s);
});

test("a write adds nothing to a terminal", () => {
  const events: unknown[] = [];
  terminalOutputs((event) => events.push(event)).wrote({ path: "out" });
  expect(events).toEqual([]);
});
