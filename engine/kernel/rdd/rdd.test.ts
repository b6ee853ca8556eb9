import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BlobFiles } from "../../hosts/browser/files";
import { nodeHost } from "../../hosts/node/host";
import { LocalBackend } from "../../local/local-backend";
import { folderWith } from "../../testing/folder";
import { testSession } from "../../testing/session";
import { createApi } from "../api/api";
import { Session } from "../api/session/session";
import type { RDD } from "./rdd";

const { sc, spark, Row } = testSession();
const numbers = sc.parallelize([3, 1, 10, 2, 3], 2);
const pairs = sc.parallelize<[string, number]>([
  ["a", 1],
  ["b", 2],
  ["a", 3],
]);
const others = sc.parallelize<[string, string]>([
  ["a", "x"],
  ["c", "y"],
]);
const add = (a: number, b: number) => a + b;

test.each<[string, () => RDD<unknown>, unknown[]]>([
  [
    "map, filter and flatMap",
    () =>
      numbers
        .filter((n) => n > 2)
        .flatMap((n) => [n, -n])
        .map(String),
    ["3", "-3", "10", "-10", "3", "-3"],
  ],
  ["mapPartitions", () => numbers.mapPartitions((items) => [items.reduce(add)]), [4, 15]],
  [
    "mapPartitionsWithIndex",
    () => numbers.mapPartitionsWithIndex((i, items) => (i === 0 ? items.slice(1) : items)),
    [1, 10, 2, 3],
  ],
  [
    "repartition and coalesce",
    () => numbers.repartition(3).glom().union(numbers.coalesce(1).glom()),
    [[3], [1, 10], [2, 3], [3, 1, 10, 2, 3]],
  ],
  [
    "distinct",
    () => sc.parallelize([1, "1", [1], [1], ["1"], { a: 1, b: 2 }, { b: 2, a: 1 }]).distinct(),
    [1, "1", [1], ["1"], { a: 1, b: 2 }],
  ],
  [
    "zipWithIndex",
    () => others.keys().zipWithIndex(),
    [
      ["a", 0],
      ["c", 1],
    ],
  ],
  ["sortBy", () => numbers.sortBy((n) => n, { ascending: false }), [10, 3, 3, 2, 1]],
  ["sortBy a tuple", () => pairs.sortBy(([key, n]) => [key, -n]).values(), [3, 1, 2]],
  [
    "sortByKey, by code points and stably",
    () =>
      sc
        .parallelize<[string, number]>([
          ["😀", 1],
          ["～", 2],
          ["😀", 0],
        ])
        .sortByKey(false)
        .values(),
    [1, 0, 2],
  ],
  [
    "reduceByKey",
    () => pairs.reduceByKey(add),
    [
      ["a", 4],
      ["b", 2],
    ],
  ],
  [
    "tuple keys",
    () =>
      numbers
        .mapToPair((n) => [[n % 2, new Date(0)], n])
        .reduceByKey(add)
        .values(),
    [7, 12],
  ],
  [
    "aggregateByKey copies its zero",
    () => pairs.aggregateByKey([] as number[], (all, n) => (all.push(n) ? all : all)),
    [
      ["a", [1, 3]],
      ["b", [2]],
    ],
  ],
  [
    "foldByKey",
    () => pairs.foldByKey(0, add).mapValues(String),
    [
      ["a", "4"],
      ["b", "2"],
    ],
  ],
  [
    "groupBy",
    () => numbers.groupBy((n) => n > 2),
    [
      [true, [3, 10, 3]],
      [false, [1, 2]],
    ],
  ],
  ["flatMapValues", () => others.flatMapValues((value) => [value, 1]).values(), ["x", 1, "y", 1]],
  [
    "join",
    () => pairs.join(others),
    [
      ["a", [1, "x"]],
      ["a", [3, "x"]],
    ],
  ],
  [
    "fullOuterJoin",
    () => pairs.fullOuterJoin(others).values(),
    [
      [1, "x"],
      [2, null],
      [3, "x"],
      [null, "y"],
    ],
  ],
  [
    "left and right joins",
    () => pairs.leftOuterJoin(others).union(pairs.rightOuterJoin(others)).keys(),
    ["a", "b", "a", "a", "a", "c"],
  ],
  [
    "cogroup",
    () => pairs.cogroup(others).values(),
    [
      [[1, 3], ["x"]],
      [[2], []],
      [[], ["y"]],
    ],
  ],
  [
    "subtract and intersection",
    () => numbers.subtract(sc.range(3)).union(numbers.intersection(sc.range(2, 4))),
    [3, 10, 3, 3, 2],
  ],
  ["subtractByKey", () => pairs.subtractByKey(others), [["b", 2]]],
  [
    "cartesian",
    () => sc.range(2).cartesian(sc.range(5, 3, -1)),
    [
      [0, 5],
      [0, 4],
      [1, 5],
      [1, 4],
    ],
  ],
  ["a DataFrame's rows", () => spark.range(2).rdd, [{ id: 0 }, { id: 1 }]],
])("%s", async (_name, make, records) => {
  expect(await make().collect()).toEqual(records);
});

test.each<[string, () => Promise<unknown>, unknown]>([
  ["count", () => numbers.count(), 5],
  ["sum and mean", () => Promise.all([numbers.sum(), numbers.mean(), sc.emptyRDD<number>().sum()]), [19, 3.8, 0]],
  ["stats", () => sc.parallelize([1, 3]).stats(), { count: 2, sum: 4, mean: 2, min: 1, max: 3, variance: 1, stdev: 1 }],
  ["min and max", () => Promise.all([numbers.min(), numbers.max(), pairs.max(([, n]) => n)]), [1, 10, ["a", 3]]],
  ["reduce and fold", () => Promise.all([numbers.reduce(Math.max), numbers.fold(0, add)]), [10, 19]],
  ["top", () => numbers.top(2), [10, 3]],
  ["top by a comparator", () => pairs.top(1, (a, b) => b[1] - a[1]), [["a", 1]]],
  ["takeOrdered by a key", () => numbers.takeOrdered(2, (n) => -n), [10, 3]],
  [
    "countByValue",
    () => numbers.countByValue(),
    new Map([
      [3, 2],
      [1, 1],
      [10, 1],
      [2, 1],
    ]),
  ],
  [
    "countByKey",
    () => pairs.countByKey(),
    new Map([
      ["a", 2],
      ["b", 1],
    ]),
  ],
  [
    "collectAsMap and lookup",
    () => Promise.all([pairs.collectAsMap(), pairs.lookup("a")]),
    [
      new Map([
        ["a", 3],
        ["b", 2],
      ]),
      [1, 3],
    ],
  ],
  [
    "take within a flatMap",
    () =>
      sc
        .range(1e15)
        .flatMap((n) => [n, n])
        .take(3),
    [0, 0, 1],
  ],
  ["getNumPartitions", () => numbers.getNumPartitions(), 2],
])("%s", async (_name, act, result) => {
  expect(await act()).toEqual(result);
});

test.each<[string, () => Promise<unknown>, string]>([
  ["first of nothing", () => sc.emptyRDD().first(), "this RDD is empty"],
  ["a sum of text", () => (sc.parallelize(["1"]) as RDD<never>).sum(), "needs numbers"],
  ["reduceByKey without pairs", () => (numbers as RDD<never>).reduceByKey(add).count(), "[key, value] pairs"],
  ["sorting unlike values", () => sc.parallelize([1, "a"]).top(1), "values of one kind"],
  ["a comparator that gives a boolean", () => numbers.top(1, (a, b) => a > b), "returns a number"],
  ["flatMap without a list", () => numbers.flatMap(() => null as never).count(), "return a list"],
  ["an async function", async () => numbers.map(async (n) => n).count(), "async function"],
])("%s is an error", async (_name, act, message) => {
  await expect(act()).rejects.toThrow(message);
});

test("top and sortBy agree with a plain sort", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.integer(), { maxLength: 400, size: "max" }),
    fc.nat(20),
    async (list, n) => {
      const sorted = list.toSorted((a, b) => a - b);
      const rdd = sc.parallelize(list, 3);
      expect(await rdd.sortBy((x) => x).collect()).toEqual(sorted);
      expect(await rdd.top(n)).toEqual(sorted.toReversed().slice(0, n));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("nothing runs before an action, take stops early, and a cache computes once", async () => {
  let calls = 0;
  const counted = sc.range(100).map(() => ++calls);
  expect([await counted.take(2), calls]).toEqual([[1, 2], 2]);
  await counted.cache().count();
  await counted.count();
  expect(calls).toBe(102);
  await counted.unpersist().count();
  expect(calls).toBe(202);
});

test("a function that combines in place leaves the records as they were", async () => {
  const lists = sc.parallelize<[string, number[]]>([
    ["a", [1]],
    ["a", [2]],
  ]);
  const append = (a: number[], b: number[]) => (a.push(...b) ? a : a);
  await Promise.all([lists.reduceByKey(append).count(), lists.values().reduce(append)]);
  expect(await lists.values().collect()).toEqual([[1], [2]]);
});

test("a seeded sample is repeatable, and near its fraction", async () => {
  const [a, b] = [false, true].map((withReplacement) => sc.range(10_000).sample(withReplacement, 0.3, 7));
  expect(await a.collect()).toEqual(await a.collect());
  for (const rdd of [a, b]) expect(Math.abs((await rdd.count()) - 3000)).toBeLessThan(200);
});

test("textFile reads globs, gzip, blank lines and any script", async () => {
  const { sc } = testSession({ cwd: folderWith({ "a.txt": "one\r\n\nKöln 東京\n", "b.txt": gzipSync("last") }) });
  expect(await sc.textFile("*.txt").collect()).toEqual(["one", "", "Köln 東京", "last"]);
});

describe("saveAsTextFile", () => {
  test("writes Spark's layout, which textFile reads back, and never writes over it", async () => {
    const cwd = folderWith();
    const { sc } = testSession({ cwd });
    void sc.parallelize([["a", 1], "é", { n: 2n }]).saveAsTextFile("deep/out");
    expect(await sc.textFile("deep/out").count()).toBe(3);
    await expect(sc.range(1).saveAsTextFile("deep/out")).rejects.toMatchObject({ code: "PATH_ALREADY_EXISTS" });
    expect(readdirSync(join(cwd, "deep/out")).sort()).toEqual(["_SUCCESS", "part-00000"]);
    expect(readFileSync(join(cwd, "deep/out/part-00000"), "utf8")).toBe('(a,1)\né\n{"n":"2"}\n');
  });

  test("leaves nothing if a function fails late", async () => {
    const cwd = folderWith();
    const rdd = testSession({ cwd })
      .sc.range(500_000)
      .map((n) => BigInt(n < 450_000 ? n : "x"));
    await expect(rdd.saveAsTextFile("out")).rejects.toMatchObject({ code: "RDD_FUNCTION_FAILED" });
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("in a browser, it adds to the notebook's files", async () => {
    const files = new BlobFiles();
    const { sc } = createApi(new Session(new LocalBackend({ ...nodeHost(), files })));
    await sc.range(3).saveAsTextFile("out");
    files.set([]);
    expect(await sc.textFile("out/part-*").collect()).toEqual(["0", "1", "2"]);
  });
});

describe("toDF", () => {
  test("runs each function once for each row, whatever is done with the DataFrame", async () => {
    let calls = 0;
    const df = sc
      .range(5)
      .map((n) => Row({ n, call: ++calls }))
      .toDF();
    await df.printSchema();
    expect([await df.count(), await df.join(df, "n").count(), calls]).toEqual([5, 5, 5]);
  });

  test("widens over all rows, and adds columns that appear late", async () => {
    const late = 70_000;
    const row = (n: number) =>
      n < late ? { a: n, b: null, c: n, d: `é${n % 300}` } : { e: [1], a: 0.5, b: new Date(0), c: "x" };
    const df = sc
      .range(late + 1)
      .map(row)
      .toDF();
    expect(await df.dtypes()).toEqual([
      ["a", "double"],
      ["b", "timestamp"],
      ["c", "string"],
      ["d", "string"],
      ["e", "array<bigint>"],
    ]);
    expect(await df.tail(2)).toEqual([
      { a: late - 1, b: null, c: "69999", d: "é99", e: null },
      { a: 0.5, b: new Date(0), c: "x", d: null, e: [1] },
    ]);
    expect(await df.first()).toEqual({ a: 0, b: null, c: "0", d: "é0", e: null });
  });

  test("converts to a declared schema", async () => {
    const df = spark.createDataFrame(
      sc.parallelize([
        ["7", "2015-05-17"],
        ["-", null],
      ]),
      "n int, day date",
    );
    expect(await df.collect()).toEqual([
      { n: 7, day: "2015-05-17" },
      { n: null, day: null },
    ]);
  });

  test("a null among the rows is an error, not a lost line", async () => {
    await expect(
      sc
        .parallelize([{ a: 1 }, null])
        .toDF()
        .count(),
    ).rejects.toThrow("A row is null");
  });
});
