import fc from "fast-check";
import { expect, test } from "vitest";
import { testSession } from "../../../testing/session";

const { spark, F } = testSession();
const RUNS = { seed: 1, numRuns: 40 };

/** Squaring makes the small values common and the large ones rare. */
const values = fc.array(
  fc.double({ min: 0, max: 1, noNaN: true }).map((x) => Math.floor(x * x * 60)),
  { minLength: 1, maxLength: 400, size: "max" },
);

async function aggregateOf<Item>(numbers: readonly number[], aggregate: ReturnType<typeof F.col>): Promise<Item[]> {
  const rows = numbers.map((n) => [n]);
  const [{ result }] = await spark.createDataFrame(rows, "n DOUBLE").agg(aggregate.alias("result")).collect();
  return result as Item[];
}

test("approx_top_k never counts too few, and is exact while it tracks every value", () =>
  fc.assert(
    fc.asyncProperty(values, fc.integer({ min: 1, max: 70 }), async (numbers, tracked) => {
      const top = await aggregateOf<{ item: number; count: number }>(numbers, F.approx_top_k("n", tracked, tracked));
      const excesses = top.map(({ item, count }) => count - numbers.filter((n) => n === item).length);
      const counts = top.map(({ count }) => count);
      expect(counts).toEqual(counts.toSorted((a, b) => b - a));
      expect(Math.min(0, ...excesses)).toBe(0);
      const distinct = new Set(numbers).size;
      if (distinct <= tracked) expect(excesses).toEqual(new Array(distinct).fill(0));
    }),
    RUNS,
  ));

test("histogram_numeric keeps the count and the sum, in bins that are in order", () =>
  fc.assert(
    fc.asyncProperty(values, fc.integer({ min: 2, max: 20 }), async (numbers, most) => {
      const bins = await aggregateOf<{ x: number; y: number }>(numbers, F.histogram_numeric("n", most));
      const sum = (terms: readonly number[]) => terms.reduce((a, b) => a + b, 0);
      const centres = bins.map(({ x }) => x);
      expect(bins).toHaveLength(Math.min(most, new Set(numbers).size));
      expect(centres).toEqual(centres.toSorted((a, b) => a - b));
      expect(sum(bins.map(({ y }) => y))).toBe(numbers.length);
      expect(sum(bins.map(({ x, y }) => x * y))).toBeCloseTo(sum(numbers), 6);
    }),
    RUNS,
  ));
