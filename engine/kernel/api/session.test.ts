import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Plan } from "../../core/plan/plan";
import { transformUp } from "../../core/plan/walk";
import { folderWith } from "../../testing/folder";
import { testSession, withSparkTables } from "../../testing/session";
import { handleOf } from "./handle";

const { spark, F } = withSparkTables();

describe("values", () => {
  test("collect gives plain objects", async () => {
    const sql = `SELECT 1 AS i, 9007199254740993 AS big, 1.25 AS dec, TIMESTAMP '1969-12-31 23:59:59.9995' AS ts,
      DATE '2015-05-17' AS day, array(1) AS arr, named_struct('a', 1) AS st, map(1, 'a') AS m, NULL AS nothing`;
    expect(await spark.sql(sql).collect()).toStrictEqual([
      {
        i: 1,
        big: 9007199254740993n,
        dec: 1.25,
        ts: new Date(-1),
        day: "2015-05-17",
        arr: [1],
        st: { a: 1 },
        m: new Map([[1, "a"]]),
        nothing: null,
      },
    ]);
  });

  test("names that objects have are ordinary columns", async () => {
    const rows = JSON.parse('[{ "__proto__": 1, "constructor": "a" }, { "__proto__": 2 }]');
    const collected = await spark.createDataFrame(rows).collect();
    expect(JSON.stringify(collected)).toBe('[{"__proto__":1,"constructor":"a"},{"__proto__":2,"constructor":null}]');
  });

  test("two columns of one name suggest toDF", async () => {
    await expect(spark.sql("SELECT 1 AS a, 2 AS a").collect()).rejects.toMatchObject({
      hint: expect.stringContaining("toDF"),
    });
  });

  test("rows come back as they went in", async () => {
    const row = fc.record({
      text: fc.option(fc.string({ unit: "grapheme" })),
      number: fc.oneof(
        fc.integer(),
        fc.double().filter((n) => n !== 0),
      ),
      time: fc.date({ noInvalidDate: true, min: new Date("0001-01-01"), max: new Date("9999-01-01") }),
      list: fc.array(fc.record({ flag: fc.boolean() })),
    });
    const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
      expect(await spark.createDataFrame(rows).collect()).toEqual(rows);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test.each<[string, unknown, unknown]>([
    ["int", " 12 ", 12],
    ["int", Number.NaN, null],
    ["string", 1.5, "1.5"],
    ["decimal(5,2)", 1.005, 1.01],
    ["date", new Date("2015-05-17T23:00:00Z"), "2015-05-17"],
    ["map<int,string>", { 1: 2 }, new Map([[1, "2"]])],
    ["struct<a:int,b:int>", { b: "1" }, { a: null, b: 1 }],
  ])("a declared %s takes %o", async (type, value, expected) => {
    expect(await spark.createDataFrame([[value]], `v ${type}`).collect()).toEqual([{ v: expected }]);
  });

  test.each<[unknown[], string | undefined, string]>([
    [[[3e9]], "v int", 'The column is "v". (row 1)'],
    [[{ v: 1 }, { v: [1] }], undefined, "bigint and array<bigint>"],
    [[[1], [1, 2]], undefined, "2 values where 1"],
    [[{ a: 1 }], "b int", "none of them"],
  ])("createDataFrame(%j, %j) is refused", (rows, schema, message) => {
    expect(() => spark.createDataFrame(rows, schema)).toThrow(message);
  });

  test("a schema can be given back", async () => {
    const df = spark.sql("SELECT named_struct('a b', 1) AS s, 1.5 AS d");
    const copy = spark.createDataFrame(await df.collect(), await df.schema());
    expect(await copy.dtypes()).toEqual(await df.dtypes());
  });

  test("a Date, a bigint and a RegExp are literals", async () => {
    const columns = [F.lit(new Date(5)), F.lit(2n ** 60n), F.lit("ABC").rlike(/^a.c$/i)];
    expect(await spark.range(1).select(columns).toDF("a", "b", "c").first()).toEqual({
      a: new Date(5),
      b: 2n ** 60n,
      c: true,
    });
  });
});

describe("views, settings and caches", () => {
  test("a DataFrame keeps a view as it was", async () => {
    const { spark } = testSession();
    void spark.range(3).createOrReplaceTempView("V");
    const [table, query] = [spark.table("v"), spark.sql("SELECT * FROM v")];
    void table.limit(1).createOrReplaceTempView("v");
    expect(await Promise.all([table.count(), query.count(), spark.table("v").count()])).toEqual([3, 3, 1]);
    expect(() => table.createTempView("v")).toThrow("already a view");
    expect([await spark.catalog.dropTempView("v"), spark.catalog.listTables()]).toEqual([true, []]);
  });

  test("a view whose plan is wrong leaves the old one", async () => {
    const { spark } = testSession();
    void spark.range(3).createOrReplaceTempView("v");
    await expect(spark.range(1).select("nope").createOrReplaceTempView("v")).rejects.toThrow("nope");
    expect(await spark.table("v").count()).toBe(3);
  });

  test("an action uses the settings of its call, and unknown ones are kept", async () => {
    const { spark } = testSession();
    const hour = spark.sql("SELECT hour(timestamp_seconds(0)) AS h");
    const before = hour.first();
    spark.sql("SET spark.sql.session.timeZone = Asia/Tokyo");
    void spark.conf.set("spark.executor.cores", 4);
    expect([await before, await hour.first(), spark.conf.get("spark.executor.cores")]).toEqual([
      { h: 0 },
      { h: 9 },
      "4",
    ]);
    expect(() => spark.conf.set("spark.sql.session.timeZone", "Mars/Base")).toThrow("Mars/Base");
  });

  test("a cache is computed once, through views and subqueries, until it is freed", async () => {
    const { spark, F, backend } = testSession();
    let calls = 0;
    const df = spark
      .range(3)
      .select(F.udf(() => ++calls, "int")().alias("n"))
      .cache();
    void df.createOrReplaceTempView("v");
    expect(await df.agg(F.sum("n").alias("s")).first()).toEqual({ s: 6 });
    expect(await spark.sql("SELECT (SELECT max(n) FROM v) AS m").first()).toEqual({ m: 3 });
    expect([calls, spark.catalog.isCached("v")]).toEqual([3, true]);
    await df.unpersist().collect();
    expect([calls, df.is_cached, backend.cachedBytes]).toEqual([6, false, 0]);
  });

  test("a cache outlasts the cache that it was made from, and can still be freed", async () => {
    const { spark, F, backend } = testSession();
    let calls = 0;
    const all = spark.range(4).select(F.udf(() => ++calls, "int")().alias("n"));
    const even = all.cache().filter("n % 2 = 0").cache();
    await even.count();
    all.unpersist();
    expect([await even.collect(), calls]).toEqual([[{ n: 2 }, { n: 4 }], 4]);
    await all.cache().count();
    await spark.catalog.clearCache();
    await spark.range(1).count();
    expect(backend.cachedBytes).toBe(0);
  });

  test("a query says what is cached, even for a plan that was built again", () => {
    const { spark, F, session } = testSession();
    const build = () => {
      const logs = spark.read.accessLog("a.log");
      return logs.filter(logs.col("response_code").eq(404));
    };
    build().cache();
    const cached: Plan["kind"][] = [];
    transformUp(session.query(handleOf(build().select(F.count("*"))).plan).plan, (plan) => {
      if (plan.kind === "cache") cached.push(plan.input.kind);
      return plan;
    });
    expect(cached).toEqual(["filter"]);
  });
});

test("a registered UDF works in SQL text everywhere", async () => {
  const { spark, F } = testSession();
  const twice = spark.udf.register("Twice", (n: number) => n * 2, "int");
  const df = spark
    .sql("SELECT twice(id) AS a FROM range(3)")
    .filter("twice(a) > 4")
    .select(F.expr("TWICE(a)").alias("b"), twice("a"));
  expect(await df.collect()).toEqual([{ b: 8, "Twice(a)": 8 }]);
});

test("statistics and samples", async () => {
  const df = spark.range(1000).withColumn("twice", F.col("id").multiply(2));
  expect(await df.approxQuantile("id", [0, 0.5, 1], 0)).toEqual([0, 499, 999]);
  expect(await df.corr("id", "twice")).toBeCloseTo(1);
  const [a, b] = df.randomSplit([3, 1], 5);
  expect(await a.union(b).distinct().count()).toBe(1000);
  expect(Math.abs((await b.count()) - 250)).toBeLessThan(60);
  expect(await df.sample(0.1, 3).collect()).toEqual(await df.sample({ fraction: 0.1, seed: 3 }).collect());
});

test("sessionize numbers the visits of each client", async () => {
  const at = (minutes: number) => new Date(minutes * 60_000);
  const rows = [
    ["a", at(0)],
    ["b", at(1)],
    ["a", at(61)],
    ["a", at(30)],
    ["a", at(61)],
    ["a", null],
    [null, at(2)],
  ];
  const df = spark.createDataFrame(
    rows.map((row, n) => [n, ...row]),
    "n int, ip_address string, ts timestamp",
  );
  const ids = async (gap: string | number) =>
    (await df.sessionize({ by: "ip_address", gap }).sort("n").collect()).map((row) => row.session_id);
  expect(await ids("30 minutes")).toEqual([2, 4, 3, 2, 3, null, 1]);
  expect(await ids(3600)).toEqual([2, 3, 2, 2, 2, null, 1]);
  expect(await df.sessionize().columns()).toEqual(["n", "ip_address", "ts", "session_id"]);
  expect(() => df.sessionize({ gap: "1 month" })).toThrow("30 minutes");
});

test("rejected gives the lines that a DataFrame's files could not read", async () => {
  const line = '192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 5\n';
  const { spark } = testSession({ cwd: folderWith({ "a.log": `${line}junk\n${line}` }) });
  const logs = spark.read.accessLog("a.log").cache().select("method");
  expect(await logs.rejected().select("line", "text").collect()).toEqual([{ line: 2, text: "junk" }]);
});
