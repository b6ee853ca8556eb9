import fc from "fast-check";
import type { Value } from "../../../core/plan/values";
import { CODINGS, type Rows, type TestTable } from "./harness";

const orNull = (...values: Value[]) => fc.constantFrom<Value>(null, ...values);

const SCHEMA = "id int, k int, l bigint, d double, s string, b boolean, m decimal(10,2), a array<int>";

/** The place of each column in a row. */
export const COLUMN = { id: 0, k: 1, l: 2, d: 3, s: 4, b: 5, m: 6, a: 7 } as const;

const row = fc.tuple(
  orNull(0, 1, 2, 3, -1, 40_000),
  orNull(0, -5, 7, 2 ** 32, 2 ** 53 - 1, 2n ** 53n + 1n, -(2n ** 60n), 3e6),
  orNull(0, 1.5, -2.25, 8, 1024, Number.NaN, Number.NEGATIVE_INFINITY),
  orNull("", "a", "ab", "abcde", "abcdf", "B", "é", "😀", "\uff61", "7"),
  orNull(true, false),
  orNull(0n, 150n, -999n, 9_999_999_999n),
  orNull([], [1], [1, null], [2, 1]),
);

/** A table with few distinct values, so that rows tie, and with the awkward ones of each type. `id` counts from 0. */
export const table = (maxLength = 40): fc.Arbitrary<TestTable> =>
  fc
    .array(row, { maxLength, size: "max" })
    .map((rows) => ({ schema: SCHEMA, rows: rows.map((values, id) => [id, ...values]) }));

export const delivery = fc.record({
  batchRows: fc.constantFrom(1, 2, 3, 7, 1000),
  coding: fc.constantFrom(...CODINGS),
});

export const SEEDED = { seed: 20_250_601, numRuns: 25 };

const textOf = (row: readonly Value[]) =>
  JSON.stringify(row, (_, value) => (typeof value === "bigint" || typeof value === "number" ? `#${value}` : value));

/** Rows in a fixed order, for comparing answers whose order is not promised. */
export const inAnyOrder = (rows: Rows) => rows.map(textOf).sort();
