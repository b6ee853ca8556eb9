import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "../document/document";
import { loadParagraph } from "../overview/overview";
import { tableParagraphs } from "./dropped";
import { takenNames, withLoader } from "./placing";

const notebookOf = (texts: string[]) => newNotebook({ paragraphs: texts.map((text) => newParagraph({ text })) });

const SCALA = '%scala\nval bank = sc.textFile("bank.csv").toDF()\nbank.registerTempTable("bank")';
const [BANK] = tableParagraphs([["bank.csv"]], []);
const LOGS = loadParagraph(["access.log"]);

test.each([
  ["above SQL that reads its view", BANK, ["%md\nHi", SCALA, "%sql SELECT 1 FROM BANK", "%sql TABLE bank"], 2],
  ["above code that uses its variable", BANK, ["1", "await bank.count()"], 1],
  ["above SQL within code", LOGS, ["1", 'spark.sql("SELECT 1 FROM logs")', "logs"], 1],
  ["past what lacks another view", BANK, ["%sql SELECT 1 FROM other", "%sql SELECT 1 FROM bank"], 1],
  ["above what lacks a view, if none has its name", LOGS, ["%md\nHi", "%sql SELECT 1 FROM hits"], 1],
  ["last, if the name is given already", LOGS, ["const logs = 1", "logs + 1"], 2],
  ["last, if nothing needs it", BANK, ["1", "%sql WITH a AS (SELECT 1) SELECT * FROM a"], 2],
])("a loader goes %s", (_where, { text }, texts, index) => {
  const loader = newParagraph({ text });
  expect(withLoader(notebookOf(texts), loader).paragraphs.indexOf(loader)).toBe(index);
});

test("a table may take the name that code in another language gave it", () => {
  expect(takenNames(notebookOf([SCALA, "%sql CREATE TEMPORARY TABLE yaf USING json", "const Totals = 1"]))).toEqual([
    "totals",
  ]);
});
