import { expect, test } from "vitest";
import { testKernel } from "../../testing/kernel";
import { newNotebook, newParagraph } from "../document/document";
import { awaitsData, firstLogName } from "./first-files";

const notebookOf = (texts: string[], paths: string[] = []) =>
  newNotebook({ paragraphs: texts.map((text) => newParagraph({ text })), files: paths.map((path) => ({ path })) });

test.each([
  ["an empty notebook", "", ["old.log"], true],
  ["code that lacks a log", "await logs.count()", [], true],
  ["prose", "%md Notes", [], true],
  ["a notebook with a file", "await logs.count()", ["old.log"], false],
  ["code that reads a file", 'spark.read.accessLog("*.log")', [], false],
  ["SQL that names the file", "%sql SELECT * FROM text.`a.log`", [], false],
  ["code in another language", "%scala val x = 1", [], false],
])("whether a first log is read unasked: %s", (_case, text, files, expected) => {
  expect(awaitsData(notebookOf([text], files), ["a.log"])).toBe(expected);
});

test.each([
  [["1"], "logs"],
  [["await logs.count()"], "logs"],
  [["%sql SELECT * FROM logs"], "logs"],
  [['logs.createOrReplaceTempView("logs")'], "logs"],
  [["const logs = [1]", "logs.length"], "logs2"],
  [["const logs = [1]; logs.length"], "logs2"],
])("above %j, the log is called %s", (texts, name) => {
  expect(firstLogName(notebookOf(texts))).toBe(name);
});

test("code that uses logs too early is told how to get one", async () => {
  const { outputs } = await testKernel().run("await logs.count()");
  expect(outputs).toMatchObject([{ error: { hint: expect.stringContaining("Add a log") } }]);
});
