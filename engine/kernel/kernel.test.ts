// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the paragraphs under test hold templates
import { describe, expect, test } from "vitest";
import { collectRows } from "../core/ports/backend";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";
import { MOST_CHARACTERS, MOST_OUTPUTS } from "./outputs";

/** Runs paragraphs in turn, and gives the last one's result. */
async function last(...paragraphs: string[]) {
  const { run } = testKernel();
  for (const text of paragraphs.slice(0, -1)) expect((await run(text)).error).toBeUndefined();
  return run(paragraphs[paragraphs.length - 1]);
}

describe("variables", () => {
  test.each([
    ["a name is declared again", ["const a = 1", "const a = a + 1", "a"], "2"],
    ["an older function sees the new value", ["let n = 1; function f() { return n }", "const n = 5", "f()"], "5"],
    ["a function uses a name declared later", ["const f = () => late", "const late = 3", "f()"], "3"],
    [
      "patterns",
      ["const { a, b: [c = 2, ...d], e = 7, ...f } = { a: 1, b: [], g: 3 }", "({ a, c, d, e, f })"],
      "{ a: 1, c: 2, d: [], e: 7, f: { g: 3 } }",
    ],
    ["no value, and no semicolons", ["let x = 1", "let x, y\nconst z2 = 1\n;[x, y]"], "[ undefined, undefined ]"],
    ["a class", ["class A { static one = new A(); n = 1 }\nclass B extends A {}", "[new B().n, A.one.n]"], "[ 1, 1 ]"],
    ["an enum and types", ["enum E { A = 2 }\ninterface I { n: number }\nconst i = { n: E.A } as I", "i.n"], "2"],
    [
      "var in a block or a loop",
      ["if (true) { var v = 1 }\nfor (var i = 0; i < 3; i++);\nfor (var k of [7]);", "[v, i, k]"],
      "[ 1, 3, 7 ]",
    ],
    [
      "inner names hide outer ones",
      ["const a = 1", "{ const a = 2 }\nfor (const a of [3]);\ntry { throw 4 } catch (a) {}\n[((a) => a)(5), a]"],
      "[ 5, 1 ]",
    ],
    ["a function is hoisted", ["const r = f(); function f() { return arguments.length }\nr"], "0"],
    ["top-level await", ["const n = await spark.range(4).count()", "n"], "4"],
    ["typeof an unknown name", ["[typeof nothing, typeof spark]"], "[ 'undefined', 'object' ]"],
    [
      "the runtime's own names",
      [
        "const process = 1, URL = 2, Map = 3, __proto__ = 4, constructor = 5",
        "[process, URL, Map, __proto__, constructor, await spark.range(1).count()]",
      ],
      "[ 1, 2, 3, 4, 5, 1 ]",
    ],
    [
      "exports",
      ["export const a = 1; export function f() { return 2 }\nexport default 3\nexport { a as b }", "a + f()"],
      "3",
    ],
    ["Zeppelin's header", ["%spark\nconst a = 1", "%spark a // a comment"], "1"],
    ["a promise as the last expression", ["spark.range(3).count();"], "3"],
    ["an RDD as the last expression", ["sc.parallelize([[1, 'a']])"], "[ 1, 'a' ]"],
  ])("%s", async (_name, paragraphs, printed) => {
    const { error, text } = await last(...paragraphs);
    expect({ error, text }).toEqual({ text: `${printed}\n` });
  });

  test("two kernels share nothing", async () => {
    await last("const mine = 1; spark.range(1).createOrReplaceTempView('v'); z.put('k', 1)");
    expect((await last("[typeof mine, spark.catalog.tableExists('v'), z.get('k')]")).text).toBe(
      "[ 'undefined', false, null ]\n",
    );
  });

  test("an assignment, an effect and a SQL command show nothing", async () => {
    for (const text of [
      "let a; a = 1",
      "spark.range(1).createOrReplaceTempView('v')",
      "spark.sql('CREATE TEMP VIEW v AS SELECT 1')",
    ]) {
      expect((await last(text)).outputs).toEqual([]);
    }
  });

  test("a DataFrame as the last expression is a table", async () => {
    expect((await last("spark.range(2)")).tables).toEqual([[[0], [1]]]);
  });
});

describe("errors", () => {
  const df = 'const df = spark.createDataFrame([{ method: "GET" }])';
  test.each([
    ["syntax", ["const a: number = 1;\nconst b = (;"], "SyntaxError", { line: 2, column: 12 }],
    [
      "a column after stripped types",
      ["const a: Record<string, number[]> = {}; a.b.c"],
      "TypeError",
      { line: 1, column: 45 },
    ],
    ["an unknown name", ["\n  const a = nothing"], "ReferenceError", { line: 2, column: 13 }],
    [
      "an earlier paragraph's function",
      ["\nfunction f() { throw new RangeError('x') }", "f()"],
      "RangeError",
      { line: 2, column: 22, paragraph: "p1" },
    ],
    ["a queued call", [df, "1;\ndf.toDF('a', 'b').show();\n2"], "ASSIGNMENT_ARITY_MISMATCH", { line: 2, column: 19 }],
    [
      "a misspelt column",
      [df, 'const d = df\n  .select("metod");\nd.show()'],
      "UNRESOLVED_COLUMN",
      { line: 2, column: 12, length: 5 },
    ],
    [
      "a column misspelt earlier",
      [`${df}.select("metod")`, "df.show()"],
      "UNRESOLVED_COLUMN",
      { line: 1, column: 63, length: 5, paragraph: "p1" },
    ],
    [
      "SQL in a template",
      ["const n = 1;\nspark.sql(`SELECT ${n},\n  nope`).show()"],
      "UNRESOLVED_COLUMN",
      { line: 3, column: 3, length: 4 },
    ],
    [
      "SQL that does not parse",
      ["spark.sql('SELECT * FROM nope')"],
      "TABLE_OR_VIEW_NOT_FOUND",
      { line: 1, column: 26, length: 4 },
    ],
    [
      "%sql, after a form",
      ["%sql\nSELECT 1;\nSELECT ${a=long text}, nope"],
      "UNRESOLVED_COLUMN",
      { line: 3, column: 24, length: 4 },
    ],
    [
      "a UDF",
      ["const f = F.udf((x: number) =>\n  x.a.b)", "spark.range(1).select(f('id')).show()"],
      "FAILED_EXECUTE_UDF",
      { line: 2, column: 7, paragraph: "p1" },
    ],
    ["another interpreter", ["%pyspark\nprint(1)"], "UNSUPPORTED_FEATURE", { line: 1, column: 1, length: 8 }],
    ["a namespace", ["\nnamespace N { export const a = 1 }"], "UNSUPPORTED_FEATURE", { line: 2, column: 1 }],
  ])("%s has its place", async (_name, paragraphs, code, position) => {
    const { status, error } = await last(...paragraphs);
    expect([status, error?.code.split(".")[0], error?.position]).toEqual(["failed", code, position]);
  });

  test.each([
    ["df.method", 'df.col("method")'],
    ["df.grupBy('method')", 'Try "groupBy"'],
    ["df.map((row) => row)", "df.rdd.map"],
    ["df.registerAsTable('t')", "createOrReplaceTempView"],
    ["df.groupBy('method').show()", "Aggregate the groups first"],
    ["df.collect().length", "await"],
    ["for (const row of df.collect());", "await"],
    ["df.count() + 1", "await"],
    ["z.show(df.collect())", "await"],
    ["df.filter(F.col('method') === 'GET')", "equalTo"],
    ["df.filter(F.col('n') > 1)", ".gt(100)"],
    ["df.show(truncate=false)", "{ truncate: ... }"],
    ["df.show(5, False)", "lower case"],
    ["df.show({ truncat: false })", 'Try "truncate"'],
    ["df.select(col('method'))", "F.col"],
    ["F.dateformat", 'Try "date_format"'],
    ["new SparkConf().setAppName('a')", "ready to use"],
    ["sqlContext.applySchema(df.rdd)", "createDataFrame"],
    ["z.load('a:b:1')", "built in"],
    ["val x = 1", "Scala"],
    ["sc.range(2).map(lambda x: x)", "Python"],
    ["SELECT 1 FROM t", "%sql"],
    ["import { a } from 'b'", "no import"],
  ])("%s says what to write", async (text, hint) => {
    expect((await last(df, text)).error?.hint).toContain(hint);
  });

  test("an RDD function's failure names the file, the line, and its own line", async () => {
    const { run } = testKernel({ cwd: folderWith({ "a.log": "1 a\n2 b\nbad\n" }) });
    await run("function parse(line: string) {\n  return Row({ n: /(\\d) /.exec(line)![1] });\n}");
    const { error } = await run("sc.textFile('a.log').cache().map(parse).toDF().show()");
    expect(error).toMatchObject({ code: "RDD_FUNCTION_FAILED", position: { line: 2, paragraph: "p1" } });
    expect(error?.message).toMatch(/^TypeError: .* \(at line 3 of .*a\.log\)$/);
    expect(error?.hint).toBe("The record was: bad");
  });
});

describe("the queue", () => {
  const bad = "spark.range(1).select('nope')";

  test("output keeps its place, and is formatted when it is written", async () => {
    const { outputs } = await last(
      "const a = [1]; z.show(spark.range(1)); console.log(a); a.push(2); z.md('m'); console.log(a)",
    );
    expect(outputs.map((output) => ("text" in output ? output.text : output.kind))).toEqual([
      "data",
      "[ 1 ]\n",
      "m",
      "[ 1, 2 ]\n",
    ]);
  });

  test("a failure that nobody awaits cancels the calls behind it", async () => {
    const { run } = testKernel();
    const failed = await run(`console.log(1); ${bad}.show(); console.log(2);
      spark.range(1).createOrReplaceTempView("v"); spark.conf.set("k", "v");
      try { await spark.range(1).count() } finally { z.put("resumed", true) }`);
    expect([failed.status, failed.text]).toEqual(["failed", "1\n"]);
    const after = await run("[spark.catalog.tableExists('v'), spark.conf.get('k', null), z.get('resumed')]");
    expect(after.text).toBe("[ false, null, null ]\n");
  });

  test.each([
    ["await", `try { await ${bad}.show() } catch (e) { console.log(e.position.line) }`],
    ["an async function", `const f = async () => ${bad}.count(); try { await f() } catch { console.log(1) }`],
    ["Promise.all", `await Promise.all([spark.range(1).count(), ${bad}.count()]).catch(() => console.log(1))`],
    ["an awaited SQL command", "try { await spark.sql('CREATE TEMP VIEW v AS SELECT nope') } catch { console.log(1) }"],
  ])("a failure can be caught through %s", async (_name, text) => {
    expect(await last(text)).toMatchObject({ status: "finished", text: "1\n" });
  });

  test("calls before a throw still happen", async () => {
    const { outputs } = await last("z.show(spark.range(1)); throw 'no'");
    expect(outputs.map(({ kind }) => kind)).toEqual(["data", "error"]);
  });

  test("the paragraph ends only when code that was not awaited has no more calls", async () => {
    const text = "void (async () => { for (const n of [1, 2]) console.log(await spark.range(n).count()) })()";
    expect((await last(text)).text).toBe("1\n2\n");
  });

  test.each([
    ["an RDD function", "await sc.range(1).map(() => spark.range(1).count()).collect()"],
    ["a comparator", "await sc.range(2).top(1, (a, b) => spark.range(1).show())"],
    ["a UDF", "await spark.range(1).select(F.udf(() => sc.range(1).count())()).collect()"],
  ])("an action inside %s is an error", async (_name, text) => {
    expect((await last(text)).error?.code).toBe("CONTEXT_ONLY_VALID_ON_DRIVER");
  });

  test("what an RDD function prints comes before later output", async () => {
    expect((await last("sc.range(2).foreach(console.log); console.log('end')")).text).toBe("0\n1\nend\n");
  });

  test("a stopped paragraph never resumes, and the kernel goes on", async () => {
    const { kernel, run } = testKernel();
    const endless =
      "let turns = 0; for (;;) try { turns++; await sc.range(1e15).foreach((n) => n || console.log(n)) } catch {}";
    expect((await run(endless, {}, () => kernel.cancel())).status).toBe("stopped");
    expect((await run("turns")).text).toBe("1\n");
  });

  test("the zone comes from the notebook, and a change goes back to it", async () => {
    const { run } = testKernel();
    const key = "'spark.sql.session.timeZone'";
    const { text, events } = await run(`console.log(spark.conf.get(${key})); spark.conf.set(${key}, 'UTC')`, {
      timeZone: "Asia/Tokyo",
    });
    expect(text).toBe("Asia/Tokyo\n");
    expect(events).toContainEqual({ kind: "timeZone", timeZone: "UTC" });
  });
});

describe("output", () => {
  test("%sql runs each statement, and shows those that have rows", async () => {
    const { tables } = await last("%spark.sql\nCREATE TEMP VIEW v AS SELECT 1 AS a;\nSELECT * FROM v; SHOW TABLES;");
    expect(tables).toEqual([[[1]], [["", "v", true]]]);
  });

  test.each([
    ["collected rows", "await spark.range(2).collect()", [[0], [1]]],
    ["an RDD of pairs", "sc.parallelize([['a', 1]])", [["a", 1]]],
    ["a Map", "await sc.parallelize(['a', 'a']).countByValue()", [["a", 2]]],
    ["one row", "{ a: 1, b: 'x' }", [[1, "x"]]],
    ["no rows", "[]", []],
  ])("z.show takes %s", async (_name, code, rows) => {
    expect((await last(`z.show(${code})`)).tables).toEqual([rows]);
  });

  test("the page can run a shown query that has a UDF, after its paragraph", async () => {
    const { kernel, backend, run } = testKernel();
    const { events } = await run("z.show(spark.range(2).select(F.udf((n: number) => n * 2, 'int')('id')))");
    const query = events.flatMap((event) => (event.kind === "output" && event.query) || [])[0];
    expect((await collectRows(backend, structuredClone(query), { closures: kernel.closures })).rows).toEqual([
      [0],
      [2],
    ]);
    await expect(
      collectRows(testKernel().backend, query, { closures: testKernel().kernel.closures }),
    ).rejects.toMatchObject({
      code: "CLOSURE_GONE",
      position: { paragraph: "p1" },
    });
  });

  test("%table and %html in printed text", async () => {
    const { outputs } = await last(
      "console.log('a'); console.log('%table k\\tn'); console.log('007\\t1.5\\n8\\tnull\\n\\nb'); console.log('%html <b>c</b>\\n%text d')",
    );
    expect(outputs).toMatchObject([
      { text: "a\n" },
      {
        rows: [
          ["007", 1.5],
          ["8", null],
        ],
      },
      { text: "b\n" },
      { html: "<b>c</b>\n" },
      { text: "d\n" },
    ]);
  });

  test("text and outputs are capped, and an error still shows", async () => {
    const printing = await last("for (let i = 0; i < 300_000; i++) console.log('123456789'); throw 1");
    expect(printing.text).toHaveLength(MOST_CHARACTERS);
    expect(printing.outputs.map(({ kind }) => kind)).toEqual(["text", "warning", "error"]);
    expect((await last("for (let i = 0; i < 1000; i++) z.md('a')")).outputs).toHaveLength(MOST_OUTPUTS + 1);
  });

  test("console formats values", async () => {
    const { text } = await last(
      "const c: any = { s: \"it's\" }; c.c = c; console.log('%s=%d', 'a', 1, c, new Map([[1n, new Date(0)]])); console.table([{ a: 1 }])",
    );
    expect(text.split("\n")).toEqual([
      "a=1 { s: 'it\\'s', c: [Circular] } Map(1) { 1n => 1970-01-01T00:00:00.000Z }",
      ...["+---+---+", "|   |a  |", "+---+---+", "|0  |1  |", "+---+---+", ""],
    ]);
  });
});
