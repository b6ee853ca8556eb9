import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Read } from "../../core/plan/plan";
import { DEFAULT_SETTINGS, TIME_ZONE } from "../../core/plan/settings";
import { NO_FORMAT } from "../../local/formats/log/reasons";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { fileAccounts, rejectedGroups, rejectedLines } from "./repair";
import { sampleOf } from "./sample";
import { SAMPLE_FILE, sampleText, tryRepair } from "./trial";

const common = (hour: number) => `192.0.2.1 - - [01/Mar/2025:${hour}:00:00 +0000] "GET / HTTP/1.1" 200 5`;
const barred = (path: string) => `2025-03-01T10:00:00+00:00|192.0.2.9|GET ${path} HTTP/1.1|404`;
const BARRED = "log_format barred '$time_iso8601|$remote_addr|$request|$status';";
const MESSAGE = "2025/03/01 10:00:00 [error] 7#7: upstream timed out";

function open(...lines: string[]) {
  const cwd = folderWith({ "a.log": `${lines.join("\n")}\n` });
  const asking = { backend: testKernel({ cwd }).backend, settings: { ...DEFAULT_SETTINGS, [TIME_ZONE]: "Asia/Tokyo" } };
  const read: Read = { kind: "read", format: "accessLog", paths: ["a.log"], options: {} };
  async function trial(format: string) {
    const sample = await sampleOf({ read, files: read.paths, reason: NO_FORMAT }, asking);
    if (!sample) throw new Error("There is no sample.");
    writeFileSync(join(cwd, SAMPLE_FILE), sampleText(sample));
    return tryRepair({ logFormat: format }, read, sample, asking);
  }
  return { asking, read, trial };
}

const MIXED = [common(12), barred("/a"), "", MESSAGE, barred("/b"), common(10)];

test("every line is in a file's account, and the rejected ones are found by their reason", async () => {
  const { asking, read } = open(...MIXED);
  expect(await fileAccounts(read, asking)).toMatchObject([
    { file: "a.log", rows: 2, rejected: 3, skipped: 1, first: "2025-03-01 19:00:00", last: "2025-03-01 21:00:00" },
  ]);
  const groups = await rejectedGroups(read, undefined, asking);
  expect(groups.map(({ count }) => count)).toEqual([2, 1]);
  expect(await rejectedLines(read, { reason: groups[0].reason, most: 5 }, asking)).toEqual([
    { file: "a.log", line: 2, text: barred("/a") },
    { file: "a.log", line: 5, text: barred("/b") },
  ]);
  expect(await rejectedGroups(read, "b.log", asking)).toEqual([]);
});

test("a trial counts the lines that a format mends, and those that it would lose", async () => {
  const { trial } = open(...MIXED);
  const alone = await trial(BARRED);
  expect(alone).toMatchObject({ mended: 2, kept: 0 });
  expect(alone.rows.map(({ cells }) => cells[alone.columns.indexOf("endpoint")])).toEqual(["/a", "/b"]);
  expect(alone.columns).not.toContain("user_agent");
  expect(await trial(`${BARRED}\nLogFormat "%h %l %u %t \\"%r\\" %>s %b" common`)).toMatchObject({
    mended: 2,
    kept: 2,
    lost: [],
  });
  const sizeless = await trial(`${BARRED}\nLogFormat "%h %l %u %t \\"%r\\" %>s %I" common`);
  expect(sizeless.lost).toEqual(["content_size"]);
});

test("a file of which no line reads can be tried too, and a wrong format says why", async () => {
  const { trial } = open(barred("/a"), "", barred("/b"));
  expect(await trial(BARRED)).toMatchObject({ mended: 2, kept: 0 });
  expect(await trial("combined")).toMatchObject({ mended: 0, problem: "The line does not fit the log's format." });
  expect((await trial("log_format x '$remote_addr")).problem).toContain("a quote is not closed");
});

test("a trial shows a duration with its unit", async () => {
  const { trial } = open(`${barred("/a")}|66.7ms`);
  const { columns, rows } = await trial(BARRED.replace("$status", "$status|$request_time_ms"));
  expect(rows[0].cells[columns.indexOf("response_time")]).toBe("66.7 ms");
});
