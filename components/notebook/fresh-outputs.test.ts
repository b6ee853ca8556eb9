// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the paragraphs under test hold templates
import fc from "fast-check";
import { expect, test } from "vitest";
import { enterValue } from "@/engine/notebook/document/choices";
import { type Notebook, newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { changeOutput, moveParagraph } from "@/engine/notebook/document/edit";
import type { Output } from "@/engine/notebook/document/output";
import { testKernel } from "@/engine/testing/kernel";
import { staleIds, staleParagraphs } from "./stale";
import { duplicate, insert, patch, remove, undoRemove } from "./state";
import { openedNotebook } from "./testing/opened-notebook";

// The promise: an output that is not marked stale equals what Run all gives in a freshly opened notebook.

/** Each theme's first line declares what its others use. `N` stands for a small number. */
const THEMES = {
  variables: [
    "let a = N, b = N",
    "const a = N",
    "const a = a + N",
    "a = a * 2 + N",
    "b += a",
    "if (a > N) b = N",
    "[a, b] = [b, a]",
    "for (var i = 0; i < N; i++) a++",
    "console.log(a, b, typeof c, typeof i)",
    "const c = a + N",
    "a++; throw new Error('no')",
  ],
  functions: [
    "let a = N; function f() { return a }; const g = () => (a += N)",
    "const a = N",
    "function f() { return a * N + late }",
    "const late = N",
    "console.log(f())",
    "g()",
    "const h = { f, g }",
    "console.log(h.f(), h.g())",
    "const next = ((n) => () => ++n)(N)",
    "console.log(next())",
    "function make() { return () => a + N }; const made = make(), once = g()",
    "console.log(made(), once)",
    "console.log(a)",
  ],
  objects: [
    "const list = [N]; const box = { n: N, items: [] }",
    "list.push(N)",
    "const list = [N, N]",
    "const alias = list",
    "alias.push(N)",
    "box.items = list",
    "box.items.push(N)",
    "box.n += list.length",
    "function add(to) { to.push(N) }",
    "add(list)",
    "for (const each of [box]) each.n++",
    "Object.assign(box, { n: N })",
    "class Counter { n = 0; tick() { return ++this.n } }; const counter = new Counter()",
    "counter.tick()",
    "z.put('kept', list)",
    "z.get('kept')?.push(N)",
    "console.log(list, box, z.get('kept'))",
    "console.log(alias)",
  ],
  frames: [
    "let df = spark.range(9); df.createOrReplaceTempView('v')",
    "df = df.filter('id <> N')",
    "const df = df.filter('id > N')",
    "df = df.withColumn('x', F.lit(N))",
    "df.createOrReplaceTempView('v')",
    "df.createTempView('w')",
    "for (const name of ['v', 'w']) df.limit(N).createOrReplaceTempView(name)",
    "spark.catalog.dropTempView('w')",
    "console.log(await df.count(), await df.columns())",
    "const name = 'v'; await spark.sql(`SELECT * FROM ${name}`).count()",
    "%sql SELECT count(*) FROM v",
    "%sql SELECT count(*) FROM w",
    "%sql CREATE OR REPLACE TEMP VIEW w AS SELECT * FROM v WHERE id > N",
    "%sql DROP VIEW IF EXISTS v",
    "%sql SHOW TABLES",
  ],
  closures: [
    "const k = N; let rdd = sc.parallelize([1, 2, 3, 4]).filter((n) => n > k); const seen = sc.accumulator(0)",
    "const k = N",
    "rdd = rdd.map((n) => n + k).cache()",
    "rdd.cache()",
    "const kept = rdd.cache()",
    "%sql CACHE LAZY TABLE v",
    "spark.createDataFrame(rdd.map((n) => ({ n })), 'n int').createOrReplaceTempView('v')",
    "const above = (from) => from.filter((n) => n !== k); rdd = above(rdd)",
    "rdd = rdd.map((n) => { seen.add(1); return n })",
    "console.log(await rdd.collect())",
    "console.log(seen.value)",
    "rdd.map((n) => ({ n })).toDF().cache().createOrReplaceTempView('v')",
    "%sql SELECT sum(n) FROM v",
    "spark.udf.register('plus', (n) => n + k, 'int')",
    "%sql SELECT plus(N)",
  ],
  settings: [
    "const a = z.textbox('a', 'N')",
    "const a = z.select('a', ['0', '1', '2', '3'], 'N')",
    "const a = z.noteTextbox('shared', 'N')",
    "console.log(a)",
    "%sql SELECT ${n=N} AS n, $${shared=N} AS shared",
    "%sql SET spark.sql.ansi.enabled = true",
    "spark.conf.set('spark.sql.ansi.enabled', 'false')",
    "%sql SELECT 1 / 0 AS n",
    "z.show([{ k: 'x', n: Number(a) }], { chart: N > 1 ? 'bar' : 'table' })",
  ],
};

const place = fc.nat(20);

function scenarios([opening, ...others]: readonly string[]) {
  const filled = (line: fc.Arbitrary<string>) =>
    fc.tuple(line, fc.nat(3)).map(([text, n]) => text.replace(/\bN\b/g, String(n)));
  const text = filled(fc.constantFrom(opening, ...others));
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.record({ does: fc.constant("run"), place }) },
    { weight: 3, arbitrary: fc.record({ does: fc.constantFrom("edit", "insert"), place, text }) },
    { weight: 3, arbitrary: fc.record({ does: fc.constantFrom("renumber", "move", "choose"), place, n: fc.nat(3) }) },
    { weight: 2, arbitrary: fc.record({ does: fc.constantFrom("delete", "undo", "duplicate"), place }) },
    { weight: 3, arbitrary: fc.record({ does: fc.constantFrom("runAll", "runStale", "reload"), place }) },
  );
  return fc.tuple(
    filled(fc.constant(opening)),
    fc.array(text, { minLength: 3, maxLength: 7 }),
    fc.array(step, { minLength: 8, maxLength: 16 }),
  );
}

async function perform(opened, { does, place, text, n }) {
  const { store, runner } = opened;
  const { notebook } = store.getState();
  const index = place % notebook.paragraphs.length;
  const paragraph = notebook.paragraphs[index];
  const { id, outputs } = paragraph;
  const form = outputs.find(({ kind }) => kind === "form");
  const data = outputs.findIndex(({ kind }) => kind === "data");
  if (does === "run") await runner.run([id]);
  if (does === "runAll") await opened.runAll();
  if (does === "runStale") await runner.run(staleIds(store.getState()));
  if (does === "reload") opened.reload();
  if (does === "edit") store.setState((state) => patch(state, id, { text }));
  if (does === "renumber")
    store.setState((state) => patch(state, id, { text: paragraph.text.replace(/\b[0-3]\b/, n) }));
  if (does === "insert") store.setState((state) => insert(state, index + 1, newParagraph({ text })));
  if (does === "move") store.setState({ notebook: moveParagraph(notebook, id, n) });
  if (does === "duplicate") store.setState((state) => duplicate(state, id));
  if (does === "delete" && notebook.paragraphs.length > 1) store.setState((state) => remove(state, id));
  if (does === "undo") store.setState(undoRemove);
  if (does === "choose" && form)
    store.setState({ notebook: enterValue(notebook, id, form, n ? String(n) : undefined) });
  if (does === "choose" && !form && data >= 0) {
    const isEdited = staleParagraphs(store.getState()).get(id) === "code";
    const output = { ...outputs[data], view: { chart: "table", keys: [] } };
    store.setState((state) => patch(state, id, changeOutput(paragraph, data, output, isEdited)));
  }
}

/** An error's hint may name what else the kernel holds, and the page draws a chosen view by itself. */
const shown = (outputs: readonly Output[]) =>
  outputs.map((output) => {
    if (output.kind === "data") return [output.view, output.rows];
    return output.kind === "error" ? output.error.message : output;
  });

const freshly = new Map<string, Promise<Notebook>>();

async function runAllFreshly(notebook: Notebook): Promise<Notebook> {
  const opened = openedNotebook(notebook);
  await opened.runAll();
  const ran = opened.store.getState().notebook;
  // Run all must itself agree with a kernel that is simply given each paragraph in turn, up to the first failure.
  const { run } = testKernel();
  for (const [index, paragraph] of notebook.paragraphs.entries()) {
    const { status, outputs } = await run(paragraph.text, { ...paragraph, notebookForms: notebook.forms });
    expect(shown(ran.paragraphs[index].outputs), paragraph.text).toEqual(shown(outputs));
    if (status !== "finished") break;
  }
  return ran;
}

async function expectPromiseKept(state): Promise<number> {
  const bare = { ...state.notebook, paragraphs: state.notebook.paragraphs.map((each) => ({ ...each, outputs: [] })) };
  const key = JSON.stringify(bare);
  if (!freshly.has(key)) freshly.set(key, runAllFreshly(bare));
  const expected = await freshly.get(key);
  const stale = staleParagraphs(state);
  const looksFresh = ({ id }) => state.runs.has(id) && !stale.has(id);
  for (const [index, paragraph] of state.notebook.paragraphs.entries()) {
    if (looksFresh(paragraph))
      expect(shown(paragraph.outputs), paragraph.text).toEqual(shown(expected.paragraphs[index].outputs));
  }
  return state.notebook.paragraphs.filter(looksFresh).length;
}

const RUNS = Number(process.env.PROPERTY_RUNS ?? 20);

test.each(Object.entries(THEMES))(
  "what looks fresh is what Run all gives, whatever is done to a notebook of %s",
  async (_theme, lines) => {
    let compared = 0;
    const property = fc.asyncProperty(scenarios(lines), async ([first, rest, steps]) => {
      freshly.clear();
      const paragraphs = [first, ...rest].map((text) => newParagraph({ text }));
      const opened = openedNotebook(newNotebook({ paragraphs }));
      for (const step of [{ does: "runAll", place: 0 }, ...steps]) {
        await perform(opened, step);
        compared += await expectPromiseKept(opened.store.getState());
      }
      // Marking everything stale would keep the promise too.
      await opened.runAll();
      const state = opened.store.getState();
      const failed = [...state.runs.values()].some(({ ended }) => ended?.status === "failed");
      if (!failed) expect(staleIds(state)).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS });
    expect(compared).toBeGreaterThan(RUNS * 20);
  },
  600_000,
);
