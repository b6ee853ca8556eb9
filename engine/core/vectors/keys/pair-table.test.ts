import fc from "fast-check";
import { expect, test } from "vitest";
import { PairTable } from "./pair-table";

test("pairs are numbered in order of first sight, as the table moves from its grid to hashing", () => {
  const batch = fc.record({ seed: fc.nat(), more: fc.tuple(fc.nat(300), fc.nat(40)) });
  const property = fc.property(fc.array(batch, { maxLength: 12 }), (batches) => {
    const table = new PairTable();
    const seen = new Map<string, number>();
    let most = [0, 0];
    for (const { seed, more } of batches) {
      most = most.map((limit, side) => limit + more[side]);
      const [firsts, seconds] = most.map((max, side) =>
        Uint32Array.from(fc.sample(fc.nat(max), { seed: seed + side, numRuns: 500, unbiased: true })),
      );
      const expected = firsts.map((first, row) => {
        const key = `${first} ${seconds[row]}`;
        return seen.get(key) ?? seen.set(key, seen.size + 1).size;
      });
      table.pairUp(firsts, seconds, most[0], most[1]);
      expect(firsts).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 20 });
});
