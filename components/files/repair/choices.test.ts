import { expect, test } from "vitest";
import { meaningsAfter, withChoice } from "./choices";

const GUESSES = ["method", "endpoint", "response_time in s", "other"] as const;

test.each([
  ["response_time in ms", ["method", "endpoint", "other", "response_time in ms"]],
  ["request", ["other", "other", "response_time in s", "request"]],
] as const)("a field that had the meaning gives way to %s", (meaning, expected) => {
  expect(meaningsAfter(GUESSES, withChoice([], 3, meaning))).toEqual(expected);
});

test("passing over a meaning on the way to another leaves the other fields as they were", () => {
  const choices = withChoice(withChoice([], 3, "request"), 3, "host");
  expect(meaningsAfter(GUESSES, choices)).toEqual(["method", "endpoint", "response_time in s", "host"]);
});
