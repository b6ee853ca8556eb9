import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { maskNotebook } from "../mask/mask";
import { parseNotebook, serializeNotebook } from "./file";

const FILE = readFileSync(new URL("../fixtures/writes.blimp.json", import.meta.url), "utf8");

test("a file spells writes as text, which every reader of version 1 can show", () => {
  const notebook = parseNotebook(FILE);
  expect(notebook.paragraphs[0].outputs).toMatchObject([{ kind: "writes", latest: [{ made: { rows: 1200 } }, {}] }]);
  expect(JSON.parse(serializeNotebook(notebook))).toEqual(JSON.parse(FILE));
});

test("damaged figures are refused by their place", () => {
  expect(() => parseNotebook(FILE.replace('"rows": 1200', '"rows": -1'))).toThrow("latest[0].made.rows");
});

test("a share masks the parts of a path that the code computed", () => {
  const shared = serializeNotebook(maskNotebook(parseNotebook(FILE)));
  expect(shared).not.toMatch(/annika|203\.0\.113/);
  expect(shared).toMatch(/Wrote 1,200 rows to out\/by=value-\w+ as CSV.*out\/by=ip-\w+ on/);
});
