// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the paragraphs under test hold templates
import { describe, expect, test } from "vitest";
import { enterValue } from "@/engine/notebook/document/choices";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { changeOutput, labelOf, moveParagraph, paragraphOf } from "@/engine/notebook/document/edit";
import { parseNotebook, serializeNotebook } from "@/engine/notebook/document/file";
import { folderWith } from "@/engine/testing/folder";
import { queriesHold, staleIds, staleParagraphs } from "./stale";
import { patch, remove } from "./state";
import { openedNotebook } from "./testing/opened-notebook";

const line = (code: number) => `192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" ${code} 1\n`;
const LOG = [200, 200, 200, 404, 404, 500].map(line).join("");

/** Opens a notebook whose paragraphs' ids are the keys of `texts`, and runs it all. */
async function ranNotebook(texts: Record<string, string | object>) {
  const paragraphs = Object.entries(texts).map(([id, text]) =>
    newParagraph({ id, ...(typeof text === "string" ? { text } : text) }),
  );
  const opened = openedNotebook(newNotebook({ paragraphs }), { cwd: await folderWith({ "a.log": LOG }) });
  const { store, runner } = opened;
  const paragraph = (id: string) => paragraphOf(store.getState().notebook, id);
  function shown(id: string) {
    const last = paragraph(id).outputs.at(-1);
    return last?.text?.trim() ?? last?.rows?.join() ?? last?.error?.message;
  }
  await opened.runAll();
  return {
    ...opened,
    paragraph,
    shown,
    stale: () => staleIds(store.getState()),
    edit: (id, from, to) => store.setState((state) => patch(state, id, { text: paragraph(id).text.replace(from, to) })),
    async run(id: string) {
      await runner.run([id]);
      return shown(id);
    },
    enter(id: string, value?: string) {
      const form = paragraph(id).outputs.find(({ kind }) => kind === "form");
      store.setState(({ notebook }) => ({ notebook: enterValue(notebook, id, form, value) }));
    },
    click(id: string, chart: string) {
      const output = { ...paragraph(id).outputs[0], view: { chart } };
      const isEdited = staleParagraphs(store.getState()).get(id) === "code";
      store.setState((state) => patch(state, id, changeOutput(paragraph(id), 0, output, isEdited)));
    },
  };
}

const LOAD = 'let df = spark.read.accessLog("a.log"); df.createOrReplaceTempView("logs")';
const COUNT = "console.log(await df.count())";

test.each(["Run stale", "by hand", "after a reload"])("a changed reassignment counts anew: %s", async (way) => {
  const notebook = await ranNotebook({ load: LOAD, filter: 'df = df.filter("response_code = 404")', count: COUNT });
  expect(notebook.shown("count")).toBe("2");
  notebook.edit("filter", "404", "500");
  expect(notebook.stale()).toEqual(["filter", "count"]);
  if (way === "after a reload") notebook.reload();
  await notebook.runner.run(way === "Run stale" ? notebook.stale() : ["count"]);
  expect([notebook.shown("count"), notebook.stale()]).toEqual(["1", []]);
});

test.each([
  ["deleted", ({ store }) => store.setState((state) => remove(state, "load"))],
  ["renamed", ({ edit }) => edit("load", /df|logs/g, "other")],
  ["moved below", ({ store }) => store.setState(({ notebook }) => ({ notebook: moveParagraph(notebook, "load", 3) }))],
])("a variable and a view are gone once their paragraph is %s", async (_how, change) => {
  const notebook = await ranNotebook({
    load: LOAD,
    count: COUNT,
    sql: "%sql SELECT count(*) FROM logs",
    set: "df = 1",
  });
  change(notebook);
  expect(notebook.stale()).toEqual(expect.arrayContaining(["count", "sql"]));
  expect(await notebook.run("count")).toBe("df is not defined.");
  expect(await notebook.run("sql")).toContain("logs");
  expect(await notebook.run("set")).toBe("df is not declared.");
});

test("a global comes back when the paragraph that hid it goes", async () => {
  const notebook = await ranNotebook({ hide: "const F = 1", use: "typeof F.col" });
  notebook.store.setState((state) => remove(state, "hide"));
  expect(await notebook.run("use")).toBe("function");
});

test("an older RDD sees a name's new value, under Run all and after a reload alike", async () => {
  const rdd = (name, code) =>
    `const code = " ${code} "; const ${name} = sc.textFile("a.log").filter((l) => l.includes(code))`;
  const notebook = await ranNotebook({
    first: `${rdd("missing", 404)}; z.show(missing.map((line) => ({ line })))`,
    copy: rdd("errors", 500),
    count: "await missing.count()",
  });
  expect(notebook.shown("count")).toBe("1");
  // Paging through the first table would now find the other lines.
  expect(queriesHold(notebook.store.getState(), "first")).toBe(false);
  await notebook.run("first");
  expect(queriesHold(notebook.store.getState(), "first")).toBe(true);
  notebook.reload();
  expect(await notebook.run("count")).toBe("1");
});

test("a cache does not keep the rows of a value that has gone", async () => {
  const notebook = await ranNotebook({
    make: "const k = 0; const rdd = sc.parallelize([1, 2]).filter((n) => n > k)",
    again: "const k = 1",
    count: "await rdd.cache().count()",
  });
  notebook.store.setState((state) => remove(state, "again"));
  expect([notebook.shown("count"), await notebook.run("count")]).toEqual(["1", "2"]);
});

test("a paragraph does not run on what a failed one left behind", async () => {
  const notebook = await ranNotebook({ load: LOAD, filter: "df = df.limit(1)", count: COUNT });
  notebook.edit("filter", "limit", "limt");
  await notebook.run("filter");
  expect([await notebook.run("count"), notebook.stale()]).toEqual(["1", ["count"]]);
});

test("a paragraph's other variables are not shared just because it streams", async () => {
  const stream = "const ssc = new StreamingContext(sc, 3600); ssc.queueStream([]).pprint(); ssc.start()";
  const notebook = await ranNotebook({
    load: `${LOAD}; ${stream}`,
    filter: "df = df.limit(1)",
    count: COUNT,
    stop: "",
  });
  notebook.edit("filter", "1", "2");
  expect(await notebook.run("count")).toBe("2");
  notebook.edit("stop", "", "ssc.stop()");
  await notebook.run("stop");
});

test("paragraphs that set different zones do not outdate each other for ever", async () => {
  const zone = (name, value) => `spark.conf.set("spark.sql.session.timeZone", "${name}"); const ${value} = 1`;
  const notebook = await ranNotebook({ a: zone("Asia/Tokyo", "a"), b: zone("Europe/Paris", "b"), sum: "a + b" });
  expect(notebook.shown("sum")).toBe("2");
});

describe("written files", () => {
  const texts = (mode: string) => ({
    write: `spark.range(2).write.mode("${mode}").json("out")`,
    read: 'await spark.read.json("out").count()',
  });

  test("a reader follows its writer, and does not run it again without cause", async () => {
    const notebook = await ranNotebook(texts("overwrite"));
    notebook.edit("write", "2", "3");
    expect([notebook.stale(), await notebook.run("read")]).toEqual([["write", "read"], "3"]);
    notebook.reload();
    notebook.ran.length = 0;
    await notebook.run("read");
    expect(notebook.ran).toEqual(["read"]);
  });

  test("only the user appends", async () => {
    const { write, read } = texts("append");
    const notebook = await ranNotebook({ write, read: `const n = ${read}`, show: "n" });
    notebook.edit("write", "2", "3");
    expect([await notebook.run("show"), notebook.stale()]).toEqual(["2", ["write", "read", "show"]]);
    await notebook.run("write");
    expect([await notebook.run("show"), notebook.stale()]).toEqual(["5", []]);
  });

  test("a paragraph that appends still runs for its variables", async () => {
    const notebook = await ranNotebook({ write: `const n = 7; ${texts("append").write}`, show: "n" });
    notebook.reload();
    expect(await notebook.run("show")).toBe("7");
  });

  test("a writer that finds its path taken does not hold back the reader", async () => {
    const notebook = await ranNotebook(texts("error"));
    await notebook.runAll();
    expect(notebook.ran).toEqual(["write", "read", "write", "read"]);
  });
});

describe("the later of a choice and the code wins", () => {
  test.each([
    ['z.textbox("code", "404")', "500"],
    ['z.noteTextbox("code", "404")', "500"],
    ['z.select("code", ["200", "301", 4 + "04", "500"], "404")', "500"],
    ["%sql SELECT ${code=404}", "500"],
  ])("%s", async (text, edited) => {
    const notebook = await ranNotebook({ form: text });
    notebook.enter("form", "200");
    expect(await notebook.run("form")).toBe("200");
    notebook.edit("form", /$/, " ;");
    expect(await notebook.run("form")).toBe("200");
    notebook.edit("form", "404", edited);
    expect([await notebook.run("form"), notebook.stale()]).toEqual([edited, []]);
    notebook.edit("form", /500(?!.*500)/, "404");
    expect(await notebook.run("form")).toBe("404");
    notebook.edit("form", "404", edited);
    notebook.enter("form", "301");
    expect(await notebook.run("form")).toBe("301");
    notebook.enter("form", undefined);
    expect(await notebook.run("form")).toBe(edited);
  });

  test("options that change are no new default", async () => {
    const notebook = await ranNotebook({ form: 'z.select("host", ["a", "b"])' });
    notebook.enter("form", "b");
    await notebook.run("form");
    notebook.edit("form", '"a"', '"c"');
    expect(await notebook.run("form")).toBe("b");
  });

  const CHART = 'z.show([{ k: "a", n: 1 }], { chart: "bar" })';
  const chartOf = async (notebook) => {
    await notebook.run("show");
    return notebook.paragraph("show").outputs[0].view.chart;
  };

  test("a chart", async () => {
    const notebook = await ranNotebook({ show: CHART });
    notebook.click("show", "pie");
    notebook.click("show", "table");
    notebook.edit("show", "1", "2");
    expect(await chartOf(notebook)).toBe("table");
    notebook.edit("show", "bar", "line");
    expect(await chartOf(notebook)).toBe("line");
    notebook.edit("show", "line", "bar");
    expect(await chartOf(notebook)).toBe("bar");
    notebook.edit("show", "bar", "line");
    notebook.click("show", "pie");
    expect(await chartOf(notebook)).toBe("pie");
  });

  test("a click that was saved without its default holds until the code changes, also through a file", async () => {
    const notebook = await ranNotebook({ show: { text: CHART, views: [{ chart: "pie" }] } });
    expect(await chartOf(notebook)).toBe("pie");
    const [saved] = parseNotebook(serializeNotebook(notebook.store.getState().notebook)).paragraphs;
    expect(await chartOf(await ranNotebook({ show: { ...saved, text: CHART.replace("bar", "line") } }))).toBe("line");
  });
});

test("Run all keeps the saved results of SQL whose table is made in another language", async () => {
  const outputs = [{ kind: "text", text: "saved" }];
  const notebook = await ranNotebook({
    scala: '%scala\nbank.registerTempTable("bank")\nsqlc.udf.register("mood", mood _)',
    direct: { text: "%sql CREATE OR REPLACE TEMP VIEW young AS SELECT * FROM bank", outputs },
    through: { text: "%sql SELECT count(*) FROM young", outputs },
    udf: { text: "%sql SELECT mood(1)", outputs },
    apart: { text: "%sql SELECT count(1)", outputs },
  });
  expect(["direct", "through", "udf", "apart"].map(notebook.shown)).toEqual(["saved", "saved", "saved", "1"]);
  notebook.edit("scala", /.*/s, 'spark.range(4).createOrReplaceTempView("bank")');
  expect(await notebook.run("through")).toBe("4");
});

test("and of SQL whose table nothing makes, which runs once a paragraph above does", async () => {
  const notebook = await ranNotebook({
    create: '%sql\n--\n-- The flows\nCREATE TEMPORARY TABLE yaf USING json OPTIONS (path "yaf")',
    saved: { text: "%sql SELECT count(*) FROM yaf", outputs: [{ kind: "text", text: "saved" }] },
    unsaved: "%sql SELECT count(*) FROM yaf",
  });
  expect(["saved", "unsaved"].map(notebook.shown)).toEqual(["saved", 'There is no table or view "yaf".']);
  expect(labelOf(notebook.paragraph("create"))).toBe("The flows");
  notebook.edit("create", /.*/s, 'spark.range(4).createOrReplaceTempView("yaf")');
  expect(await notebook.run("saved")).toBe("4");
});
