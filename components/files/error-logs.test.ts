import { packTar } from "modern-tar";
import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { insertParagraphs } from "@/engine/notebook/document/edit";
import { isFolded } from "@/engine/notebook/overview/folding";
import { hasOverview } from "@/engine/notebook/overview/rebuild";
import { runAll } from "../notebook/actions";
import { readFirst } from "../notebook/first-paragraph";
import type { Session } from "../notebook/session";
import { staleIds } from "../notebook/stale";
import { addPanels, buildOverview } from "../notebook/start";
import { addFiles, readFiles, removeFile } from "./changes";
import { replaceData } from "./replace";
import { filesOf, sessionWith } from "./testing/session";

const requests = (offset: string) => `192.0.2.1 - - [05/Mar/2024:10:00:00 ${offset}] "GET / HTTP/1.1" 200 10\n`;
const errors = (...hours: number[]) => hours.map((hour) => `2024/03/05 ${hour}:00:00 [error] 7#7: boom\n`).join("");
const BOTH = { "access.log": requests("+0200"), "error.log": errors(10, 11, 12) };

type Contents = Parameters<typeof filesOf>[0];

async function dropped(contents: Contents): Promise<Session> {
  const session = sessionWith(newNotebook(), filesOf(contents));
  await buildOverview(session);
  await session.runner.run([]);
  return session;
}

async function added(session: Session, contents: Contents): Promise<void> {
  addFiles(session, filesOf(contents));
  await readFiles(session, Object.keys(contents));
}

const titlesOf = ({ state }: Session) => state.notebook.paragraphs.map(({ title }) => title);
const titled = ({ state }: Session, title: string) => state.notebook.paragraphs.find((each) => each.title === title);
const BELOW_TIMELINE = ["Timeline", "Load the error log", "Error patterns"];

/** What "Load the error log" reads and what the panel lists, once all has run and nothing is stale or has failed. */
async function outcome(session: Session) {
  await session.runner.run([]);
  const failures = session.state.notebook.paragraphs.flatMap(({ outputs }) =>
    outputs.filter(({ kind }) => kind === "error"),
  );
  const stale = session.state.notebook.paragraphs.filter(({ id }) => staleIds(session.state).includes(id));
  expect([failures, stale.map(({ title }) => title)]).toEqual([[], []]);
  const [, remark, list] = titled(session, "Error patterns")?.outputs.filter(({ kind }) => kind !== "warning") ?? [];
  return {
    reads: /errorLog\((.*)\)\.cache/s.exec(titled(session, "Load the error log")?.text ?? "")?.[1].replace(/\s+/g, ""),
    messages: list?.kind === "data" ? list.rows[0]?.[2] : undefined,
    remark: remark?.kind === "markdown" ? remark.text : undefined,
  };
}

test("a dropped error log is read in the access log's zone, and its panel follows the range alone", async () => {
  const session = await dropped(BOTH);
  expect(titlesOf(session).slice(3, 6)).toEqual(BELOW_TIMELINE);
  expect(await outcome(session)).toEqual({
    reads: '"error.log",{timeZone:"+02:00"}',
    messages: 3,
    remark: expect.stringMatching(/read in \*\*\+02:00.*logged in \*\*\+02:00/s),
  });
  const text = `const logs = logs.filter("ts >= TIMESTAMP '2024-03-05 09:00:00'").search("method:PUT ts:<2024-03-05T10:00");`;
  session.update(({ notebook }) => ({ notebook: insertParagraphs(notebook, 1, newParagraph({ text })) }));
  await runAll(session);
  expect((await outcome(session)).messages).toBe(1);
  addPanels(session);
  expect(titlesOf(session).slice(4, 7)).toEqual(BELOW_TIMELINE);
});

test("an error log alone gets its panel, which joins the overview of an access log that comes later", async () => {
  const session = await dropped({ "error.log": errors(10) });
  expect([titlesOf(session), hasOverview(session.state.notebook)]).toEqual([BELOW_TIMELINE.slice(1), false]);
  expect(await outcome(session)).toMatchObject({ reads: '"error.log"', remark: expect.stringContaining("**UTC**") });
  await added(session, { "access.log": requests("-0500") });
  expect(await outcome(session)).toMatchObject({ reads: '"error.log",{timeZone:"-05:00"}', messages: 1 });
  expect(titlesOf(session).slice(3, 6)).toEqual(BELOW_TIMELINE);
});

test("error logs can be added and removed later", async () => {
  const session = await dropped({ "access.log": requests("+0000") });
  await added(session, { a: errors(10) });
  await added(session, { b: errors(11, 12) });
  expect(await outcome(session)).toMatchObject({ reads: '["a","b",],{timeZone:"UTC"}', messages: 3 });
  await removeFile(session, "a");
  expect((await outcome(session)).messages).toBe(2);
});

test("an empty notebook reads its first logs above the paragraph that is being written", async () => {
  const session = sessionWith(newNotebook({ paragraphs: [newParagraph({})] }), filesOf(BOTH));
  await readFirst(session, Object.keys(BOTH));
  expect(titlesOf(session)).toEqual(["Read the log", ...BELOW_TIMELINE.slice(1), ""]);
  expect(await outcome(session)).toMatchObject({ messages: 3, remark: expect.stringContaining("The requests") });
});

test("the panel of an empty error log folds away", async () => {
  const session = await dropped({ ...BOTH, "error.log": "" });
  await outcome(session);
  expect(session.state.notebook.paragraphs.filter(isFolded)).toContain(titled(session, "Error patterns"));
});

const member = (name: string, body: string) => ({ header: { name, size: body.length }, body });
const TAR = { "all.tar": new Uint8Array(await packTar([member("a", BOTH["access.log"]), member("e", errors(10))])) };
const WINTER = { "new.log": requests("+0100"), "new.err": errors(10, 11) };

test.each<[string, Contents, Contents, string, number | undefined]>([
  ["both kinds", BOTH, WINTER, '"new.err",{timeZone:"+01:00"}', 2],
  ["the error log alone", BOTH, { "new.err": errors(10) }, '"new.err",{timeZone:"+02:00"}', 1],
  ["the access log alone", BOTH, { "new.log": requests("+0100") }, '"error.log",{timeZone:"+02:00"}', 3],
  ["an empty error log", BOTH, { ...BOTH, "error.log": "" }, '"error.log",{timeZone:"+02:00"}', undefined],
  ["a first error log", { "access.log": requests("+0200") }, WINTER, '"new.err",{timeZone:"+01:00"}', 2],
  ["an archive of both", BOTH, TAR, '"all.tar",{timeZone:"+02:00"}', 1],
  ["files for an archive", TAR, WINTER, '"new.err",{timeZone:"+01:00"}', 2],
  ["half of an archive", TAR, { "new.log": requests("+0100") }, '"all.tar",{timeZone:"+02:00"}', 1],
])("Replace data takes %s", async (_, old, fresh, reads, messages) => {
  const session = await dropped(old);
  await replaceData(session, filesOf(fresh), {});
  await runAll(session);
  expect(await outcome(session)).toMatchObject({ reads, messages });
});
