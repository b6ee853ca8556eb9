// How particular servers name the keys of a record. `names.ts` has the names that mean the same everywhere.
import { USUAL_KEYS } from "./names";

/** A key in lower case, with the variable of `variables.ts` that it stands for. */
export type KeyMeaning = readonly [key: string, variable: string];

export type KeyedFormat = Readonly<{
  kind: "keyed";
  name: string;
  /** A record is in this format if it has all the keys of any marker, or if there are no markers. */
  markers: readonly (readonly string[])[];
  /** Of two for one variable, the first wins. */
  keys: readonly KeyMeaning[];
  /** These fill their columns in place of any of `keys`. */
  overrides?: readonly KeyMeaning[];
  /** The keys as the server writes them. */
  spellings?: readonly string[];
  /** The server also mentions requests in its own messages. Where a request has this key, its value matches. */
  only?: readonly [key: string, value: RegExp];
  /** Whether it leaves the status out, as when no response was sent. */
  mayLackStatus?: boolean;
  /** Whether times without a zone are in UTC, whatever the user's zone. */
  isUtc?: boolean;
  /** The user gave it, so a key means only what they said. */
  isDeclared?: boolean;
}>;

/** For each variable, the keys that stand for it. */
type Keys = Readonly<Record<string, string>>;
type Traits = Pick<KeyedFormat, "overrides" | "only" | "isUtc" | "mayLackStatus">;

const words = (text: string) => text.match(/\S+/g) ?? [];

const meaningsIn = (keys: Keys): KeyMeaning[] =>
  Object.entries(keys).flatMap(([variable, names]) =>
    words(names.toLowerCase()).map((key) => [key, variable] as const),
  );

/** A server with names of its own in place of the usual ones. A "+" joins the keys of one marker. */
function withOwnKeys(name: string, markers: string, keys: Keys, traits?: Traits): KeyedFormat {
  return {
    kind: "keyed",
    name,
    markers: words(markers.toLowerCase()).map((marker) => marker.split("+")),
    keys: meaningsIn(keys),
    spellings: Object.values(keys).flatMap(words),
    mayLackStatus: true,
    ...traits,
  };
}

/** A server that mostly uses the usual names. Only what they would miss or mistake is listed. */
function withUsualKeys(name: string, markers: string, overrides: Keys = {}, traits?: Traits): KeyedFormat {
  const format = withOwnKeys(name, markers, USUAL_KEYS, { mayLackStatus: false, ...traits });
  return { ...format, overrides: meaningsIn(overrides) };
}

const azureGateway = (markers: string, keys: Keys) =>
  withUsualKeys("Azure Application Gateway", markers, { host: "properties.originalHost", ...keys });

/** The first whose marker a record has is its format. */
export const KEYED_FORMATS: readonly KeyedFormat[] = [
  withOwnKeys(
    "Kong",
    "latencies.kong latencies.request",
    { request_method: "request.method", request_uri: "request.uri" },
    { overrides: meaningsIn({ request_time_ms: "latencies.request" }) },
  ),
  withOwnKeys(
    "Caddy",
    "request.uri",
    {
      remote_addr: "request.client_ip request.remote_ip request.remote_addr",
      remote_user: "user_id",
      time_iso8601: "ts",
      request_method: "request.method",
      request_uri: "request.uri",
      server_protocol: "request.proto",
      host: "request.host",
      body_bytes_sent: "size",
      request_time: "duration",
      http_referer: "request.headers.Referer",
      http_user_agent: "request.headers.User-Agent",
      http_x_forwarded_for: "request.headers.X-Forwarded-For",
    },
    { only: ["logger", /^(?!http\.)|^http\.log\.access/], isUtc: true },
  ),
  withOwnKeys("Traefik", "DownstreamStatus RequestPath", {
    remote_addr: "ClientHost ClientAddr",
    remote_user: "ClientUsername",
    time_iso8601: "StartUTC StartLocal time",
    request_method: "RequestMethod",
    request_uri: "RequestPath",
    server_protocol: "RequestProtocol",
    host: "RequestHost",
    status: "DownstreamStatus",
    body_bytes_sent: "DownstreamContentSize",
    request_time_ns: "Duration",
    http_referer: "request_Referer",
    http_user_agent: "request_User-Agent",
    http_x_forwarded_for: "request_X-Forwarded-For",
  }),
  withOwnKeys("Envoy", "response_flags upstream_cluster downstream_remote_address", {
    remote_addr: "downstream_remote_address downstream_remote_address_without_port",
    time_iso8601: "start_time timestamp @timestamp",
    request_method: "method :method",
    request_uri: "path x-envoy-origin-path :path",
    server_protocol: "protocol",
    host: "authority :authority",
    status: "response_code",
    request_time_ms: "duration",
    http_referer: "referer",
    http_user_agent: "user_agent user-agent",
    http_x_forwarded_for: "x_forwarded_for x-forwarded-for",
  }),
  withOwnKeys("Cloudflare", "EdgeResponseStatus", {
    remote_addr: "ClientIP",
    time_iso8601: "EdgeStartTimestamp",
    request_method: "ClientRequestMethod",
    request_uri: "ClientRequestURI ClientRequestPath",
    server_protocol: "ClientRequestProtocol",
    host: "ClientRequestHost",
    status: "EdgeResponseStatus",
    bytes_sent: "EdgeResponseBytes",
    http_referer: "ClientRequestReferer",
    http_user_agent: "ClientRequestUserAgent",
  }),
  withOwnKeys("Google Cloud", "httpRequest.requestUrl", {
    remote_addr: "httpRequest.remoteIp",
    time_iso8601: "timestamp time",
    request_method: "httpRequest.requestMethod",
    request_uri: "httpRequest.requestUrl",
    server_protocol: "httpRequest.protocol",
    status: "httpRequest.status",
    bytes_sent: "httpRequest.responseSize",
    request_time: "httpRequest.latency",
    http_referer: "httpRequest.referer",
    http_user_agent: "httpRequest.userAgent",
  }),
  // The router is every request's peer, so `fwd` is all that is known of the client. `connect` is not counted.
  withOwnKeys("Heroku router", "dyno+fwd+service", {
    remote_addr: "fwd",
    http_x_forwarded_for: "fwd",
    request_uri: "path",
    request_time_ms: "service",
  }),
  withUsualKeys("lograge", "controller+action", { request_time_ms: "duration" }),
  withUsualKeys("pino", "res.statusCode+responseTime", { request_time_ms: "responseTime" }),
  // Fastify logs the status on another line, which does not say what was asked for.
  withUsualKeys("Fastify", "reqId+req.url", {}, { only: ["msg", /^incoming request$/], mayLackStatus: true }),
  withUsualKeys("Fastly", "fastly_server response_state"),
  withUsualKeys("API Gateway", "httpMethod+responseLength", {
    request_time_ms: "responseLatency",
    host: "domainName",
  }),
  // The top-level keys describe the function that ran, and those under `proxy` what the client asked for.
  withUsualKeys("Vercel", "proxy.statusCode", {
    request_uri: "proxy.path",
    host: "proxy.host",
    status: "proxy.statusCode",
    time_iso8601: "proxy.timestamp",
  }),
  // The second version counts in seconds. The first counts in milliseconds, and its `requestQuery` is not the client's.
  azureGateway("properties.originalRequestUriWithArgs properties.serverResponseLatency", {
    request_uri: "properties.originalRequestUriWithArgs",
    request_time: "properties.timeTaken",
  }),
  azureGateway("properties.httpStatus+properties.instanceId", { request_time_ms: "properties.timeTaken" }),
  withUsualKeys("Azure Front Door", "properties.httpStatusCode+properties.timeTaken", {
    host: "properties.hostName",
    request_time: "properties.timeTaken",
  }),
  withUsualKeys(
    "Azure App Service",
    "ScStatus properties.ScStatus",
    { request_time_ms: "TimeTaken properties.TimeTaken" },
    { isUtc: true },
  ),
  withUsualKeys("Akamai", "reqTimeSec", { time_iso8601: "reqTimeSec" }),
  withUsualKeys("W3C", "sc-status", {}, { isUtc: true }),
  // Its `@timestamp` may be when it shipped the line.
  withUsualKeys("Logstash", "clientip+verb+response", { time_iso8601: "timestamp" }),
  withUsualKeys("Elastic", "event.duration", { request_time_ns: "event.duration" }),
  withUsualKeys("", ""),
];
