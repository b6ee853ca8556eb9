import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DEFAULT_SETTINGS } from "../../core/plan/settings";
import { LineTable } from "../../local/formats/reader/line-table";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { footprintOf } from "../document/dependencies";
import { newParagraph } from "../document/document";
import { fileAccounts } from "../files/repair";
import { firstParagraph, loadParagraph, overviewPanels } from "./overview";

const CASES = fileURLToPath(new URL("../../local/formats/log/fixtures/cases", import.meta.url));

/** Runs the whole overview, as the page does. */
async function overviewOf(path: string, cwd: string) {
  const { run, backend } = testKernel({ cwd });
  const load = await run(loadParagraph([path]).text);
  const panels = await overviewPanels([path], backend, DEFAULT_SETTINGS);
  const results = new Map([["Load", load]]);
  for (const { title, text } of panels) results.set(title, await run(text));
  const prose = (title: string) =>
    results
      .get(title)
      ?.outputs.flatMap((output) => (output.kind === "markdown" ? [output.text] : []))
      .join(" ");
  return { backend, panels, results, prose, rows: (title: string) => results.get(title)?.tables[0] };
}

const ofLines = (lines: readonly string[]) => overviewOf("a.log", folderWith({ "a.log": `${lines.join("\n")}\n` }));

function stamp(seconds: number): string {
  const [, day, month, year, clock] = new Date(Date.UTC(2025, 2, 3) + seconds * 1000).toUTCString().split(" ");
  return `[${day}/${month}/${year}:${clock} +0000]`;
}

const plain = (seconds: number, client = "192.0.2.1", rest = "") =>
  `${client} - - ${stamp(seconds)} "GET / HTTP/1.1" 200 10${rest}`;

const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:139.0) Gecko/20100101 Firefox/139.0";
const CRAWLER = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";
const DAY = 86_400;

test("the first paragraph shows the rows, counts the rejected lines, and takes one name", async () => {
  const { run } = testKernel({ cwd: folderWith({ "a.log": `${plain(0)}\njunk\n${plain(1)}\n` }) });
  const { text } = firstParagraph("hits", ["a.log"]);
  const { tables, outputs } = await run(text);
  expect(tables[0]).toHaveLength(2);
  expect(outputs.at(-1)).toEqual({ kind: "markdown", text: "[Lines rejected](#rejected): 1" });
  expect([...footprintOf(newParagraph({ text })).gives].sort()).toEqual(["name hits", "view hits"]);
});

test("each panel has the figures that were put into the log, and the file is read once", async () => {
  // On each of eight days from Monday 3 March, at 09:00.
  const daily = [
    ["192.0.2.1", "GET /users/7", 200, 100, "https://news.example.net/a", FIREFOX, 0.1],
    ["192.0.2.1", "GET /site.css", 200, 1000, "https://www.example.com/users/7", FIREFOX, 0.1],
    ["192.0.2.1", "POST /users/8?x=1", 500, 0, "https://example.com/", "curl/8.5.0", 2],
    ["192.0.2.2", "GET /gone?y=2", 404, 10, "https://www.example.com/old", CRAWLER, 0.1],
  ];
  const lines = Array.from({ length: 8 }, (_, day) =>
    daily.map(
      ([ip, request, code, size, referer, agent, time]) =>
        `${ip} - - ${stamp(day * DAY + 9 * 3600)} "${request} HTTP/1.1" ${code} ${size} "${referer}" "${agent}" rt=${time}`,
    ),
  ).flat();
  const cwd = folderWith({ "a.log": `${[...lines, "", "junk"].join("\n")}\n` });
  const scan = vi.spyOn(LineTable.prototype, "scan");
  onTestFinished(() => scan.mockRestore());
  const { backend, rows, prose } = await overviewOf("a.log", cwd);
  const text = (title: string) => rows(title)?.map((row) => row.join(" "));

  expect(prose("Load")).toBe("Requests read: **32**. [Lines rejected: **1**](#rejected).");
  expect(rows("Totals")).toEqual([[32, 3, 8880, 8, 8]]);
  expect(prose("Totals")).toBe("A unique visitor is a distinct pair of client address and user agent, bots included.");
  expect(text("Requests per day")).toHaveLength(24);
  expect(text("Requests per day")).toContain("2025-03-10 2xx 2");
  expect(text("Top clients")).toEqual(["192.0.2.1 24", "192.0.2.2 8"]);
  expect(text("Top endpoints")).toEqual(["/gone?y=2 8", "/site.css 8", "/users/7 8", "/users/8?x=1 8"]);
  expect(text("Response codes")).toEqual(["200 16", "404 8", "500 8"]);
  expect(text("Methods")).toEqual(["GET 24", "POST 8"]);
  expect(text("People and bots")).toEqual(["browser 16", "crawler 8", "script 8"]);
  expect(rows("Response time")).toEqual([[0.1, 2, 2]]);
  expect(text("Slowest routes")).toEqual(["/users/:id 2", "/gone 0.1", "/site.css 0.1"]);
  expect(text("Broken links")).toEqual(["/gone https://www.example.com/old 8"]);
  expect(text("Top routes")).toEqual(["/users/:id 16", "/gone 8"]);
  expect(text("Bandwidth by path")).toEqual(["/site.css 8000", "/users/7 800", "/gone 80", "/users/8 0"]);
  expect(text("Referring sites")).toEqual(["news.example.net 8"]);
  expect([text("Browsers"), text("Systems")]).toEqual([["Firefox 16"], ["Linux 16"]]);
  expect(text("Requests by hour and weekday")?.slice(0, 2)).toEqual(["9 Mon 8", "9 Tue 4"]);

  const read = { kind: "read", format: "accessLog", paths: ["a.log"], options: {} } as const;
  expect(await fileAccounts(read, { backend, settings: DEFAULT_SETTINGS })).toMatchObject([{ rows: 32, skipped: 1 }]);
  expect(scan).toHaveBeenCalledTimes(1);
});

describe("whatever the log, no panel fails or is empty, and every row of the grid is full", () => {
  test.each([
    ["common.log", ["Top clients"], ["People and bots", "Browsers", "Response time", "Referring sites"]],
    ["envoy.log", ["Top clients behind the proxy", "Virtual hosts", "Response time"], ["Top clients"]],
    ["haproxy-http.log", ["Response time", "Slowest routes"], ["Browsers"]],
    ["iis-fields-change.log", ["Virtual hosts", "Browsers"], ["Top clients behind the proxy"]],
    ["nginx-main-xff.log", ["Top clients behind the proxy", "Top clients"], ["Requests by hour and weekday"]],
  ])("%s", async (name, present, absent) => {
    const { panels, results } = await overviewOf(name, CASES);
    expect(present.filter((title) => !results.has(title))).toEqual([]);
    expect(absent.filter((title) => results.has(title))).toEqual([]);
    for (const [title, { error, tables }] of results) {
      expect([title, error, tables.some((rows) => rows.length === 0)]).toEqual([title, undefined, false]);
    }
    let used = 0;
    for (const { width, title } of panels) {
      expect(used + width).toBeLessThanOrEqual(12);
      used = (used + width) % 12;
      if (/^(Top|Virtual|Referring)/.test(title)) expect(width).toBeLessThan(12);
    }
    expect(used).toBe(0);
  });
});

async function titlesFor(lines: readonly string[]) {
  const { backend } = testKernel({ cwd: folderWith({ "a.log": lines.map((line) => `${line}\n`).join("") }) });
  return (await overviewPanels(["a.log"], backend, DEFAULT_SETTINGS)).map(({ title }) => title);
}

test.each([
  [0, []],
  [100, ["second"]],
  [600, ["minute"]],
  [10 * 3600, ["hour"]],
  [3 * DAY, ["hour", "day"]],
  [30 * DAY, ["day"]],
  [400 * DAY, ["week"]],
  [2000 * DAY, ["month"]],
  [9000 * DAY, ["year"]],
])("a log that spans %i seconds is charted by %j", async (seconds, units) => {
  const titles = await titlesFor([plain(0), plain(seconds)]);
  expect(titles.flatMap((title) => /^Requests per (\w+)/.exec(title)?.[1] ?? [])).toEqual(units);
});

test("an empty log has no panels, and one of assets and scripts has none for routes or browsers", async () => {
  expect(await titlesFor([])).toEqual([]);
  const titles = await titlesFor([plain(0, "192.0.2.1", ' "-" "curl/8.5.0"').replace("GET /", "GET /a.png")]);
  expect(titles.filter((title) => /routes|Browsers|Systems|People/.test(title))).toEqual(["People and bots"]);
});

test.each([
  ["a proxy that forwards addresses", "10.0.0.1", "192.0.2.7, 10.0.0.9", /come through a proxy/],
  ["a private address alone", "10.0.0.1", "-", /private addresses/],
  ["nothing where the server has restored the address", "192.0.2.7", "192.0.2.7", /bots included\.$/],
])("the totals warn of %s", async (_, client, forwarded, note) => {
  const { prose } = await ofLines([plain(0, client, ` "-" "-" "${forwarded}"`)]);
  expect(prose("Totals")).toMatch(note);
});

test("a log with more clients than the memory budget can group has the same panels", async () => {
  const lines = Array.from({ length: 5000 }, (_, i) => plain(i, `10.0.${i >> 8}.${i & 255}`));
  const { backend, panels } = await ofLines(lines);
  const within = await overviewPanels(["a.log"], backend, { ...DEFAULT_SETTINGS, "spark.blimp.memory": "50k" });
  expect(within.map(({ title }) => title)).toEqual(panels.map(({ title }) => title));
});
