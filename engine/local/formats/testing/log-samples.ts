// One request as each server writes it.

export const TS = "2024-03-05T10:00:00.000Z";
const CLF_TIME = "05/Mar/2024:10:00:00 +0000";
const AGENT = "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0";
const REFERER = "https://example.com/";
const PEER = "198.51.100.2";
const HOST = "shop.example.com";

const json = (value: unknown) => JSON.stringify(value);

/** `format` is the name that the files report gives. `row` is what must be read, for a request from `ip`. */
export type Sample = Readonly<{ format: string; line: string; row: Readonly<Record<string, unknown>> }>;

export function samplesFrom(ip: string): Sample[] {
  const asked = { method: "GET", endpoint: "/a?b=1", response_code: 200 };
  const timed = { ...asked, ts: TS, ip_address: ip };
  const sized = { ...timed, content_size: 512 };
  const full = { ...sized, referer: REFERER, user_agent: AGENT };
  const proxied = { ...full, ip_address: PEER, forwarded_for: `${ip}, 203.0.113.4`, host: null };
  const list = proxied.forwarded_for;
  const request = `[${CLF_TIME}] "GET /a?b=1 HTTP/1.1" 200 512`;
  const rest = `${request} "${REFERER}" "${AGENT}"`;
  const combined = `${ip} - - ${rest}`;
  const socket = `${ip}:50110`;
  const samples: [string, string, Sample["row"]][] = [
    ["combined", combined, full],
    ["common", `${ip} - - ${request}`, sized],
    ["nginx main", `${combined} "${PEER}"`, { ...full, forwarded_for: PEER }],
    ["vhost combined", `${HOST}:443 ${combined}`, { ...full, host: HOST }],
    ["combined", `${list} - - ${rest}`, { ...full, forwarded_for: list }],
    ["combined", `unknown, ${ip} - - ${rest}`, full],
    ["combined", `${socket} - - ${rest.replace("HTTP/1.1", "1.1")}`, { ...full, protocol: "1.1" }],
    ["combined", combined.replace("05/Mar", "05/Sept"), { ...full, ts: TS.replace("-03-", "-09-") }],
    ["combined with 2 more fields", `${combined}rt=0.250 urt="0.2"`, { ...full, response_time: 0.25, urt: "0.2" }],
    ["combined with 1 more field", `${combined}0.250`, { ...full, extra_1: 0.25 }],
    ["combined with 1 more field", `${combined}\t0.250`, { ...full, extra_1: 0.25 }],
    ["combined with 1 more field", `${combined}"${PEER}"`, { ...full, forwarded_for: PEER }],
    ["combined with 1 more field", `${combined} "TLSv1.3/AES 128"`, { ...full, forwarded_for: null }],
    ["combined with host", `${combined} "${HOST}"`, { ...full, host: HOST, forwarded_for: null }],
    ["combined with agent first", `${ip} - - ${request} "${AGENT}" "${REFERER}"`, full],
    ["common with agent", `${ip} - - ${request} "${AGENT}"`, { ...full, referer: null }],
    ["common with referer", `${ip} - - ${request} "${REFERER}"`, { ...full, user_agent: null }],
    ["host-second combined", `${ip} ${HOST}:8080 - ${rest}`, { ...full, host: HOST, client_id: null }],
    ["client-and-host combined", `${ip} ${HOST} - - ${rest}`, { ...full, host: HOST }],
    ["forwarded-first combined", `${list} ${PEER} - - ${rest}`, proxied],
    ["forwarded-second combined", `${PEER} ${list} - ${rest}`, proxied],
    ["client-and-forwarded combined", `${PEER} ${list} - - ${rest}`, proxied],
    ["client-and-quoted-forwarded combined", `${PEER} "${list}" - - ${rest}`, proxied],
    ["quoted-forwarded-first combined", `"${list}" ${PEER} - - ${rest}`, proxied],
    ["Elastic Beanstalk combined", `${PEER} (${list}) - - ${rest}`, proxied],
    ["forwarded-third combined", `${PEER} - ${list} - - ${rest}`, proxied],
    ["bracketed-forwarded-third combined", `${PEER} - [${list}] - - ${rest}`, proxied],
    ["vhost-and-forwarded combined", `${HOST} ${PEER} ${list} - - ${rest}`, { ...proxied, host: HOST }],
    ["vhost-and-port combined", `${HOST} 443 ${combined}`, { ...full, host: HOST, server_port: 443 }],
    ["labelled combined", `edge/7 ${combined}`, { ...full, host: null, label: "edge/7" }],
    ["clientless combined", ` - - ${rest}`, { ...full, ip_address: null }],
    ["padded combined", combined.replace(" 512", "  512"), full],
    ["padded combined", `${ip}\t-\t-\t${rest}`, full],
    ["padded combined with 1 more field", `${combined.replace("] ", "]  ")} 0.25`, { ...full, extra_1: 0.25 }],
    ["quoted-client combined", `"${list}" - - ${rest}`, { ...full, forwarded_for: list }],
    ["quoted-status combined", combined.replace(" 200", ' "200"'), full],
    [
      "WordOps combined",
      `${ip} 0.250 MISS ${rest.replace("] ", `] ${HOST} `)}`,
      { ...full, host: HOST, user_id: null },
    ],
    ["host-before-request combined", combined.replace("] ", `] ${HOST} `), { ...full, host: HOST }],
    ["field-before-request combined", combined.replace("] ", "] TLSv1.3/AES "), { ...full, host: null }],
    ["fields-before-request combined", combined.replace("] ", "] 0.2 0.1 "), { ...full, before_request_2: "0.1" }],
    ["vhost combined", `${HOST}:443 [${ip.includes(":") ? ip : "::1"}]:50110 - - ${rest}`, { host: HOST }],
    ["combined", combined.replace(CLF_TIME, "Tue, 05 Mar 2024 10:00:00 GMT"), full],
    ["combined with 1 more field", `${combined} "${PEER}:8080"`, { ...full, forwarded_for: null }],
    ["common with 3 more fields", `${ip} - - ${request} ${HOST} "-" "${AGENT}"`, { host: HOST, extra_1: HOST }],
    [
      "combined with 3 more fields",
      `${combined} took_ms=250 forwarded_for="${PEER}" vhost=${HOST}`,
      { ...full, response_time: 0.25, took_ms: "250", forwarded_for: PEER, host: HOST },
    ],
    ["combined with 1 more field", `${combined} request_time=250000`, { ...full, response_time: 0.25 }],
    [
      "Nexus",
      `${ip} - - ${request.replace("512", "9 512")} 250 "${AGENT}" [qtp1-2]`,
      { ...sized, response_time: 0.25 },
    ],
    ["Next.js", " GET /a?b=1 200 in 250ms", { ...asked, response_time: 0.25 }],
    ["Tornado", `[I 240305 10:00:00 web:2344] 200 GET /a?b=1 (${ip}) 250.00ms`, { ...timed, response_time: 0.25 }],
    ["Gin", `[GIN] 2024/03/05 - 10:00:00 | 200 |   250ms | ${ip} | GET      /a?b=1`, timed],
    ["Bunny", `HIT|200|1709632800000|512|7|${ip}|-|/a|NL|-|0a1b|NL|500|-`, { country: "NL", extended: "500|-" }],
    [
      "JSON",
      json({
        time: "2024-03-05 11:00:00 +0100 CET",
        ip,
        request: "GET",
        url: "/a?b=1",
        protocol: "https",
        status: 200,
      }),
      { ...timed, protocol: null },
    ],
    [
      "Logstash JSON",
      json({
        "@timestamp": "2024-03-06T00:00:00Z",
        timestamp: CLF_TIME,
        clientip: ip,
        verb: "GET",
        request: "/a?b=1",
        response: "200",
      }),
      timed,
    ],
    ["aiohttp combined", `${ip} ${rest}`, full],
    [
      "Nginx Proxy Manager",
      `[${CLF_TIME}] - 502, 200 200 - GET https ${HOST} "/a?b=1" [Client ${ip}] [Length 512] [Gzip -] [Sent-to app] "${AGENT}" "${REFERER}"`,
      { ...full, host: HOST, upstream_status: "502, 200" },
    ],
    [
      "Nginx Proxy Manager",
      `[${CLF_TIME}] 200 - GET http ${HOST} "/a?b=1" [Client ${ip}] [Length 512] [Gzip 2.5] "${AGENT}" "${REFERER}"`,
      { ...full, gzip_ratio: 2.5 },
    ],
    ...["", "via sendfile() "].map((how): [string, string, Sample["row"]] => [
      "uWSGI",
      `[pid: 9|app: 0|req: 2/3] ${ip} () {30 vars in 410 bytes} [Tue Mar  5 10:00:00 2024] GET /a?b=1 => generated 512 bytes in 250 msecs ${how}(HTTP/1.1 200) 2 headers in 80 bytes (1 switches on core 0)`,
      { ...sized, response_time: 0.25 },
    ]),
    ["uvicorn (logger)", `INFO:     ${socket} - "GET /a?b=1 HTTP/1.1" 200 OK`, { ...asked, ip_address: ip }],
    ["uvicorn (logger)", 'INFO:      - "GET /a?b=1 HTTP/1.1" 200 OK', asked],
    ["Django", '[05/Mar/2024 10:00:00] "GET /a?b=1 HTTP/1.1" 200 512', { ...sized, ip_address: null }],
    ["Django with Daphne", `HTTP GET /a?b=1 200 [0.25, ${socket}]`, { ...asked, ip_address: ip, response_time: 0.25 }],
    ["morgan tiny", "GET /a?b=1 200 512 - 250.000 ms", { ...asked, content_size: 512, response_time: 0.25 }],
    ["morgan dev", "GET /a?b=1 200 250.000 ms - 512", { ...asked, content_size: 512, response_time: 0.25 }],
    ["morgan short", `${ip} - GET /a?b=1 HTTP/1.1 200 512 - 250 ms`, { ...asked, ip_address: ip, response_time: 0.25 }],
    [
      "Gin",
      `[GIN] 2024/03/05 - 10:00:00 | 200 |        1m2.5s | ${ip.padStart(15)} | GET      "/a?b=1"`,
      { ...timed, response_time: 62.5 },
    ],
    [
      "Squid",
      `1709632800.000    250 ${ip} TCP_MISS/200 512 GET /a?b=1 - HIER_DIRECT/${PEER} text/html`,
      { ...sized, response_time: 0.25, cache_result: "TCP_MISS" },
    ],
    ["Bunny", `MISS|200|1709632800000|512|7|${ip}|${REFERER}|/a?b=1|NL|${AGENT}|0a1b|NL`, { ...full, method: null }],
    [
      "Envoy",
      `[${TS}] "GET /a?b=1 HTTP/1.1" 200 - 0 512 250 249 "${ip}" "${AGENT}" "id" "${HOST}" "${PEER}:80"`,
      { ...sized, ip_address: null, response_time: 0.25 },
    ],
    [
      "HAProxy",
      `${socket} [05/Mar/2024:10:00:00.000] in web/a 0/0/1/2/250 200 512 - - ---- 1/1/1/1/0 0/0 "GET /a?b=1 HTTP/1.1"`,
      { ...sized, response_time: 0.25 },
    ],
    [
      "ELB classic",
      `2024-03-05T10:00:00.000000Z lb ${socket} ${PEER}:80 0.05 0.1 0.1 200 200 0 512 "GET /a?b=1 HTTP/1.1"`,
      { ...sized, response_time: 0.25 },
    ],
    [
      "Heroku router logfmt",
      `at=error code=H12 desc="Request timeout" method=GET path="/a?b=1" host=${HOST} fwd="${list}" dyno=web.1 connect= service=250ms status=200 bytes=512 protocol=https`,
      { ...asked, ip_address: ip, forwarded_for: list, response_time: 0.25, content_size: 512, host: HOST },
    ],
    [
      "lograge logfmt",
      "method=GET path=/a?b=1 format=html controller=A action=show status=200 duration=250.00 view=2.50",
      { ...asked, response_time: 0.25, view: 2.5 },
    ],
    [
      "lograge JSON",
      json({ method: "GET", path: "/a?b=1", controller: "A", action: "show", status: 200, duration: 250 }),
      { ...asked, response_time: 0.25, duration: 250 },
    ],
    [
      "logfmt",
      `time=${TS} level=INFO msg="served it" remote=${socket} method=GET uri=/a?b=1 status=200 latency=250ms ua="${AGENT}"`,
      { ...timed, response_time: 0.25, user_agent: AGENT },
    ],
    [
      "LTSV",
      `time:[${CLF_TIME}]\thost:${ip}\tmethod:GET\turi:/a?b=1\tstatus:200\tsize:512\treqtime_microsec:250000\tvhost:${HOST}`,
      { ...sized, response_time: 0.25, host: HOST },
    ],
    [
      "LTSV",
      `time:${TS}\tremote_addr:${ip}\thost:${HOST}\treq:GET /a?b=1 HTTP/2.0\tstatus:200\treqtime:0.25`,
      { ...timed, response_time: 0.25, host: HOST, protocol: "HTTP/2.0" },
    ],
    [
      "JSON",
      json({ time: TS, host: ip, method: "GET", path: "/a?b=1", code: 200, size: 512, referer: REFERER, agent: AGENT }),
      { ...full, host: null },
    ],
    [
      "JSON",
      json({ date: "2024-03-05", time: "10:00:00", ip, method: "GET", url: "/a?b=1", status: 200, duration_ms: 250 }),
      { ...timed, response_time: 0.25, duration_ms: 250 },
    ],
    [
      "JSON",
      json({ ts: TS, time: 0.25, ip, method: "GET", url: "/a?b=1", status: 200, upstream: { status: 502, ip: PEER } }),
      { ...timed, response_time: null, upstream_status: 502 },
    ],
    [
      "JSON",
      json({
        status: "info",
        timestamp: TS,
        http: { method: "GET", url: "/a?b=1", status_code: 200, useragent: AGENT, referer: REFERER },
        network: { client: { ip }, bytes_written: 512 },
      }),
      full,
    ],
    [
      "JSON",
      json({
        time: TS,
        attributes: {
          "http.request.method": "GET",
          "url.path": "/a",
          "url.query": "b=1",
          "http.response.status_code": 200,
          "client.address": ip,
          "user_agent.original": AGENT,
        },
      }),
      { ...timed, user_agent: AGENT },
    ],
    [
      "Elastic JSON",
      json({
        "@timestamp": TS,
        source: { ip },
        http: { request: { method: "GET", body: { bytes: 9 } }, response: { status_code: 200, body: { bytes: 512 } } },
        url: { original: "/a?b=1" },
        event: { duration: 250_000_000 },
      }),
      { ...sized, response_time: 0.25 },
    ],
    [
      "Caddy JSON",
      json({
        ts: "2024/03/05 10:00:00",
        logger: "http.log.access.log0",
        request: { client_ip: ip, method: "GET", uri: "/a?b=1" },
        duration: 250_000_000,
        size: 512,
        status: 200,
      }),
      { ...sized, response_time: 0.25 },
    ],
    [
      "Cloudflare JSON",
      `{"ClientIP":"${ip}","ClientRequestMethod":"GET","ClientRequestURI":"/a?b=1","EdgeResponseStatus":200,"EdgeStartTimestamp":1709632800000000000,"EdgeEndTimestamp":1709632800250000000}`,
      { ...timed, response_time: 0.25 },
    ],
    [
      "Kong JSON",
      json({
        started_at: 1709632800000,
        client_ip: ip,
        request: {
          method: "GET",
          uri: "/a?b=1",
          size: 9,
          headers: { host: HOST, referer: REFERER, "user-agent": AGENT },
        },
        response: { status: 200, size: 512 },
        latencies: { kong: 1, proxy: 249, request: 250 },
      }),
      { ...full, host: HOST, response_time: 0.25 },
    ],
    [
      "pino JSON",
      json({
        time: 1709632800000,
        req: { method: "GET", url: "/a?b=1", headers: { "content-length": "9" }, remoteAddress: ip },
        res: { statusCode: 200, headers: { "content-length": "512" } },
        responseTime: 250,
        msg: "request completed",
      }),
      { ...sized, response_time: 0.25 },
    ],
    [
      "Fastify JSON",
      json({
        time: 1709632800000,
        reqId: "req-1",
        req: { method: "GET", url: "/a?b=1", remoteAddress: ip },
        msg: "incoming request",
      }),
      { ...timed, response_code: null },
    ],
    [
      "Fastly JSON",
      json({
        timestamp: "2024-03-05T10:00:00+0000",
        client_ip: ip,
        url: "/a?b=1",
        request_method: "GET",
        request_referer: REFERER,
        request_user_agent: AGENT,
        response_status: 200,
        response_body_size: 512,
        fastly_server: "cache-1",
      }),
      { ...full, request_user_agent: AGENT, response_body_size: 512 },
    ],
    [
      "Vercel JSON",
      json({
        timestamp: 1709632800900,
        path: "api/[name]",
        statusCode: -1,
        proxy: {
          timestamp: 1709632800000,
          method: "GET",
          path: "/a?b=1",
          userAgent: [AGENT],
          statusCode: 200,
          clientIp: ip,
        },
      }),
      { ...timed, user_agent: AGENT },
    ],
    [
      "API Gateway JSON",
      json({
        ip,
        requestTime: CLF_TIME,
        httpMethod: "GET",
        resourcePath: "/a?b=1",
        status: "200",
        responseLength: "512",
        responseLatency: "250",
      }),
      { ...sized, response_time: 0.25 },
    ],
    [
      "API Gateway JSON",
      json({
        ip,
        requestTime: CLF_TIME,
        httpMethod: "GET",
        routeKey: "GET /a?b=1",
        status: "200",
        protocol: "HTTP/1.1",
        responseLength: "512",
      }),
      { ...sized, protocol: "HTTP/1.1" },
    ],
    ...[
      { originalRequestUriWithArgs: "/a?b=1", requestUri: "/rewritten", timeTaken: 0.25 },
      { requestUri: "/a?b=1", requestQuery: "SERVER-STATUS=200", timeTaken: 250 },
    ].map((version): [string, string, Sample["row"]] => [
      "Azure Application Gateway JSON",
      json({
        time: TS,
        properties: { instanceId: "1", clientIP: ip, httpMethod: "GET", httpStatus: 200, sentBytes: 512, ...version },
      }),
      { ...sized, response_time: 0.25 },
    ]),
    [
      "Azure Front Door JSON",
      json({
        time: TS,
        properties: {
          trackingReference: "0",
          clientIp: ip,
          httpMethod: "GET",
          requestUri: "/a?b=1",
          httpStatusCode: "200",
          responseBytes: "512",
          timeTaken: "0.250",
        },
      }),
      { ...sized, response_time: 0.25 },
    ],
    [
      "Azure App Service JSON",
      json({
        TimeGenerated: TS,
        CIp: ip,
        CsMethod: "GET",
        CsUriStem: "/a",
        CsUriQuery: "b=1",
        ScStatus: 200,
        ScBytes: 512,
        TimeTaken: 250,
      }),
      { ...sized, response_time: 0.25 },
    ],
    [
      "Akamai JSON",
      json({
        reqTimeSec: "1709632800.000",
        cliIP: ip,
        reqMethod: "GET",
        reqPath: "/a",
        queryStr: "b=1",
        statusCode: "200",
        proto: "HTTPS",
        bytes: "512",
      }),
      { ...sized, protocol: null },
    ],
    [
      "W3C JSON",
      json({
        "timestamp(ms)": "1709632800000",
        "c-ip": ip,
        "cs-method": "GET",
        "cs-uri-stem": "/a",
        "cs-uri-query": "b=1",
        "sc-status": "200",
        "time-taken": "0.250",
      }),
      { ...timed, response_time: 0.25 },
    ],
    [
      "W3C",
      `#Fields: date time cs-ip cs-method cs-uri sc-status sc-bytes time-taken cs(Referer) cs(User-Agent)\n2024-03-05\t10:00:00\t${ip}\tGET\t/a?b=1\t200\t512\t0.25\t"${REFERER}"\t"${AGENT}"`,
      { ...full, response_time: 0.25 },
    ],
  ];
  return samples.map(([format, line, row]) => ({ format, line, row }));
}
