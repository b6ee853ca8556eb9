import { expect, test } from "vitest";
import { FILE, typingWorker } from "../testing/worker";

const workerFor = typingWorker({
  "api.d.ts": `
    declare function count(): Promise<number>;
    declare const console: { log(...values: unknown[]): void };
    declare class Column { eq(value: unknown): Column; and(other: Column | boolean): Column }
    declare class DataFrame { count(): Promise<number>; show(options?: { chart: "bar" | "pie" }): void }
    declare const F: { col(name: string): Column; lit(value: unknown): Column }, df: DataFrame;`,
});

test.each([
  ["an earlier name keeps its type", ["const n = 1"], "n.toFixed(); n.trim()", ["trim"]],
  ["the latest declaration wins", ["const n = 1", 'const n = "a"'], "n.toFixed(); n.trim()", ["toFixed"]],
  [
    "a redeclaration starts from the earlier value",
    ["const n = 1", "const n = [n]"],
    "const n = n.join(); n.trim(); n.pop()",
    ["pop"],
  ],
  ["an earlier let can be assigned", ["let n = 1"], "n += 1", []],
  [
    "patterns, functions, classes and types carry over",
    ["const { a: [b] } = { a: [1] }; function f() {} class C {} type T = number"],
    "const t: T = b; f(); new C(); a",
    ["a"],
  ],
  ["await works at the top", [], "(await count()).toFixed()", []],
  ["a row's unknown value is free to use", ["const v: unknown = 1"], "v + 1; v.length; Math.abs(v)", []],
  ["a forgotten await in a template", [], "`$" + "{count()} rows`", ["count()"]],
  ["a forgotten await on an earlier name", ["const n = count()"], "console.log(n)", ["n"]],
  ["a promise used as one", [], "const p = count(); p.then(console.log); await Promise.all([p, count()])", []],
  ["a top-level const can be assigned", [], "const n = 1; n = 2; { const m = 1; m = 2 }", ["m"]],
  ["an open bracket hides no earlier name", ["const n = 1"], "if (n) {\n  n.trim(", ["(", "{", "trim"]],
  ["&& and || between Columns", [], 'F.col("a").eq(1) && F.col("b").eq(2) || F.col("c").eq(3)', ["||", "&&"]],
  [
    "Columns of earlier paragraphs",
    ['const a = F.col("a"), b = a.eq(1)'],
    "(a as Column) || b; a && b && a.eq(2)",
    ["||", "&&", "&&"],
  ],
  [
    "a Column as a test",
    ['const a = F.col("a")'],
    "a.and(!a); a.eq(1) ? 1 : 2; if (a.eq(2)) count()",
    ["!", "?", "a.eq(2)"],
  ],
  [
    "Python's operators",
    ['const a = F.col("a")'],
    'a === 404; a > 5; a & a; a | a; ~a; a == "x"',
    ["===", ">", "&", "|", "~", "=="],
  ],
  [
    "a Column that may be missing",
    ["let all: Column; const flag = true"],
    'all || F.col("a").eq(1); flag && all; all = all ? all.and(true) : F.lit(1); (given?: Column) => given || all; all === null',
    [],
  ],
  [
    "a method without its call",
    [],
    '"All: " + df.count; console.log(df.count); df.show; df.count.bind(df)',
    ["count", "count", "show"],
  ],
  ["Scala's parts of a pair", [], "[[1, 2]].map((x) => x._2); [{ _2: 1 }].map((row) => row._2)", ["_2"]],
  ["a regular expression in a string", [], String.raw`const p: string = "^(\S+)"; /\S/`, [String.raw`"^(\S+)"`]],
])("%s", async (_behaviour, earlier, text, underlined) => {
  const problems = await (await workerFor(earlier, text)).problems();
  expect(problems.map(({ start, end }) => text.slice(start, end))).toEqual(underlined);
});

test.each([
  ["# errors\ncount()", "Write //"],
  ["import re\ncount()", "Remove the line"],
  ["from pyspark.sql import functions as F", "Remove the line"],
  ["import org.apache.spark.sql.Row", "Remove the line"],
  ["print df", "console.log(df)"],
  ["for row in rows:\n  count()", "for (const row of rows)"],
  ["if df:\n  count()", "if (…) { … }"],
  ["df \\\n  .show()", "Remove the backslash"],
  ["const p = r'^(.+) '", "between slashes"],
  ["const n = len([])", "x.length"],
])("%j is underlined once, with its mend", async (text, mend) => {
  const problems = await (await workerFor([], text)).problems();
  expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining(mend)]);
});

test.each([
  ['df.show({ chart: "', ["bar", "pie"]],
  ['df.show({ chart: "bar"', []],
])("after the quote of %s", async (text, expected) => {
  const found = await (await workerFor([], text)).getCompletionsAtPosition(FILE, text.length);
  expect(found?.entries.map(({ name }) => name) ?? []).toEqual(expected);
});

test("earlier names complete and show their types, and stand-ins stay unseen", async () => {
  const text = "const rows = rows.slice(1); total";
  const worker = await workerFor(["const rows = [1]; const total = 5 as number"], text);
  const names = (await worker.getCompletionsAtPosition(FILE, text.length))?.entries.map(({ name }) => name);
  expect(names?.filter((name) => /ows$|^total$/.test(name))).toEqual(["rows", "total"]);
  const hover = async (offset: number) =>
    (await worker.getQuickInfoAtPosition(FILE, offset))?.displayParts?.map(({ text }) => text).join("");
  expect(await hover(text.length - 1)).toBe("const total: number");
  expect(await hover(14)).toBe("const rows: number[]");
});
