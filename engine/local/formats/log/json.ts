import { Action } from "../reader/opcodes";
import type { LocalZone } from "./time";
import { accepts, type Reading } from "./values";
import { type Logged, meaningsOf } from "./variables";
import { w3cVariable } from "./w3c";

/** A way of naming JSON's keys. */
export type JsonFormat = Readonly<{
  kind: "json";
  name: string;
  /** A line is in this format if it has any of these keys, or if there are none. */
  markers: readonly string[];
  /** Keys in lower case, nested ones joined by dots, with their variables. Of two for one variable, the first wins. */
  keys: readonly (readonly [key: string, variable: string])[];
  /** The keys as the server writes them. */
  spellings?: readonly string[];
  /** The user gave it, so a key means only what they said. */
  isDeclared?: boolean;
}>;

/** `keys` lists, for each variable, the keys that stand for it. */
function dialect(name: string, markers: string, keys: Record<string, string>): JsonFormat {
  const words = (text: string) => text.match(/\S+/g) ?? [];
  const split = (text: string) => words(text.toLowerCase());
  const pairs = Object.entries(keys).flatMap(([variable, names]) =>
    split(names).map((key) => [key, variable] as const),
  );
  return { kind: "json", name, markers: split(markers), keys: pairs, spellings: Object.values(keys).flatMap(words) };
}

/** In all of them, a key that is named after an nginx variable or a W3C field means that. */
export const JSON_FORMATS: readonly JsonFormat[] = [
  dialect("Caddy JSON", "request.uri", {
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
  }),
  dialect("Traefik JSON", "DownstreamStatus RequestPath", {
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
  dialect("Envoy JSON", "response_flags upstream_cluster downstream_remote_address", {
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
  dialect("Cloudflare JSON", "EdgeResponseStatus", {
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
  dialect("Google Cloud JSON", "httpRequest.requestUrl", {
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
  // People name the keys themselves. No name tells a duration's unit, so only `request_time` is taken for one.
  dialect("JSON", "", {
    remote_addr:
      "remote_addr remote_ip remoteIP client_ip clientIP client_addr ip_address ip client remote_host remote",
    remote_user: "remote_user user user_id username",
    time_iso8601: "time_iso8601 @timestamp timestamp time ts datetime date_time date",
    request_method: "request_method method http_method verb",
    request_uri: "request_uri url request_url endpoint",
    uri: "uri path request_path",
    args: "args query request_query",
    server_protocol: "server_protocol protocol request_proto request_protocol http_protocol",
    host: "host vhost",
    status: "status status_code statusCode response_code response_status http_status code",
    body_bytes_sent: "body_bytes_sent content_size size bytes response_size",
    http_referer: "http_referer http_referrer referer referrer",
    http_user_agent: "http_user_agent user_agent userAgent user-agent agent ua",
    http_x_forwarded_for: "http_x_forwarded_for x_forwarded_for x-forwarded-for forwarded_for xff",
  }),
];

type Scalar = string | number | boolean | null;

/** Deeper values stay as JSON text. */
export const MOST_LEVELS = 4;

/** The keys and values of a line that is a JSON object. */
export function flatten(line: string): Map<string, Scalar> | undefined {
  const flat = new Map<string, Scalar>();
  const add = (object: object, prefix: string, level: number) => {
    for (const [name, value] of Object.entries(object)) {
      const key = prefix + name;
      if (value === null || typeof value !== "object") flat.set(key, value);
      else if (Array.isArray(value) && /headers\.$/i.test(prefix)) flat.set(key, String(value[0] ?? ""));
      else if (Array.isArray(value) || level === MOST_LEVELS) flat.set(key, JSON.stringify(value));
      else add(value, `${key}.`, level + 1);
    }
  };
  try {
    // Without `escape=json`, nginx and Apache write `\x22`, which JSON does not allow. It stays as it was logged.
    add(
      JSON.parse(line.includes("\\x") ? line.replace(/\\[\\x]/g, (pair) => (pair[1] === "x" ? "\\\\x" : pair)) : line),
      "",
      1,
    );
    return flat;
  } catch {
    return undefined;
  }
}

export type JsonMatch = Readonly<{
  format: JsonFormat;
  readings: readonly Reading[];
  texts: readonly (string | undefined)[];
  values: readonly Scalar[];
}>;

/** The field that could not be read, if the line is a request at all. */
export type JsonMismatch = Readonly<{ action?: Action }>;

type Shape = Readonly<{ format: JsonFormat; readings: readonly Reading[] }>;

const MOST_SHAPES = 1000;

/** Reads JSON lines. Working out what the keys mean is slow, so it is done once for each list of keys. */
export class JsonMatcher {
  private readonly shapes = new Map<string, Shape | null>();

  constructor(private readonly formats: readonly JsonFormat[]) {}

  match(flat: Map<string, Scalar>, zone: LocalZone): JsonMatch | JsonMismatch {
    const shape = this.shapeOf(flat);
    if (!shape) return {};
    const values = [...flat.values()];
    const texts: (string | undefined)[] = [];
    for (const [i, reading] of shape.readings.entries()) {
      const { action } = reading;
      let text = values[i] === null ? undefined : String(values[i]);
      if (action === Action.Time) text = text?.replace(/^\[(.*)\]$/, "$1");
      const isEssential = action === Action.Time || action === Action.Status || action === Action.Size;
      if (isEssential && text !== undefined && !accepts(reading, text, zone)) return { action };
      texts.push(text);
    }
    return { ...shape, texts, values };
  }

  private shapeOf(flat: Map<string, Scalar>): Shape | null {
    const keys = [...flat.keys()];
    // Some formats have only the target under "request".
    const requestIsTarget = String(flat.get("request"))[0] === "/" && keys.some((key) => /method|verb/i.test(key));
    const id = `${requestIsTarget}\n${keys.join("\n")}`;
    let shape = this.shapes.get(id);
    if (shape === undefined) {
      if (this.shapes.size >= MOST_SHAPES) this.shapes.clear();
      shape = this.analyse(keys, requestIsTarget);
      this.shapes.set(id, shape);
    }
    return shape;
  }

  private analyse(names: readonly string[], requestIsTarget: boolean): Shape | null {
    const keys = names.map((name) => name.toLowerCase());
    const format = this.formats.find(
      ({ markers }) => markers.length === 0 || markers.some((key) => keys.includes(key)),
    );
    if (!format) return null;
    const isW3c = keys.includes("sc-status");
    const fields = keys.map((key, index): Logged & { index: number; rank: number } => {
      const rank = format.keys.findIndex(([known]) => known === key);
      const byName = key === "request" && requestIsTarget ? "uri" : key;
      const variable = format.isDeclared
        ? format.keys[rank]?.[1]
        : (isW3c && w3cVariable(key)) || (format.keys[rank]?.[1] ?? byName);
      return { variable: variable ?? "", name: names[index], index, rank };
    });
    fields.sort((a, b) => a.rank - b.rank);
    const readings = new Array<Reading>(keys.length);
    for (const [i, meaning] of meaningsOf(fields).entries()) readings[fields[i].index] = meaning;
    const has = (column: string) => readings.some(({ columns }) => columns.includes(column));
    // A server leaves out the status when no response was sent.
    const isRequest = has("endpoint") && (has("response_code") || (format.markers.length > 0 && has("method")));
    return isRequest || format.isDeclared ? { format, readings } : null;
  }
}
