import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "./document";
import { notebookFileName, parseNotebook, parseSavedNotebook, serializeNotebook } from "./file";

const VERSION_1 = readFileSync(new URL("../fixtures/version-1.blimp.json", import.meta.url), "utf8");

const file = (fields: object) => JSON.stringify({ format: "blimp-notebook", version: 1, paragraphs: [], ...fields });

test("a file of version 1 opens with everything that it holds", () => {
  const { paragraphs, ...notebook } = parseNotebook(VERSION_1);
  expect(notebook).toEqual({
    title: "Shop traffic",
    timeZone: "Europe/Paris",
    files: [{ path: "access.log" }],
    forms: [{ name: "site", value: "shop" }],
  });
  expect(paragraphs[0]).toEqual(newParagraph({ id: "intro", text: "%md\n# Shop traffic\nTen days in March." }));
  expect(paragraphs[1]).toMatchObject({
    title: "Load",
    hideCode: true,
    hideOutput: true,
    outputs: [{ text: "550\n" }],
  });
  expect(paragraphs[2]).toMatchObject({
    width: 6,
    stale: true,
    forms: [{ name: "least", value: "100" }],
    views: [{ chart: "bar" }],
  });
  expect(new Set(paragraphs.flatMap(({ outputs }) => outputs.map(({ kind }) => kind)))).toEqual(
    new Set(["text", "form", "data", "markdown", "error"]),
  );
});

test("saving what was opened loses nothing, and saving that again changes no byte", () => {
  const saved = serializeNotebook(parseNotebook(VERSION_1));
  expect(JSON.parse(saved)).toMatchObject(JSON.parse(VERSION_1));
  expect(serializeNotebook(parseNotebook(saved))).toBe(saved);
});

test("without outputs, all else is kept", () => {
  const notebook = parseNotebook(VERSION_1);
  const bare = notebook.paragraphs.map((paragraph) => ({ ...paragraph, outputs: [], stale: false }));
  expect(parseNotebook(serializeNotebook(notebook, { outputs: false }))).toEqual({ ...notebook, paragraphs: bare });
});

test("changing one line of code changes one line of the file", () => {
  const linesOf = (text: string) =>
    serializeNotebook(newNotebook({ paragraphs: [newParagraph({ id: "a", text })] })).split("\n");
  const before = linesOf("one\ntwo\nthree");
  expect(linesOf("one\n2\nthree").filter((line) => !before.includes(line))).toEqual(['        "2",']);
});

test("any text and any form name survive", () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("__proto__", "constructor", "a\r\nb\n", "\n"));
  const property = fc.property(text, text, text, (title, code, name) => {
    const forms = [{ name, value: [code, title] }];
    const paragraphs = [newParagraph({ title, text: code, forms, outputs: [{ kind: "text", text: code }] })];
    const notebook = newNotebook({ title, forms, paragraphs });
    expect(parseNotebook(serializeNotebook(notebook))).toEqual(notebook);
  });
  fc.assert(property, { seed: 7 });
});

test("a byte order mark, text as one string and unknown fields are accepted", () => {
  const notebook = parseNotebook(`\uFEFF${file({ extra: 1, paragraphs: [{ id: "a", text: "x\ny", extra: 2 }] })}`);
  expect(notebook).toEqual(newNotebook({ paragraphs: [newParagraph({ id: "a", text: "x\ny" })] }));
});

test.each([
  ["nothing", " ", "NOTEBOOK_DAMAGED", "the file is empty"],
  ["a file cut short", VERSION_1.slice(0, 300), "NOTEBOOK_DAMAGED", "not valid JSON"],
  ["a merge conflict", '{\n<<<<<<< HEAD\n"title": "a"\n', "NOTEBOOK_DAMAGED", "merge conflict"],
  ["other JSON", "[1, 2]", "NOT_A_NOTEBOOK", "not a Blimp notebook"],
  ["null", "null", "NOT_A_NOTEBOOK", "not a Blimp notebook"],
  ["a newer version", file({ version: 2, paragraphs: 5 }), "NOTEBOOK_TOO_NEW", "version 2"],
  ["a version that is text", file({ version: "1" }), "NOTEBOOK_DAMAGED", '"version"'],
  ["a missing field", file({ paragraphs: [{ id: "a" }] }), "NOTEBOOK_DAMAGED", "paragraphs[0].text is missing"],
  [
    "a width of 13",
    file({ paragraphs: [{ id: "a", text: "", width: 13 }] }),
    "NOTEBOOK_DAMAGED",
    "paragraphs[0].width",
  ],
  [
    "a repeated id",
    file({
      paragraphs: [
        { id: "a", text: "" },
        { id: "a", text: "" },
      ],
    }),
    "NOTEBOOK_DAMAGED",
    "same id",
  ],
  [
    "an unknown output",
    file({ paragraphs: [{ id: "a", text: "", outputs: [{ kind: "script" }] }] }),
    "NOTEBOOK_DAMAGED",
    "outputs[0]",
  ],
  ["markup for a zone", file({ timeZone: "<b>" }), "NOTEBOOK_DAMAGED", "timeZone"],
])("%s is refused", (_what, text, code, message) => {
  expect(() => parseNotebook(text)).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(message) }),
  );
});

test.each([
  ["June: 5xx / errors", "june-5xx-errors.blimp.json"],
  ["../../Überblick", "überblick.blimp.json"],
  ["???", "notebook.blimp.json"],
])("the title %s gives a safe file name", (title, name) => {
  expect(notebookFileName(title)).toBe(name);
});

test("a file cannot choose Spark", () => {
  expect(parseNotebook(file({ onSpark: true }))).not.toHaveProperty("onSpark");
});

test("what this browser saved opens though it is beyond the limits of a file", () => {
  const paragraphs = Array.from({ length: 5001 }, (_, index) => newParagraph({ id: `p${index}` }));
  const text = serializeNotebook(newNotebook({ paragraphs }));
  expect(() => parseNotebook(text)).toThrow("more than 5,000 paragraphs");
  expect(parseSavedNotebook(text).paragraphs).toHaveLength(5001);
});
