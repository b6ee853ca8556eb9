// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
import { expect, test } from "vitest";
import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { folderWith } from "@/engine/testing/folder";
import { testKernel } from "@/engine/testing/kernel";
import { Runner } from "../../notebook/runner";
import { initialState } from "../../notebook/state";
import type { ColumnString } from "../typing/protocol";
import { Schemas } from "./schemas";
import { suggestionsAt } from "./suggestions";

const LOG = '10.0.0.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 5\n';
const VIEWS = `
const logs = spark.read.accessLog("a.log");
logs.createOrReplaceTempView("logs");
logs.select("method").createOrReplaceTempView("methods");
logs.groupBy("ip_address").agg(F.count("*").alias("hit count")).createOrReplaceTempView("clients");`;

/** What a last paragraph knows of these, once the first `ran` of them have run. */
async function schemasBelow(texts: readonly string[], ran = texts.length): Promise<Schemas> {
  const { kernel, backend } = testKernel({ cwd: folderWith({ "a.log": LOG }) });
  const paragraphs = [...texts, ""].map((text) => newParagraph({ text }));
  const store = createStore(() => initialState({ notebook: newNotebook({ paragraphs }), runs: new Map() }, []));
  const runner = new Runner(store, { run: (request, emit) => kernel.run(request, emit), stop() {}, onKernelLost() {} });
  await runner.run(paragraphs.slice(0, ran).map(({ id }) => id));
  return new Schemas(store.getState(), paragraphs[texts.length].id, backend);
}

/** What is offered at the `|` of a statement. */
async function offered(marked: string, fields: Partial<ColumnString> = {}) {
  const text = marked.replace("|", "");
  const source = { origins: [], added: [], complete: false };
  const string: ColumnString = { start: 0, text, role: "statement", source, ...fields };
  return { text, ...(await suggestionsAt(string, marked.indexOf("|"), await schemasBelow([VIEWS]))) };
}

const OPERAND = ["column", "keyword", "function"];

test.each([
  ["SELECT count(*) AS n|", []],
  ["SELECT count(*) as\n  |", []],
  ["SELECT 1 AS `a|", []],
  ["SELECT * FROM logs AS l|", []],
  ["WITH t|", []],
  ["CREATE TEMP VIEW v|", []],
  ["SELECT 'a b|", []],
  ["SELECT 1 -- a|", []],
  ["SELECT ${le|", []],
  ["SELECT count(*) n|", ["keyword"]],
  ["SELECT method m|", ["keyword"]],
  ["SELECT 'a' /* text */ m|", ["keyword"]],
  ["SELECT CASE WHEN true THEN 1 END n|", ["keyword"]],
  ["SELECT * F|", ["keyword"]],
  ["SELECT * FROM logs l|", ["keyword"]],
  ["CREATE TEMP VIEW v AS S|", ["keyword"]],
  ["SELECT * FROM l|", ["view"]],
  ["SELECT l.m| FROM logs l", ["column"]],
  ["SELECT `m| FROM logs", ["column"]],
  ["SELECT m|", OPERAND],
  ["SELECT 1 AS n, m|", OPERAND],
  ["SELECT 2 * m|", OPERAND],
  ["SELECT count(DISTINCT m|", OPERAND],
  ["SELECT extract(hour FROM t|) FROM logs", OPERAND],
  ["SELECT * FROM logs WHERE method = 'it\\'s' AND m|", OPERAND],
])("%j is offered %j", async (marked, kinds) => {
  const { items } = await offered(marked);
  expect([...new Set(items.map(({ kind }) => kind))]).toEqual(kinds);
});

const ofLogs = (regrouped: boolean): Partial<ColumnString> => ({
  role: "name",
  source: { origins: [{ kind: "name", name: "logs", regrouped }], added: [], complete: true },
});

test.each([
  ["SELECT _| FROM logs", {}, true],
  ["SELECT _| FROM methods", {}, true],
  ["SELECT _| FROM clients", {}, false],
  ["SELECT _| FROM range(3)", {}, false],
  ["_|", ofLogs(false), true],
  ["_|", ofLogs(true), false],
])("hidden columns in %j %j", async (marked, fields, exist) => {
  const hidden = (await offered(marked, fields)).items.filter(({ detail }) => detail === "hidden");
  expect(hidden.map(({ label }) => label)).toEqual(exist ? ["_file", "_line", "_raw"] : []);
});

test.each([
  ["SELECT h| FROM clients", false, "SELECT `hit count` FROM clients"],
  ["SELECT `h| FROM clients", false, "SELECT `hit count` FROM clients"],
  ["SELECT `hit c|` FROM clients", false, "SELECT `hit count` FROM clients"],
  ["SELECT `ip_address`, `|` FROM clients", false, "SELECT `ip_address`, `hit count` FROM clients"],
  ["SELECT h| FROM clients", true, "SELECT \\`hit count\\` FROM clients"],
  ["SELECT \\`ip_address\\`, \\`h|\\` FROM clients", true, "SELECT \\`ip_address\\`, \\`hit count\\` FROM clients"],
])("a quoted name completes %j with one pair of backticks", async (marked, inTemplate, expected) => {
  const { text, start, end, items } = await offered(marked, { inTemplate });
  const name = items.find(({ label }) => label === "hit count")?.text;
  expect(text.slice(0, start) + name + text.slice(end)).toBe(expected);
});

test.each([
  [1, ["method"]],
  [2, ["method", "day"]],
])("a reassigned DataFrame offers what is known with %i paragraphs run", async (ran, expected) => {
  const texts = ['let df = spark.sql("SELECT 1 AS method")', 'df = df.withColumn("day", F.lit(1))'];
  const source = { origins: [{ kind: "name", name: "df" }], added: [], complete: true } as const;
  const schemas = await schemasBelow(texts, ran);
  const { items } = await suggestionsAt({ start: 0, text: "", role: "name", source }, 0, schemas);
  expect(items.map(({ label }) => label)).toEqual(expected);
  expect((await schemas.columnsOf(source)).complete).toBe(ran === 2);
});
