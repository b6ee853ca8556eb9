import fc from "fast-check";
import { expect, test } from "vitest";
import { BlimpError } from "../../../core/plan/errors";
import { translatePattern } from "./translate";

// What patterns match is checked against Spark's recorded answers.

test("any pattern is translated, or refused with an error of ours", () => {
  const pieces = String.raw`(?i) (?x) (?U) (?<n> (?<= (?> (?: \k<n> \1 \Q \E \b \w \D \p{Punct} \P{L} \x41 {2} {1,} && [^`;
  const piece = fc.constantFrom(...pieces.split(" "), ..."()[]{}|*+?.^$\\-/ #aZ1é😀\0");
  const property = fc.property(fc.string({ unit: piece, maxLength: 8 }), (pattern) => {
    try {
      translatePattern(pattern).regex.test("aZ1");
    } catch (error) {
      expect(error).toBeInstanceOf(BlimpError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test.each([String.raw`\Ga`, String.raw`\p{InGreek}`, String.raw`x(?i)(a)\1`])("%s is refused by name", (pattern) => {
  expect(() => translatePattern(pattern)).toThrow("Blimp does not support");
});
