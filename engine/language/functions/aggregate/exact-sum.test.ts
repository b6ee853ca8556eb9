import fc from "fast-check";
import { expect, test } from "vitest";
import { toLong } from "../../../core/plan/values";
import { numberVector } from "../../../core/vectors/build";
import { valuesOf } from "../../../core/vectors/vector";
import { ExactSum } from "./exact-sum";

const KINDS = [
  { Numbers: Int16Array, values: [0] },
  { Numbers: Int16Array, values: [1, -1, -32_768] },
  { Numbers: Int32Array, values: [0, 2 ** 31 - 1, -(2 ** 31)] },
  { Numbers: Float64Array, values: [2 ** 42 + 1, 3] },
  { Numbers: Float64Array, values: [Number.MAX_SAFE_INTEGER, -7] },
];

const GROUPS = 4;

const batch = fc.record({
  kind: fc.constantFrom(...KINDS),
  length: fc.constantFrom(5, 1201),
  groups: fc.array(fc.nat(GROUPS - 1), { minLength: 1, maxLength: 5 }),
  nullEvery: fc.constantFrom(0, 0, 1, 3),
});

test("sums are those of bigints, and null for a group with no value, whichever way they are added", () => {
  const property = fc.property(fc.array(batch, { maxLength: 6 }), fc.boolean(), (batches, keepsNumbers) => {
    const accumulator = new ExactSum((sum) => sum, keepsNumbers);
    accumulator.reserve(GROUPS);
    const expected = new Array<bigint | null>(GROUPS).fill(null);
    for (const { kind, length, groups, nullEvery } of batches) {
      const cycle = (items: number[]) => Array.from({ length }, (_, row) => items[row % items.length]);
      const nulls = nullEvery ? Uint8Array.from({ length }, (_, row) => +(row % nullEvery === 0)) : null;
      const [values, ids] = [cycle(kind.values), cycle(groups)];
      accumulator.add([numberVector(new kind.Numbers(values), nulls)], new Uint32Array(ids));
      for (const [row, id] of ids.entries())
        if (!nulls?.[row]) expected[id] = (expected[id] ?? 0n) + BigInt(values[row]);
    }
    expect(valuesOf(accumulator.results(0, GROUPS))).toEqual(expected.map((sum) => (sum === null ? sum : toLong(sum))));
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
