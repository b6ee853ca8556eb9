import { expect, test } from "vitest";
import { SEARCHED_LINES } from "@/engine/language/search/testing/cases";
import { Runner } from "@/engine/notebook/display/source";
import { filtersIn } from "@/engine/notebook/explore/filter-code";
import { commonValues, completed, nameCompletions, termAt } from "@/engine/notebook/explore/search-completions";
import { logLoader } from "@/engine/notebook/explore/searched-log";
import type { Session } from "../notebook/session";
import { testSession } from "../panel/testing/session";
import { filteredLog, submitSearch } from "./search-actions";

const FILES = { "a.log": `${SEARCHED_LINES.join("\n")}\n` };
const READ = 'spark.read.accessLog("a.log")';
const NOTEBOOK = [
  `const logs = ${READ}.cache();\nlogs.createOrReplaceTempView("logs");`,
  "z.show(logs.groupBy().count());",
  "%sql\nSELECT count(*) FROM logs",
];

const runAll = (session: Session) => session.runner.run(session.state.notebook.paragraphs.map(({ id }) => id));

/** What the paragraphs show, once those that a search asked for have run. */
async function counts(session: Session) {
  await session.runner.run([]);
  await session.runner.run([]);
  const outputs = session.state.notebook.paragraphs.flatMap((paragraph) => paragraph.outputs);
  return outputs.flatMap((output) => (output.kind === "data" ? output.rows.flat().map(Number) : []));
}

async function shownLines(session: Session) {
  const { query } = await filteredLog(session);
  return { plan: query.plan, runner: new Runner(session.runtime.backend, query.settings) };
}

test("searches narrow the variable and its view, can be edited, and leave no paragraph once emptied", async () => {
  const session = testSession(NOTEBOOK, FILES);
  await runAll(session);
  await submitSearch(session, " post ");
  await submitSearch(session, "post");
  expect(await counts(session)).toEqual([2, 2]);
  await submitSearch(session, "ts:2015-05-17T10");
  expect(await counts(session)).toEqual([1, 1]);
  const { id, text, hideCode } = session.state.notebook.paragraphs[1];
  expect([hideCode, text]).toEqual([
    true,
    'const logs = logs\n  .search("post")\n  .search("ts:2015-05-17T10Z");\nlogs.createOrReplaceTempView("logs");',
  ]);

  await submitSearch(session, "", { paragraph: id, code: '"ts:2015-05-17T10Z"' });
  await submitSearch(session, '-"post /"', { paragraph: id, code: '"post"' });
  expect(await counts(session)).toEqual([4, 4]);
  const [{ code }] = filtersIn(session.state.notebook.paragraphs[1].text)?.calls ?? [];
  await submitSearch(session, " ", { paragraph: id, code });
  expect(await counts(session)).toEqual([6, 6]);
  expect(session.state.notebook.paragraphs).toHaveLength(3);
});

test("a searched time sets a chart's range, as a filter on it does", async () => {
  const chart = (rows: string) => `z.show(${rows}, { chart: "bar", keys: "ts", bucket: "auto" });`;
  const filtered = `logs.filter("ts >= TIMESTAMP '2015-05-17' AND ts < TIMESTAMP '2015-05-18'")`;
  const session = testSession([NOTEBOOK[0], chart('logs.search("ts:2015-05-17")'), chart(filtered)], FILES);
  await runAll(session);
  const [, searched, expected] = session.state.notebook.paragraphs.map(
    ({ outputs: [output] }) => output?.kind === "data" && output.chart,
  );
  expect(expected).toBeTruthy();
  expect(searched).toEqual(expected);
});

test("two searches that are made during the first run both count", async () => {
  const session = testSession(NOTEBOOK, FILES);
  void runAll(session);
  await Promise.all([submitSearch(session, "get"), submitSearch(session, "status:>=400")]);
  expect(await counts(session)).toEqual([2, 2]);
  expect(session.state.notebook.paragraphs).toHaveLength(4);
});

test.each([
  ["a variable of any name", `const [n, hits] = [1, ${READ}];`],
  ["a view alone", `${READ}.createOrReplaceTempView("Hits");`],
  ["a log beside its summary", `const all = ${READ};\nconst top = all.groupBy("method").count();`],
])("before anything has run, a search leads to the lines of %s", async (_, loader) => {
  const session = testSession([loader], FILES);
  await submitSearch(session, "xmlrpc");
  await submitSearch(session, "status:204");
  const { plan, runner } = await shownLines(session);
  expect(await runner.count(plan)).toBe(1);
  expect(session.state.notebook.paragraphs).toHaveLength(2);
});

test.each([
  [NOTEBOOK, "stauts:404", 'no column "stauts"'],
  [NOTEBOOK, '"open', "never closed"],
  [['const logs = spark.read.accessLog("gone.log");\nawait logs.count();'], "x", "did not finish"],
])("a search that cannot be made writes no code", async (texts, text, message) => {
  const session = testSession(texts, FILES);
  await expect(submitSearch(session, text)).rejects.toThrow(message);
  expect(session.state.notebook.paragraphs).toHaveLength(texts.length);
});

test.each([
  ["status:404 OR status:500", "has no OR", '"OR"'],
  ["get AND status:500", "has no AND", "leave it out"],
  ["NOT status:500", "has no NOT", "-status:404"],
  ["status=404", "takes a colon", /write status:404\..*: "status=404"/],
  ["get status >= 500", "takes a colon", /write status:>=500\..*: "status >= 500"/],
  ["method!=GET", "takes a colon", "write -method:GET."],
  ["status:500..400", "backwards", "status:400..500"],
  ["status:5xx..4xx", "backwards", "status:4xx..5xx"],
  ["ts:2015-05-18..2015-05-17", "backwards", "ts:2015-05-17..2015-05-18"],
  ["'GET /blog'", "Single quotes", 'Write "GET /blog".'],
  ["-agent:'a OR b'", "Single quotes", 'Write -agent:"a OR b".'],
  ["get agent:googlebot", 'No agent is exactly "googlebot"', "agent:*googlebot*"],
  ["-path:users", "some contain it", "-path:*users*"],
])("the slip %s is explained, and writes no code", async (text, message, hint) => {
  const session = testSession(NOTEBOOK, FILES);
  await expect(submitSearch(session, text)).rejects.toMatchObject({
    message: expect.stringContaining(message),
    hint: typeof hint === "string" ? expect.stringContaining(hint) : expect.stringMatching(hint),
  });
  expect(session.state.notebook.paragraphs).toHaveLength(NOTEBOOK.length);
});

test.each([
  'a "OR" b or c "status=404" q=1 status',
  "status:404..4xx ts:2015-05-17T10..2015-05-17 it's 'a' users'",
  'agent:"googlebot" agent:nobody method:get ip:162.158.1.1 OR',
])("%s is no slip", async (text) => {
  const session = testSession(NOTEBOOK, FILES);
  await submitSearch(session, text);
  expect(session.state.notebook.paragraphs).toHaveLength(NOTEBOOK.length + 1);
});

test.each([`z.show(${READ});`, 'const rows = spark.read.csv("a.log");', "%md\nconst logs = spark.read.accessLog('a')"])(
  "%s names no log to search",
  (text) => expect(logLoader(testSession([text]).state.notebook)).toBeUndefined(),
);

test("names and the commonest values are completed", async () => {
  const { plan, runner } = await shownLines(testSession(NOTEBOOK, FILES));
  const text = "-age status:5xx";
  const term = termAt(text, 4);
  const names = term ? nameCompletions(term, await runner.schema(plan)) : [];
  expect(names.map(({ label }) => label)).toEqual(["agent:", "user_agent:"]);
  expect(term && completed(text, term, names[0])).toEqual({ text: "-agent: status:5xx", caret: 7 });

  const offered = async (name: string, typed: string) =>
    (await commonValues(plan, name, typed, runner)).map(({ value, rows }) => `${value} ${rows}`);
  expect(await offered("method", "")).toEqual(["GET 3", "POST 2"]);
  expect(await offered("status", "2")).toEqual(["2xx 2", "200 1", "204 1"]);
  expect(await offered("ts", "-17")).toEqual(["2015-05-17 3"]);
});
