import { expect, test } from "vitest";
import { type Row, readLog } from "../testing/read";

const COMBINED = '192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "GET /a?b=1 HTTP/1.1" 200 512 "-" "curl/8.5.0"';
const TS = "2024-03-05T10:00:00.000Z";
const REQUEST = { ip_address: "192.0.2.1", ts: TS, endpoint: "/a?b=1", content_size: 512, user_agent: "curl/8.5.0" };

test.each<[string, string, Row]>([
  ["combined", COMBINED, REQUEST],
  ['%{%d.%m.%Y}t %h %{%T}t %u %{%z}t "%r"', '05.03.2024 192.0.2.1 11:00:00 - +0100 "GET / HTTP/1.1"', { ts: TS }],
  ['%{sec}t%{usec_frac}t "%r"', '1709632800250000 "GET / HTTP/1.1"', { ts: "2024-03-05T10:00:00.250Z" }],
  [`%{yyyy-MM-dd'T'HH:mm:ss.SSSXXX}t "%r"`, '2024-03-05T11:00:00.000+01:00 "GET / HTTP/1.1"', { ts: TS }],
  ["$status  $request_time  $request_uri", "200     0.250 /a", { response_time: 0.25, endpoint: "/a" }],
  ["#Fields: cs-uri time-taken", "/a 0.250", { response_time: 0.25 }],
  ['%{%F %T %Z}t "%r"', '2024-03-05 02:00:00 PST "GET / HTTP/1.1"', { ts: TS }],
  ['%{end:msec}t %{begin:msec}t "%r"', '1709632800250 1709632800000 "GET / HTTP/1.1"', { ts: TS }],
  [
    '%{X-Forwarded-For}i "%r"',
    '192.0.2.1, 203.0.113.4 "GET / HTTP/1.1"',
    { ip_address: "192.0.2.1", forwarded_for: "192.0.2.1, 203.0.113.4" },
  ],
  [
    '$http_cf_connecting_ip "$request"',
    '192.0.2.1 "GET / HTTP/1.1"',
    { ip_address: "192.0.2.1", http_cf_connecting_ip: "192.0.2.1" },
  ],
  ["morgan tiny", "GET /a 200 5 - 250 ms", { response_time: 0.25 }],
  [
    '%h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-agent}i" %D',
    `${COMBINED} 1500`,
    { ...REQUEST, response_time: 0.0015 },
  ],
  [
    String.raw`LogFormat "%h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \
\"%{User-Agent}i\" %{ms}T %T" timed`,
    `${COMBINED} 1500 1`,
    { ...REQUEST, response_time: 1.5, request_time: 1 },
  ],
  [String.raw`"%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\"" combined`, COMBINED, REQUEST],
  [
    String.raw`CustomLog logs/access_log "%h %l %u %t \"%r\" %s %b \"%400,501{Referer}i\" \"%!200{User-Agent}i\""`,
    COMBINED,
    REQUEST,
  ],
  [
    `log_format  main  '$remote_addr - $remote_user [$time_local] "$request" '  # the usual; and more
                       '$status $body_bytes_sent "$http_referer" '
                       "\\"$http_user_agent\\" \${request_time}s $upstream_response_time $upstream_cache_status";`,
    `${COMBINED} 0.250s 0.100, 0.050 : 0.100 MISS`,
    {
      ...REQUEST,
      client_id: null,
      response_time: 0.25,
      upstream_response_time: "0.100, 0.050 : 0.100",
      upstream_cache_status: "MISS",
    },
  ],
  [`'$remote_addr - - [$time_local] ' '"$request" $status $bytes_sent "-" "$http_user_agent"';`, COMBINED, REQUEST],
  [
    '<Valve pattern="%h %l %u %t &quot;%r&quot; %s %b &quot;%{Referer}i&quot; &quot;%{User-Agent}i&quot; %I" />',
    `${COMBINED} http-exec-1`,
    { ...REQUEST, thread_name: "http-exec-1" },
  ],
  [
    `log_format j escape=json '{"when":"$time_iso8601","who":"$remote_addr","r":{"to":"$uri$is_args$args","code":$status},'
      '"took":$request_time,"size":"$request_length"}';`,
    `{"when":"2024-03-05T10:00:00+00:00","who":"192.0.2.1","r":{"to":"/\\"a","code":200},"took":0.250,"size":"9"}`,
    {
      ts: TS,
      ip_address: "192.0.2.1",
      endpoint: '/"a',
      response_code: 200,
      response_time: 0.25,
      content_size: null,
      size: 9,
    },
  ],
  [
    "%v:%p %a %{%Y-%m-%d %T}t.%{msec_frac}t %{%z}t %m %U%q %H %>s %{X-Request-ID}i %{sid}C 100%%",
    "example.com:443 192.0.2.1 2024-03-05 11:00:00.250 +0100 GET /a?b=1 HTTP/1.1 200 r1 c1 100%",
    {
      host: "example.com",
      server_port: 443,
      ts: "2024-03-05T10:00:00.250Z",
      endpoint: "/a?b=1",
      http_x_request_id: "r1",
      cookie_sid: "c1",
    },
  ],
  ["%{[%d.%m.%y %H:%M]}t %s", "[05.03.24 10:00] 200", { ts: TS, date_time: "05.03.24 10:00" }],
  ["%{usec}t\\t%U\\t%q\\t%s", "1709632800000000\t/a\t?b=1\t200", { ts: TS, endpoint: "/a?b=1" }],
  [
    "$msec $scheme://$host$request_uri $status",
    "1709632800.000 https://example.com/a?b=1 200",
    { ts: TS, host: "example.com", endpoint: "/a?b=1" },
  ],
  [
    "$remote_addr:$remote_port $uri?$args",
    "2001:db8::1:5000 /a?-",
    { ip_address: "2001:db8::1", remote_port: 5000, endpoint: "/a" },
  ],
  [
    "$time_local $request $http_user_agent $status",
    "05/Mar/2024:10:00:00 +0000 GET /a HTTP/1.1 An agent 200",
    { ts: TS, endpoint: "/a", user_agent: "An agent" },
  ],
  [
    "$time_iso8601 $remote_addr $status",
    "Mar  5 10:00:01 web1 nginx: 2024-03-05T10:00:00+00:00 192.0.2.1 200",
    { ts: TS },
  ],
  ["#Fields: date time cs-uri-stem sc-status", "2024-03-05 10:00:00 /a 200", { ts: TS, endpoint: "/a" }],
])("logFormat %s", async (logFormat, line, row) => {
  expect((await readLog(`${line}\n`, { logFormat })).rows).toMatchObject([row]);
});

test("a line with more fields than the format is rejected, not squeezed into it", async () => {
  const log = await readLog(`${COMBINED}\n${COMBINED} "192.0.2.9"\n${COMBINED} a="1"\n`, { logFormat: "combined" });
  expect(log.rejected.map(({ reason }) => reason)).toEqual(Array(2).fill("The line has more fields than the format"));
});

test.each([
  ["%h %J", "INVALID_LOG_FORMAT", '"%J" is not a directive'],
  ["%{%Q}t", "INVALID_LOG_FORMAT", 'times written as "%Q"'],
  ["nonsense", "INVALID_LOG_FORMAT", "has no fields"],
  ['LogFormat "%h', "INVALID_LOG_FORMAT", "quote is not closed"],
  ["[%START_TIME%] %RESPONSE_CODE%", "INVALID_LOG_FORMAT", "Envoy"],
  ["%h ".repeat(1001), "INVALID_LOG_FORMAT", "more than 1000 fields"],
  ["$status|$uri", "NOT_AN_ACCESS_LOG", `in the given logFormat. Its first line is: ${COMBINED}`],
])("logFormat %#, which cannot work, is refused", async (logFormat, code, message) => {
  await expect(readLog(COMBINED, { logFormat })).rejects.toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
});
