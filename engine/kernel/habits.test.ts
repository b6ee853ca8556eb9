// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the paragraphs under test hold templates
import { describe, expect, test } from "vitest";
import { testKernel } from "../testing/kernel";

const SETUP = `
const df = spark.createDataFrame([[404, "HEAD"], [404, "GET"], [200, "HEAD"], [200, "HEAD"]], "code int, method string");
const rdd = sc.parallelize([["a", 1], ["b", 2]]);
const missing = F.col("code").eq(404), head = F.col("method").eq("HEAD");
const chosen = args.length > 0 ? undefined : missing;
let all;`;

async function run(text: string) {
  const kernel = testKernel();
  await kernel.run(SETUP);
  const result = await kernel.run(text);
  const warnings = result.outputs.flatMap((output) => (output.kind === "warning" ? [output.message] : []));
  return { ...result, warnings };
}

describe("code that does not parse", () => {
  test.each([
    ["from pyspark.sql import functions as F", "need no import"],
    ["from pyspark.sql.types import *", "need no import"],
    ["import pyspark.sql.functions as F", "need no import"],
    ["import pandas as pd", "need no import"],
    ["import sys, os", "need no import"],
    ["import datetime", "need no import"],
    ["import re", "between slashes"],
    ["import org.apache.spark.sql.functions._", "Scala"],
    ["import java.util.{Date, Locale}", "Scala"],
    ["# it's the errors", "//"],
    ["#two words", "//"],
    ["df.show()  # for x in rows: lambda x: x", "//"],
    ["print x", "console.log(x)"],
    ['print "rows: %d" % n', "console.log(…)"],
    ["print df.count()", "console.log(…)"],
    ["for row in rows:", "for (const row of rows)"],
    ["for row in df.take(5):", "for (const row of await …)"],
    ["for ip, n in pairs:", "for (const [ip, n] of pairs)"],
    ["for i in range(10):", "for (let i = 0; i < 10; i++)"],
    ["for (row <- rows) println(row)", "for (const row of …)"],
    ["if n > 1:", "if (…) { … }"],
    ["if (n > 1):", "if (…) { … }"],
    ['if not line.startswith("#"): print(line)', "if (…) { … }"],
    ["while True:", "while (…) { … }"],
    ["else:", "else { … }"],
    ["def parse(line):", "function parse(…)"],
    ['const few = df.filter("code = 404") \\', "Remove the backslash"],
    [String.raw`const pattern = r'^(\S+) "(\S+)'`, "between slashes"],
    [String.raw`const pattern = """^(\S+) "(\S+)""".r`, "between slashes"],
    [String.raw`const pattern = "^(\S+) "(\S+)" (\d+)"`, "between slashes"],
    ['spark.sql("""', "backticks"],
    ['console.log(f"{n} rows")', "`${count} rows`"],
    ['df.select($"code")', 'F.col("name")'],
    ["rdd.map(lambda a, b: a)", "(a, b) => …"],
    ["rdd.map { case (k, v) => v }", "([key, value]) => …"],
    ["const ips = [row.ip for row in rows]", "list.filter"],
    ["const both = missing and head", ".and(…)"],
    ["const top = rows[:5]", ".slice"],
    ["const size = 1 if n else 2", "condition ? a : b"],
    ["val n = 1", "const for val"],
  ])("%s gets its mend, at its line", async (line, mend) => {
    const around = [
      (code: string) => `const n = 1;\n${code}`,
      (code: string) => `const n = 1;\n${code}\n\nconsole.log(n);\nval other = 2`,
      (code: string) => `const f = (x: number) => {\n  ${code}\n  return x;\n};`,
    ];
    for (const text of around.map((wrap) => wrap(line))) {
      const { error } = await run(text);
      expect(error, text).toMatchObject({
        code: "SyntaxError",
        hint: expect.stringContaining(mend),
        position: { line: 2 },
      });
      expect(error?.message).not.toContain("Unexpected");
    }
  });

  test.each([
    [String.raw`const pattern = '(\w) \1'`, "between slashes"],
    ["#\nconst n = 1", "//"],
    ["const n = 1 #\nn", "//"],
    ["# errors\nconst n = 1", "//"],
    ["#comment\nconst n = 1", "//"],
    ["\nselect *\nfrom logs", "%sql"],
  ])("%j gets its mend", async (text, mend) => {
    expect((await run(text)).error?.hint).toContain(mend);
  });

  test.each([
    "const a = (;\n# a comment\nval x = 1",
    'console.log("# lambda x: x", ;',
    "const text = `\nfor x in y:\n`; (;",
    "// print x\nconst a = ;",
    "class A { #n = 1; f() { return this.#n +; } }",
    "if (a) b ? c : ;",
    "select = (;",
  ])("%j is no habit", async (text) => {
    const { error } = await run(text);
    expect([error?.code, error?.hint]).toEqual(["SyntaxError", undefined]);
  });
});

describe("a method or a promise used as its result", () => {
  test.each([
    ['"All: " + rdd.count', "await ….count()"],
    ["`${df.count} rows`", "await ….count()"],
    ["df.count > 1", "await ….count()"],
    ["rdd.collect.foreach(console.log)", "await ….collect()"],
    ["for (const name of df.columns);", "await ….columns()"],
    ["df.columns.length", "await ….columns()"],
    ["df.limit(df.count)", "await ….count()"],
    ["JSON.stringify({ n: df.count })", "await ….count()"],
    ["df.distinct.count()", "it: ….distinct()"],
    ['df.groupBy("code").count.show()', "it: ….count()"],
    ['df.sort(F.col("code").desc)', "it: ….desc()"],
    ["JSON.stringify(df.collect())", '"await"'],
    ["JSON.stringify({ rows: [rdd.take(1)] }, null, 2)", '"await"'],
    ["const f = async () => 1; JSON.stringify(f())", '"await"'],
  ])("%s", async (text, mend) => {
    expect((await run(text)).error?.hint).toContain(mend);
  });

  test("printing one says how to call it", async () => {
    expect((await run("console.log('All:', df.count)")).text).toBe(
      "All: [Method: call it to get its result, as in await ….count()]\n",
    );
  });

  test("a method can still be bound", async () => {
    expect((await run("[await df.count.bind(df)(), await rdd.count.call(rdd)]")).text).toBe("[ 4, 2 ]\n");
  });
});

describe("code that runs, but not as meant", () => {
  test("&& between Columns counts as it did, with a warning", async () => {
    const { status, text, warnings } = await run(
      '\nawait df.filter(F.col("code").eq(404) && F.col("method").eq("HEAD")).count()',
    );
    expect([status, text]).toEqual(["finished", "3\n"]);
    expect(warnings).toEqual([
      "Line 2: && does not combine Columns: the condition on its left is ignored. Write a.and(b).",
    ]);
  });

  test.each([
    ['F.col("code").eq(404) || F.col("code").eq(500)', "a.or(b)"],
    ["df.filter(missing && head)", "a.and(b)"],
    ["df.filter(missing || head)", "a.or(b)"],
    ["true && missing && head", "a.and(b)"],
    ['const is = (n: number) => F.col("code").eq(n); is(404) || is(500)', "a.or(b)"],
    ["function f() { const a = F.lit(true); return a || head }\nf()", "a.or(b)"],
    ["[missing, head, head].reduce((a, b) => a || b)", "a.or(b)"],
    ["let both = F.lit(true); for (const each of [missing, head]) both = both && each", "a.and(b)"],
    ["let either = F.lit(false); for (const each of [missing, head]) either ||= each", "a = a.or(b)"],
    ['head && F.col("method").eq("head")', "a.and(b)"],
    ["missing.and(!head)", "a.not()"],
    ['missing.and(F.col("method") === "GET")', "a.eq(b)"],
    ['missing.and(df.col("method") !== null)', "a.isNotNull()"],
    ['df.withColumn("n", missing ? F.lit(1) : F.lit(0))', "F.when"],
    ['if (F.col("code").gt(1)) console.log(1)', "df.filter"],
    ['F.col("code") ?? 0', "F.coalesce"],
    ["await rdd.map((x) => x._2).collect()", "Write [1]"],
    ["(await rdd.first())._1", "Write [0]"],
    ["await rdd.map((x) => (x[0], 1)).collect()", "[a, b]"],
    [String.raw`"1 a".match("^(\S+) (\w+)")`, String.raw`\S loses its backslash`],
    [String.raw`df.filter(F.col("method").rlike("\.php$"))`, "between slashes"],
    ["spark.sql(`SELECT '1' RLIKE '\\d'`)", "String.raw"],
    [String.raw`"a  b".split("\\s+")`, "between slashes"],
    ['const pattern = "a+".r', "between slashes"],
    ["df.show\ndf.count()", "Write show()"],
  ])("%s warns once", async (text, mend) => {
    const { status, warnings } = await run(text);
    expect([status, warnings]).toEqual(["finished", [expect.stringContaining(mend)]]);
  });

  test.each([
    "const pick = (maybe?: Column) => maybe || F.lit(0); pick(head)",
    "const pick = ({ where }) => where || head; pick({ where: missing })",
    "const pick = (options) => options.where || head; pick({ where: missing })",
    "const maybe = (() => head)(); maybe || F.lit(0); if (!maybe) throw 1",
    "chosen || head; chosen && head; if (chosen) console.log(1); chosen ?? head",
    "all ||= head; all ||= missing; let some = head; some = args.length ? null : some; some || missing",
    "const flag = true; flag && head; (flag && head) || missing",
    "for (const each of [missing, head]) all = all ? all.and(each) : each; if (all) console.log(1)",
    "for (const each of [missing, null]) if (each) console.log(1)",
    "head && head.alias('h'); head === null; head !== undefined; head === missing",
    "const by = { a: head }; by['a'] || missing; new Map([[1, head]]).get(1) || missing",
    "const name = (c) => (c === '*' ? 1 : 2); name(head)",
    "await rdd.filter(([key]) => key.startsWith('a') && !key.endsWith('b')).count()",
    "await rdd.toDF().rdd.map((row) => row._2).collect(); const none = undefined; none?.a._1",
    "const x = [1, 2]; x._2 ?? x[1]",
    "/\\S/.test('a'); new RegExp('\\\\d\\n'); String.raw`\\d`; `\\${a}`; 'a\\\\b'.split('\\\\')",
    "[1].reduce((seen, n) => (seen.push(n), seen), []); JSON.stringify({ a: 1 }); df.na",
  ])("%s is left alone", async (text) => {
    const { error, warnings } = await run(text);
    expect([error, warnings]).toEqual([undefined, []]);
  });

  test("a function of another paragraph warns the one that calls it", async () => {
    const { run } = testKernel();
    await run("const both = () => F.lit(true) && F.lit(false)");
    expect((await run("void both()")).outputs).toMatchObject([{ message: /^Line 1 of another paragraph: &&/ }]);
  });
});

test.each([
  [`await df.filter("code = 404" && "method = 'HEAD'").count()`, "with AND in it"],
  ['"Total %d" % 4', "between backticks"],
  ['df.select(df("code"))', 'df.col("name")'],
  ['"a b".split(" ")(0)', "list[0]"],
])("%s gets its mend on running", async (text, mend) => {
  const { warnings, error } = await run(text);
  expect(warnings[0] ?? error?.hint).toContain(mend);
});
