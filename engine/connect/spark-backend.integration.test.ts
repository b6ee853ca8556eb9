import { readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { collectRows } from "../core/ports/backend";
import { handleOf } from "../kernel/api/handle";
import { notebookOn, testCluster } from "../testing/cluster";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";
import { withSparkTables } from "../testing/session";

const { backend: cluster, url } = await testCluster();
const there = withSparkTables({ cluster });
const here = withSparkTables();
const { spark, F } = there;

const failureOf = (work: () => unknown) =>
  (async () => await work())().then(
    () => undefined,
    (error) => error,
  );
const first = async (sql: string, params?) => Object.values((await spark.sql(sql, params).collect())[0]);

const anotherNotebook = (aliases?) => notebookOn(url, aliases);

test.each(["edge", "logs", "empty"])("the table %s comes back as it was sent", async (name) => {
  const [sent, got] = [here.spark.table(name), spark.table(name)];
  expect([await got.schema(), await got.collect()]).toEqual([await sent.schema(), await sent.collect()]);
});

describe("SQL that Blimp cannot parse", () => {
  test("goes as text, with its views and its parameters", async () => {
    const series = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < :most)";
    const rows = spark.sql(`${series} SELECT sum(i) AS total, (SELECT count(*) FROM hosts) AS hosts FROM n`, {
      most: 4,
    });
    const hosts = await here.spark.table("hosts").count();
    expect(await rows.withColumn("more", F.col("total").plus(1)).collect()).toEqual([{ total: 10, hosts, more: 11 }]);
    await spark.sql("CREATE TEMP VIEW folded AS SELECT 'a' COLLATE UTF8_LCASE = 'A' AS same FROM hosts");
    expect(await first("SELECT count_if(same) FROM folded")).toEqual([hosts]);
  });

  test("a command runs once, and the catalog's tables take Blimp's functions", async () => {
    const table = `t${Date.now()}`;
    await spark.sql(`CREATE TABLE ${table} (path STRING) USING parquet LOCATION '${folderWith()}'`);
    const inserted = spark.sql(`INSERT INTO ${table} VALUES ('/users/12')`);
    await inserted.collect();
    await inserted.collect();
    expect(await spark.sql(`SELECT route(path) FROM default.${table}`).collect()).toEqual([
      { "route(path)": "/users/:id" },
    ]);
    expect(await spark.table(table).count()).toBe(1);
    expect(await spark.sql("SHOW DATABASES").filter("namespace = 'default'").count()).toBe(1);
    await spark.sql(`DROP TABLE ${table}`);
    expect(await failureOf(() => spark.table(table).count())).toMatchObject({ code: "TABLE_OR_VIEW_NOT_FOUND" });
  });

  test("text that is a value stays one, where an expression has to go as SQL", async () => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: Spark substitutes such variables in SQL
    const text = "'); \\' ${system:user.name} `\u0000\n🎈";
    const sql = "SELECT max(:text) FILTER (WHERE `a``b` > 0) FROM VALUES (1) AS t(`a``b`)";
    expect(await first(sql, { text })).toEqual([text]);
  });
});

test.each([
  [
    "a UDF",
    () =>
      spark
        .table("logs")
        .select(F.udf((x) => x, "string")("method"))
        .collect(),
    /JavaScript/,
  ],
  ["an RDD of a file", () => there.sc.textFile("access.log"), /sc\.textFile/],
  ["an RDD of a DataFrame", () => spark.table("logs").rdd, /df\.rdd/],
  ["an error log", () => spark.read.errorLog("error.log").count(), /spark\.read\.errorLog/],
  ["a file of unknown format", () => spark.read.file("a.csv").count(), /spark\.read\.file/],
  ["saveAsTextFile", () => there.sc.parallelize([1]).saveAsTextFile("out"), /saveAsTextFile/],
])("%s is refused, with the way round", async (_what, work, message) => {
  const refusal = { code: "UNSUPPORTED_ON_SPARK", message: expect.stringMatching(message), hint: expect.any(String) };
  expect(await failureOf(work)).toMatchObject(refusal);
});

test("an RDD of a list is local data", async () => {
  const wanted = there.sc.parallelize(["get", "post"]).map((method) => ({ method: method.toUpperCase() }));
  const count = await here.spark.table("logs").filter("method IN ('GET', 'POST')").count();
  expect(await spark.table("logs").join(wanted.toDF(), "method").count()).toBe(count);
});

test("Spark's errors keep their class, and gain the place in the text", async () => {
  const { run } = testKernel({ cluster });
  expect((await run("%sql\nSELECT 1,\n  idd FROM range(3)")).error).toMatchObject({
    code: "UNRESOLVED_COLUMN.WITH_SUGGESTION",
    hint: 'Try "id".',
    position: { line: 3, column: 3 },
  });
  const divided = await run("%sql\nSET spark.sql.ansi.enabled = true; SELECT 1 / id FROM range(3)");
  expect(divided.error).toMatchObject({ code: "DIVIDE_BY_ZERO", message: expect.not.stringContaining("org.apache") });
  expect((await run('await spark.read.accessLog("/no/such.log").count()')).error).toMatchObject({
    code: "PATH_NOT_FOUND",
    hint: expect.stringContaining("hdfs://"),
  });
});

test.each([
  ["parquet", "zstd"],
  ["orc", "gzip"],
  ["avro", "deflate"],
  ["json", "gzip"],
])("the cluster writes and reads %s at its own paths", async (format, compression) => {
  const path = join(folderWith(), "out");
  const rows = (api) => api.spark.table("logs").select("endpoint", "content_size", "method");
  const write = () => rows(there).write.format(format).partitionBy("method").save(`file://${path}`, { compression });
  await write();
  expect(readdirSync(path)).toEqual(expect.arrayContaining(["_SUCCESS", "method=GET"]));
  const read = spark.read.format(format).load(`file://${path}`).select("endpoint", "content_size", "method");
  const order = ["endpoint", "content_size", "method"];
  expect(await read.sort(order).collect()).toEqual(await rows(here).sort(order).collect());
  expect(await failureOf(write)).toMatchObject({ code: "PATH_ALREADY_EXISTS" });
});

test("each notebook has its own zone and ANSI setting, and each query those that it was made with", async () => {
  const [tokyo, strict] = [anotherNotebook(), anotherNotebook()];
  await tokyo.spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
  await strict.spark.conf.set("spark.sql.ansi.enabled", "true");
  const sql = "SELECT hour(timestamp_seconds(0)) AS hour, int('x') AS number";
  expect(await tokyo.spark.sql(sql).collect()).toEqual([{ hour: 9, number: null }]);
  expect(await failureOf(() => strict.spark.sql(sql).collect())).toMatchObject({ code: "CAST_INVALID_INPUT" });

  const { plan } = (await testKernel().run("%sql SELECT hour(timestamp_seconds(0))")).events.find(
    ({ query }) => query,
  ).query;
  const zones = ["+01:00", "+02:00", "+03:00", "+04:00"];
  const hours = zones.map((zone) => collectRows(cluster, { plan, settings: { "spark.sql.session.timeZone": zone } }));
  expect((await Promise.all(hours)).map(({ rows }) => rows[0][0])).toEqual([1, 2, 3, 4]);
});

test("a query keeps its zone for as long as Spark takes to analyze it", async () => {
  const hourOf = (frame) => handleOf(frame.selectExpr("hour(timestamp_seconds(0))")).plan;
  // Spark finds a pivot's values with a job, in the middle of its analysis.
  const sleeping = spark.range(1).selectExpr("id", "reflect('java.lang.Thread', 'sleep', id + 600) AS slept");
  const plans = [sleeping.groupBy("id").pivot("slept").count(), spark.range(1)].map(hourOf);
  const hours = plans.map((plan, index) =>
    collectRows(cluster, { plan, settings: { "spark.sql.session.timeZone": `+0${index + 1}:00` } }),
  );
  expect((await Promise.all(hours)).map(({ rows }) => rows[0][0])).toEqual([1, 2]);
});

test("a cache is Spark's, and is freed by unpersist and when the notebook closes", async () => {
  const [owner, other] = [anotherNotebook(), anotherNotebook()];
  const size = 1000 + (Date.now() % 100_000);
  async function isCached() {
    await other.spark.range(size).explain();
    return other.printed().includes("InMemoryRelation");
  }
  const numbers = owner.spark.range(size).cache();
  await numbers.count();
  expect(await isCached()).toBe(true);
  // Spark takes these for the same cache, which is not this notebook's to free.
  await other.spark.range(size).cache().count();
  other.spark.range(size).unpersist();
  expect(await isCached()).toBe(true);
  numbers.unpersist();
  await owner.spark.range(1).count();
  expect(await isCached()).toBe(false);
  await numbers.cache().count();
  await owner.cluster.close();
  expect(await isCached()).toBe(false);
});

test("caches of a file under another name, one made from the other, are both freed", async () => {
  const path = join(folderWith({ "lines.txt": "a\nbb\n" }), "lines.txt");
  const { spark, printed } = anotherNotebook(new Map([["lines", `file://${path}`]]));
  const lines = spark.read.text("lines").cache();
  const long = lines.filter("length(value) > 1").cache();
  await long.count();
  await long.explain();
  expect(printed()).toContain("InMemoryRelation");
  lines.unpersist();
  long.unpersist();
  await long.explain();
  expect(printed()).not.toContain("InMemoryRelation");
});

test.each([
  [
    "its glob matches another file",
    (folder: string) => writeFileSync(join(folder, "b.txt"), ""),
    (folder: string) => rmSync(join(folder, "b.txt")),
  ],
  [
    "its folder is away",
    (folder: string) => renameSync(folder, `${folder}.old`),
    (folder: string) => renameSync(`${folder}.old`, folder),
  ],
])("a cache is freed while %s", async (_change, change, changeBack) => {
  const folder = join(folderWith({ "logs/a.txt": "a\n" }), "logs");
  const { spark } = anotherNotebook();
  const lines = spark.read.text(`file://${folder}/*.txt`).select("value", "value").cache();
  expect(await lines.count()).toBe(1);
  change(folder);
  lines.unpersist();
  await spark.range(1).count();
  changeBack(folder);
  writeFileSync(join(folder, "a.txt"), "a\nb\n");
  expect(await lines.count()).toBe(2);
});

test("an alias may stand inside a call that goes as text", async () => {
  const later = ({ spark, F }) =>
    spark
      .range(1, 2)
      .select(F.timestamp_add("HOUR", F.col("id").cast("int").alias("n"), F.timestamp_seconds(F.lit(0))).alias("t"))
      .collect();
  expect([await later(here), await later(there)]).toEqual(Array(2).fill([{ t: new Date(3_600_000) }]));
});

test("progress is reported, Stop frees the cluster, and a run has details", async () => {
  const { run, kernel } = testKernel({ cluster });
  // It would take both of the server's cores for days.
  const endless = "await spark.range(1e15).agg(F.max(F.hash('id'))).collect()";
  const stopped = await run(endless, {}, (event) => event.kind === "progress" && kernel.cancel());
  expect(stopped.status).toBe("stopped");
  expect(stopped.events).toContainEqual(expect.objectContaining({ unit: "tasks", done: 0, total: expect.any(Number) }));
  const next = await run("console.log(await spark.range(1000).filter('id % 4 = 0').count())");
  expect(next.text).toBe("250\n");
  const rowsBy = ({ name, rows, inputs }) => [[name, rows], ...inputs.flatMap(rowsBy)];
  const { root } = next.events.find(({ kind }) => kind === "profile");
  expect(rowsBy(root)).toEqual(
    expect.arrayContaining([
      ["Filter", 250],
      ["Range", 1000],
    ]),
  );
});

test("text that Blimp cannot trace counts as private in a share", async () => {
  const { run } = testKernel({ cluster });
  const { outputs } = await run(
    "%sql SELECT xpath_string(ip, 'a') AS who, 1 AS n FROM VALUES ('<a>192.0.2.1</a>') AS t(ip)",
  );
  expect(outputs).toMatchObject([{ origins: { columns: ["private", "plain"] } }]);
});
