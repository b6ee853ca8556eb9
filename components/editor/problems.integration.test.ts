// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { parseNotebook } from "@/engine/notebook/document/file";
import { bodyOf, languageOf } from "@/engine/notebook/document/language";
import { liveOverview } from "@/engine/notebook/overview/live-overview";
import { loadParagraph, PANELS } from "@/engine/notebook/overview/overview";
import { RECIPE_GROUPS } from "@/engine/notebook/recipes";
import { recipeText } from "@/engine/notebook/recipes/recipe";
import { testKernel } from "@/engine/testing/kernel";
import { Runner } from "../notebook/runner";
import { initialState } from "../notebook/state";
import { Schemas } from "./columns/schemas";
import { problemsIn } from "./problems";
import { typingWorker } from "./testing/worker";

const SAMPLE = ["access.log.gz"];
const LOAD = loadParagraph(SAMPLE).text;

const open = typingWorker(JSON.parse(readFileSync("public/runtime/api-types.json", "utf8")));
const { kernel, backend } = testKernel({ cwd: "public/sample" });

/** Runs the first `ran` paragraphs, then gives what the editor would underline in them all. */
async function underlined(texts: readonly string[], ran = texts.length) {
  const paragraphs = texts.map((text) => newParagraph({ text }));
  const store = createStore(() => initialState({ notebook: newNotebook({ paragraphs }), runs: new Map() }, []));
  const runner = new Runner(store, { run: (request, emit) => kernel.run(request, emit), stop() {}, onKernelLost() {} });
  await runner.run(paragraphs.slice(0, ran).map(({ id }) => id));
  kernel.stopStreams();
  const found: { text: string; message: string }[] = [];
  for (const [index, { id, text }] of paragraphs.entries()) {
    const earlier = texts.slice(0, index).filter((each) => languageOf(each) === "typescript");
    const problems = await problemsIn(
      text,
      () => open(earlier.map(bodyOf), text),
      new Schemas(store.getState(), id, backend),
    );
    found.push(...problems.map(({ start, end, message }) => ({ text: text.slice(start, end), message })));
  }
  return found;
}

test("nothing in the overview is underlined", async () => {
  expect(await underlined([LOAD, ...PANELS.map(({ text }) => text)], 1)).toEqual([]);
});

test("nothing in the recipes is underlined", async () => {
  const fitting = { log: "logs", name: (name: string) => name, folder: (path: string) => path };
  const recipes = RECIPE_GROUPS.flatMap((group) => group.recipes);
  const texts = recipes.flatMap((each) => [recipeText(each, "typescript", fitting), recipeText(each, "sql", fitting)]);
  expect(await underlined([LOAD, ...new Set(texts)], 1)).toEqual([]);
});

test("nothing in the live overview is underlined", async () => {
  const texts = liveOverview(["access.log"]).paragraphs.map(({ text }) => text);
  expect(await underlined(texts, 0)).toEqual([]);
});

test("nothing in the examples is underlined", async () => {
  const files = readdirSync("public/examples").filter((name) => name.endsWith(".blimp.json"));
  expect(files).not.toEqual([]);
  for (const name of files) {
    const { paragraphs } = parseNotebook(readFileSync(`public/examples/${name}`, "utf8"));
    expect(await underlined(paragraphs.map(({ text }) => text)), name).toEqual([]);
  }
});

test.each([
  ['logs.select("METHOD", "methd", "*", "_raw")', ["methd"]],
  ['logs.groupBy(["method", "endpont"]).count().sort("count", F.desc("cont"))', ["endpont", "cont"]],
  ['logs.select(F.date_format("tss", "yyyy"), F.lit("text"), F.col("method").eq("GET"))', ["tss"]],
  ['logs.select(F.when(F.col("method").isNull(), "none").otherwise("some"), F.split("endpoint", "x"))', []],
  ["logs.filter(\"exists(array(1), x -> x = respons_code) AND method = 'GET'\")", ["respons_code"]],
  ['logs.withColumn("day", F.to_date("ts")).withColumnRenamed("day", "d").select("d", "e")', ["e"]],
  ['logs.selectExpr("1 AS one", "one + 1 AS two").select("two", "three")', ["three"]],
  ['logs.alias("a").join(logs.alias("b"), F.expr("a.method = b.methd"), "left")', ["b.methd"]],
  ['logs.join(logs, "methd", "inner")', ["methd"]],
  ['logs.select(F.rank().over(Window.partitionBy("methd").orderBy("ts")))', ["methd"]],
  ['logs.groupBy("method").pivot("response_code").count().select("200")', []],
  ['logs.select(F.explode(F.split("endpoint", "/"))).select("col")', []],
  ['const name = "n"; logs.withColumn(name, F.lit(1)).select("n")', []],
  ['let rows = logs; rows = rows.withColumn("n", F.lit(1)); rows.select("n")', []],
  ['logs = logs.withColumn("day", F.to_date("ts")); logs.select("day", "dya")', ["dya"]],
  ['logs.select("day"); logs = logs.withColumn("day", F.lit(1))', ["day"]],
  [
    'const rows = logs; rows = rows.withColumn("n", F.lit(1)); rows = rows.filter("n = 1"); rows.select("n", "m")',
    ["m"],
  ],
  ['if (args.length) logs = logs.withColumn("n", F.lit(1)); logs.select("n", "method")', []],
  ['for (const n of [1, 2]) { if (n > 1) logs.select("n"); logs = logs.withColumn("n", F.lit(n)) }', []],
  ['add(); logs.select("n"); function add() { logs = logs.withColumn("n", F.lit(1)) }', []],
  ['[logs] = [spark.range(1)]; logs.select("id")', []],
  ['const name = "n"; spark.sql(`SELECT 1 ${name} FROM logs ORDER BY n`)', []],
  ['logs.filter(F.col("response_code").eq(404) && F.col("method").eq("HEAD"))', ["&&"]],
  ['"All: " + logs.rdd.count; sc.parallelize([1]).map((n) => [n, 1]).map((x) => x._2)', ["count", "_2"]],
  ['const pick = (logs: DataFrame) => logs.select("other")', []],
  ['const logs = logs.withColumn("n", F.lit(1)); logs.select("n", "m")', ["m"]],
  ['spark.read.accessLog("access.log.gz").select("endpont")', ["endpont"]],
  ['spark.table("LOGS").select("endpont"); spark.sql("SELECT 1 AS a").select("a", "b")', ["endpont", "b"]],
  ["%sql SELECT l.endpont FROM logs l WHERE response_code > ${least=10}", ["l.endpont"]],
  ["%sql CREATE TEMP VIEW v AS SELECT 1 AS a; SELECT a, b FROM v", ["b"]],
  ["%sql SELECT anything FROM not_made_yet", []],
  ["if (logs.count() > 5) z.md(`${logs.count()}`)", ["logs.count()", "logs.count()"]],
])("%s", async (text, expected) => {
  expect((await underlined([LOAD, text], 1)).map(({ text }) => text)).toEqual(expected);
});

test.each([0, 1, 2])("a column added by reassigning is not called missing, with %i paragraphs run", async (ran) => {
  const texts = [LOAD, 'logs = logs.withColumn("day", F.to_date("ts"))', 'logs.groupBy("day", "dya")'];
  expect((await underlined(texts, ran)).map(({ text }) => text)).toEqual(ran === 2 ? ["dya"] : []);
});
