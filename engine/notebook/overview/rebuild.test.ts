import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newParagraph } from "../document/document";
import { insertParagraphs, updateParagraph } from "../document/edit";
import { parseNotebook, serializeNotebook } from "../document/file";
import { stampIn } from "../share/stamp";
import { loadParagraph, PANELS } from "./overview";
import { hasOldOverview, withOverview } from "./rebuild";

const fixture = (name: string) => readFileSync(new URL(`../fixtures/${name}.blimp.json`, import.meta.url), "utf8");
const OLD = parseNotebook(fixture("overview-version-1"));

const TITLES = PANELS.map(({ title }) => title);
const titlesOf = ({ paragraphs }) => paragraphs.map(({ title }) => title);
const withOwn = (index: number, title: string, text: string, notebook = OLD) =>
  insertParagraphs(notebook, index, newParagraph({ title, text }));

test("an overview of the first release is known, and becomes today's", () => {
  const rebuilt = withOverview(OLD);
  expect([hasOldOverview(OLD), hasOldOverview(rebuilt)]).toEqual([true, false]);
  expect(titlesOf(rebuilt)).toEqual(["Load", ...TITLES]);
  expect(rebuilt.paragraphs[0]).toEqual({ ...OLD.paragraphs[0], text: loadParagraph(["access.log.gz"]).text });
  expect(titlesOf(withOverview(rebuilt))).toEqual(["Load", ...TITLES]);
  expect(parseNotebook(serializeNotebook(rebuilt))).toEqual(rebuilt);
});

test("the user's own paragraphs stay as they were, above or below, whatever they are called", () => {
  const filtered = withOwn(1, "Filters", "const logs = logs\n  .filter(\"method = 'GET'\");");
  const notebook = withOwn(5, "Totals", "z.show(logs.limit(1));", filtered);
  const rebuilt = withOverview(notebook);
  expect(titlesOf(rebuilt)).toEqual(["Load", "Filters", ...TITLES, "Totals"]);
  expect([rebuilt.paragraphs[1], rebuilt.paragraphs.at(-1)]).toEqual([notebook.paragraphs[1], notebook.paragraphs[5]]);
});

test.each([
  ["code", ({ text }) => ({ text: text.replace("limit(10)", "limit(30)") })],
  ["title", () => ({ title: "Who" })],
])("a panel whose %s the user changed is theirs", (_, change) => {
  const panel = OLD.paragraphs.find(({ title }) => title === "Top clients");
  const rebuilt = withOverview(updateParagraph(OLD, panel.id, change(panel)));
  expect(rebuilt.paragraphs.slice(1 + PANELS.length)).toEqual([{ ...panel, ...change(panel) }]);
});

test("what the user's paragraphs read stays", () => {
  const rebuilt = withOverview(withOwn(OLD.paragraphs.length, "Mine", "z.show(topClients); console.log(rejected);"));
  expect(titlesOf(rebuilt)).toEqual(["Load", ...TITLES, "Top clients", "Mine"]);
  expect(rebuilt.paragraphs[0]).toEqual(OLD.paragraphs[0]);
});

test("saved panels open whole, and a rebuild knows them, whatever a later release makes of their code", () => {
  const text = fixture("overview-panels");
  const saved = parseNotebook(text);
  expect(JSON.parse(serializeNotebook(saved, { shared: stampIn(text) }))).toEqual(JSON.parse(text));
  expect(titlesOf(withOverview(saved))).toEqual(["Load", ...TITLES]);
});
