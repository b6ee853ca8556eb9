import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { type Notebook, newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { runAll } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { staleIds } from "../notebook/stale";
import { addFiles, readFiles, removeFile, replacedFiles, undoReplacement } from "./changes";
import { replaceData, supplyMissing } from "./replace";
import { filesOf, sessionWith } from "./testing/session";

const LINE = '192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 10';
const log = (lines: number) => `${LINE}\n`.repeat(lines);
const fixture = (name: string) => new Uint8Array(readFileSync(`engine/local/formats/log/fixtures/cases/${name}.log`));

const load = (args: string) => `const logs = spark.read.accessLog(${args}).cache();`;
const COUNT =
  'for (const row of await logs.groupBy("_file").count().sort("_file").collect()) console.log(row._file, row.count);';

const notebookOf = (title: string, texts: readonly string[], fields: Partial<Notebook> = {}) =>
  newNotebook({ title, paragraphs: texts.map((text) => newParagraph({ text })), ...fields });

/** What a test cares about, once all that was set going has run. */
async function outcome(session: Session) {
  await session.runner.run([]);
  const { title, files, paragraphs } = session.state.notebook;
  const said = paragraphs
    .flatMap(({ outputs }) => outputs)
    .map((each) => (each.kind === "text" ? each.text : each.kind));
  return { title, files: files.map(({ path }) => path), code: paragraphs[0].text, said: said.join("").trim() };
}

describe("the copy of a share", () => {
  const copyOf = (title: string, paths: readonly string[], ...texts: string[]) =>
    sessionWith(notebookOf(title, texts, { foreign: true, files: paths.map((path) => ({ path })) }));

  test.each([
    ["one file", "a.log", ["a.log"], '"a.log"', "mine.log"],
    ["several files", "a.log and 1 more", ["a.log", "a.log.1"], '["a.log", "a.log.1"]', "mine.log"],
    ["several, one with the same name", "a.log and 1 more", ["a.log", "a.log.1"], '["a.log", "a.log.1"]', "a.log"],
    ["a folder", "june", ["june/a", "june/b"], '"june"', "mine.log"],
    ["logs named like tables", "a.json and 1 more", ["a.json", "b.json"], '"*.json"', "mine.log"],
    ["the sample", "Sample log", ["access.log.gz"], '"access.log.gz"', "mine.log"],
    ["a log with its own format", "a.log", ["a.log"], '"a.log", { logFormat: "%h|%t|%r" }', "a.log"],
  ])("made from %s reads the recipient's log under its own name", async (_, title, paths, args, own) => {
    const session = copyOf(title, paths, load(args), COUNT);
    await supplyMissing(session, filesOf({ [own]: log(3) }));
    expect(await outcome(session)).toEqual({ title: own, files: [own], code: load(`"${own}"`), said: "" });
    await runAll(session);
    expect((await outcome(session)).said).toBe(`${own} 3`);
  });

  test("takes dropped logs too, keeps a title that was written, and still asks for its table", async () => {
    const session = copyOf("Outage", ["a.log", "owners.csv"], load('"a.log"'), 'spark.read.file("owners.csv")');
    addFiles(session, filesOf({ "x.log": log(1), "y.log": log(2) }));
    await vi.waitUntil(() => session.state.toast, { timeout: 30_000 });
    expect(await outcome(session)).toMatchObject({ title: "Outage", files: ["owners.csv", "x.log", "y.log"] });
  });

  test("does not guess where two logs are compared, and takes one for each", async () => {
    const session = copyOf("Two", ["a.log", "b.log"], load('"a.log"'), 'await spark.read.accessLog("b.log").count()');
    await expect(supplyMissing(session, filesOf({ "x.log": log(1) }))).rejects.toThrow("different logs");
    await supplyMissing(session, filesOf({ "x.log": log(1) }), "a.log");
    await supplyMissing(session, filesOf({ "y.log": log(2) }));
    await runAll(session);
    expect(await outcome(session)).toMatchObject({ files: ["x.log", "y.log"], said: "2" });
  });

  test("stays as it was if the file is no log", async () => {
    const session = copyOf("a.log", ["a.log"], load('"a.log"'));
    await expect(supplyMissing(session, filesOf({ "notes.txt": "Dear reader\n" }))).rejects.toThrow(
      "not an access log",
    );
    expect(await outcome(session)).toMatchObject({ title: "a.log", files: ["a.log"], code: load('"a.log"') });
  });
});

test("a drop says what it replaced, and undoing that brings back the bytes and their results", async () => {
  const session = sessionWith(notebookOf("Shop", [load('"a.log"'), COUNT]), filesOf({ "a.log": log(3) }));
  await runAll(session);
  addFiles(session, filesOf({ "a.log": log(1), "b.log": log(1), "c.log": log(1) }));
  expect(session.state.toast?.text).toBe("Added 2 files. Replaced a.log.");
  expect(staleIds(session.state)).toHaveLength(2);
  undoReplacement(session);
  expect([staleIds(session.state), replacedFiles(session.state)]).toEqual([[], []]);
  await runAll(session);
  expect(await outcome(session)).toMatchObject({ files: ["a.log", "b.log", "c.log"], said: "a.log 3" });
});

test("a replaced file that has been removed since is not brought back", async () => {
  const session = sessionWith(notebookOf("Shop", [load('"a.log"')]), filesOf({ "a.log": log(3) }));
  addFiles(session, filesOf({ "a.log": log(1) }));
  await removeFile(session, "a.log");
  expect(replacedFiles(session.state)).toEqual([]);
});

test.each([
  ["the only log", "a.log", ["a.log"], '"a.log"'],
  ["every log", "a.log and 1 more", ["a.log", "b.log"], '["a.log", "b.log"]'],
  ["a log with options", "a.log", ["a.log"], '"a.log", { timeZone: "Asia/Tokyo" }'],
])("after %s is removed, reading another puts it in its place", async (_, title, paths, args) => {
  const texts = [load(args), COUNT, `await spark.read.accessLog(${args}).count()`];
  const session = sessionWith(
    notebookOf(title, texts),
    filesOf(Object.fromEntries(paths.map((path) => [path, log(1)]))),
  );
  await runAll(session);
  for (const path of paths) await removeFile(session, path);
  addFiles(session, filesOf({ "new.log": log(2) }));
  await readFiles(session, ["new.log"]);
  const code = load('"new.log"');
  expect(await outcome(session)).toEqual({ title: "new.log", files: ["new.log"], code, said: "new.log 2\n2" });
});

describe("Replace data", () => {
  const BARS = 'logFormat: "%h|%t|%r|%>s"';
  const barred = "192.0.2.1|[05/Mar/2024:10:00:00 +0000]|GET / HTTP/1.1|200\n";
  const latin = Uint8Array.from(Buffer.from(`${log(1)}${LINE.replace("GET /", "GET /caf\xe9")}\n`, "latin1"));
  const [ZONE, LATIN] = ['timeZone: "Asia/Tokyo"', 'encoding: "latin1"'];
  const TIMED = 'fields: { extra_1: "response_time in us" }';
  const KEYED = 'fields: { wo: "endpoint", wie: "response_code" }';
  const CONFIRMED = 'fields: { rt: "response_time in s" }';
  const ending = (tail: string) => `${LINE} "-" "curl/8" ${tail}\n`;
  const keyed =
    '{"time": "2024-03-05T10:00:00Z", "remote_addr": "192.0.2.1", "method": "GET", "size": 5, "wo": "/a", "wie": 200}\n';

  test.each([
    ["keeps fields that the log has", TIMED, ending("18234"), ending("977"), TIMED],
    ["keeps fields without which nothing reads", KEYED, keyed, keyed + keyed, KEYED],
    ["keeps fields that only confirm a unit", CONFIRMED, ending("rt=0.1"), ending("rt=0.2"), CONFIRMED],
    ["drops fields that the log lacks", KEYED, keyed, log(1), ""],
    ["drops fields whose values do not fit", TIMED, ending("18234"), ending("HIT"), ""],
    ["drops a format that reads nothing", BARS, barred, log(1), ""],
    ["drops a format that loses columns", 'logFormat: "common"', log(1), `${LINE} "-" "curl/8"\n`, ""],
    ["keeps a format that is needed", BARS, barred, barred + barred, BARS],
    ["drops a zone where times have their own", ZONE, fixture("haproxy-http"), log(1), ""],
    ["drops a zone for W3C times", ZONE, fixture("haproxy-http"), fixture("iis-fields-change"), ""],
    ["keeps a zone where times name none", ZONE, fixture("haproxy-http"), fixture("haproxy-http"), ZONE],
    ["drops an encoding that would garble", LATIN, latin, log(1).replace("GET /", "GET /café"), ""],
    ["keeps an encoding that is needed", `${LATIN}, ${ZONE}`, latin, latin, LATIN],
    ["drops only the encoding that hides a format", `${BARS}, encoding: "utf-16le"`, barred, barred, BARS],
  ])("%s", async (_, options, old, fresh, kept) => {
    const notebook = notebookOf("old.log", [load(`"old.log", { ${options} }`), COUNT]);
    const session = sessionWith(notebook, filesOf({ "old.log": old }));
    await runAll(session);
    await replaceData(session, filesOf({ "new.log": fresh }), {});
    const code = load(kept ? `"new.log", { ${kept} }` : '"new.log"');
    const said = expect.stringMatching(/^new\.log \d+$/);
    expect(await outcome(session)).toEqual({ title: "new.log", files: ["new.log"], code, said });
    expect(session.state.toast !== undefined).toBe(kept !== options);
  });

  test("renames what was named after an old file, though the notebook has gained others since", async () => {
    const table = newParagraph({ title: "a.csv", text: 'await spark.read.file("a.csv").count()' });
    const notebook = newNotebook({
      title: "old.log (copy)",
      paragraphs: [newParagraph({ text: load('"old.log"') }), table],
    });
    const session = sessionWith(notebook, filesOf({ "old.log": log(1), "a.csv": "a,b\n1,2\n" }));
    await replaceData(session, filesOf({ "new.log": log(1), "b.csv": "a,b\n3,4\n" }), {});
    expect([(await outcome(session)).title, session.state.notebook.paragraphs[1].title]).toEqual(["new.log", "b.csv"]);
  });
});
