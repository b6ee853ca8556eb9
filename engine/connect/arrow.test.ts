import fc from "fast-check";
import { expect, test } from "vitest";
import { toLong } from "../core/plan/values";
import { rowsOf } from "../core/vectors/vector";
import { parseSchema } from "../language/sql/data-type";
import { fromArrow, toArrow } from "./arrow";

const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toLong);
const text = fc.string({ unit: "grapheme" });

const COLUMNS = {
  boolean: fc.boolean(),
  int: fc.integer(),
  bigint: long,
  double: fc.double(),
  string: text,
  binary: fc.uint8Array(),
  date: fc.integer({ min: -700_000, max: 2_900_000 }),
  timestamp: long,
  "array<bigint>": fc.array(fc.option(long)),
  "struct<a: string, b: int>": fc.tuple(fc.option(text), fc.option(fc.integer())),
  "map<string, int>": fc.uniqueArray(text).map((keys) => ({ keys, values: keys.map((_, index) => index || null) })),
};

test.each(Object.entries(COLUMNS))("%s goes through Arrow unchanged", (type, values) => {
  const schema = parseSchema(`a ${type}`);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.option(values)), { minLength: 1 }), (rows) => {
      expect(rowsOf(fromArrow(toArrow(schema, rows), schema, rows.length))).toEqual(rows);
    }),
    { seed: 1, numRuns: 30 },
  );
});
