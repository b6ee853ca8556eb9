import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import type { Output } from "../../notebook/document/output";
import { liveOverview } from "../../notebook/overview/live-overview";
import { folderWith } from "../../testing/folder";
import { exampleCode, tablesOf, testStreams } from "./testing/streams";

// The expected figures come from splitting the sample's lines at spaces, with no part of the engine.
const lines = gunzipSync(readFileSync("public/sample/access.log.gz")).toString().split("\n");
const [CODE, SIZE] = [8, 9];
const fieldOf = (field: number, from: number, to: number) =>
  lines.slice(from, to).map((line) => line.split(" ")[field]);
const bytesOf = (to: number) => fieldOf(SIZE, 0, to).reduce((sum, size) => sum + (Number(size) || 0), 0);

function codesOf(from: number, to: number): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const code of fieldOf(CODE, from, to)) counts[code] = (counts[code] ?? 0) + 1;
  return counts;
}

test("the window example looks at the last 30 seconds, every 10", async () => {
  const { run, tick } = testStreams("public/sample");
  const { outputs } = await run(exampleCode("stream-window"));
  await tick(4, 8);
  expect(tablesOf(outputs)).toEqual([]);
  await tick(16, 32);
  const [[[requests]], codes, endpoints] = tablesOf(outputs);
  expect([requests, endpoints.length]).toEqual([15_000, 10]);
  expect(Object.fromEntries(codes)).toEqual(codesOf(5000, 20_000));
});

test("the totals example adds up every batch", async () => {
  const { run, tick } = testStreams("public/sample");
  const { outputs } = await run(exampleCode("stream-totals"));
  await tick(3);
  const [totals, codes] = tablesOf(outputs);
  expect(totals).toEqual([[3000, bytesOf(3000)]]);
  expect(Object.fromEntries(codes)).toEqual(codesOf(0, 3000));
});

test("the live overview says what a log lacks, and shows no zero for it", async () => {
  const { run, tick } = testStreams(folderWith({ "a.log": '{"method":"GET","path":"/a","status":200}\n' }));
  const panels: Record<string, Output[]> = {};
  for (const { title, text } of liveOverview(["a.log"]).paragraphs) panels[title] = (await run(text)).outputs;
  await tick(1, 2);
  expect(tablesOf(panels.Totals)).toEqual([[[1, 0, 0, 0]]]);
  expect(panels["Requests per minute"]).toMatchObject([{ text: "Waiting for the first request with a time." }]);
  expect(panels["Top clients"]).toMatchObject([{ text: "No request so far has a value for ip_address." }]);
  expect(tablesOf(panels.Methods)).toEqual([[["GET", 1]]]);
});

test("the live overview starts on an empty file, and counts what is added", async () => {
  const folder = folderWith({ 'a "b".log': "" });
  const { run, tick } = testStreams(folder);
  const panels: Record<string, Output[]> = {};
  for (const { title, text } of liveOverview(['a "b".log']).paragraphs) panels[title] = (await run(text)).outputs;
  await tick(1, 2);
  expect(tablesOf(panels.Totals)).toEqual([[[0, 0, 0, 0, 0]]]);
  for (const from of [0, 200]) {
    appendFileSync(join(folder, 'a "b".log'), `${lines.slice(from, from + 200).join("\n")}\njunk\n`);
    expect((await tick(1, 2)).running).toBe(true);
  }
  const [[totals]] = tablesOf(panels.Totals);
  expect([totals[0], totals[1], totals[4]]).toEqual([400, bytesOf(400), 2]);
  expect(Object.fromEntries(tablesOf(panels["Response codes"])[0])).toEqual(codesOf(0, 400));
  for (const title of ["Requests per minute", "Top clients"])
    expect(panels[title]).toMatchObject([{ view: { chart: "bar" } }]);
});
