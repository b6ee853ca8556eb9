// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
import { expect, test } from "vitest";
import { testKernel } from "@/engine/testing/kernel";
import { SQL_WORDS } from "../editor/tokens";
import { searchFunctions } from "./function-search";
import { insertionBetween } from "./insertion";
import type { Item } from "./item";

const SIBLINGS = ["ip", "ip_owner", "owner name", "order"];

function itemOf(kind: Item["kind"], name: string): Item {
  if (kind === "column") return { kind, name, table: { kind: "name", name: "df", view: "t" }, siblings: SIBLINGS };
  return kind === "function" ? { kind, name, query: `SELECT ${name}(1)` } : { kind, name };
}

/** The text after clicks at its `|`, with a `|` where the caret ends if that is not after what was inserted. */
function inserted(marked: string, ...items: Item[]): string | undefined {
  let [before, after] = marked.split("|");
  const rest = after;
  for (const item of items) {
    const insertion = insertionBetween(before, after, item);
    if (!insertion) return undefined;
    const { text, replacesBack = 0, caretBack = 0 } = insertion;
    before = before.slice(0, before.length - replacesBack) + text.slice(0, text.length - caretBack);
    after = text.slice(text.length - caretBack) + after;
  }
  return before + (after === rest ? "" : "|") + after;
}

test.each<[Item["kind"], string, string, string | undefined]>([
  ["column", "ts", "%sql\nSELECT |", "%sql\nSELECT ts"],
  ["column", "ts", "%sql\nSELECT|", "%sql\nSELECT ts"],
  ["column", "count(1)", "%sql\nSELECT |", "%sql\nSELECT `count(1)`"],
  ["column", "a b", "%sql\n-- it's\nSELECT 'x', `|`", "%sql\n-- it's\nSELECT 'x', `a b`"],
  ["column", "it's", "%sql\nSELECT '|'", "%sql\nSELECT 'it\\'s'"],
  ["column", "ts", "df.select(|)", 'df.select("ts")'],
  ["column", "ts", 'df.select("a", |)', 'df.select("a", "ts")'],
  ["column", "a b", 'df.select("|")', 'df.select("a b")'],
  ["column", "a.b", "df.select(F.max(|))", 'df.select(F.max("`a.b`"))'],
  ["column", "a.b", "df.drop(|)", 'df.drop("a.b")'],
  ["column", "a b", 'df.filter("| > 1")', 'df.filter("`a b` > 1")'],
  ["column", "a b", 'df.filter(F.col("|"))', 'df.filter(F.col("a b"))'],
  ["column", "ts", "df.filter(|)", 'df.filter(F.col("ts"))'],
  ["column", "a b", 'df.selectExpr("max(x)", "|")', 'df.selectExpr("max(x)", "`a b`")'],
  ["column", "a b", "spark.sql(`\nSELECT |`)", "spark.sql(`\nSELECT \\`a b\\``)"],
  ["column", "ts", "// it's (\ndf.select(|)", '// it\'s (\ndf.select("ts")'],
  ["column", "ts", "%md\nSee |", "%md\nSee ts"],
  ["name", "df", "z.show(|)", "z.show(df)"],
  ["name", "df", "await|", "await df"],
  ["name", "df", "console.log(`${|}`)", "console.log(`${df}`)"],
  ["name", "df", "%sql\nSELECT * FROM |", undefined],
  ["name", "df", 'spark.sql("SELECT * FROM |")', undefined],
  ["view", "logs", "z.show(|)", 'z.show(spark.table("logs"))'],
  ["view", "logs", "spark.table(|)", 'spark.table("logs")'],
  ["view", "my logs", "%sql\nSELECT * FROM |", "%sql\nSELECT * FROM `my logs`"],
  ["file", 'a "b".log', "spark.read.text(|)", 'spark.read.text("a \\"b\\".log")'],
  ["file", "it's.log", "spark.read.text('|')", "spark.read.text('it\\'s.log')"],
  ["file", "${a}.log", "spark.read.text(`|`)", "spark.read.text(`\\${a}.log`)"],
  ["file", "a.csv", "%sql\nSELECT * FROM |", "%sql\nSELECT * FROM file.`a.csv`"],
  ["file", "a.csv", "%sql\nSELECT * FROM csv.|", "%sql\nSELECT * FROM csv.`a.csv`"],
  ["file", "a.csv", "%sql\nSELECT _file = |", "%sql\nSELECT _file = 'a.csv'"],
  ["function", "route", "%sql\nSELECT |", "%sql\nSELECT route(|)"],
  ["function", "route", "df.select(|)", "df.select(F.route(|))"],
  ["function", "route", "df.select(F.|)", "df.select(F.route(|))"],
  ["function", "route", 'F.expr("|")', 'F.expr("route(|)")'],
  ["column", "owner name", "%sql\nSELECT ip | FROM t", "%sql\nSELECT ip, `owner name` FROM t"],
  ["column", "ts", "%sql\nSELECT count(*)|", "%sql\nSELECT count(*), ts"],
  ["column", "ts", "%sql\nSELECT *|", "%sql\nSELECT *, ts"],
  ["column", "ts", "%sql\nSELECT ip -- note\n|", "%sql\nSELECT ip -- note\n, ts"],
  ["column", "ts", "%sql\nSELECT |ip FROM t", "%sql\nSELECT ts|, ip FROM t"],
  ["column", "ts", "%sql\nSELECT 1 ORDER BY ip DESC|", "%sql\nSELECT 1 ORDER BY ip DESC, ts"],
  ["column", "ts", "%sql\nSELECT 2 * |", "%sql\nSELECT 2 * ts"],
  ["column", "ts", "%sql\nSELECT 2 div |", "%sql\nSELECT 2 div ts"],
  ["column", "ts", "%sql\nSELECT distinct|", "%sql\nSELECT distinct ts"],
  ["column", "ts", "%sql\nSELECT t.|", "%sql\nSELECT t.ts"],
  ["column", "ts", "%sql\nSELECT 1 WHERE f(a) |", "%sql\nSELECT 1 WHERE f(a) ts"],
  ["column", "asset", "%sql\nSELECT ip AS|", "%sql\nSELECT ip AS asset"],
  ["view", "logs", "%sql\nCACHE TABLE |", "%sql\nCACHE TABLE logs"],
  ["function", "max", "%sql\nSELECT ip|", "%sql\nSELECT ip, max(|)"],
  ["column", "order", 'df.select("ip"|)', 'df.select("ip", "order")'],
  ["column", "ts", 'df.select(F.max("ip") |)', 'df.select(F.max("ip"), "ts")'],
  ["column", "ts", 'const names = ["ip"|]', 'const names = ["ip", "ts"]'],
  ["column", "ts", 'df.select(|"ip")', 'df.select("ts"|, "ip")'],
  ["name", "df", "z.show(await |)", "z.show(await df)"],
  ["name", "df", "run(() => {\n  go()\n  |})", "run(() => {\n  go()\n  df})"],
  ["column", "owner name", "(await df.first()).|", '(await df.first())["owner name"]'],
  ["column", "owner name", "row?.own|", 'row?.["owner name"]'],
  ["column", "ts", "row.|", "row.ts"],
  ["column", "ts", "df.select(F.|)", 'df.select(F.col("ts"))'],
  ["column", "owner name", "%sql\nSELECT OWN|", "%sql\nSELECT `owner name`"],
  ["column", "owner name", "%sql\nSELECT `owner n|`", "%sql\nSELECT `owner name`"],
  ["column", "owner name", 'df.select("own|")', 'df.select("owner name")'],
  ["column", "owner name", 'df.filter("own|")', 'df.filter("`owner name`")'],
  ["file", "a.csv", "%sql\nSELECT * FROM a|", "%sql\nSELECT * FROM file.`a.csv`"],
  ["function", "route", "df.select(F.ro|)", "df.select(F.route(|))"],
  ["name", "logs", "z.show(lo|)", "z.show(logs)"],
  ["file", "a.csv", "|", 'z.show(spark.read.file("a.csv"));'],
  ["view", "logs", "%sql|", "%sql\nSELECT * FROM logs;"],
  ["column", "a b", "%sql\n|", "%sql\nSELECT `a b` FROM t;"],
  ["name", "df", "%sql\n|", "z.show(df);"],
  ["function", "abs", "|", "%sql\nSELECT abs(1);"],
])("the %s %s goes into %j", (kind, name, marked, expected) => {
  expect(inserted(marked, itemOf(kind, name))).toBe(expected);
});

test.each([
  "%sql\nSELECT | FROM t",
  "df.select(|)",
  'df.select("|")',
  'df.selectExpr("|")',
  "spark.sql(`SELECT | FROM t`)",
])("columns that are clicked one after another in %j are all read", async (place) => {
  const { run } = testKernel();
  await run(`const df = spark.sql("SELECT 1, 2, 3, 4").toDF(...${JSON.stringify(SIBLINGS)})`);
  await run('df.createOrReplaceTempView("t")');
  const text = inserted(place, ...[...SIBLINGS, "ip"].map((name) => itemOf("column", name))) ?? "";
  expect((await run(text)).tables, text).toEqual([[[1, 2, 3, 4, 1]]]);
});

test.each(["|", "%sql\n|"])("each click in the blank paragraph %j shows its item", async (blank) => {
  const { run } = testKernel();
  await run('const df = spark.sql("SELECT 1 AS ip, 2 AS n"); df.createOrReplaceTempView("t")');
  const text = inserted(blank, itemOf("view", "t"), itemOf("column", "ip")) ?? "";
  expect((await run(text)).tables, text).toEqual([[[1, 2]], [[1]]]);
});

test("in SQL a variable is called by the name of its view", () => {
  expect(inserted("%sql\nDESCRIBE |", { kind: "name", name: "df", view: "logs" })).toBe("%sql\nDESCRIBE logs");
});

test("whatever a column is called, the code that gets its name reads it", async () => {
  const { run } = testKernel();
  const places = [
    "%sql\nSELECT | FROM t",
    "df.select(|)",
    "df.select('|')",
    "df.selectExpr(|)",
    "spark.sql(`SELECT | FROM t`)",
  ];
  const odd = ["a b", "a.b", "a`b", `a"b'c`, "a\\b", "$a", "1", "é", "current_date", "a-b"];
  for (const name of [...odd, ...SQL_WORDS]) {
    await run(`const df = spark.range(7, 8).toDF(${JSON.stringify(name)}); df.createOrReplaceTempView("t")`);
    for (const place of odd.includes(name) ? places : places.slice(0, 1)) {
      const text = inserted(place, itemOf("column", name)) ?? "";
      expect.soft((await run(text)).tables, text).toEqual([[[7]]]);
    }
  }
});

test.each([
  ["count", "count"],
  ["F.to_date(", "to_date"],
  ["URL PATH", "url_path"],
  ["ucase", "upper"],
  ["crawler", "bot_name"],
])("a search for the function %s finds %s first", (search, name) => {
  expect(searchFunctions(search)[0].name).toBe(name);
});
