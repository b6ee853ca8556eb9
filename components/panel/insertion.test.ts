// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
import { expect, test } from "vitest";
import { testKernel } from "@/engine/testing/kernel";
import { SQL_WORDS } from "../editor/tokens";
import { searchFunctions } from "./function-search";
import { type Item, insertionAt } from "./insertion";

/** The text after an insertion at its `|`, with a `|` where the caret ends if that is not after what was inserted. */
function inserted(marked: string, item: Item): string | undefined {
  const [before, after] = marked.split("|");
  const insertion = insertionAt(before + after, before.length, item);
  if (!insertion) return undefined;
  const { text, caretBack } = insertion;
  return before + (caretBack ? `${text.slice(0, -caretBack)}|${text.slice(-caretBack)}` : text) + after;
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
])("the %s %s goes into %j", (kind, name, marked, expected) => {
  expect(inserted(marked, { kind, name })).toBe(expected);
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
      const text = inserted(place, { kind: "column", name }) ?? "";
      expect.soft((await run(text)).tables, text).toEqual([[[7]]]);
    }
  }
});

test.each([
  ["count", "count"],
  ["F.to_date(", "to_date"],
  ["URL PATH", "url_path"],
  ["ucase", "upper"],
  ["crawler", "client_kind"],
])("a search for the function %s finds %s first", (search, name) => {
  expect(searchFunctions(search)[0].name).toBe(name);
});
