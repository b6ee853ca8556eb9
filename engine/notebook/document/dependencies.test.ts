// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the paragraphs under test hold templates
import fc from "fast-check";
import { expect, test } from "vitest";
import { flowsOf, footprintOf, providersOf } from "./dependencies";
import { newNotebook, newParagraph } from "./document";

const notebookOf = (texts: readonly string[]) =>
  newNotebook({ paragraphs: texts.map((text, index) => newParagraph({ id: String(index), text })) });

const IGNORED = /^(conf|name (spark|z|F))$/;

test.each([
  ["const { a, b: [c] } = d; function f(x) { return x + a + e }", "name f, name a, name c", "name e, name d"],
  ["const df: Frame = df.limit(1); df.show()", "name df", "name df"],
  [
    "df = df.limit(1); n++; [a, b.c] = d; for (e of f);",
    "name df, name n, name a, name e",
    "name df, name n, name a, name b, name d, name e, name f",
  ],
  ["{ let a; a = 1 } for (const b of []) b; (c) => { c = 1 }", "", ""],
  ["df.createOrReplaceTempView('Logs'); spark.table('logs'); spark.table('b')", "view logs", "name df, view b"],
  ["if (a) a.createOrReplaceTempView('v')", "view v", "name a, view v"],
  ["spark.sql(`SELECT * FROM a, b x JOIN c`)", "", "view a, view b, view c"],
  ["spark.sql(`SELECT * FROM day_${n} WHERE a = ${n}`)", "", "name n, view *"],
  ["z.put('K', z.get('j')); spark.udf.register('F', f)", "put K, udf f", "put j, name f"],
  ["spark.read.parquet('a/b*').write.mode('overwrite').csv('./c')", "file c/", "file a/b, file c/"],
  ["%sql WITH t AS (SELECT f(a), 'from q' FROM `Logs`) SELECT a, b FROM t -- from z", "", "udf f, view logs"],
  [
    "%sql SELECT extract(hour FROM ts), a IS DISTINCT FROM b FROM (t JOIN u) ORDER BY a DESC NULLS LAST",
    "",
    "udf extract, view t, view u",
  ],
  [
    "%sql CREATE OR REPLACE TEMP VIEW v AS SELECT * FROM v; CREATE OR REPLACE TEMP VIEW w AS SELECT 1; TABLE w",
    "view v, view w",
    "view v",
  ],
  ["%sql DROP VIEW IF EXISTS v; DESC w; SELECT * FROM parquet.`Out`", "view v", "view v, view w, file Out/"],
  ["const a = logs.filter(", "name a", ""],
  ["%md const a = b", "", ""],
])("%s", (text, gives, takes) => {
  const footprint = footprintOf(newParagraph({ text }));
  const listed = (keys: Iterable<string>) => [...keys].filter((key) => key && !IGNORED.test(key)).sort();
  expect([footprint.gives, footprint.takes].map(listed)).toEqual(
    [gives, takes].map((keys) => listed(keys.split(", "))),
  );
});

test("any text can be traced", () => {
  const text = fc.tuple(fc.constantFrom("", "%sql ", "const "), fc.string()).map((parts) => parts.join(""));
  fc.assert(
    fc.property(fc.array(text), (texts) => flowsOf(notebookOf(texts)).size === texts.length),
    { seed: 1 },
  );
});

const lastNeeds = (texts: readonly string[]) =>
  providersOf(notebookOf(texts), String(texts.length - 1)).map(([, id]) => id);

const ROWS = "const df = spark.range(9); const rows = await df.collect(); const names = { 1: 'one' }; const RE = /a/";

test.each([
  "rows.push(1)",
  "rows.sort((a, b) => a.id - b.id)",
  "rows.push.apply(rows, [1])",
  "const add = rows.push.bind(rows); add(1)",
  "rows[0].id++",
  "delete rows[0].id",
  "for (const row of rows) row.id = 1",
  "rows.forEach((row) => { row.id = 1 })",
  "rows.map((row) => Object.assign(row, { a: 1 }))",
  "const [first] = rows; first.id = 1",
  "const some = rows.slice(1); some[0].id = 1",
  "const empty = (list) => list.splice(0); empty(rows)",
  "sc.parallelize([1]).foreach((n) => rows.push(n))",
])("a reader of an array needs the paragraph that changes it: %s", (text) => {
  expect(lastNeeds([ROWS, text, "rows"])).toContain("1");
});

test.each([
  "z.show(df.sort('id').sort(F.desc('id')).sort(key).na.fill(0))",
  "[...rows].sort(); rows.filter(Boolean).reverse(); Object.entries(names).sort().pop()",
  "const copy = rows.slice(); copy.sort(); copy.push(1)",
  "const counts = {}; for (const row of rows) counts[row.id] = 1",
  "rows.reduce((counts, row) => { counts[row.id] = 1; return counts }, {})",
  "function sum(list) { let n = 0; list.forEach((row) => { n += row.id }); return n }; sum(rows)",
  "function group(list) { const by = {}; for (const row of list) (by[row.id] ??= []).push(row); return by }; group(rows)",
  "RE.exec('a'); df.rdd.map((row) => { const out = {}; out.name = names[row.id]; return out })",
  "class Row { constructor(id) { this.id = id } }; new Row(rows.length)",
])("everyday code changes nothing that others use: %s", (text) => {
  expect(lastNeeds([ROWS, text, "[df, rows, names, RE]"])).not.toContain("1");
});

test("using a DataFrame whose parser changes its own rows changes nothing", () => {
  const parse = "const names = {}; function parse(row) { row.name = names[row.id]; return row }";
  const texts = [parse, "const df = rdd.map(parse).toDF().cache()", "z.show(df)", "z.show(df)"];
  expect(lastNeeds(texts)).not.toContain("2");
});

test("reading what a stream adds up changes nothing", () => {
  const stream = "let total = 0; lines.foreachRDD((rdd) => { total++; rdd.toDF().createOrReplaceTempView('v') })";
  expect(lastNeeds([stream, "total; spark.table('v')", "total; spark.table('v')"])).not.toContain("1");
});

test("the users of an RDD need the paragraph that caches it, and not each other", () => {
  const texts = ["const rdd = sc.range(9).map((n) => n + k)", "rdd.cache()", "rdd.count()", "rdd.count()"];
  expect([...new Set(lastNeeds(texts))].sort()).toEqual(["0", "1"]);
});

test("what a helper gave does not repeat what the helper did", () => {
  const helper = "function load() { const df = spark.range(9); df.createOrReplaceTempView('v'); return df }";
  expect(lastNeeds([helper, "const df = load()", "df.count()", "%sql SELECT * FROM v"])).toEqual(["1"]);
});

test("a stream is started with the outputs of all its paragraphs", () => {
  const texts = [
    "const ssc = new StreamingContext(sc, 1)",
    "const lines = ssc.queueStream([]).map(f)",
    "lines.count().pprint()",
    "ssc.start()",
  ];
  expect(lastNeeds(texts)).toContain("2");
});

const RDD = 'const code = "404"; const missing = sc.textFile("a").filter((line) => line.includes(code))';

test.each([
  ["an RDD reads it", [RDD, 'const code = "500"'], [["code", "missing"]]],
  ["a function reads it", ["const n = 1; function f() { return n }", "let n = 2"], [["n", "f"]]],
  ["not if the RDD is replaced too", [RDD, RDD], []],
  [
    "not if only a result is kept",
    ["const k = 1; const n = await sc.range(9).filter((x) => x > k).count()", "const k = 2"],
    [],
  ],
  ["not for an array's callback", ["const k = 1; const all = [1].map((x) => x + k)", "const k = 2"], []],
  ["not for narrowing", ["const logs = spark.range(9); const f = () => logs", "const logs = logs.limit(1)"], []],
  ["not for a first declaration", ["const f = () => late", "const late = 1"], []],
])("a name that is declared again is warned of: %s", (_case, texts, expected) => {
  expect([...flowsOf(notebookOf(texts)).get("1").redeclared]).toEqual(expected);
});
