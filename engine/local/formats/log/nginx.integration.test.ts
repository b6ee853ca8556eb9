import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readErrors } from "../error-log/testing/read";
import { type Row, readLog } from "../testing/read";
import { freePort, SERVER_ZONE, send, whileServing } from "../testing/servers";

const COMBINED = `'$remote_addr - $remote_user [$time_local] "$request" '
  '$status $body_bytes_sent "$http_referer" "$http_user_agent"'`;

const JSON_KEYS = `time_iso8601 remote_addr remote_user request status body_bytes_sent request_time host http_referer
  http_user_agent http_x_forwarded_for request_length`.split(/\s+/);

const DIRECTIVES: Record<string, string> = {
  main: `log_format main ${COMBINED} ' "$http_x_forwarded_for"';`,
  timings: `log_format timings ${COMBINED} ' rt=$request_time uct="$upstream_connect_time" urt="$upstream_response_time"';`,
  json: `log_format json escape=json '{${JSON_KEYS.map((key) => `"${key}":"$${key}"`).join(",")}}';`,
  custom: String.raw`log_format custom '$msec\t$host\t$remote_addr:$remote_port\t$remote_user\t"$request"\t'
    '$body_bytes_sent\t$status\t$request_time\t$http_referer\t$http_x_forwarded_for\t$http_user_agent';`,
};

const REQUESTS = [
  'GET /a?b=%20c HTTP/1.1\r\nHost: Example.com:8080\r\nUser-Agent: Tab 10" é\r\nReferer: https://example.com/\r\n' +
    `X-Forwarded-For: 192.0.2.1, 192.0.2.2\r\nAuthorization: Basic ${btoa("site admin:x")}\r\nConnection: close\r\n\r\n`,
  "HEAD /missing HTTP/1.0\r\n\r\n",
  "hello there\r\n\r\n",
];

const FAILING = [
  "GET /a.png?b=c HTTP/1.0\r\nHost: failing:8080\r\nReferer: https://example.com/\r\n\r\n",
  'HEAD /b%20"c".png HTTP/1.0\r\nHost: failing\r\n\r\n',
  "GET /backend HTTP/1.0\r\nHost: failing\r\n\r\n",
];

const folder = mkdtempSync(join(tmpdir(), "blimp-nginx-"));
const bodies: string[] = [];
let isInRun: (ts: unknown) => boolean;

beforeAll(async () => {
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  const logs = ["combined", ...Object.keys(DIRECTIVES)].map((name) => `access_log ${name}.log ${name};`);
  const server = `server { listen 127.0.0.1:${port}; location /a { return 200 "hello"; } location / { return 404; } }`;
  const failing = `server { listen 127.0.0.1:${port}; server_name failing; access_log off; root ${folder};
    location /backend { proxy_pass http://unix:${folder}/absent.sock; } }`;
  const http = [...temporary, ...Object.values(DIRECTIVES), ...logs, server, failing].join("\n");
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log error.log notice; events {} http { ${http} }`,
  );
  isInRun = await whileServing(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "error.log"], "SIGQUIT", async () => {
    for (const request of REQUESTS) bodies.push(await send(request, port));
    for (const request of FAILING) await send(request, port);
  });
});

afterAll(() => rmSync(folder, { recursive: true }));

const ESCAPED = { user_agent: String.raw`Tab 10\x22 \xC3\xA9` };
const FORWARDED = { forwarded_for: "192.0.2.1, 192.0.2.2" };
const TIMED = { response_time: expect.any(Number) };
const JSON_ROW = { user_agent: 'Tab 10" é', host: "example.com", request_length: Buffer.byteLength(REQUESTS[0]) };

test.each<[string, "detected" | "declared", Row]>([
  ["combined", "detected", { ...ESCAPED, forwarded_for: null }],
  ["main", "detected", { ...ESCAPED, ...FORWARDED }],
  ["main", "declared", { ...ESCAPED, ...FORWARDED }],
  ["timings", "detected", { ...TIMED, urt: "-" }],
  ["timings", "declared", { ...TIMED, upstream_response_time: "-" }],
  ["json", "detected", { ...JSON_ROW, ...FORWARDED, ...TIMED }],
  ["json", "declared", { ...JSON_ROW, ...FORWARDED, ...TIMED }],
  ["custom", "declared", { ...ESCAPED, ...FORWARDED, ...TIMED, host: "example.com", remote_port: expect.any(Number) }],
])("what nginx writes as %s is read when %s", async (name, how, own) => {
  const options: Record<string, string> = how === "declared" ? { logFormat: DIRECTIVES[name] } : {};
  const { rows, rejected } = await readLog(readFileSync(join(folder, `${name}.log`)), options);
  expect(rejected).toEqual([]);
  expect(rows).toMatchObject([
    {
      ip_address: "127.0.0.1",
      user_id: "site admin",
      method: "GET",
      endpoint: "/a?b=%20c",
      referer: "https://example.com/",
      ...own,
    },
    { method: "HEAD", endpoint: "/missing", protocol: "HTTP/1.0", response_code: 404 },
    { method: null, endpoint: "hello there", protocol: null, response_code: 400 },
  ]);
  expect(rows.map((row) => row.content_size)).toEqual(bodies.map((body) => body.length));
  for (const { ts } of rows) expect(ts).toSatisfy(isInRun);
});

test("nginx's error log is read", async () => {
  const { rows, rejected } = await readErrors(readFileSync(join(folder, "error.log")), { timeZone: SERVER_ZONE });
  const missing = { level: "error", pattern: "open() <text> failed (2: No such file or directory)" };
  expect(rejected).toEqual([]);
  expect(rows.filter(({ level }) => level === "error" || level === "crit")).toMatchObject([
    { ...missing, ip_address: "127.0.0.1", endpoint: "/a.png?b=c", host: "failing", referer: "https://example.com/" },
    { ...missing, method: "HEAD", endpoint: '/b%20"c".png', protocol: "HTTP/1.0", referer: null },
    {
      pattern: "connect() to unix:<path> failed (2: No such file or directory) while connecting to upstream",
      upstream_url: `http://unix:${folder}/absent.sock:/backend`,
    },
  ]);
  expect(rows).toContainEqual(expect.objectContaining({ level: "notice", ip_address: null }));
  for (const { ts } of rows) expect(ts).toSatisfy(isInRun);
});
