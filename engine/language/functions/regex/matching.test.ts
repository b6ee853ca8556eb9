import { expect, test } from "vitest";
import { firstMatch, hasMatch } from "./matching";

test.each([firstMatch, hasMatch])("%o says that it is the pattern that Firefox gave up on", (match) => {
  function giveUp() {
    throw Object.assign(new Error("too much recursion"), { name: "InternalError" });
  }
  expect(() => match({ regex: { exec: giveUp, test: giveUp } }, "aaa")).toThrow("a regular expression that took too");
});
