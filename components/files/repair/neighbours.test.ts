import { expect, test } from "vitest";
import type { Read } from "@/engine/core/plan/plan";
import { newNotebook } from "@/engine/notebook/document/document";
import { askingOf } from "../reads";
import { filesOf, sessionWith } from "../testing/session";
import { neighboursOf, reachOf } from "./neighbours";

const LINE = '192.0.2.1 - - [01/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 5 "-" "curl/8"';
const LOGS = {
  "us.log": `${LINE} 66666\n`,
  "plain.log": `${LINE}\n`,
  "s.log": `${LINE} 0.067\n`,
  "notes.txt": "Hello\n",
};
const TIMED = { fields: { extra_1: "response_time in us" } } as const;
const APART = "Files that differ need an accessLog call of their own.";

test.each([
  [
    ["us.log", "plain.log", "s.log"],
    TIMED,
    `The choice for "extra_1" also applies to s.log (with values such as 0.067). ${APART}`,
  ],
  [["us.log", "plain.log", "notes.txt"], TIMED, ""],
  [["us.log", "s.log"], { fields: {} }, ""],
  [["us.log", "plain.log"], { logFormat: "combined" }, `This format also applies to plain.log. ${APART}`],
  [["us.log"], { logFormat: "combined" }, ""],
])("in a read of %j, the first file's repair %j says %j", async (files, repair, said) => {
  const read: Read = { kind: "read", format: "accessLog", paths: files, options: {} };
  const asking = askingOf(sessionWith(newNotebook(), filesOf(LOGS)));
  expect(reachOf(read, repair, await neighboursOf({ read, files, file: files[0] }, asking))).toBe(said);
});
