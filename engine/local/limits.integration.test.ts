// Each limit in docs/performance.md, in a process whose heap is small. Without its guard, a case overflows the stack,
// fills the heap or outlasts the test.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { packTar } from "modern-tar";
import { expect, onTestFinished, test, vi } from "vitest";
import { newNotebook, newParagraph } from "../notebook/document/document";
import { serializeNotebook } from "../notebook/document/file";
import { bundledCommand } from "../testing/bundled-command";
import { folderWith } from "../testing/folder";

const main = bundledCommand();
const SMALL_HEAP = "--max-old-space-size=160";

type Files = Parameters<typeof folderWith>[0];

function runCapped(files: Files, ...args: string[]) {
  const options = { cwd: folderWith(files), encoding: "utf8", timeout: 110_000, maxBuffer: 1 << 26 } as const;
  return spawnSync(process.execPath, [SMALL_HEAP, main, "run", ...args], options);
}

const PRELUDE = `
  const list = (n, f) => Array.from({ length: n }, (_, i) => f(i));
  const fold = (n, first, step) => list(n, (i) => i).reduce(step, first);
  const [three, id] = [spark.range(3), F.col("id")];`;

/** Each case is an expression, with its value or its error's code. Cases share a process, which must outlive each. */
function expectOutcomes(cases: readonly (readonly [string, unknown])[], { files = {} as Files, setUp = "" } = {}) {
  const attempts = cases.map(
    ([code]) => `try { console.log(JSON.stringify(await (${code}))); } catch (e) { console.log('"' + e.code + '"'); }`,
  );
  const { stdout, stderr, status } = runCapped({ ...files, "a.ts": [PRELUDE, setUp, ...attempts].join("\n") }, "a.ts");
  expect(status, stderr).toBe(0);
  const outcomes = stdout.trimEnd().split("\n");
  expect(outcomes.map((line, i) => [cases[i][0], JSON.parse(line)])).toEqual(cases);
  return stderr;
}

test("long chains work, and those that are too long or that double are refused", () => {
  const sum = (frame: string) => `${frame}.agg(F.sum("id").alias("n")).first().then((row) => row.n)`;
  expectOutcomes([
    [sum('fold(900, three, (df) => df.withColumn("id", id.plus(1)))'), 2703],
    ["fold(900, three, (df) => df.union(three)).count()", 2703],
    ["three.filter(fold(900, F.lit(false), (any, i) => any.or(id.eq(i + 1)))).count()", 2],
    ["fold(900, sc.range(3), (rdd) => rdd.map((n) => n + 1)).sum()", 2703],
    ['three.filter(list(5000, (i) => "id = " + (i + 1)).join(" OR ")).count()', 2],
    ['three.filter(list(5000, (i) => "id <> " + (i + 1)).join(" AND ")).count()', 1],
    ['spark.sql(list(500, (i) => "SELECT " + i).join(" UNION ALL ")).count()', 500],
    ['fold(50000, three, (df) => df.withColumn("id", id.plus(1))).count()', "QUERY_TOO_COMPLEX"],
    ["fold(50000, three, (df) => df.union(three)).count()", "QUERY_TOO_COMPLEX"],
    ["three.filter(fold(50000, F.lit(true), (all, i) => all.and(id.neq(i)))).count()", "QUERY_TOO_COMPLEX"],
    ["three.groupBy(fold(50000, id, (column) => F.abs(column))).count().count()", "QUERY_TOO_COMPLEX"],
    ["fold(60, three, (df) => df.union(df)).count()", "QUERY_TOO_COMPLEX"],
    ["three.select(fold(60, id, (column) => column.plus(column))).count()", "QUERY_TOO_COMPLEX"],
    ["fold(50000, sc.range(3), (rdd) => rdd.map((n) => n + 1)).sum()", "QUERY_TOO_COMPLEX"],
    ["fold(50000, sc.range(3), (rdd) => sc.range(1).union(rdd)).count()", "QUERY_TOO_COMPLEX"],
    ['spark.sql("SELECT " + "(".repeat(40) + "1" + ("+1".repeat(400) + ")").repeat(40)).count()', "QUERY_TOO_COMPLEX"],
    ['spark.sql("SELECT " + "(".repeat(1e5) + "1" + ")".repeat(1e5)).count()', "FAILED_TO_PARSE_TOO_COMPLEX"],
    ['spark.sql(list(50000, (i) => "SELECT " + i).join(" UNION ")).count()', "FAILED_TO_PARSE_TOO_COMPLEX"],
  ]);
});

test("files that are too deep, too wide or too tightly packed are refused", () => {
  const nested = (levels: number) => `{"a":${"[".repeat(levels)}1${"]".repeat(levels)}}\n`;
  const names = Array.from({ length: 20_481 }, (_, i) => `c${i}`);
  const packed = (layers: number): Uint8Array => gzipSync(layers === 1 ? "line\n" : packed(layers - 1));
  const files = {
    "100.json": nested(100),
    "101.json": nested(101),
    "endless.json": nested(200_000),
    "wide.csv": `${names.join()}\n`,
    "wide.json": names.map((name) => `{"${name}":1}\n`).join(""),
    "6.gz": packed(6),
    "7.gz": packed(7),
    "zeros.zst": readFileSync(new URL("formats/compression/fixtures/zeros.zst", import.meta.url)),
  };
  const cases = [
    ['spark.read.json("100.json").count()', 1],
    ['spark.read.json("101.json").count()', "JSON_TOO_DEEP"],
    ['spark.read.schema("a string").json("101.json").first().then((row) => row.a.length)', 203],
    ['spark.read.json("endless.json").columns()', ["_corrupt_record"]],
    ['spark.read.csv("wide.csv", { header: true }).count()', "TOO_MANY_COLUMNS"],
    ['spark.read.json("wide.json").count()', "TOO_MANY_COLUMNS"],
    ['sc.range(1e9).map((n) => ({ ["key" + n]: n })).toDF().count()', "TOO_MANY_COLUMNS"],
    ['spark.read.text("6.gz").count()', 1],
    ['spark.read.text("7.gz").count()', "ARCHIVE_LIMIT_EXCEEDED"],
    ['spark.read.text("zeros.zst").count()', "ARCHIVE_LIMIT_EXCEEDED"],
    ['spark.range(1e9).selectExpr("id", "id AS n").write.partitionBy("id").csv("out")', "TOO_MANY_PARTITIONS"],
    ['spark.sql("SET spark.blimp.maxPartitions = 10").count()', 1],
    ['spark.range(1e9).write.option("maxRecordsPerFile", 1).csv("out")', "TOO_MANY_PARTITIONS"],
    ['import("node:fs").then((fs) => fs.existsSync("out"))', false],
  ] as const;
  expectOutcomes(cases, { files });
});

test("archives that hold too much, and logs with too many fields, are refused", async () => {
  const times = (count: number, bytes: Uint8Array) => Buffer.concat(Array(count).fill(gzipSync(bytes)));
  const entry = (await packTar([{ header: { name: "empty", size: 0 }, body: "" }])).subarray(0, 512);
  const jsonLog = (file: number) => {
    const fields = Array.from({ length: 190 }, (_, i) => `"k${file}_${i}":1`);
    return `{"time":"2025-06-01T00:00:00Z","status":200,"request":"GET / HTTP/1.1",${fields}}\n`;
  };
  const files = {
    "many.tar.gz": times(101, Buffer.concat(Array(1000).fill(entry))),
    "large.zip.gz": Buffer.concat([gzipSync("PK\x03\x04"), times(513, new Uint8Array(1 << 20))]),
    ...Object.fromEntries([0, 1, 2, 3, 4, 5].map((file) => [`wide-${file}.log`, jsonLog(file)])),
  };
  const saying = (code: string) => `${code}.catch((error) => error.message)`;
  const cases = [
    [saying('spark.read.text("many.tar.gz").count()'), expect.stringContaining("holds more than 100,000 files")],
    [saying('spark.read.text("large.zip.gz").count()'), expect.stringContaining("is a zip of over 512 MB")],
    ['spark.read.accessLog("wide-*.log").count()', "TOO_MANY_COLUMNS"],
  ] as const;
  expectOutcomes(cases, { files });
});

const BUDGET = `
  spark.conf.set("spark.blimp.memory", "48m");
  const rows = spark.range(1e12).selectExpr("id", "concat('/a/long/path/', id) AS path");
  const pairs = sc.range(1e12).map((n) => ["/a/long/path/" + n, { n }]);`;

test("DataFrames and RDDs that will not fit are refused before the heap is full", () => {
  const refused = [
    "rows.collect()",
    "rows.show(1e9)",
    'rows.sort("path").foreach(() => {})',
    'rows.groupBy("path").count().count()',
    "rows.distinct().count()",
    'rows.join(rows, "path").count()',
    'rows.agg(F.collect_list(F.struct("id", "path"))).first()',
    'rows.selectExpr("lag(path) OVER (ORDER BY id)").first()',
    "pairs.collect()",
    "pairs.take(1e9)",
    "pairs.collectAsMap()",
    "pairs.countByKey()",
    "pairs.distinct().count()",
    "pairs.sortByKey().count()",
    "pairs.reduceByKey((a) => a).count()",
    "pairs.groupBy(() => 1).count()",
    "pairs.join(pairs).count()",
    "pairs.coalesce(1).glom().count()",
    "pairs.toDF().count()",
    'sc.range(1e12).map((n) => "x".repeat(20000) + n).collect()',
  ];
  expectOutcomes(
    refused.map((code) => [code, "MEMORY_LIMIT_EXCEEDED"]),
    { setUp: BUDGET },
  );
});

test("what is kept of a line does not keep the rest, and what records share counts once", () => {
  const pieces = 'sc.range(20000).map((n) => Buffer.alloc(20000, "a" + n).toString("latin1").slice(0, 20))';
  const cases = [
    [`${pieces}.collect().then((all) => all.length)`, 20_000],
    [`${pieces}.map((text) => [1, { text }]).groupByKey().values().first().then((all) => all.length)`, 20_000],
    ["sc.range(20000).map((n) => [n, shared]).collect().then((all) => all.length)", 20_000],
  ] as const;
  expectOutcomes(cases, { setUp: `${BUDGET} const shared = list(10000, String);` });
});

test.each([
  ["table", "rows.limit(2e6).cache()"],
  ["RDD", 'sc.range(2e6).map((n) => ["/a/long/path/" + n, { n }]).cache()'],
])("a cached %s that will not fit is computed each time, and says so", (what, code) => {
  const count = ["cached.count()", 2e6] as const;
  const warnings = expectOutcomes([count, count], { setUp: `${BUDGET} const cached = ${code};` });
  expect(warnings).toContain(`This ${what} does not fit in the memory budget of 48 MB, so it is not cached`);
});

test.each([
  ['for (let i = 0; i < 30000; i++) console.log("x".repeat(10000));', "1,000,000 characters"],
  ['for (let i = 0; i < 5000; i++) z.md("x");', "200 outputs"],
  ["z.show(spark.range(1000).select(list(60, (i) => F.lit('x'.repeat(1000)).alias('c' + i))));", "50 MB of tables"],
])("a paragraph's output is cut short: %s", (code, limit) => {
  const files = { "a.ts": `${PRELUDE} ${code} throw new Error("It ran to its end")` };
  const { stderr } = runCapped(files, "--html", "out.html", "a.ts");
  expect(stderr).toContain(`A paragraph shows at most ${limit}`);
});

test("a notebook that is too long or too deep is refused", () => {
  const paragraphs = Array.from({ length: 5001 }, (_, i) => newParagraph({ id: `p${i}` }));
  const deep = `{"format":"blimp-notebook","version":1,"paragraphs":[],"x":${"[".repeat(1e5)}${"]".repeat(1e5)}}`;
  const refusalOf = (text: string) => runCapped({ "a.blimp.json": text }, "a.blimp.json").stderr;
  expect(refusalOf(serializeNotebook(newNotebook({ paragraphs })))).toContain("has more than 5,000 paragraphs");
  expect(refusalOf(deep)).toContain("is nested more than 200 levels deep");
});

const RUNAWAY = `spark.range(1).selectExpr("concat(repeat('a', 60), id) AS s")`;

test
  .skipIf(process.platform === "win32")
  .each([
    `await ${RUNAWAY}.withColumn("s", announce("s")).filter("s RLIKE '^(a+)+$'").count();`,
    `await ${RUNAWAY}.withColumn("s", announce("s")).filter("s RLIKE '^(a+)+$'").write.csv("out");`,
    `await ${RUNAWAY}.select(announce("s").alias("s")).rdd.filter(({ s }) => /^(a+)+$/.test(s)).saveAsTextFile("out");`,
  ])("Ctrl+C ends a runaway regular expression, and leaves no files: %s", async (code) => {
  const announce = `const { writeSync } = await import("node:fs");
    const announce = F.udf((s) => writeSync(1, "begun") && s, "string");`;
  const cwd = folderWith({ "a.ts": announce + code });
  const child = spawn(process.execPath, [main, "run", "a.ts"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect((await once(child, "exit"))[1]).toBe("SIGINT");
  await vi.waitFor(() => expect(readdirSync(cwd)).toEqual(["a.ts"]), { timeout: 60_000 });
});
