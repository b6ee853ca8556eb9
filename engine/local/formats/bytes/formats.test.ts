import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BlimpError } from "../../../core/plan/errors";
import { collectRows } from "../../../core/ports/backend";
import { parseStatement } from "../../../language/sql/parse";
import { folderWith } from "../../../testing/folder";
import { testSession, withSparkTables } from "../../../testing/session";
import { openAvroFile } from "../avro/read";
import { avroWriter } from "../avro/write";
import { openOrcFile } from "../orc/read";
import { orcWriter } from "../orc/write";
import { fileOf, mutantsOf, readRows, TYPES_SQL, tables, writeRows } from "../testing/data-files";

const fixture = (path: string) => readFileSync(new URL(`../${path}`, import.meta.url));

async function typesTable(rows: number) {
  const statement = parseStatement(`${TYPES_SQL} LIMIT ${rows}`, { view: () => undefined, viewNames: () => [] });
  if (statement.kind !== "query") throw new Error("types.sql must hold a query.");
  return collectRows(testSession().backend, { plan: statement.plan, settings: {} });
}

describe.each([
  { format: "orc", open: openOrcFile, create: orcWriter, codecs: ["none", "snappy", "gzip", "zstd"] },
  { format: "avro", open: openAvroFile, create: avroWriter, codecs: ["none", "deflate", "snappy", "zstandard"] },
])("$format", ({ format, open, create, codecs }) => {
  test("gives back any table", async () => {
    const options = format === "orc" ? { "orc.stripe.row.count": "19" } : {};
    const survives = fc.asyncProperty(tables, fc.constantFrom(...codecs), async (table, compression) => {
      expect(await readRows(open, await writeRows(create, table, { ...options, compression }))).toEqual(table.rows);
    });
    await fc.assert(survives, { seed: 1, numRuns: 100, endOnFailure: true });
  });

  test.each(["logs", "edge", "empty"])("keeps the table %s", async (name) => {
    const { spark } = withSparkTables({ cwd: folderWith() });
    await spark.table(name).write.format(format).save("out");
    const stored = spark.read.format(format).load("out");
    expect(await stored.dtypes()).toEqual(await spark.table(name).dtypes());
    expect(await stored.collect()).toEqual(await spark.table(name).collect());
  });

  test("keeps rows across batches, and reads any of the columns", async () => {
    const { spark } = testSession({ cwd: folderWith() });
    const rows = spark.sql(
      "SELECT id, if(id % 7 = 0, NULL, string(id % 999)) s, string(id) u, id % 3 = 0 b FROM range(70001)",
    );
    await rows.write.format(format).save("out");
    const stored = spark.read.format(format).load("out");
    for (const total of ["count(*)", "sum(hash(b, id))", "sum(hash(u, s))"]) {
      expect(await stored.selectExpr(total).collect()).toEqual(await rows.selectExpr(total).collect());
    }
  });

  test("refuses a type that it cannot store, and a codec that it lacks", async () => {
    const { spark } = testSession({ cwd: folderWith() });
    const write = (sql: string) => spark.sql(sql).write.format(format);
    await expect(write("SELECT array(make_interval(1)) AS gap").save("out")).rejects.toThrow(/interval.*"gap"/);
    await expect(write("SELECT 1 AS a").option("compression", "lzo").save("out")).rejects.toThrow('cannot be "lzo"');
  });

  test.each(["none", "snappy"])("reads or refuses a mutated file, with %s compression", async (compression) => {
    const bytes = await writeRows(create, await typesTable(12), { compression });
    const unchecked: unknown[] = [];
    let refused = 0;
    for (const mutant of mutantsOf(bytes, 400)) {
      try {
        await readRows(open, mutant);
        await (await open(fileOf(mutant))).metadata();
      } catch (error) {
        refused++;
        // A RangeError or a TypeError would show a length or an index that was used unchecked.
        if (!(error instanceof BlimpError) && (error as Error).name !== "Error") unchecked.push(error);
      }
    }
    expect(unchecked).toEqual([]);
    expect(refused).toBeGreaterThan(100);
  });

  test.each([0, 3, 100, -17, -1])("names a file that is cut at byte %i", async (end) => {
    const bytes = await writeRows(create, await typesTable(12));
    const { spark } = testSession({ cwd: folderWith({ "cut.data": bytes.subarray(0, end) }) });
    const read = spark.read.format(format).load("cut.data").collect();
    await expect(read).rejects.toMatchObject({
      code: "FAILED_READ_FILE",
      message: expect.stringContaining("cut.data"),
    });
  });
});

test.each([
  ["orc/fixtures/spark-los-angeles.orc", openOrcFile],
  ["orc/fixtures/spark-0.11.orc", openOrcFile],
  ["avro/fixtures/spark-zstandard.avro", openAvroFile],
])("reads every type in %s", async (path, open) => {
  expect(await readRows(open, fixture(path))).toEqual((await typesTable(600)).rows);
});
