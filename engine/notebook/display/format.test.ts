import { expect, test } from "vitest";
import { exactText } from "./format";

test.each([
  [0.0846999999999998, "0.0847"],
  [0.1 + 0.2, "0.3"],
  [1 / 3, "0.333333333333333"],
  [123456789012.25, "123,456,789,012.25"],
])("a tooltip gives %d as %s", (number, text) => {
  expect(exactText(number, "double", "plain")).toBe(text);
});
