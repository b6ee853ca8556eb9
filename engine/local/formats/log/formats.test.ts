import { readFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openFiles, type Row, readLog, requestLine, requestLines, rowsIn } from "../testing/read";
import { openAccessLog } from "./open";
import { LogParser } from "./parser";

const START = '192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "GET /a?b=1 HTTP/1.1" 200 512';
const COMBINED = `${START} "https://example.com/" "curl/8.5.0"`;
const REQUEST = {
  ip_address: "192.0.2.1",
  ts: "2024-03-05T10:00:00.000Z",
  method: "GET",
  endpoint: "/a?b=1",
  response_code: 200,
};
const json = (value: unknown) => JSON.stringify(value);

afterEach(() => vi.restoreAllMocks());

test.each<[string, string, Row]>([
  ["common with 1 more field", `${START} 1834`, { extra_1: 1834, response_time: null }],
  [
    "common with 3 more fields",
    `${START} 1834 "-" "curl/8.5.0"`,
    { extra_1: 1834, referer: "-", user_agent: "curl/8.5.0" },
  ],
  [
    "combined with 2 more fields",
    `${COMBINED} "198.51.100.1" 0.012`,
    { forwarded_for: "198.51.100.1", extra_1: 0.012 },
  ],
  ["combined with 2 more fields", `${COMBINED} "example.com" "HIT"`, { forwarded_for: null, extra_1: "example.com" }],
  [
    "combined with 4 more fields",
    `${COMBINED} "-" host=example.com:8080 request_time=0.250 urt=0.100, 0.150`,
    { forwarded_for: "-", host: "example.com", response_time: 0.25, urt: "0.100, 0.150" },
  ],
  ["combined", COMBINED.replace("192.0.2.1", "192.0.2.1:50122"), {}],
  ["combined", COMBINED.replace("192.0.2.1", "[2001:db8::1]:443"), { ip_address: "2001:db8::1" }],
  ["combined", COMBINED.replace("192.0.2.1", "192.0.2.1, 192.0.2.2"), { forwarded_for: "192.0.2.1, 192.0.2.2" }],
  ["combined", COMBINED.replace("curl/8.5.0", 'An "odd" agent'), { user_agent: 'An "odd" agent' }],
  ["combined", COMBINED.replace("https://example.com/", "C:\\"), { referer: "C:\\", user_agent: "curl/8.5.0" }],
  ["combined", COMBINED.slice(0, -4), { user_agent: "curl/8." }],
  ["common", START.replace("b=1", 'b="1"'), { endpoint: '/a?b="1"' }],
  ["common", START.replace(" 200 ", " - "), { response_code: null }],
  ["common", START.replace(" +0000", ""), { date_time: "05/Mar/2024:10:00:00" }],
  [
    "common",
    START.replace("05/Mar/2024:10:00:00 +0000", "2024-03-05T11:00:00+01:00"),
    { date_time: "2024-03-05T11:00:00+01:00" },
  ],
  ["vhost combined", `example.com ${COMBINED}`, { host: "example.com" }],
  ["vhost common", `example.com:80 ${START}`, { host: "example.com" }],
  ["combined (syslog)", `2024-03-05T11:00:01.123456+01:00 web1 nginx[8]: ${COMBINED}`, {}],
  ["combined (syslog)", `<190>Mar  5 10:00:01 nginx: ${COMBINED}`, {}],
  ["combined (syslog)", `<190>1 2024-03-05T10:00:01Z web1 nginx 8 - - ${COMBINED}`, {}],
  ["combined (syslog)", `<190>1 2024-03-05T10:00:01Z web1 nginx - - [meta a="b c\\]"] ${COMBINED}`, {}],
  ["combined (CRI)", `2024-03-05T10:00:01.123456789Z stdout F ${COMBINED}`, {}],
  ["combined (timestamps)", `2024-03-05T10:00:01.123456789Z ${COMBINED}`, { host: null }],
  ["combined (colour codes, Docker Compose)", `\x1b[36mweb_1  |\x1b[0m ${COMBINED}`, {}],
  [
    "W3C (timestamps)",
    `${REQUEST.ts} #Fields: date time c-ip cs-method cs-uri sc-status\n${REQUEST.ts} 2024-03-05 10:00:00 192.0.2.1 GET /a?b=1 200`,
    {},
  ],
  ["combined (Docker Compose)", `web-1  | ${COMBINED}`, {}],
  [
    "common (Docker)",
    json({ log: `${START}\r\n`, stream: "stdout", time: "2024-03-05T10:00:01Z" }),
    { content_size: 512 },
  ],
  [
    "ELB classic",
    '2024-03-05T10:00:00.000123Z lb 192.0.2.1:2817 203.0.113.1:80 0.000073 0.001048 0.000057 200 200 0 29 "GET /a?b=1 HTTP/1.1" "curl/8.5.0" - -',
    { response_time: 0.001178, content_size: 29, backend: "203.0.113.1:80", backend_processing_time: 0.001048 },
  ],
  [
    "Istio",
    '[2024-03-05T10:00:00.000Z] "GET /a?b=1 HTTP/1.1" 200 - via_upstream - "-" 0 135 4 4 "-" "curl/8.5.0" "id" "web:8000" "203.0.113.1:80" outbound|8000||web 203.0.113.2:37652 203.0.113.3:8000 192.0.2.1:46520 - default',
    { content_size: 135, response_time: 0.004, host: "web", response_code_details: "via_upstream" },
  ],
  [
    "HAProxy with 2 more fields",
    '192.0.2.1:33317 [05/Mar/2024:10:00:00.000] in~ web/a 10/0/30/69/+109 200 +2750 - - ---- 1/1/1/1/+1 0/0 {example.com} "GET /a?b=1 HTTP/1.1" 0/0/0/0/0 example.com/TLSv1.3/AES',
    { response_time: 0.109, content_size: 2750, captured_headers: "example.com", connect_timer: 30 },
  ],
  ["Traefik", `${COMBINED} 7 - - 3ms`, { response_time: 0.003, request_count: 7 }],
  [
    "Envoy JSON",
    json({
      start_time: REQUEST.ts,
      method: "GET",
      path: "/a?b=1",
      response_code: 200,
      response_flags: "-",
      bytes_sent: 9,
      duration: 12,
      downstream_remote_address: "192.0.2.1:4",
      upstream_host: null,
    }),
    { content_size: 9, response_time: 0.012, response_flags: "-", upstream_host: null },
  ],
  [
    "Cloudflare JSON",
    `{"ClientIP":"192.0.2.1","ClientRequestMethod":"GET","ClientRequestURI":"/a?b=1","EdgeResponseStatus":200,"EdgeStartTimestamp":1709632800000000000,"RayID":"7f"}`,
    { ray_id: "7f" },
  ],
  [
    "Google Cloud JSON",
    json({
      timestamp: REQUEST.ts,
      httpRequest: {
        remoteIp: "192.0.2.1",
        requestMethod: "GET",
        requestUrl: "/a?b=1",
        status: 200,
        responseSize: "9",
        latency: "0.012s",
      },
    }),
    { content_size: 9, response_time: 0.012 },
  ],
  [
    "JSON",
    json({
      msec: "1709632800.000",
      remote_addr: "192.0.2.1",
      request_method: "GET",
      uri: "/a",
      args: "b=1",
      status: 200,
      bytes_sent: "9",
      body_bytes_sent: "5",
      request_length: "80",
    }),
    { content_size: 5, bytes_sent: 9, request_length: 80 },
  ],
  [
    "JSON",
    `{"@timestamp":"2024-03-05T11:00:00+0100","clientIP":"192.0.2.1","method":"GET","request":"/a","query":"?b=1","status":200,"userAgent":"a\\x22b","response_time":12,"__proto__":"p","geo":{"city":"Oslo"}}`,
    { user_agent: "a\\x22b", response_time: null, logged_response_time: 12, proto: "p", geo_city: "Oslo" },
  ],
  [
    "JSON (CRI)",
    `2024-03-05T10:00:01Z stdout F ${json({ time: 1709632800000, ip: "192.0.2.1", request: "GET /a?b=1 HTTP/2.0", status: "200" })}`,
    { protocol: "HTTP/2.0" },
  ],
  [
    "IIS",
    "#Software: Microsoft Internet Information Services 5.0\n#Date: 2024-03-05 09:00:00\n#Fields: time c-ip cs-method cs-uri-stem cs-uri-query sc-status\n10:00:00 192.0.2.1 GET /a b=1 200",
    { date_time: "10:00:00", content_size: null },
  ],
  [
    "W3C",
    "#Fields: c-ip cs-uri-query time cs-method date cs-uri-stem sc-status cs(Cookie) X-Forwarded-For time-taken\n192.0.2.1 b=1 10:00:00 GET 2024-03-05 /a 200 k=v 192.0.2.9 15",
    { date_time: "2024-03-05 10:00:00", cs_cookie: "k=v", forwarded_for: "192.0.2.9", response_time: 0.015 },
  ],
  [
    "W3C",
    '#Fields: date time c-ip cs-method cs-uri sc-status cs(User-Agent) time-taken\n#Software: Apache Tomcat/9.0\n2024-03-05 10:00:00 192.0.2.1 GET /a?b=1 200 "An agent" 0.015',
    { user_agent: "An agent", response_time: 0.015 },
  ],
  [
    "W3C",
    "#Fields: date time c-ip cs-method cs-uri sc-status cs(User-Agent)\n2024-03-05\t10:00:00\t192.0.2.1\tGET\t/a?b=1\t200\tAn agent",
    { user_agent: "An agent", date_time: "2024-03-05 10:00:00" },
  ],
])("%s: %s", async (format, line, row) => {
  const log = await readLog(`${line}\n`);
  expect(log.rows).toMatchObject([{ ...REQUEST, ...row }]);
  expect(log.files).toMatchObject([{ format, rejected: 0 }]);
});

test.each([
  ["stops before the request is complete", START.slice(0, -20)],
  ["stops before the request is complete", `${START} "https://exam`],
  ["stops before the request is complete", '{"remote_addr":"192.0.2.1","request":"GET / HT'],
  ["run together", COMBINED.slice(0, -4) + COMBINED],
  ["run together", `${COMBINED} rt=0.1${COMBINED}`],
  ["time cannot be read", COMBINED.replace("05/Mar", "30/Feb")],
  ["time cannot be read", COMBINED.replace("10:00:00", "24:00:00")],
  ["status is not a number", COMBINED.replace("200", "OK")],
  ["size is not a number", COMBINED.replace("512", "5k")],
  ["server's own message", "2024/03/05 10:21:00 [error] 29#29: *4 open() failed"],
  ["has no request", '{"level":"info","msg":"started"}'],
  ["not valid JSON", "{oops}"],
  ["does not fit", "# a comment"],
  ["does not fit", `192.0.2.9 - ${COMBINED}`],
])("a line is rejected as it %s: %s", async (reason, text) => {
  const log = await readLog(`${requestLine(1)}${text}\n${requestLine(2)}`);
  expect(log.rejected).toEqual([{ file: "access.log", line: 2, text, reason: expect.stringContaining(reason) }]);
  expect(log.rows).toHaveLength(2);
});

test("a last line that stops inside its size is not taken for the common format", async () => {
  expect((await readLog(requestLine(1) + START.slice(0, -1))).rejected).toHaveLength(1);
});

test("a format that begins after the head fills the standard columns", async () => {
  const later = [`${COMBINED} "192.0.2.9" rt=0.5`, json({ time: REQUEST.ts, request: "GET /j HTTP/1.1", status: 404 })];
  const log = await readLog(`${requestLines(0, 600)}${later.join("\n")}\n`);
  expect(log.rows.slice(600)).toMatchObject([{ forwarded_for: "192.0.2.9", response_time: 0.5 }, { endpoint: "/j" }]);
});

test("a log may begin with a great deal that is no request", async () => {
  const log = await readLog("starting up\n".repeat(30_000) + requestLine(7));
  expect(log.rows).toMatchObject([{ endpoint: "/7" }]);
});

describe("a time without a zone", () => {
  const line = `${START.replace(" +0000", "")}\n`;
  const ts = async (...read: Parameters<typeof readLog>) => (await readLog(...read)).rows[0].ts;

  test("is read in the option's zone, else the session's", async () => {
    expect(await ts(line, {}, { timeZone: "Asia/Tokyo" })).toBe("2024-03-05T01:00:00.000Z");
    expect(await ts(line, { timeZone: "Europe/Paris" }, { timeZone: "Asia/Tokyo" })).toBe("2024-03-05T09:00:00.000Z");
  });

  test("is UTC in a W3C log", async () => {
    const log = "#Fields: date time cs-uri-stem sc-status\n2024-03-05 10:00:00 / 200\n";
    expect(await ts(log, { timeZone: "Asia/Tokyo" })).toBe(REQUEST.ts);
  });
});

test.each(
  "alb cloudfront combined common envoy ingress-nginx kubectl-prefix logformat-nginx nginx-json nginx-main-xff s3 syslog-prefix traefik-clf trailing-timing-labelled utf8-bom vhost-combined docker-json-file".split(
    " ",
  ),
)("the scanner reads a usual line of %s by itself", async (name) => {
  const fixture = (extension: string) =>
    readFileSync(new URL(`fixtures/cases/${name}.${extension}`, import.meta.url), "utf8");
  const lines = fixture("log").split("\n");
  const head = lines.filter((line) => line[0] === "#");
  const usual = lines.findLast((line) => /GET/.test(line) && !/\\u| - 200 - -/.test(line));
  const table = await openFiles(
    openAccessLog,
    [...head, usual, usual, ""].join("\n"),
    JSON.parse(fixture("json")).options,
  );
  const careful = vi.spyOn(LogParser.prototype, "parse");
  expect(await rowsIn(table)).toHaveLength(2);
  expect(careful).toHaveBeenCalledTimes(head.length);
});
