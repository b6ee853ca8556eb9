import { expect, test } from "vitest";
import { errorData } from "../../../core/plan/errors";
import { readLog } from "../testing/read";
import { isNotText, isRepairable } from "./errors";

test.each([
  ["a log of no known format", "/a;200\n", {}, true, true],
  ["a log with the wrong format", "/a;200\n", { logFormat: "combined" }, true, true],
  ["an error log", "2025/03/01 10:00:00 [error] 7#7: upstream timed out\n", {}, false, true],
  ["an SVG", '<?xml version="1.0"?>\n<svg/>\n', {}, false, true],
  ["a GIF", "GIF89a\n\0\n\0", { logFormat: "combined" }, false, false],
  ["a PDF", "%PDF-1.4\n", {}, false, false],
])("what is offered for %s", async (_, content, options, repair, showAsText) => {
  const error = await readLog(content, options).then(() => undefined, errorData);
  expect([isRepairable(error), !isNotText(error)]).toEqual([repair, showAsText]);
});
