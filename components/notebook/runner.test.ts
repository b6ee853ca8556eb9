import { expect, test } from "vitest";
import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { RunEvent, RunRequest, RunStatus } from "@/engine/notebook/document/run";
import { Runner } from "./runner";
import { adoptOutputs, exportedNotebook, queriesHold, staleParagraphs } from "./stale";
import { initialState, patch, putFiles, remove } from "./state";

type Script = (request: RunRequest, emit: (event: RunEvent) => void) => RunStatus | undefined;

const file = (path: string, version: string) => ({ path, version, blob: new Blob() });
const printed = (index: number, text: string): RunEvent => ({ kind: "output", index, output: { kind: "text", text } });

/** A notebook whose paragraphs' ids are the keys of `texts`, on a kernel that does what `script` says. */
function notebookOf(texts: Record<string, string>, script: Script = () => undefined) {
  const paragraphs = Object.entries(texts).map(([id, text]) => newParagraph({ id, text }));
  const store = createStore(() =>
    initialState({ notebook: newNotebook({ paragraphs }), runs: new Map() }, [file("a.log", "1")]),
  );
  const ran: string[] = [];
  const kernel = { lose() {} };
  const runner = new Runner(store, {
    async run(request, emit) {
      ran.push(request.paragraph);
      return script(request, emit) ?? "finished";
    },
    stop() {},
    onKernelLost(listener) {
      kernel.lose = listener;
    },
  });
  return {
    store,
    runner,
    kernel,
    /** Gives the paragraphs that ran, in order. */
    async run(...ids: string[]) {
      await runner.run(ids.length > 0 ? ids : Object.keys(texts));
      return ran.splice(0);
    },
    edit: (id: string, text: string) => store.setState((state) => patch(state, id, { text })),
    stale: () => Object.fromEntries(staleParagraphs(store.getState())),
  };
}

const LOGS = {
  load: 'const logs = spark.read.accessLog("a.log");\nlogs.createOrReplaceTempView("logs");',
  errors: 'const errors = logs.filter("response_code >= 500");',
  show: "z.show(errors);",
  sql: "%sql SELECT * FROM LOGS",
  note: "%md The logs have errors",
  apart: "const logsSeen = { logs: 1 }.logs;",
};

test.each([
  ["variables, through others", LOGS, "show", ["load", "errors", "show"]],
  ["a view", LOGS, "sql", ["load", "sql"]],
  ["nothing for a property of the same name", LOGS, "apart", ["apart"]],
  ["nothing, not even itself, for Markdown", LOGS, "note", []],
  ["the nearest declaration", { a: "const x = 1", b: "const x = 2", c: "x", d: "const x = 3" }, "c", ["b", "c"]],
  ["what a redeclaration starts from", { a: "const x = 1", b: "const x = x + 1" }, "b", ["a", "b"]],
  ["z.put", { a: 'z.put("k", 1)', b: 'z.put("j", 1)', c: 'z.get("k")' }, "c", ["a", "c"]],
  ["a UDF", { a: 'spark.udf.register("twice", (x) => x * 2, "int")', b: "%sql SELECT TWICE(2)" }, "b", ["a", "b"]],
  ["a setting", { a: "%sql SET spark.sql.ansi.enabled = true", b: "%sql SELECT 1 / 0" }, "b", ["a", "b"]],
])("a paragraph first runs what it needs: %s", async (_what, texts, id, expected) => {
  expect(await notebookOf(texts).run(id)).toEqual(expected);
});

test("what has run is not run again, until it changes or the kernel is lost", async () => {
  const { run, edit, kernel } = notebookOf(LOGS);
  expect(await run()).toEqual(["load", "errors", "show", "sql", "apart"]);
  expect(await run("show")).toEqual(["show"]);
  edit("errors", "const errors = logs;");
  expect(await run("show")).toEqual(["errors", "show"]);
  kernel.lose();
  expect(await run("show")).toEqual(["load", "errors", "show"]);
});

test("a paragraph whose name another has overwritten need not run again", async () => {
  const { run, edit } = notebookOf({ a: "const x = 1, y = 1", b: "const x = 2", c: "x + y", d: "const y = 5" });
  await run("a", "b");
  edit("a", "const x = 1, y = 3");
  expect(await run("c")).toEqual(["a", "c"]);
  await run("d");
  expect(await run("c")).toEqual(["c"]);
});

test("a failure skips only the paragraphs that need the failed one", async () => {
  const { run, store } = notebookOf(LOGS, ({ paragraph }) => (paragraph === "errors" ? "failed" : undefined));
  expect(await run()).toEqual(["load", "errors", "sql", "apart"]);
  expect(store.getState().toast?.text).toContain("1 paragraph that would need it did not run");
});

test("Stop empties the queue, and a stopped paragraph is run again when it is needed", async () => {
  let first = true;
  const { run, runner } = notebookOf(LOGS, () => {
    if (!first) return undefined;
    first = false;
    runner.stop();
    return "stopped";
  });
  expect(await run()).toEqual(["load"]);
  expect(await run("sql")).toEqual(["load", "sql"]);
});

test("outputs are stale for each cause, and fresh again when it is undone", async () => {
  const { run, edit, stale, store } = notebookOf(LOGS);
  await run();
  expect(stale()).toEqual({});
  edit("errors", "const errors = logs;");
  expect(stale()).toEqual({ errors: "code", show: "needs" });
  edit("errors", LOGS.errors);
  store.setState((state) => putFiles(state, [file("lookup.csv", "1")]));
  expect(stale()).toEqual({});
  store.setState((state) => putFiles(state, [file("a.log", "2")]));
  expect(stale()).toEqual({ load: "files", errors: "needs", show: "needs", sql: "needs" });
  await run();
  store.setState(({ notebook }) => ({ notebook: { ...notebook, timeZone: "Asia/Tokyo" } }));
  expect(Object.values(stale())).toEqual(Array(5).fill("timeZone"));
  await run();
  store.setState((state) => remove(state, "errors"));
  expect(stale()).toEqual({ show: "needs" });
});

test("saved queries outlive an edit, but not the file that they read", async () => {
  const { run, edit, store } = notebookOf(LOGS);
  await run();
  edit("errors", "const errors = logs;");
  expect(queriesHold(store.getState(), "show")).toBe(true);
  store.setState((state) => putFiles(state, [file("a.log", "2")]));
  await run("load");
  expect(["load", "show"].map((id) => queriesHold(store.getState(), id))).toEqual([true, false]);
});

test("a new file that a glob covers makes its reader stale", async () => {
  const { run, stale, store } = notebookOf({ load: 'spark.read.accessLog("a.log*")' });
  await run();
  store.setState((state) => putFiles(state, [file("a.log.1", "1")]));
  expect(stale()).toEqual({ load: "files" });
});

test("a template that ends in a full stop reads no file, and a path in SQL does", async () => {
  const { run, stale, store } = notebookOf({ note: "z.md(`It ends here.`);", sql: "%sql SELECT * FROM csv.`b*`" });
  await run();
  store.setState((state) => putFiles(state, [file("b.csv", "1")]));
  expect(stale()).toEqual({ sql: "files" });
});

test("an edit during the run leaves it stale, and a zone that the code sets does not", async () => {
  const { run, edit, stale, store } = notebookOf({ a: "1", b: "2" }, ({ paragraph }, emit) => {
    if (paragraph === "a") emit({ kind: "timeZone", timeZone: "+02:00" });
    else edit("b", "3");
    return undefined;
  });
  await run();
  expect(store.getState().notebook.timeZone).toBe("+02:00");
  expect(stale()).toEqual({ b: "code" });
});

test("a rerun replaces outputs in place and drops those left over", async () => {
  const events = [
    [printed(0, "a"), printed(1, "b"), printed(2, "c")],
    [printed(0, "x"), printed(0, "xy"), printed(9, "z")],
  ];
  const { run, store } = notebookOf({ a: "1" }, (_request, emit) => void events.shift()?.forEach(emit));
  await run();
  await run();
  expect(paragraphOf(store.getState().notebook, "a")?.outputs).toMatchObject([{ text: "xy" }, { text: "z" }]);
});

test("staleness travels in a file", async () => {
  const { run, edit, store } = notebookOf(LOGS, (_request, emit) => void emit(printed(0, "done")));
  await run();
  edit("show", "z.show(errors.limit(1));");
  const opened = initialState({ notebook: exportedNotebook(store.getState()), runs: new Map() }, []);
  expect([...staleParagraphs({ ...opened, ...adoptOutputs(opened) })]).toEqual([["show", "unknown"]]);
});
