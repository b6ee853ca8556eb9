import fc from "fast-check";
import { expect, test } from "vitest";
import type { Value } from "../../../core/plan/values";
import { Harness, type Rows } from "../testing/harness";
import { type Row, same } from "../testing/naive";
import { COLUMN, delivery, inAnyOrder, SEEDED, table } from "../testing/tables";

const { id, k, l, d, s, a } = COLUMN;
const equal = (x: Value, y: Value) => x !== null && same(x, y);

const CONDITIONS: Record<string, (x: Row, y: Row) => boolean> = {
  "x.s = y.s": (x, y) => equal(x[s], y[s]),
  "x.id = y.id": (x, y) => x[id] === y[id],
  "x.l <=> y.l AND x.k = y.k": (x, y) => same(x[l], y[l]) && equal(x[k], y[k]),
  "x.d = y.d AND x.id < y.id": (x, y) => equal(x[d], y[d]) && Number(x[id]) < Number(y[id]),
  "x.a = y.a": (x, y) => equal(x[a], y[a]),
  "x.id > y.id + 9": (x, y) => Number(x[id]) > Number(y[id]) + 9,
};

function nestedLoops(type: string, left: Rows, right: Rows, matches: (x: Row, y: Row) => boolean): Rows {
  const alone = left.filter((x) => !right.some((y) => matches(x, y)));
  if (type === "ANTI") return alone;
  if (type === "SEMI") return left.filter((x) => !alone.includes(x));
  const nulls = Object.values(COLUMN).map(() => null);
  const rightAlone = right.filter((y) => !left.some((x) => matches(x, y)));
  return [
    ...left.flatMap((x) => right.filter((y) => matches(x, y)).map((y) => [...x, ...y])),
    ...(type === "LEFT" || type === "FULL" ? alone.map((x) => [...x, ...nulls]) : []),
    ...(type === "RIGHT" || type === "FULL" ? rightAlone.map((y) => [...nulls, ...y]) : []),
  ];
}

test.each(["INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"])("%s JOIN gives what nested loops give", async (type) => {
  const condition = fc.constantFrom(...Object.keys(CONDITIONS));
  await fc.assert(
    fc.asyncProperty(table(20), table(30), condition, delivery, async (x, y, on, options) => {
      const rows = await new Harness({ x, y }).rows(`SELECT * FROM x ${type} JOIN y ON ${on}`, options);
      expect(inAnyOrder(rows)).toEqual(inAnyOrder(nestedLoops(type, x.rows, y.rows, CONDITIONS[on])));
    }),
    { ...SEEDED, numRuns: 60 },
  );
});

test.each<[string, number[], string, (x: Row, y: Row) => boolean]>([
  ["k", [k], "true", () => true],
  ["k, s", [k, s], "true", () => true],
  ["k", [k], "x.s = y.s", CONDITIONS["x.s = y.s"]],
  ["k, l", [k, l], "x.d = y.d AND x.id < y.id", CONDITIONS["x.d = y.d AND x.id < y.id"]],
])("(%s) NOT IN keeps a row only if every candidate is known to differ", async (names, columns, where, matches) => {
  await fc.assert(
    fc.asyncProperty(table(20), table(8), delivery, async (x, y, options) => {
      const sql = `SELECT * FROM x WHERE (${names}) NOT IN (SELECT ${names} FROM y WHERE ${where})`;
      const differ = (p: Row, q: Row) => columns.some((i) => p[i] !== null && q[i] !== null && !same(p[i], q[i]));
      const expected = x.rows.filter((p) => y.rows.every((q) => !matches(p, q) || differ(p, q)));
      expect(await new Harness({ x, y }).rows(sql, options)).toEqual(expected);
    }),
    { ...SEEDED, numRuns: 50 },
  );
});

test("holds the shorter side, whichever it is", async () => {
  const settings = { "spark.blimp.memory": "200k" };
  for (const sides of ["range(3) x JOIN range(100000) y", "range(100000) x JOIN range(3) y"]) {
    const sql = `SELECT count(*) FROM ${sides} ON x.id % 10 = y.id % 10`;
    expect(await new Harness({}).rows(sql, { batchRows: 500, settings })).toEqual([[30_000]]);
  }
});
