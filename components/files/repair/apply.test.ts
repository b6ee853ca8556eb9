import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { readCalls } from "@/engine/notebook/files/read-calls";
import { setFields } from "../../notebook/actions";
import { filesOf, sessionWith } from "../testing/session";
import { applyRepair } from "./apply";

const CODE = 'const logs = spark.read.accessLog("a.log", {timeZone: "UTC"}); // Mine.';
const LOG = '192.0.2.1 - - [01/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 5 "-" "curl/8" 250\n';

test.each([
  ["restores the code as it was written", undefined, CODE],
  ["keeps a later edit", "const logs = 1;", "const logs = 1;"],
])("Undo after Apply %s", async (_, edited, expected) => {
  const paragraph = newParagraph({ text: CODE });
  const session = sessionWith(newNotebook({ paragraphs: [paragraph] }), filesOf({ "a.log": LOG }));
  applyRepair(session, paragraph.id, readCalls(CODE)[0], { fields: { extra_1: "response_time in ms" } });
  await session.runner.run([]);
  expect(session.state.notebook.paragraphs[0].text).toContain("response_time in ms");
  if (edited) setFields(session, paragraph.id, { text: edited });
  const undo = session.state.toast?.undo;
  if (typeof undo !== "function") throw new Error("No Undo was offered.");
  undo();
  await session.runner.run([]);
  expect(session.state.notebook.paragraphs[0].text).toBe(expected);
});
