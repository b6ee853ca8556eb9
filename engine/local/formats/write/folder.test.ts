import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BlobFiles } from "../../../hosts/browser/files";
import { diskDraft } from "../../../hosts/node/draft";
import { nodeHost } from "../../../hosts/node/host";
import { createApi } from "../../../kernel/api/api";
import { Session } from "../../../kernel/api/session/session";
import { folderWith } from "../../../testing/folder";
import { withSparkTables } from "../../../testing/session";
import { LocalBackend } from "../../local-backend";

function lake() {
  const cwd = folderWith();
  const api = withSparkTables({ cwd });
  const entries = (folder = "") => (readdirSync(join(cwd, folder), { recursive: true }) as string[]).sort();
  const names = (folder: string) => entries(folder).map((name) => name.replace(/-\d{13}-[\da-f]{8}/, "-ID"));
  const ids = async (path: string) => (await api.spark.read.parquet(path).collect()).map(({ id }) => id);
  return { ...api, cwd, entries, names, ids };
}

describe("the layout", () => {
  test.each([
    ["csv", { header: true, compression: "gzip" }, "csv.gz"],
    ["json", {}, "json"],
    ["text", {}, "txt"],
    ["parquet", {}, "snappy.parquet"],
    ["parquet", { compression: "zstd" }, "zstd.parquet"],
  ])("of %s with %o is Spark's", async (format, options, extension) => {
    const { spark, names } = lake();
    await spark.sql("SELECT 'a' AS value").write.format(format).options(options).save("out");
    expect(names("out")).toEqual(["_SUCCESS", `part-00000-ID-c000.${extension}`]);
    const reader = spark.read.format(format).option("header", format === "csv" || null);
    expect(await reader.load("out").collect()).toEqual([{ value: "a" }]);
  });

  test("escapes partitions' values, and gives nulls and empty text a folder", async () => {
    const { spark, cwd } = lake();
    const keys = ["../a/b", "50%=x:y", "é ", null, ""];
    await spark
      .createDataFrame(keys.map((k, id) => ({ k, id })))
      .write.partitionBy("K")
      .parquet("out");
    expect(readdirSync(join(cwd, "out")).sort()).toEqual([
      ...["_SUCCESS", "k=..%2Fa%2Fb", "k=50%25%3Dx%3Ay", "k=__HIVE_DEFAULT_PARTITION__", "k=é "],
    ]);
    expect(await spark.read.parquet("out").sort("id").collect()).toEqual(keys.map((k, id) => ({ id, k: k || null })));
  });

  test("keeps the columns of a table without rows", async () => {
    const { spark } = lake();
    await spark.table("edge").limit(0).write.parquet("out");
    expect(await spark.read.parquet("out").dtypes()).toEqual(await spark.table("edge").dtypes());
  });

  test.each([
    ["repartition(3)", 3, [], undefined, 3],
    ["repartition(3).coalesce(2)", 3, [], 2, 2],
    ["repartition(2).coalesce(5)", 2, [], 5, 2],
    ["repartition(1)", 1, [], undefined, 1],
    ["repartition(2, id)", 2, ["id"], undefined, 2],
  ])("follows %s, and keeps the order", async (_, count, by, most, files) => {
    const { spark, F, entries, ids } = lake();
    void spark.conf.set("spark.blimp.batchRows", "7");
    const spread = spark.range(50).sort(F.desc("id")).repartition(count, by);
    await (most ? spread.coalesce(most) : spread).write.parquet("out");
    expect(entries("out")).toHaveLength(files + 1);
    const found = await ids("out");
    expect(by.length > 0 ? found.sort((a, b) => b - a) : found).toEqual(Array.from({ length: 50 }, (_, i) => 49 - i));
  });

  test("cuts files at maxRecordsPerFile", async () => {
    const { spark, names, ids } = lake();
    await spark.range(4).write.parquet("out", { maxRecordsPerFile: 2, compression: "none" });
    expect(names("out")).toEqual(["_SUCCESS", "part-00000-ID-c000.parquet", "part-00000-ID-c001.parquet"]);
    expect(await ids("out")).toEqual([0, 1, 2, 3]);
  });
});

describe.each(["on disk", "in a notebook"])("%s", (place) => {
  function start() {
    const onDisk = lake();
    const files = new BlobFiles();
    const inNotebook = createApi(new Session(new LocalBackend({ ...nodeHost(), files })));
    const { spark, sc, F } = place === "on disk" ? onDisk : inNotebook;
    const put = (path: string) => {
      if (place === "on disk") writeFileSync(join(onDisk.cwd, path), "mine");
      else files.set([{ path, blob: new Blob(["mine"]), version: "1" }]);
    };
    return { spark, sc, F, put };
  }

  test("each mode does what it says, and a cache sees the new files", async () => {
    const { spark } = start();
    const stored = spark.read.parquet("a/out").cache();
    const ids = async () => (await stored.collect()).map(({ id }) => id);
    await spark.range(2).write.mode("overwrite").parquet("a/out");
    await expect(spark.range(1).write.parquet("a/out")).rejects.toMatchObject({ code: "PATH_ALREADY_EXISTS" });
    await spark.range(9).write.mode("ignore").parquet("a/out");
    expect(await ids()).toEqual([0, 1]);
    await stored.selectExpr("id + 2 AS id").write.mode("append").parquet("a/out/");
    expect(await ids()).toEqual([0, 1, 2, 3]);
    await spark.range(7, 8).write.parquet("a/out", { mode: "overwrite" });
    expect(await ids()).toEqual([7]);
  });

  test("a dynamic overwrite replaces only the partitions that it writes", async () => {
    const { spark } = start();
    const write = (rows: string) => spark.sql(`VALUES ${rows} AS t(id, k)`).write.mode("overwrite").partitionBy("k");
    await write("(1, 'a'), (2, 'ab')").parquet("out");
    await write("(3, 'a')").option("partitionOverwriteMode", "dynamic").parquet("out");
    expect((await spark.read.parquet("out").collect()).map(Object.values)).toEqual([
      [3, "a"],
      [2, "ab"],
    ]);
  });

  test("overwrite refuses what the query reads, and other files", async () => {
    const { spark, sc, put } = start();
    await spark.range(3).write.json("out");
    const sources = [
      spark.read.json("./out/part-*").cache(),
      sc
        .textFile("out")
        .map((line) => ({ line }))
        .toDF(),
    ];
    for (const source of sources) {
      await expect(source.write.mode("overwrite").json("out")).rejects.toMatchObject({
        code: "UNSUPPORTED_OVERWRITE.PATH",
      });
    }
    await sources[0].write.mode("overwrite").json("ou");
    put("out/notes.txt");
    await expect(spark.range(1).write.mode("overwrite").json("out")).rejects.toThrow('it holds "out/notes.txt"');
    await expect(spark.range(1).write.mode("overwrite").json("out/notes.txt")).rejects.toThrow("is a file");
    expect(await spark.read.json("out/part-*").count()).toBe(3);
  });
});

describe("a write that does not finish", () => {
  test.each(["append", "overwrite"] as const)("in the mode %s leaves what was there", async (mode) => {
    const { spark, session, backend, entries } = lake();
    await spark.range(2).write.csv("out");
    const before = entries();
    void spark.conf.set("spark.blimp.batchRows", "10");
    const failing = spark.range(99).selectExpr("if(id < 90, id, raise_error('late')) AS id");
    await expect(failing.write.mode(mode).csv("out")).rejects.toThrow("late");
    await expect(failing.write.mode(mode).csv("new/deep/out")).rejects.toThrow("late");

    const stop = new AbortController();
    const read = { kind: "read", format: "csv", paths: ["out"], options: {} } as const;
    const job = { signal: stop.signal, report: () => stop.abort() };
    const stopped = backend.write(session.query(read), { format: "csv", path: "other", mode }, job);
    await expect(stopped).rejects.toMatchObject({ code: "CANCELLED" });
    expect(entries()).toEqual(before);
  });

  test("does not take an address for a folder", async () => {
    await expect(lake().spark.range(1).write.parquet("s3://bucket/out")).rejects.toMatchObject({
      code: "UNSUPPORTED_FEATURE",
    });
  });

  test("undoes its renames", async () => {
    const folder = folderWith({ "part-0": "kept", "k=1": "in the way" });
    const draft = await diskDraft("out", folder);
    await draft.append("a", []);
    await draft.append("k=1/part", []);
    await expect(draft.commit(["part-0"])).rejects.toMatchObject({ code: "CANNOT_WRITE" });
    await draft.close();
    expect([readdirSync(folder).sort(), readFileSync(join(folder, "part-0"), "utf8")]).toEqual([
      ["k=1", "part-0"],
      "kept",
    ]);
  });

  test("is refused a source that it reaches by a link, and a folder with a folder of the user's", async () => {
    const { spark, cwd } = lake();
    await spark.range(2).write.parquet("out");
    symlinkSync(join(cwd, "out"), join(cwd, "link"));
    await expect(spark.read.parquet("link").write.mode("overwrite").parquet("out")).rejects.toThrow("this query reads");
    mkdirSync(join(cwd, "out/photos"));
    await expect(spark.range(1).write.mode("overwrite").parquet("link")).rejects.toThrow("link/photos");
  });

  test.each([
    ["TOO_MANY_PARTITIONS", "id, 1 AS x", { partitionBy: "id" }],
    ["ALL_PARTITION_COLUMNS_NOT_ALLOWED", "id", { partitionBy: "id" }],
    ["PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA", "id", { partitionBy: "di" }],
    ["INVALID_PARTITION_COLUMN_DATA_TYPE", "id, array(id) AS a", { partitionBy: "a" }],
    ["COLUMN_ALREADY_EXISTS", "id, id AS ID", {}],
    ["UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", "make_interval(1) AS i", {}],
    ["UNKNOWN_OPTION", "id", { header: true }],
    ["DATA_SOURCE_NOT_FOUND", "id", { format: "parket" }],
  ])("with %s leaves nothing", async (code, columns, options) => {
    const { spark, entries } = lake();
    const writer = spark.sql(`SELECT ${columns} FROM range(2001)`).write;
    await expect(writer.save("out", options)).rejects.toMatchObject({ code });
    expect(entries()).toEqual([]);
  });
});
