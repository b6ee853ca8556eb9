import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testKernel } from "../../../testing/kernel";
import { BAD_TIME } from "../log/reasons";
import type { Row } from "../testing/read";
import { NO_ENTRY } from "./parser";
import { readErrors } from "./testing/read";

const NGINX = "2025/03/04 10:00:05 [error] 7#7:";
const APACHE = "[Tue Mar 04 10:00:05.250000 2025]";
const OLD_APACHE = "[Tue Mar  4 10:00:05 2025]";
const REQUEST = '192.0.2.1 - - [04/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 5\n';
const ERROR = `${NGINX} boom\n`;

test.each<[string, string, Row]>([
  [
    "nginx, with a request",
    `${NGINX} *9 timed out, client: 2001:db8::1, server: _, request: "GET /a "b" HTTP/2.0", subrequest: "/s", upstream: "http://192.0.2.9/a", host: "shop.example:81", referrer: "https://a.example/"`,
    {
      ts: "2025-03-04T10:00:05.000Z",
      level: "error",
      module: null,
      ip_address: "2001:db8::1",
      message: "timed out",
      pattern: "timed out",
      method: "GET",
      endpoint: '/a "b"',
      protocol: "HTTP/2.0",
      host: "shop.example",
      referer: "https://a.example/",
      upstream_url: "http://192.0.2.9/a",
    },
  ],
  ["nginx, with no client", `${NGINX} exiting`, { ip_address: null, message: "exiting", endpoint: null }],
  ["nginx, with no request", `${NGINX} *9 a, client: 192.0.2.1, server: 0.0.0.0:443`, { ip_address: "192.0.2.1" }],
  ["nginx, cut short", `${NGINX} *9 a, client: 192.0.2.1, server: , request: "GET /lo`, { endpoint: "/lo" }],
  [
    "nginx's stream module",
    `${NGINX} *9 a, udp client: 192.0.2.1, server: 0.0.0.0:53, upstream: "192.0.2.9:53", bytes from/to client:1/0`,
    { ip_address: "192.0.2.1", upstream_url: "192.0.2.9:53" },
  ],
  [
    "nginx, with a client that a visitor made up",
    `${NGINX} *9 open() "/a, client: 192.0.2.66, server: b" failed, client: 192.0.2.1, server: _`,
    { ip_address: null, message: expect.stringContaining("192.0.2.1") },
  ],
  [
    "Apache 2.4, threaded",
    `${APACHE} [core:info] [pid 7:tid 8] [client 192.0.2.1:5] AH00128: No file: /a, referer: https://a.example/`,
    {
      ts: "2025-03-04T10:00:05.250Z",
      level: "info",
      module: "core",
      ip_address: "192.0.2.1",
      message: "AH00128: No file: /a",
      referer: "https://a.example/",
    },
  ],
  [
    "Apache 2.4, prefork, with the system's reason",
    `${APACHE} [:error] [pid 7] (13)Permission denied: [client ::1:8080] AH00035: no`,
    { module: null, ip_address: "::1", message: "(13)Permission denied: AH00035: no" },
  ],
  ["Apache 2.4, with no client", `${APACHE} [mpm_event:notice] [pid 7] AH00491: bye`, { ip_address: null }],
  [
    "Apache 2.4, debugging",
    `${APACHE} [http:trace3] [pid 7] http_filters.c(99): [client 192.0.2.1:5] sent`,
    { level: "trace3", ip_address: "192.0.2.1", message: "sent" },
  ],
  ["a remote client", `${APACHE} [wsgi:error] [pid 7] [remote 192.0.2.1:5] a`, { ip_address: "192.0.2.1" }],
  ["a remote backend", `${APACHE} [proxy_http:error] [pid 7] [remote 192.0.2.9:81] a`, { ip_address: null }],
  ["a client inside a message", `${APACHE} [cgi:error] [pid 7] a: [client 192.0.2.66:5] b`, { ip_address: null }],
  [
    "ModSecurity",
    `${APACHE} [security2:error] [pid 7] [client 192.0.2.1:5] [client 192.0.2.1] ModSecurity: Warning.`,
    { message: "ModSecurity: Warning." },
  ],
  ["Apache's compact time", "[2025-03-04 10:00:05.250000] [core:warn] a", { ts: "2025-03-04T10:00:05.250Z" }],
  [
    "Apache 2.2",
    `${OLD_APACHE} [error] [client 2001:db8::1:80] Invalid URI in request GET /../a HTTP/1.0`,
    { ts: "2025-03-04T10:00:05.000Z", ip_address: "2001:db8::1:80", method: "GET", endpoint: "/../a" },
  ],
  ["syslog", `Mar  4 11:11:11 web nginx: ${NGINX} a`, { ts: "2025-03-04T10:00:05.000Z", message: "a" }],
  ["Docker", JSON.stringify({ log: `${OLD_APACHE} [warn] a\n`, stream: "stderr" }), { level: "warn", message: "a" }],
])("reads %s", async (_, line, row) => {
  expect(await readErrors(`${line}\r\n`)).toMatchObject({ rows: [row], rejected: [], warnings: [] });
});

test("every line is accounted for", async () => {
  const lines = [`${NGINX} PHP Fatal error`, "#0 {main}", "", ERROR.replace("03/04", "02/30")];
  expect(await readErrors({ "error.log.gz": gzipSync(lines.join("\n")) })).toMatchObject({
    rejected: [
      { line: 2, text: "#0 {main}", reason: NO_ENTRY },
      { line: 4, reason: BAD_TIME },
    ],
    files: [{ format: "nginx error log, read in UTC", rows: 1, rejected: 2, skipped: 1 }],
  });
});

test.each([64, 1 << 20])("a stack trace that nginx passed on is one message, in slices of %i", async (sliceBytes) => {
  const start = `${NGINX} *9 FastCGI sent in stderr: "PHP message: It broke`;
  const end = '#0 {main}" while reading upstream, client: 192.0.2.1, server: _, request: "GET /a HTTP/1.1"';
  const lines = [start, "Stack trace:", end, "stray", start, "cut short", ERROR.trim(), start, "last"];
  const { rows, rejected, files } = await readErrors(lines.join("\r\n"), {}, { sliceBytes });
  expect(rows).toMatchObject([
    {
      message: expect.stringContaining(String.raw`It broke\nStack trace:\n#0 {main}`),
      pattern: "FastCGI sent in stderr: PHP message: It broke",
      ip_address: "192.0.2.1",
      endpoint: "/a",
    },
    { message: expect.stringMatching(/cut short$/), ip_address: null },
    { message: "boom" },
    { message: expect.stringMatching(/last$/) },
  ]);
  expect([rejected, files]).toMatchObject([[{ line: 4, text: "stray" }], [{ rows: 4, skipped: 4 }]]);
});

test("times are in the given zone, or else the notebook's", async () => {
  const tokyo = { timeZone: "Asia/Tokyo" };
  expect((await readErrors(ERROR, {}, tokyo)).rows[0].ts).toBe("2025-03-04T01:00:05.000Z");
  expect((await readErrors(ERROR, { timeZone: "+02:00" }, tokyo)).rows[0].ts).toBe("2025-03-04T08:00:05.000Z");
});

test("takes an encoding", async () => {
  const { rows } = await readErrors(Buffer.from(`${NGINX} café\n`, "latin1"), { encoding: "latin1" });
  expect(rows[0].message).toBe("café");
});

test("says which files are something else, or are there twice", async () => {
  const { rows, files, warnings } = await readErrors({ a: REQUEST, b: "Hi\n", c: ERROR, d: ERROR, e: "" });
  expect(rows).toHaveLength(2);
  expect(files.slice(0, 2)).toMatchObject([{ skipped: 1 }, { rejected: 1 }]);
  expect(warnings).toEqual([
    '"a" is an access log, so its lines are no part of the errors.',
    '"b" is not an error log: its lines count as rejected.',
    '"d" has the same content as "c", so those errors are counted twice.',
  ]);
});

test.each([
  ["text", "Dear reader\n", /spark\.read\.text/],
  ["a long text", "Dear reader\n".repeat(10_000), /spark\.read\.text/],
  ["an access log", REQUEST, /spark\.read\.accessLog/],
])("refuses %s", async (_, content, hint) => {
  await expect(readErrors(content)).rejects.toMatchObject({
    code: "NOT_AN_ERROR_LOG",
    hint: expect.stringMatching(hint),
  });
});

describe("in a paragraph", () => {
  const files = { "all/access.log": REQUEST, "all/error.log": "", "all/error.log.1": ERROR };

  test.each([
    [
      'z.show(spark.read.errorLog("all/error*").select("_file", "_line", "_raw"))',
      ["all/error.log.1", 1, ERROR.trim()],
    ],
    ['z.show(spark.read.file("all/error.log.1").selectExpr("right(value, 4)"))', ["boom"]],
    ['z.show(spark.read.file("all").select("response_code"))', [200]],
    ['z.show(spark.read.format("errorLog").load("all").select("message"))', ["boom"]],
    ["%sql SELECT message FROM errorLog.`all/error.log.1`", ["boom"]],
  ])("%s", async (text, row) => {
    expect((await testKernel({ cwd: folderWith(files) }).run(text)).tables).toEqual([[row]]);
  });
});
