import { expect, test } from "vitest";
import { LETTER, topWhenLast, wrappedHeight } from "./line-layout";

test.each([
  ["", 22],
  ["x".repeat(10), 22],
  ["x".repeat(11), 40],
  ["\x1b".repeat(3), 40],
  ["凧".repeat(6), 40],
])("%j, wrapped to ten letters, is %i pixels tall", (text, height) => {
  expect(wrappedHeight({ file: "a.log", text, isCut: false }, 10.5 * LETTER)).toBe(height);
});

test.each([
  [3, 60, 1.75],
  [2, 20, 2],
  [1, 40, 1.5],
  [3, 500, 0],
])("line %i ends a viewport of %i pixels when the top is at %d", (last, viewport, top) => {
  expect(topWhenLast(last, viewport, (index) => [20, 80, 20, 20][index])).toBe(top);
});
