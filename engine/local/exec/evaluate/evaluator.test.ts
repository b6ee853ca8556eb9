import { expect, onTestFinished, test, vi } from "vitest";
import type { BlimpError } from "../../../core/plan/errors";
import { ANSI } from "../../../core/plan/settings";
import { constant, type Typed } from "../../../core/plan/typed";
import { BIGINT, INT, STRING } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { codedVector, vectorOf } from "../../../core/vectors/build";
import { ValueDictionary } from "../../../core/vectors/value-dictionary";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import type { ScalarEntry } from "../../../language/functions/entry";
import { findFunction } from "../../../language/functions/registry";
import { CODINGS, Harness } from "../testing/harness";
import { oncePerValue } from "./once-per-value";

const settings = { [ANSI]: "true" };
const t = {
  schema: "s string, n int",
  rows: [
    ["4", 0],
    ["x", 5],
    [null, null],
    ["4", 2],
  ],
};

test.each<[string, Value[]]>([
  ["CASE WHEN n = 0 THEN -1 ELSE 10 DIV n END", [-1, 2, null, 5]],
  ["CASE WHEN n = 5 THEN 0 ELSE cast(s AS int) END", [4, 0, null, 4]],
  ["n <> 0 AND 10 DIV n > 2", [false, false, null, true]],
  ["n = 5 OR cast(s AS int) > 9", [false, true, null, false]],
  ["coalesce(nullif(n, 2), cast(s AS int))", [0, 5, null, 4]],
  ["CASE WHEN n > 9 THEN 1 DIV 0 END", [null, null, null, null]],
  ["transform(array(n), x -> IF(x = 0, -1, 10 DIV x))[0]", [-1, 2, null, 5]],
])("%s evaluates only what each row needs", async (expr, expected) => {
  for (const coding of CODINGS) {
    expect((await new Harness({ t }).rows(`SELECT ${expr} FROM t`, { settings, coding })).flat()).toEqual(expected);
  }
});

test("an entry that a filter left behind in the dictionary causes no error", async () => {
  const sql = "SELECT cast(s AS int) FROM t WHERE n <> 5";
  expect(await new Harness({ t }).rows(sql, { settings, coding: "shared" })).toEqual([[4], [4]]);
});

test("an error points at the expression that failed", async () => {
  const failure = new Harness({ t }).rows("SELECT abs(10 DIV n) + 1 FROM t", { settings });
  const { code, span } = await failure.then(
    () => expect.unreachable(),
    (error: BlimpError) => error,
  );
  expect([code, span?.text.slice(span.start, span.end)]).toEqual(["DIVIDE_BY_ZERO", "10 DIV n"]);
});

test("a UDF is called once for each row that reaches it, repeats included", async () => {
  const harness = new Harness({ t });
  const calls: Value[] = [];
  harness.udfs.set("note", { returns: INT, apply: (value) => calls.push(value) });
  const rows = await harness.rows("SELECT CASE WHEN s IS NOT NULL THEN note(s) END FROM t", { coding: "shared" });
  expect([rows.flat(), calls]).toEqual([
    [1, 2, null, 3],
    ["4", "x", "4"],
  ]);
});

/** Runs batches of codes through an expression, noting the values that it is really given. */
function remembering(type: Typed["type"], apply: (value: Value) => Value) {
  const seen: Value[] = [];
  const evaluate = oncePerValue(constant(null, type), (vector: Vector) => {
    seen.push(...valuesOf(vector));
    return vectorOf(type, valuesOf(vector).map(apply));
  });
  const run = async (dictionary: ValueDictionary, codes: number[]) =>
    valuesOf(await evaluate(codedVector(Uint32Array.from(codes), dictionary)));
  return { seen, run };
}

test("each value in use is computed once, across batches and as the dictionary grows", async () => {
  const { seen, run } = remembering(STRING, (value) => `${value}!`);
  const dictionary = new ValueDictionary(["a", "unused", "b"]);
  expect(await run(dictionary, [0, 2, 0])).toEqual(["a!", "b!", "a!"]);
  dictionary.values.push("c");
  expect(await run(dictionary, [3, 2, 3])).toEqual(["c!", "b!", "c!"]);
  expect(seen).toEqual(["a", "b", "c"]);
});

test("what was remembered survives a result too large for a double", async () => {
  const { run } = remembering(BIGINT, (value) => value);
  const dictionary = new ValueDictionary([7, null, 2n ** 60n]);
  expect(await run(dictionary, [0, 1])).toEqual([7, null]);
  expect(await run(dictionary, [2, 1, 0])).toEqual([2n ** 60n, null, 7]);
});

test("a function of a computed value runs once for each of those values", async () => {
  const entry = findFunction("dayname") as ScalarEntry;
  const { row } = entry;
  const dayname = vi.fn();
  const spy = vi.spyOn(entry, "row").mockImplementation((call) => dayname.mockImplementation(row(call)));
  onTestFinished(() => spy.mockRestore());
  const sql = "SELECT dayname(timestamp_seconds(id * 60)), count(*) FROM range(4000) GROUP BY 1 ORDER BY 1";
  expect(await new Harness({}).rows(sql)).toEqual([
    ["Fri", 1440],
    ["Sat", 1120],
    ["Thu", 1440],
  ]);
  expect(dayname).toHaveBeenCalledTimes(3);
});
