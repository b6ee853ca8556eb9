import { describe, expect, test } from "vitest";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { callsIn, matchUp, swapInCode } from "./swap-files";

const read = (paths: string) => `spark.read.accessLog(${paths})`;

test.each([
  ["a name", read('"a.log"'), ["a.log"], ["b.log"], read('"b.log"')],
  ["a list by one file", read('["a.log", "a.log.1"]'), ["a.log", "a.log.1"], ["b.log"], read('"b.log"')],
  ["nothing where a glob still fits", read('"a.log*"'), ["a.log"], ["a.log.1", "a.log.2"], read('"a.log*"')],
  ["a glob that would miss a file", read('"a*"'), ["a.log"], ["a.1", "b"], read('[\n  "a.1",\n  "b",\n]')],
  ["a glob that would take in a table", read('"h*"'), ["x"], ["h.log"], read('"hosts.csv"')],
  ["a folder", read('"june"'), ["june/a", "june/b"], ["july/a"], read('"july/a"')],
  ["a variable", "const path = 'a.log';", ["a.log"], ["$&.log"], 'const path = "$&.log";'],
  ["a table in SQL", "%sql\nFROM accessLog.`a.log`", ["a.log"], ["b.log"], "%sql\nFROM accessLog.`b.log`"],
  ["nothing in another file's read", 'spark.read.csv("hosts.csv")', ["a.log"], ["b"], 'spark.read.csv("hosts.csv")'],
  ["nothing when a read loses its only file", read('"a.log"'), ["a.log"], [], read('"a.log"')],
])("a swap changes %s", async (_, text, from, to, expected) => {
  expect(await swapInCode(text, [{ from, to }], [...from, "hosts.csv"], [...to, "hosts.csv"])).toBe(expected);
});

describe("new files are matched with old ones", () => {
  const old = { logs: ["a.log", "b.log"], errors: [], tables: [["hosts.csv"]] };
  const files = [...old.logs, "hosts.csv"].map((path) => ({ path }));
  const callsOf = (...texts: string[]) =>
    callsIn(newNotebook({ files, paragraphs: texts.map((text) => newParagraph({ text })) }));

  test("by their kind", async () => {
    expect(
      matchUp(old, { logs: ["c.log"], errors: [], tables: [["hosts2.csv"]] }, await callsOf(read('"*.log"'))),
    ).toEqual([
      { from: ["a.log", "b.log"], to: ["c.log"], except: "errorLog" },
      { from: ["hosts.csv"], to: ["hosts2.csv"] },
    ]);
  });

  test("but not by a guess, where two logs are compared", async () => {
    const calls = await callsOf(read('"a.log"'), read('"b.log"'));
    expect(() => matchUp(old, { logs: ["c.log"], errors: [], tables: [] }, calls)).toThrow(
      "different logs in different places",
    );
    expect(matchUp(old, { logs: ["b.log"], errors: [], tables: [] }, calls)).toEqual([]);
  });
});
