import { expect, test } from "vitest";
import { footprintOf } from "@/engine/notebook/document/dependencies";
import { RECIPE_GROUPS } from "@/engine/notebook/recipes";
import { languageFor, type RecipeLanguage } from "@/engine/notebook/recipes/recipe";
import type { Session } from "../notebook/session";
import { draftRecipe } from "./add-recipe";
import { testSession } from "./testing/session";

const line = (day: number, status: number, rest = "") =>
  `192.0.2.1 - - [0${day}/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" ${status} 10${rest}\n`;
const FILES = { "a.log": line(1, 200) + line(1, 404) + line(2, 200), "owners.csv": "ip_address,owner\n192.0.2.1,me\n" };
const READ = 'spark.read.accessLog("a.log")';
const PER_DAY = [
  ["2025-03-01", 2],
  ["2025-03-02", 1],
];

const RECIPES = RECIPE_GROUPS.flatMap(({ recipes }) => recipes);
const named = (title: string) => RECIPES.filter((recipe) => recipe.title === title)[0];

/** Adds the recipe, runs only what was added, and gives its code and the rows that it shows. */
async function add(session: Session, title: string, language: RecipeLanguage) {
  const added = await draftRecipe(session, named(title), language);
  session.update(({ notebook }) => ({ notebook: { ...notebook, paragraphs: [...notebook.paragraphs, ...added] } }));
  await session.runner.run(added.map(({ id }) => id));
  const outputs = session.state.notebook.paragraphs.slice(-added.length).flatMap((each) => each.outputs);
  expect(outputs.filter(({ kind }) => kind === "error")).toEqual([]);
  const shown = outputs.findLast((output) => output.kind === "data");
  return { added, text: added.at(-1)?.text, rows: shown?.rows, chart: shown?.view.chart };
}

async function runEverything(session: Session): Promise<Session> {
  await session.runner.run(session.state.notebook.paragraphs.map(({ id }) => id));
  return session;
}

test.each<[string, string[], RecipeLanguage, string, number]>([
  ["a variable of any name", [`const df = ${READ}`], "typescript", "= df\n", 1],
  ["a view, from TypeScript", [`${READ}.createOrReplaceTempView("hits")`], "typescript", 'spark.table("hits")', 1],
  ["a view that needs quotes", [`${READ}.createOrReplaceTempView("my hits")`], "sql", "FROM `my hits`", 1],
  ["a variable, from SQL", [`const df = ${READ}`], "sql", "FROM logs", 2],
  [
    "the whole log before a part",
    [`const bad = ${READ}.filter("response_code = 404")`, `const all = ${READ}`],
    "typescript",
    "= all\n",
    1,
  ],
  [
    "the whole log before a view of a part",
    [`const df = ${READ}`, 'df.filter("response_code = 404").createOrReplaceTempView("logs")'],
    "sql",
    "FROM logs2",
    2,
  ],
  ["a loader if there is none", [], "sql", "FROM logs", 2],
  ["a loader if the name is another thing's", ["const logs = [1]"], "typescript", "= logs2\n", 2],
  [
    "a loader if the log was summed up",
    [`let df = ${READ}`, 'df = df.groupBy("ts").count()'],
    "typescript",
    "= logs\n",
    2,
  ],
  ["a loader if the column was dropped", [`const df = ${READ}.drop("ts")`], "typescript", "= logs\n", 2],
  [
    "a loader if the user's has failed",
    ['const df = spark.read.accessLog("gone.log"); await df.count()'],
    "typescript",
    "= logs\n",
    2,
  ],
])("a recipe takes %s", async (_what, texts, language, code, paragraphs) => {
  for (const session of [testSession(texts, FILES), await runEverything(testSession(texts, FILES))]) {
    const { text, rows, added, chart } = await add(session, "Requests per day", language);
    expect(text).toContain(code);
    expect(added).toHaveLength(paragraphs);
    expect(rows).toEqual(PER_DAY);
    expect(chart).toBe("bar");
  }
});

test("a recipe is under the notebook's filters", async () => {
  const session = testSession([`const logs = ${READ}`, 'const logs = logs.filter("response_code = 404")'], FILES);
  expect((await add(session, "Requests per day", "sql")).rows).toEqual([["2025-03-01", 1]]);
});

test.each([
  ['.filter("response_code = 404")', true],
  [".limit(2)", true],
  [`.intersect(${READ})`, true],
  [`.union(${READ})`, false],
  ['.withColumn("one", F.lit(1))', false],
])("a recipe says whether the log has lost rows after %s", async (step, isPart) => {
  for (const language of ["typescript", "sql"] as const) {
    const session = testSession([`const some = ${READ}${step}`], FILES);
    const { text } = await add(session, "Error rate over time", language);
    expect(text?.includes("only the rows that some keeps")).toBe(isPart);
  }
});

test.each([
  ["a filtered log", `const logs = ${READ}.filter("ts IS NOT NULL")`, "that logs keeps"],
  ["a log that has no name", "", "= logs\n"],
])("a folder that the notebook wrote does not beat %s", async (_what, loader, code) => {
  const write = `await ${READ}.filter("response_code = 404").write.parquet("nf"); const nf = spark.read.parquet("nf")`;
  const session = await runEverything(testSession([loader, write], FILES));
  session.written.store.setState({ files: [{ path: "nf/part-00000.parquet", version: "1", blob: new Blob() }] });
  const { text, rows } = await add(session, "Top N with share", "typescript");
  expect(text).toContain(code);
  expect(rows).toEqual([["/", 3, 100]]);
});

test.each(["typescript", "sql"] as const)(
  "requests that lack a value are labelled and counted in %s",
  async (language) => {
    const session = testSession([], { "a.log": line(1, 200).repeat(3) + line(1, 400).replace("GET / HTTP/1.1", "-") });
    const lastRow = async (title: string) => (await add(session, title, language)).rows?.at(-1);
    expect(await lastRow("Top N with share")).toEqual(["(no path)", 1, 25]);
    expect(await lastRow("Bytes by path")).toEqual(["(no path)", 10]);
    expect(await lastRow("A regex on the raw line")).toEqual(["(no match)", 1]);
  },
);

test("the scan for a value says that it has begun, and can be cancelled", async () => {
  const session = testSession([`const df = ${READ}`], FILES);
  const stopper = new AbortController();
  const progress = { signal: stopper.signal, onScan: () => stopper.abort() };
  await expect(draftRecipe(session, named("p95 by route"), "sql", progress)).rejects.toThrow("Stopped");
});

test("a table of addresses is not taken for the log", async () => {
  const owners =
    'const owners = spark.read.file("owners.csv").selectExpr("*", "1 AS response_code", "2 AS content_size")';
  const { rows } = await add(testSession([owners], FILES), "Busiest clients", "typescript");
  expect(rows).toEqual([["192.0.2.1", 3, 1, 30]]);
});

test("a loader that a recipe brings has the format of the user's own", async () => {
  const logFormat = "$time_iso8601|$remote_addr|$request|$status";
  const count = `const codes = spark.read.accessLog("own.*", { logFormat: "${logFormat}" }).groupBy("response_code").count()`;
  const session = testSession([count], { "own.txt": "2025-03-01T10:00:00+00:00|192.0.2.1|GET / HTTP/1.1|200\n" });
  const { added, rows } = await add(session, "Requests per day", "typescript");
  expect(added[0].text).toContain(`accessLog("own.*", { logFormat: "${logFormat}" })`);
  expect(rows).toEqual([["2025-03-01", 1]]);
});

test("no recipe gives a name or writes a folder that the notebook has, even when it is added twice", async () => {
  const full = line(1, 200, ' "https://example.com/" "curl/8.5.0" rt=0.1');
  const session = testSession(["const [logs, read, rejected] = [1, 2, 3]"], {
    "a.log": full,
    "logs-by-day/mine.txt": "",
  });
  for (const recipe of RECIPES) {
    for (const language of ["typescript", "typescript", languageFor(recipe, "sql")] as const)
      await add(session, recipe.title, language);
  }
  const { paragraphs } = session.state.notebook;
  const given = paragraphs.flatMap((each) => [...footprintOf(each).gives]);
  expect(given.filter((key, at) => given.indexOf(key) !== at)).toEqual([]);
  expect(paragraphs.flatMap(({ text }) => text.match(/logs-by-day\d*(?="\);)/) ?? [])).toEqual([
    "logs-by-day2",
    "logs-by-day3",
    "logs-by-day4",
  ]);
});

test.each([
  ["p95 by route", "No request in df has a response time (response_time)"],
  ["Busiest bots", "No request in df has a user agent (user_agent)"],
  ["Referring sites", "No request in df has a referrer (referer)"],
])("%s says what the log lacks", async (title, message) => {
  const session = testSession([`const df = ${READ}`], { "a.log": line(1, 200, ' "-" "-"') });
  await expect(draftRecipe(session, named(title), "typescript")).rejects.toThrow(message);
});

test("a value that is logged only late in the file is enough", async () => {
  const log = line(1, 200, ' "-" "-"').repeat(1200) + line(2, 200, ' "-" "curl/8.5.0"');
  const session = testSession([`const df = ${READ}.cache()`], { "a.log": log });
  expect((await add(session, "Busiest bots", "sql")).rows).toEqual([["script", "curl/8.5.0", 1]]);
});

test("a recipe asks for a log if there is none", async () => {
  const session = testSession([], { "owners.csv": FILES["owners.csv"] });
  await expect(draftRecipe(session, named("Requests per day"), "sql")).rejects.toThrow("needs a log");
});
