import { expect, test } from "vitest";
import type { DataOutput } from "../display/data-output";
import { newParagraph } from "../document/document";
import { isFolded, shownWidths } from "./folding";
import { FINDINGS } from "./panels";

const NOTHING = { kind: "text", text: "" };
const table = (total: number) => ({ kind: "data", view: {}, total });
const figures = (...cells) => ({
  ...table(1),
  chart: { fields: cells.map(() => ({ role: "value" })), points: [cells] },
});
const NOTE = { kind: "markdown", text: "A note." };
const panel = (fields) => newParagraph({ panel: true, hideCode: true, ...fields });

test.each([
  ["an empty table with its note", { outputs: [table(0), NOTE] }, true],
  ["figures that are all null", { outputs: [figures(null, null)] }, true],
  ["a run that showed nothing but a warning", { outputs: [{ kind: "warning" }, NOTHING] }, true],
  ["a figure of zero", { outputs: [figures(0, null)] }, false],
  ["one table with rows", { outputs: [table(0), table(1)] }, false],
  ["a note alone", { outputs: [NOTE] }, false],
  ["an error", { outputs: [table(0), { kind: "error" }] }, false],
  ["no run yet", { outputs: [] }, false],
  ["its code open", { outputs: [table(0)], hideCode: false }, false],
  ["a choice in its form", { outputs: [table(0)], forms: [{ name: "Show", value: "endpoints" }] }, false],
  ["a user's own paragraph", { outputs: [table(0)], panel: undefined }, false],
])("whether a panel folds with %s", (_, fields, folded) => {
  expect(isFolded(panel(fields))).toBe(folded);
});

// A width in brackets is a folded panel's, and one with a star is a user's own paragraph's.
test.each([
  ["4 4 (4) 12", [6, 6, 12]],
  ["(6) 6 4 4 4", [6, 6, 6, 6]],
  ["6 (6) 12 3 3", [12, 12, 3, 3]],
  ["4* (4) 4", [4, 8]],
  ["4 4 12", [4, 4, 12]],
])("the panels %s are drawn %j wide", (layout, expected) => {
  const paragraphs = layout.split(" ").map((word) =>
    panel({
      width: Number(/\d+/.exec(word)[0]),
      outputs: [table(word.startsWith("(") ? 0 : 1)],
      panel: word.endsWith("*") ? undefined : true,
    }),
  );
  expect([...shownWidths(paragraphs).values()]).toEqual(expected);
});

test("an empty table of findings does not fold", () => {
  const outputs = [{ kind: "data", view: { chart: "table" }, total: 0 } as DataOutput];
  const panel = newParagraph({ panel: true, hideCode: true, outputs });
  expect([isFolded(panel), isFolded({ ...panel, ...FINDINGS })]).toEqual([true, false]);
});
