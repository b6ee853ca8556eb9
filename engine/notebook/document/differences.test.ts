import { expect, test } from "vitest";
import { changedCode, changedLines, describeChanges } from "./differences";
import { type Notebook, newNotebook, newParagraph } from "./document";
import { insertParagraphs, moveParagraph, removeParagraph, updateParagraph } from "./edit";

const BEFORE = newNotebook({
  title: "Shop",
  files: [{ path: "a.log" }],
  paragraphs: [..."ABCDE"].map((id) => newParagraph({ id, title: id, text: "1" })),
});
const outputs = [{ kind: "text" as const, text: "1" }];

test.each<[Notebook, string[]]>([
  [BEFORE, []],
  [removeParagraph(BEFORE, "B"), ["Removed “B”"]],
  [{ ...BEFORE, paragraphs: [] }, ["Removed “A”, “B”, “C” and 2 more"]],
  [insertParagraphs(BEFORE, 0, newParagraph({ text: "%sql\nSELECT 1" })), ["Added “SELECT 1”"]],
  [updateParagraph(BEFORE, "C", { text: "2", outputs }), ["Edited “C”"]],
  [moveParagraph(BEFORE, "A", 4), ["Moved “A”"]],
  [moveParagraph(removeParagraph(BEFORE, "B"), "E", 0), ["Removed “B”", "Moved “E”"]],
  [updateParagraph(BEFORE, "C", { title: "Z", width: 6 }), ["Retitled “Z”", "Changed the layout of “Z”"]],
  [updateParagraph(BEFORE, "C", { outputs }), ["Changed the results of “C”"]],
  [{ ...BEFORE, title: "Blog" }, ["Renamed the notebook from “Shop” to “Blog”"]],
  [{ ...BEFORE, timeZone: "Asia/Tokyo" }, ["Changed the time zone from UTC to Asia/Tokyo"]],
  [{ ...BEFORE, files: [{ path: "b.log" }] }, ["Removed from the files “a.log”", "Added to the files “b.log”"]],
])("change %# is put in words", (after, words) => {
  expect(describeChanges(BEFORE, after)).toEqual(words);
});

test.each([
  ["a b c", "a x c", "-b +x"],
  ["a b c d", "b c e d f", "-a +e +f"],
  ["a a", "a", "-a"],
  ["", "a", "+a"],
])("from the lines %j to %j", (before, after, expected) => {
  const lines = changedLines(before.replaceAll(" ", "\n"), after.replaceAll(" ", "\n"));
  expect(lines.map(({ kind, text }) => (kind === "added" ? "+" : "-") + text).join(" ")).toBe(expected);
});

test("a removed paragraph shows all its lines, and an untouched one none", () => {
  expect(changedCode(BEFORE, removeParagraph(BEFORE, "B"))).toEqual([
    { id: "B", label: "B", lines: [{ kind: "removed", text: "1" }] },
  ]);
});
