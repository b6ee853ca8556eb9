import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { asnFile, testLookups } from "../../testing/lookups";
import { newNotebook, newParagraph } from "../document/document";
import { serializeNotebook } from "../document/file";
import { filterEdit } from "../explore/filter-edit";
import { marksOf } from "../explore/testing/marks";
import { notebookRunner } from "../explore/testing/notebook";
import { loadParagraph } from "../overview/overview";
import { COUNTRIES, NETWORKS } from "../overview/place-panels";
import { maskNotebook } from "./mask";

const LOG = ["81.2.69.1", "81.2.69.1", "18.9.22.69"]
  .map((client) => `${client} - - [03/Mar/2025:00:00:00 +0000] "GET / HTTP/1.1" 200 1\n`)
  .join("");

test.each([
  ["hides a network", NETWORKS, /Kite|64500/, false],
  ["keeps a country", COUNTRIES, /GB/, true],
])("a share %s, in its panel and in the code that Keep leaves", async (_, panel, value, isKept) => {
  const lookups = await testLookups(asnFile({ "81.2.0.0/16": [64500, "Kite"], "18.9.0.0/16": [3, "Other"] }));
  const { ran } = notebookRunner(folderWith({ "a.log": LOG }), "UTC", lookups);
  const notebook = await ran(loadParagraph(["a.log"]).text, panel.text);
  const { text } = await filterEdit(
    notebook.click(1, (output) => marksOf(output, 10)[0].picked),
    true,
  );
  for (const given of [{ text }, { outputs: [notebook.shown[1][0].output] }]) {
    const shared = newNotebook({ paragraphs: [newParagraph(given)] });
    expect([shared, maskNotebook(shared)].map((each) => value.test(serializeNotebook(each)))).toEqual([true, isKept]);
  }
});
