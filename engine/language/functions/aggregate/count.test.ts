import { expect, test } from "vitest";
import { valuesOf } from "../../../core/vectors/vector";
import { Count } from "./count";

test("a count goes on past what four bytes hold", () => {
  const count = new Count();
  const groups = new Uint32Array(2 ** 20);
  count.reserve(1);
  for (let batch = 0; batch < 5000; batch++) count.add([], groups);
  expect(valuesOf(count.results(0, 1))).toEqual([5000 * 2 ** 20]);
});
