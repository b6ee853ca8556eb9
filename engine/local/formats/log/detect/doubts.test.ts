import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { samplesFrom, TS } from "../../testing/log-samples";
import { FILE_WRAPPERS } from "../../testing/log-wrappers";
import { readLog, requestLine, requestLines, rowsIn } from "../../testing/read";
import { cutLine } from "../repair/cut";

const [{ line: COMBINED }] = samplesFrom("192.0.2.1");
const REQUEST = { time: TS, ip: "192.0.2.1", method: "GET", path: "/a", status: 200, size: 5, ua: "curl/8.5.0" };
const json = (more: object) => JSON.stringify({ ...REQUEST, ...more });
const caddy = (more: object) =>
  JSON.stringify({
    ts: 1709632800,
    request: { remote_ip: "192.0.2.1", method: "GET", uri: "/" },
    status: 200,
    size: 1,
    ...more,
  });
const fields = (meanings: object) => ({ fields: JSON.stringify(meanings) });
const linesOf = FILE_WRAPPERS.nothing;

describe("a log that reads but looks wrong", () => {
  test.each([
    ["has no time on any line", "GET /a 200 5 - 1.5 ms"],
    ["taken for ip_address is no address or name", COMBINED.replace("192.0.2.1", "<192.0.2.1>")],
    ['"peer" holds addresses', json({ ip: undefined, peer: "192.0.2.1" })],
    [
      "no key that is known for ip_address, method, content_size and user_agent",
      `{"ts":"${TS}","path":"/","status":200}`,
    ],
    ['a number in "extra_1"', `${COMBINED} 1834`],
    ['a number in "elapsed"', json({ elapsed: 12 })],
    ["read as nanoseconds", caddy({ duration: 13926 })],
    ["read as milliseconds", caddy({ duration: 14 })],
    ["read as milliseconds", "#Fields: date time cs-uri sc-status time-taken\n2024-03-05 10:00:00 / 200 15"],
    ["read as microseconds", json({ request_time: 250000 })],
    ['{ latency: "response_time in s" }', json({ latency: 0.25 })],
    ["taken for response_time is no number", json({ duration_ms: "2,5" })],
    ["journalctl -o short-iso", "Mar  5 10:00:00 web1 app[1]: GET /a 200 5 - 1.5 ms"],
    ["same requests in two formats", `${COMBINED}\nGET /a?b=1 200 512 - 1.5 ms`],
  ])("warns that it %s", async (doubt, text) => {
    const log = await readLog(`${text}\n`);
    expect(log.warnings).toEqual([expect.stringContaining(doubt)]);
    expect(log.files[0].note).toContain(doubt);
  });

  test.each([
    COMBINED,
    `${COMBINED} "-"`,
    COMBINED.replace("192.0.2.1", "crawl-7.example.net"),
    COMBINED.replace("192.0.2.1", "192.0.2.xxx"),
    COMBINED.replace("192.0.2.1", "3f1a09bc"),
    `${COMBINED}\n${COMBINED.replace(/ "h.*/, "")}`,
    json({ duration_ms: 12, elapsed: 3 }),
    caddy({ duration: 0.000014 }),
    "#Fields: date time s-ip cs-uri sc-status time-taken\n2024-03-05 10:00:00 192.0.2.9 / 200 15",
  ])("is not this one: %s", async (text) => {
    expect((await readLog(`${text}\n`)).warnings).toEqual([]);
  });
});

describe("the option fields", () => {
  test.each([
    [`${COMBINED} 1500`, { extra_1: "response_time in us" }, { response_time: 0.0015 }],
    [`${COMBINED} 1500`, { extra_1: "other" }, { response_time: null, extra_1: 1500 }],
    [`${COMBINED} 192.0.2.9`, { extra_1: "ip_address" }, { ip_address: "192.0.2.9", remote_addr: "192.0.2.1" }],
    [`web-1  | ${COMBINED} took=7`, { took: "response_time in ms" }, { response_time: 0.007 }],
    [`${COMBINED} rt=250`, { response_time: "response_time in ms" }, { response_time: 0.25 }],
    [caddy({ duration: 14000 }), { duration: "response_time in ms" }, { response_time: 14 }],
    [json({ elapsed: 12 }), { elapsed: "response_time in ms" }, { response_time: 0.012 }],
    [json({ a: { Peer: "192.0.2.9" } }), { a_peer: "ip_address" }, { ip_address: "192.0.2.9", ip: "192.0.2.1" }],
    [
      json({ time: undefined, path: undefined, status: undefined, w: 1709632800, p: "/b", s: 404 }),
      { w: "ts", p: "endpoint", s: "response_code" },
      { ts: TS, endpoint: "/b", response_code: 404 },
    ],
    [
      "#Fields: date time cs-uri sc-status time-taken\n2024-03-05 10:00:00 / 200 15",
      { "time-taken": "response_time in s" },
      { response_time: 15 },
    ],
  ])("reads %s with %j, and settles the doubt", async (text, meanings, row) => {
    const log = await readLog(linesOf([text, text]), fields(meanings));
    expect(log.rows).toMatchObject([row, row]);
    expect(log.warnings).toEqual([]);
  });

  test.each([
    ['{"extra_1":"duration"}', '"fields.extra_1" cannot be "duration"'],
    ["extra_1=host", '"fields" cannot be'],
  ])("refuses %s", async (text, message) => {
    await expect(readLog(requestLine(1), { fields: text })).rejects.toThrow(message);
  });

  test.each([
    ["36152", "response_time in s", "over 100 seconds"],
    ["0.036", "response_time in us", "under a microsecond"],
  ])("doubts %s as %s", async (text, meaning, doubt) => {
    const log = await readLog(`${COMBINED} ${text}\n`, fields({ extra_1: meaning }));
    expect(log.warnings).toEqual([expect.stringContaining(doubt)]);
  });

  test("says when it names no field", async () => {
    const log = await readLog(requestLine(1), fields({ extra_9: "host" }));
    expect(log.warnings).toEqual([expect.stringContaining('has no field "extra_9"')]);
  });

  test("has the names and meanings that a cut line shows", () => {
    expect(cutLine([`${COMBINED} 1500`], fields({ extra_1: "response_time in us" }))?.fields.slice(-2)).toMatchObject([
      { name: "http_user_agent", meaning: "user_agent" },
      { name: "extra_1", text: "1500", meaning: "response_time in us" },
    ]);
    expect(cutLine(['{"p":"/b"}'], {})?.fields).toEqual([{ name: "p", text: "/b", meaning: "other", values: ["/b"] }]);
    expect(cutLine(["not a log"], {})).toBeUndefined();
  });
});

describe("a field that begins after the head", () => {
  const records = linesOf(Array.from({ length: 3000 }, (_, i) => json(i < 600 ? {} : { cache: "HIT" })));
  const lines = requestLines(0, 600) + requestLines(600, 2400).replaceAll("\n", " cache=HIT\n");
  const w3c = `#Fields: date time cs-uri sc-status\n${"2024-03-05 10:00:00 / 200\n".repeat(600)}#Fields: date time cs-uri sc-status cache\n2024-03-05 10:00:00 / 200 HIT\n`;

  test.each([records, lines])("gets a column in a plain file, case %#", async (text) => {
    const log = await readLog(text);
    expect(log.rows.filter(({ cache }) => cache === "HIT")).toHaveLength(2400);
    expect(log.warnings).toEqual([]);
  });

  test.each([gzipSync(records), gzipSync(lines), w3c])("is otherwise named, with the mend, case %#", async (file) => {
    expect((await readLog(file)).warnings).toEqual([expect.stringContaining('fields: { cache: "other" }')]);
    const log = await readLog(file, fields({ cache: "other" }));
    expect(log.rows.at(-1)).toMatchObject({ cache: "HIT" });
    expect(log.warnings).toEqual([]);
  });
});

describe("a 64-bit id", () => {
  const withId = (id: string) => json({ note: '"id":12345678901234567890', id: 0 }).replace('"id":0', `"id":${id}`);
  const IDS = ["7203456789012345671", "7203456789012345672", "-7203456789012345673", "12"];

  test("keeps every digit", async () => {
    const { rows } = await readLog(linesOf(IDS.map(withId)));
    expect(rows).toMatchObject(IDS.map((id) => ({ id, note: '"id":12345678901234567890' })));
  });

  test("in a column of small numbers is null and is warned of, and is not rounded", async () => {
    const log = await readLog(gzipSync(linesOf([...new Array(600).fill("12"), IDS[0]].map(withId))));
    expect(log.rows.at(-1)).toMatchObject({ id: null });
    expect(log.warnings).toEqual([expect.stringContaining('has values of "id" unlike those on its first lines')]);
  });
});

describe("what repeats a request is left out, with the reason", () => {
  const SSL = '[05/Mar/2024:10:00:00 +0000] 192.0.2.1 TLSv1.3 TLS_AES_256_GCM_SHA384 "GET /1 HTTP/1.1" 5\n';

  test("ssl_request_log", async () => {
    const log = await readLog({ ssl_access_log: requestLine(1), ssl_request_log: SSL });
    expect(log.files).toMatchObject([{ rows: 1 }, { rows: 0, rejected: 0, skipped: 1 }]);
    expect(log.warnings).toEqual([expect.stringContaining("repeats the requests of ssl_access_log")]);
    await expect(readLog(SSL)).rejects.toMatchObject({ hint: expect.stringContaining("Read ssl_access_log") });
  });

  test("Caddy's error entry", async () => {
    const log = await readLog(
      linesOf(["http.log.error.log0", "http.log.access.log0"].map((logger) => caddy({ logger }))),
    );
    expect(log.rejected).toMatchObject([{ line: 1, reason: expect.stringContaining("own message") }]);
  });
});

test("Caddy's wall time is UTC in any zone", async () => {
  expect((await readLog(caddy({ ts: "2024/03/05 10:00:00" }), { timeZone: "Asia/Tokyo" })).rows[0].ts).toBe(TS);
});

test("a line with no time takes its wrapper's, and any other keeps its own", async () => {
  const log = await readLog(linesOf(["GET /a 200 5 - 1 ms", COMBINED].map((line) => `2024-03-06T00:00:00Z ${line}`)));
  expect(log.rows.map(({ ts }) => ts)).toEqual(["2024-03-06T00:00:00.000Z", TS]);
});

test("a virtual host that is often an address is not taken for a forwarded list", async () => {
  const hosts = ["example.com", ...new Array(4).fill("203.0.113.9")];
  const { rows } = await readLog(linesOf(hosts.map((host) => `${host} ${COMBINED}`)));
  expect(rows.map(({ host }) => host)).toEqual(hosts);
});

test("of two addresses before a line, the one that varies less is the proxy", async () => {
  const clients = ["192.0.2.1", "192.0.2.2"];
  const expected = clients.map((client) => ({ ip_address: "198.51.100.2", forwarded_for: client }));
  for (const start of ["198.51.100.2 CLIENT", "CLIENT 198.51.100.2"]) {
    const lines = clients.map((client) => COMBINED.replace("192.0.2.1", start.replace("CLIENT", client)));
    expect((await readLog(linesOf(lines))).rows).toMatchObject(expected);
  }
});

describe("a record over several lines is one row at its first, and its other lines are skipped", () => {
  const [start, end] = [COMBINED.slice(0, 60), COMBINED.slice(60)];

  test.each([
    [`${TS} stdout P ${start}\n${TS} stderr F notice\n${TS} stdout F ${end}\n${TS} stdout F ${COMBINED}\n`, [1, 4], 1],
    [JSON.stringify([REQUEST, REQUEST], null, 1), [2, 11], 18],
    [`${JSON.stringify({ records: [REQUEST] }, null, 1)}\n`, [3], 12],
    [`${JSON.stringify(REQUEST, null, 1)}\n${JSON.stringify(REQUEST, null, 1)}\n`, [1, 10], 16],
    [
      `time,ip,method,path,status,note\r\n${TS},192.0.2.1,GET,/a,200,"a\r\nb"\r\n${TS},192.0.2.1,GET,/a,200,\r\n`,
      [2, 4],
      2,
    ],
  ])("case %#", async (text, lines, skipped) => {
    const log = await readLog(text);
    expect(await rowsIn(log.table, ["_line", "ts"])).toEqual(
      lines.map((_line) => ({ _line, ts: Date.parse(TS) * 1000 })),
    );
    expect(log.files).toMatchObject([{ skipped }]);
  });

  test("even if it is cut inside a character", async () => {
    const bytes = Buffer.from(COMBINED.replace("/a", "/é"));
    const at = bytes.indexOf(0xa9);
    const parts = [`${TS} stdout P `, bytes.subarray(0, at), `\n${TS} stdout F `, bytes.subarray(at)];
    expect((await readLog(Buffer.concat(parts.map((part) => Buffer.from(part))))).rows[0].endpoint).toBe("/é?b=1");
  });
});
