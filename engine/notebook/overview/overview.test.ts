import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { LineTable } from "../../local/formats/reader/line-table";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { asnFile, testLookups } from "../../testing/lookups";
import { figureNotes, figuresOf } from "../display/figures";
import { noFindingsText } from "../display/findings";
import { footprintOf } from "../document/dependencies";
import { newNotebook, newParagraph } from "../document/document";
import { forwardedEdit } from "../explore/forwarded-switch";
import { isFolded, shownWidths } from "./folding";
import { firstParagraph, loadParagraph, PANELS, type Panel } from "./overview";
import { CLIENTS } from "./panels";
import { COUNTRIES, NETWORKS, PROXIES } from "./place-panels";

const CASES = fileURLToPath(new URL("../../local/formats/log/fixtures/cases", import.meta.url));

/** Findings take longer than all the other panels together, so only the tests that are about them run them. */
const QUICK_PANELS = PANELS.filter(({ title }) => title !== "Findings");

/** Runs the overview, as the page does, after the code in `filters`. Only the panels that show are given. */
async function overviewOf(path: string, cwd: string, filters = "", panels: readonly Panel[] = QUICK_PANELS) {
  const { run } = testKernel({ cwd });
  const { outputs } = await run(loadParagraph([path]).text);
  expect(outputs.filter(({ message }) => !message?.includes("has no time on any line"))).toEqual([]);
  await run(filters);
  const all = [];
  for (const panel of panels) {
    const { outputs, error } = await run(panel.text);
    expect([panel.title, error]).toEqual([panel.title, undefined]);
    if (outputs.length === 0) outputs.push({ kind: "text", text: "" });
    all.push(newParagraph({ ...panel, panel: true, hideCode: true, outputs }));
  }
  const shown = new Map(all.filter((each) => !isFolded(each)).map(({ title, outputs }) => [title, outputs]));
  const prose = (title: string) =>
    shown
      .get(title)
      ?.flatMap((output) => (output.kind === "markdown" ? [output.text] : []))
      .join(" ");
  const data = (title: string) => shown.get(title)?.find((output) => output.kind === "data");
  const list = (title: string) => data(title)?.chart.points.map((point) => point.map(String).join(" "));
  return { run, titles: [...shown.keys()], widths: [...shownWidths(all).values()], prose, data, list };
}

const ofLines = (lines: readonly string[], filters?: string, panels?: readonly Panel[]) =>
  overviewOf("a.log", folderWith({ "a.log": lines.map((line) => `${line}\n`).join("") }), filters, panels);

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
  const { run, data, list, prose } = await overviewOf("a.log", cwd, "", PANELS);

  const totals = data("Totals");
  const figures = figuresOf(totals, totals.chart);
  expect(figures.map(({ name, text, percent }) => [name, text, percent])).toEqual([
    ["requests", "32", undefined],
    ["unique visitors", "3", undefined],
    ["bytes sent", "8.88 kB", undefined],
    ["client errors", "8", "25.0%"],
    ["server errors", "8", "25.0%"],
  ]);
  expect(figures.map(({ trend }) => trend.filter(Boolean))).toEqual([4, 3, 1110, 1, 1].map((n) => Array(8).fill(n)));
  expect(figureNotes(totals, totals.chart)).toEqual(["2025-03-03 09:00:00 to 2025-03-10 09:00:00 UTC", "7 days"]);
  expect(prose("Totals")).toMatch(
    /^Format: \*\*combined with 1 more field\*\* · Lines read: \*\*32\*\* ·\n\[Lines rejected: \*\*1\*\*\]/,
  );
  expect(list("Requests per day")).toHaveLength(8);
  expect(list("Top clients")).toEqual(["192.0.2.1 24", "192.0.2.2 8"]);
  expect(list("Top routes and endpoints")).toEqual(["/users/:id 16", "/gone 8", "/site.css 8"]);
  expect(list("Failing routes")).toEqual(["/users/:id 8 50"]);
  expect(list("Response codes")).toEqual(["200 16", "404 8", "500 8"]);
  expect(list("Methods")).toEqual(["GET 24", "POST 8"]);
  expect(list("People and bots")).toEqual(["browser 16", "crawler 8", "script 8"]);
  expect(list("Response time")).toEqual(["0.1 2 2"]);
  expect(list("Slowest routes")).toEqual(["/users/:id 2 16", "/gone 0.1 8", "/site.css 0.1 8"]);
  expect(list("Broken links")).toEqual(["/gone https://www.example.com/old 8"]);
  expect(list("Bandwidth by path")).toEqual(["/site.css 8000", "/users/7 800", "/gone 80"]);
  expect(list("Referring sites")).toEqual(["news.example.net 8"]);
  expect(prose("Referring sites")).toBe("Without the site itself: `www.example.com`, `example.com`.");
  expect([list("Browsers"), list("Systems")]).toEqual([["Firefox 16"], ["Linux 16"]]);

  const { text } = PANELS.find(({ title }) => title === "Top routes and endpoints");
  const keysOf = async (value: string) =>
    (await run(text, { forms: [{ name: "Show", value }] })).tables[0].map(([key]) => key).sort();
  expect(await keysOf("routes without assets")).toEqual(["/gone", "/users/:id"]);
  expect(await keysOf("endpoints")).toEqual(["/gone?y=2", "/site.css", "/users/7", "/users/8?x=1"]);
  expect(scan).toHaveBeenCalledTimes(1);
});

describe("whatever the log, no panel fails, those with nothing to show fold away, and every row of the grid is full", () => {
  test.each([
    ["common.log", ["Top clients"], ["People and bots", "Browsers", "Response time", "Referring sites"]],
    ["envoy.log", ["CDNs and proxies", "Virtual hosts", "Response time"], ["Top clients"]],
    ["haproxy-http.log", ["Response time", "Slowest routes"], ["Browsers"]],
    ["iis-fields-change.log", ["Virtual hosts", "Browsers"], ["CDNs and proxies"]],
    ["nginx-main-xff.log", ["CDNs and proxies", "Top clients"], ["Requests by hour and weekday"]],
  ])("%s", async (name, present, absent) => {
    const { titles, widths } = await overviewOf(name, CASES, "", PANELS);
    expect(present.filter((title) => !titles.includes(title))).toEqual([]);
    expect(absent.filter((title) => titles.includes(title))).toEqual([]);
    let used = 0;
    for (const width of widths) {
      expect(used + width).toBeLessThanOrEqual(12);
      used = (used + width) % 12;
    }
    expect(used).toBe(0);
  });
});

test.each([
  ["an empty log", [], ""],
  ["a filter that leaves nothing", [plain(0), plain(9 * DAY)], 'const logs = logs.filter("false");'],
])("%s has only its totals, and no findings", async (_, lines, filters) => {
  const { titles, data } = await ofLines(lines, filters, PANELS);
  expect(titles).toEqual(["Totals", "Findings"]);
  expect(data("Totals").rows[0][0]).toBe(0);
});

describe("a log that lacks a field loses only the panels that need it", () => {
  const OF_TIME = ["Timeline", "Requests per day", "Requests by hour and weekday"];
  const requests = Array.from({ length: 24 }, (_, at) => ({
    time_iso8601: new Date(Date.UTC(2025, 2, 3, 3 * at)).toISOString(),
    remote_addr: `192.0.2.${at % 2}`,
    method: "GET",
    path: "/a",
    status: [200, 200, 404, 500][at % 4],
    body_bytes_sent: 10,
    request_time: 0.01,
  }));
  const without = (keys: readonly string[]) =>
    ofLines(
      requests.map((request) => JSON.stringify(request, (key, value) => (keys.includes(key) ? undefined : value))),
      "",
      PANELS,
    );

  test.each([
    [["time_iso8601"], OF_TIME, "24 2 240 B 6 6"],
    [["remote_addr"], ["Top clients"], "24 – 240 B 6 6"],
    [["time_iso8601", "remote_addr"], [...OF_TIME, "Top clients"], "24 – 240 B 6 6"],
    [["body_bytes_sent"], ["Bandwidth by path"], "24 2 – 6 6"],
    [["method"], ["Methods"], "24 2 240 B 6 6"],
  ])("%j", async (keys, lost, totals) => {
    const whole = await without([]);
    const { titles, data, list } = await without(keys);
    expect(whole.titles.filter((title) => !titles.includes(title)).sort()).toEqual(lost.toSorted());
    const figures = figuresOf(data("Totals"), data("Totals").chart);
    expect(figures.map(({ text }) => text).join(" ")).toBe(totals);
    expect(noFindingsText(data("Findings"))).toMatch(keys.includes("time_iso8601") ? /no time/ : /Nothing stands out/);
    const lists = titles.filter((title) => !["Totals", "Findings"].includes(title));
    expect(lists.map(list)).toEqual(lists.map(whole.list));
  });
});

test("among requests with a method, one without is malformed", async () => {
  const { list } = await ofLines([plain(0), plain(1), `192.0.2.1 - - ${stamp(2)} "-" 408 0`]);
  expect(list("Methods")).toEqual(["GET 2", "malformed 1"]);
});

test("the totals say when the filters leave nothing, and when the log was written", async () => {
  const { prose } = await ofLines([plain(0), plain(9 * DAY)], `const logs = logs.filter("ts < '2021-01-01'");`);
  expect(prose("Totals")).toMatch(/No request matches the filters.*from 3 Mar 2025, 00:00 to 12 Mar 2025, 00:00\.$/);
  expect((await ofLines([])).prose("Totals")).not.toContain("filters");
});

test("a log with no status codes does not claim to have no errors, and its span leaves out a stray time", async () => {
  const lines = [0, 60, 5400].map((seconds) => `192.0.2.1 ${stamp(seconds)} /`);
  const cwd = folderWith({
    "a.log": `${[...lines, ...lines, "192.0.2.1 [01/Jan/1970:00:00:00 +0000] /"].join("\n")}\n`,
  });
  const { run } = testKernel({ cwd });
  await run('const logs = spark.read.accessLog("a.log", { logFormat: "%h %t %U" });');
  const totals = (await run(PANELS[0].text)).outputs.at(-1);
  expect(figuresOf(totals, totals.chart).map(({ text }) => text)).toEqual(["7", "1", "–", "–", "–"]);
  expect(figureNotes(totals, totals.chart)).toEqual(["2025-03-03 00:00:00 to 01:30:00 UTC", "1 hour 30 minutes"]);
});

describe("CDNs and proxies", () => {
  const through = (count: number, peer: string, header = "-") =>
    Array(count).fill(plain(0, peer, ` "-" "-" "${header}"`));
  const DIRECT = through(30, "81.2.69.160");
  const SWITCH = "(#forwarded";
  const ofPlaces = (lines: string[], filters = "") => ofLines(lines, filters, [PROXIES, CLIENTS, COUNTRIES, NETWORKS]);

  test.each([
    [
      "Cloudflare",
      through(70, "162.158.0.1"),
      ["70% of requests come through Cloudflare.", '`"$http_cf_connecting_ip"`', '`\\"%{CF-Connecting-IP}i\\"`'],
    ],
    ["Fastly", through(10, "151.101.0.1"), ["25% of requests come through Fastly.", "$http_fastly_client_ip"]],
    ["a private address", through(70, "10.0.0.1"), ["through private addresses", "%{X-Forwarded-For}i"]],
    ["a proxy that cannot be trusted", through(70, "198.51.100.1", "192.0.2.7"), ["trust its network"]],
    ["a CDN that forwards addresses", through(70, "162.158.0.1", "192.0.2.7"), ["Cloudflare", SWITCH]],
  ])("tells of %s", async (_, lines, words) => {
    const prose = (await ofPlaces([...DIRECT, ...lines])).prose(PROXIES.title);
    expect(words.filter((each) => !prose.includes(each))).toEqual([]);
    expect(prose.includes(SWITCH)).toBe(words.includes(SWITCH));
  });

  test.each([
    ["the server has restored the address", through(70, "192.0.2.7", "192.0.2.7")],
    ["a few requests are private or carry a header", [...through(3, "::1"), ...through(3, "192.0.2.9", "10.1.1.1")]],
    ["clients are logged by name", through(70, "host.example.com")],
  ])("is silent where %s", async (_, lines) => {
    expect((await ofPlaces([...DIRECT, ...lines])).titles).not.toContain(PROXIES.title);
  });

  test("a CDN's addresses are named among the top clients, and are no visitors' places", async () => {
    const { list, prose, titles } = await ofPlaces([
      ...DIRECT,
      ...through(70, "162.158.0.1"),
      ...through(2, "a.example"),
    ]);
    expect(list("Top clients")).toEqual(["162.158.0.1 Cloudflare 70", "81.2.69.160 - 30", "a.example - 2"]);
    expect(list("Countries")).toEqual(["GB 30"]);
    expect(prose("Countries")).toMatch(/70 from CDNs.*2 from unknown addresses.*GeoLite2-ASN/);
    expect(titles).not.toContain("Networks");
  });

  test("with the switch on, it says so and keeps the switch, even where no proxy is in view", async () => {
    const lines = [...DIRECT, ...through(70, "162.158.0.1", "1.1.1.1, 81.2.69.161")];
    const on = forwardedEdit(
      newNotebook({ paragraphs: [newParagraph(loadParagraph(["a.log"]))] }),
      "forwarded_for",
    ).text;
    const { list, prose } = await ofPlaces(lines, on);
    expect([list(PROXIES.title), list("Countries")]).toEqual([["Cloudflare 70", "direct 30"], ["GB 100"]]);
    expect(prose(PROXIES.title)).toContain("which 70% of requests have");
    expect((await ofPlaces(DIRECT, on)).prose(PROXIES.title)).toContain(SWITCH);
  });

  test("offers the switch for a header that has a column of its own", async () => {
    const line = {
      time_iso8601: "2025-03-03T00:00:00Z",
      remote_addr: "162.158.0.1",
      status: 200,
      request: "GET / HTTP/1.1",
    };
    const { prose } = await ofPlaces([JSON.stringify({ ...line, http_cf_connecting_ip: "192.0.2.7" })]);
    expect(prose(PROXIES.title)).toContain('(#forwarded "http_cf_connecting_ip")');
  });

  test("networks are listed once a file gives them", async () => {
    const lookups = await testLookups(asnFile({ "81.2.0.0/16": [64500, "Kite"], "162.158.0.0/15": [13335, "CF"] }));
    const cwd = folderWith({ "a.log": [...DIRECT, ...through(70, "162.158.0.1"), ""].join("\n") });
    const { tables, outputs } = await testKernel({ cwd, lookups }).run(
      `${loadParagraph(["a.log"]).text}\n${NETWORKS.text}`,
    );
    expect([tables, outputs.at(-1).text]).toEqual([
      [[["Kite", 64500, 30]]],
      "Requests left out: 70 from CDNs, proxies and private addresses.",
    ]);
  });
});

test("broken links that have a referer come first", async () => {
  const missing = (path: string, referer: string) =>
    `192.0.2.1 - - ${stamp(0)} "GET ${path} HTTP/1.1" 404 0 "${referer}" "-"`;
  const { list } = await ofLines([
    missing("/gone", "-"),
    missing("/gone", ""),
    missing("/old", "https://example.org/"),
  ]);
  expect(list("Broken links")).toEqual(["/old https://example.org/ 1", "/gone - 2"]);
});

test("in a large log, a route needs ten requests to be among the slowest", async () => {
  const timed = (path: string, time: number) =>
    `192.0.2.1 - - ${stamp(0)} "GET ${path} HTTP/1.1" 200 0 "-" "-" rt=${time}`;
  const { list, prose } = await ofLines([timed("/rare", 9), ...Array(999).fill(timed("/usual", 1))]);
  expect([list("Slowest routes"), prose("Slowest routes")]).toEqual([
    ["/usual 1 999"],
    "Among routes with 10 requests or more.",
  ]);
});
