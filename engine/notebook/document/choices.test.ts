import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { maskNotebook } from "../mask/mask";
import { notebookFormsIn } from "./choices";
import { parseNotebook, serializeNotebook } from "./file";

const FILE = readFileSync(new URL("../fixtures/defaults.blimp.json", import.meta.url), "utf8");

test("a file keeps what the code asked for beside each choice", () => {
  expect(JSON.parse(serializeNotebook(parseNotebook(FILE)))).toEqual(JSON.parse(FILE));
});

test("a masked share holds no default, and a notebook-wide value that has lost stays lost", () => {
  const masked = maskNotebook(parseNotebook(FILE));
  expect(serializeNotebook(masked)).not.toContain("203.0.113.9");
  expect([masked.forms.length, notebookFormsIn(masked.paragraphs[0], masked.forms)]).toEqual([1, []]);
});
