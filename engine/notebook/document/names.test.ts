import fc from "fast-check";
import { expect, test } from "vitest";
import { namesOf } from "./names";

test.each([
  ["const { a, b: [c] } = d; function f(x) { return x + a + e }", { declares: ["a", "c", "f"], uses: ["d", "e"] }],
  ["const df: Frame = df.limit(1); df.show()", { declares: ["df"], uses: ["df"] }],
  [
    "df.createOrReplaceTempView('Logs'); spark.table('logs'); spark.table('b')",
    { declaresViews: ["logs"], usesViews: ["b"] },
  ],
  ["spark.sql(`SELECT * FROM a, b x JOIN c`)", { usesViews: ["a", "b", "c"] }],
  [
    "z.put('k', z.get('j')); spark.udf.register('F', f); spark.conf.set('a', 1)",
    { declaresState: ["z:k", "udf:f", "conf"], usesState: ["z:j", "conf"] },
  ],
  [
    "%sql WITH t AS (SELECT f(a), 'from q' FROM `Logs`) SELECT a, b FROM t -- from z",
    { usesViews: ["logs"], usesState: ["udf:f", "conf"] },
  ],
  [
    "%sql CREATE OR REPLACE TEMP VIEW v AS SELECT * FROM v; CREATE TEMP VIEW w AS SELECT 1; SELECT * FROM w",
    { declaresViews: ["v", "w"], usesViews: ["v"] },
  ],
  ["const a = logs.filter(", { declares: ["a"], uses: expect.arrayContaining(["logs"]) }],
  ["%md const a = b", { declares: [], uses: [], usesState: [] }],
])("%s", (text, names) => {
  expect(namesOf(text)).toMatchObject(names);
});

test("it never throws", () => {
  const text = fc.tuple(fc.constantFrom("", "%sql ", "const "), fc.string()).map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (each) => Array.isArray(namesOf(each).uses)),
    { seed: 1 },
  );
});
