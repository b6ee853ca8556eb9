import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { BROWSERS, SCANNER, STORY } from "../../../bin/build/sample/site";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { serializeNotebook } from "../document/file";
import { maskNotebook } from "../mask/mask";
import { ran } from "../mask/testing/ran";
import { SECURITY } from "../overview/client-panels";
import { loadParagraph, PANELS } from "../overview/overview";
import { ATTACKERS, DECOYS, playedLog } from "./testing/cast";

async function loaded(text: string) {
  const { run } = testKernel({ cwd: folderWith({ "a.log": text }) });
  await run(loadParagraph(["a.log"]).text);
  async function rows(code: string) {
    const { text, error } = await run(`console.log(JSON.stringify(await ${code}.collect()))`);
    expect(error).toBeUndefined();
    return JSON.parse(text);
  }
  const panel = (name: string) => run(PANELS.find(({ title }) => title === name).text);
  return { rows, panel };
}

const safeOf = (clients) => clients.filter((each) => each.safe_to_block).map((each) => each.ip_address);

const part = (name: string) => [...ATTACKERS, ...DECOYS].find((each) => each.name === name);

test.each([1, 2, 3])("every attacker is found, and no one else is safe to block (seed %i)", async (seed) => {
  const { text, ips } = playedLog(seed);
  const { rows } = await loaded(text);
  const clients = await rows("logs.clients()");
  expect(await rows("logs.suspects()")).toEqual(clients.filter(({ abuse }) => abuse !== null));
  const judged = [...ips].map(([{ name }, ip]) => {
    const { verdict, safe_to_block } = clients.find((each) => each.ip_address === ip);
    return [name, verdict, safe_to_block];
  });
  expect(judged).toEqual([...ips.keys()].map(({ name, verdict, isSafe = false }) => [name, verdict, isSafe]));
  expect(safeOf(clients)).toHaveLength(ATTACKERS.length);
  expect(clients.filter(({ reasons }) => !/^[A-Z\d].*\.$/.test(reasons))).toEqual([]);
});

test("each is judged alike when it is alone among the readers", async () => {
  for (const each of [...ATTACKERS, ...DECOYS]) {
    const { text, ips } = playedLog(4, [each]);
    const safe = safeOf(await (await loaded(text)).rows("logs.clients()"));
    expect.soft(safe, each.name).toEqual(each.isSafe ? [ips.get(each)] : []);
  }
}, 120_000);

test("no decoy is safe to block in the common format, which has no agent or referer", async () => {
  const needAgents = /office|crawler with no fixed|partner|about a secret/;
  const decoys = DECOYS.filter(({ name }) => !needAgents.test(name));
  const { text, ips } = playedLog(5, [...decoys, part("a search for secrets")]);
  const { rows } = await loaded(text.replace(/ "[^"]*" "[^"]*" "[^"]*"$/gm, ""));
  expect(safeOf(await rows("logs.clients()"))).toEqual([ips.get(part("a search for secrets"))]);
});

describe("a proxy whose ranges Blimp does not know is never safe to block", () => {
  const { text } = playedLog(6, ATTACKERS);
  const through = (proxy: (at: number) => string, line: (ip: string, rest: string) => string) =>
    text
      .trimEnd()
      .split("\n")
      .map((each, at) => `${proxy(at)} ${line(each.split(" ")[0], each.replace(/^\S+ | "[^"]*"$/g, ""))}\n`)
      .join("");

  test.each([
    ["with a forwarded header", (at) => `192.0.2.${at % 200}`, (ip, rest) => `${rest} "${ip}"`],
    ["without one", () => "192.0.2.1", (_, rest) => rest],
    ["without agents either", () => "192.0.2.1", (_, rest) => rest.replace(/ "[^"]*" "[^"]*"$/, "")],
  ])("%s", async (_name, proxy, line) => {
    const clients = await (await loaded(through(proxy, line))).rows("logs.clients()");
    expect(new Set(clients.map(({ verdict }) => verdict))).toEqual(new Set(["shared address"]));
    expect(safeOf(clients)).toEqual([]);
  });
});

describe("in the log with everyone", () => {
  const { text, ips } = playedLog(1);
  const lines = text.trimEnd().split("\n");
  const ipOf = (name: string) => ips.get(part(name));

  test("the counts are those of the lines", async () => {
    const expected = new Map();
    for (const line of lines) {
      const [ip, , , time, , , path, , status, bytes] = line.split(" ");
      const client = expected.get(ip) ?? { requests: 0, pages: 0, errors: 0, bytes: 0, minutes: new Map() };
      const minute = time.slice(0, -3);
      client.requests++;
      client.pages += /\.(css|js|svg|ico|jpg|png)$/.test(path) ? 0 : 1;
      client.errors += Number(status) >= 400 ? 1 : 0;
      client.bytes += Number(bytes);
      client.minutes.set(minute, (client.minutes.get(minute) ?? 0) + 1);
      expected.set(ip, client);
    }
    const clients = await (await loaded(text)).rows("logs.clients()");
    expect(clients).toHaveLength(expected.size);
    for (const client of clients) {
      const { minutes, ...counts } = expected.get(client.ip_address);
      expect(client).toMatchObject({ ...counts, peak_rate: Math.max(...minutes.values()) });
    }
  });

  test("a filter changes the counts and no verdict", async () => {
    const { rows } = await loaded(text);
    const all = new Map((await rows("logs.clients()")).map((each) => [each.ip_address, each]));
    const failing = await rows(`logs.filter("response_code >= 400").withColumn("one", F.lit(1)).clients()`);
    expect(failing.map(({ ip_address }) => ip_address)).toContain(ipOf("the administrator"));
    for (const { ip_address, requests, verdict, reasons, safe_to_block } of failing) {
      expect(all.get(ip_address)).toMatchObject({ errors: requests, verdict, reasons, safe_to_block });
    }
  });

  test("columns that only some logs have may be missing", async () => {
    const { rows } = await loaded(text);
    const few = `logs.select("ip_address", "ts", "endpoint", "response_code", "content_size")`;
    expect(safeOf(await rows(`${few}.clients()`))).toContain(ipOf("a search for secrets"));
  });

  test("an attack through a CDN is named, with its target and its reasons", async () => {
    const { rows } = await loaded(text);
    expect(await rows(`logs.clients().filter("ip_address = '162.158.88.114'")`)).toMatchObject([
      {
        abuse: "guessing passwords",
        target: "//xmlrpc.php",
        reasons:
          "An address of Cloudflare, so its requests are those of many visitors. Tried 400 passwords at //xmlrpc.php.",
      },
    ]);
  });

  test("Security starts with the secrets that were served, and Broken links has no probe", async () => {
    const { panel } = await loaded(text);
    const [answered, suspects] = (await panel("Security")).tables;
    expect(answered.slice(0, 6).map(([, kind]) => kind)).toEqual(Array(6).fill("secrets"));
    expect(answered.map(([path]) => path)).not.toContain("/wp-admin/edit.php");
    const listed = (isSafe: boolean) => suspects.filter((row) => row[2] === isSafe).map(([ip]) => ip);
    expect(listed(true).sort()).toEqual(ATTACKERS.map((each) => ips.get(each)).sort());
    expect(listed(false)).toContain("162.158.88.114");
    const broken = (await panel("Broken links")).tables[0].map(([path]) => path);
    expect(broken.filter((path) => !path.startsWith("/old/"))).toEqual([]);
  });

  test("in a masked share, the reasons stay and no address does", async () => {
    const sly = `203.0.113.250 - - [01/Jun/2025:01:00:00 +0000] "GET /192.0.2.77/.env?to=192.0.2.78 HTTP/1.1" 200 1 "-" "-" "-"\n`;
    const notebook = await ran({ Security: SECURITY.text, All: "z.show(logs.clients())" }, text + sly);
    const masked = serializeNotebook(maskNotebook(notebook));
    expect(masked).toContain("Tried 400 passwords at //xmlrpc.php.");
    expect([...ips.values(), "192.0.2.7"].filter((ip) => ip !== "::1" && masked.includes(ip))).toEqual([]);
  });
});

test("People and bots counts a request by what it is, and the Crawlers by where they came from", async () => {
  const names = [
    "a flood with Chrome's agent",
    "a CDN that carries guesses and visitors",
    "a CDN that carries a flood",
    "a CDN that carries the server's own calls",
    "Apache's own calls",
    "a load balancer's check",
    "an uptime monitor",
    "Googlebot at dead links, in a hurry",
    "a borrowed name that does no harm",
  ];
  const { text } = playedLog(7, names.map(part));
  const withBrowsers = text.split("\n").filter((line) => BROWSERS.some((agent) => line.includes(agent))).length;
  const [abusive, people] = [900 + 400 + 900, withBrowsers - 2200];
  const { panel } = await loaded(text);
  expect(Object.fromEntries((await panel("People and bots")).tables[0])).toEqual({
    browser: people,
    abusive,
    crawler: 901,
    "health check": 1440 + 240,
    "server itself": 200 + 180,
  });
  expect((await panel("Browsers")).tables[0].reduce((sum, [, requests]) => sum + requests, 0)).toBe(people);
  const crawlers = (await panel("Crawlers")).tables[0].map((row) => row.toSpliced(3, 1));
  expect(crawlers).toEqual([
    ["Googlebot", "search", 901, 900, 900, 1, 0],
    ["UptimeRobot", "monitor", 240, 0, 0, 0, 240],
  ]);
});

test("a scan that a CDN spreads over its addresses is abusive, and is no broken link", async () => {
  const line = (at: number, path: string, status: number) =>
    `172.70.0.${at} - - [01/Jun/2025:01:00:00 +0000] "GET ${path} HTTP/1.1" ${status} 1 "-" "${BROWSERS[0]}"\n`;
  const text = [1, 2, 3].map((at) => line(at, "/", 200).repeat(3) + line(at, `/x${at}y.php`, 404)).join("");
  const { panel } = await loaded(text + line(4, "/gone", 404));
  expect(Object.fromEntries((await panel("People and bots")).tables[0])).toEqual({ browser: 10, abusive: 3 });
  expect((await panel("Broken links")).tables[0]).toEqual([["/gone", "-", 1]]);
});

test("a finding that names a CDN's address says whose it is", async () => {
  const summaries = async (name: string) =>
    (await (await loaded(playedLog(8, [part(name)]).text)).rows("logs.findings()")).map(({ summary }) => summary);
  expect(await summaries("a CDN that carries a flood")).toEqual([expect.stringContaining("came through Cloudflare")]);
  expect(await summaries("a flood with Chrome's agent")).toEqual([expect.not.stringContaining("came through")]);
});

test("the sample log's attackers are its only suspects", async () => {
  const { rows } = await loaded(gunzipSync(readFileSync("public/sample/access.log.gz")).toString());
  const suspects = await rows("logs.suspects()");
  expect(safeOf(suspects).sort()).toEqual([SCANNER.ip, ...STORY.attack.addresses].sort());
  expect(suspects).toHaveLength(4);
});
