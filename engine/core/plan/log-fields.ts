// What the `fields` option of `spark.read.accessLog` may say that a field means.

import type { Read } from "./plan";

/** Each meaning, with the variable that stands for it in a `logFormat`. */
export const FIELD_VARIABLES = {
  ip_address: "remote_addr",
  forwarded_for: "http_x_forwarded_for",
  ts: "time_iso8601",
  request: "request",
  method: "request_method",
  endpoint: "request_uri",
  protocol: "server_protocol",
  response_code: "status",
  content_size: "body_bytes_sent",
  "response_time in s": "request_time",
  "response_time in ms": "request_time_ms",
  "response_time in us": "request_time_us",
  "response_time in ns": "request_time_ns",
  host: "host",
  referer: "http_referer",
  user_agent: "http_user_agent",
  user_id: "remote_user",
  client_id: "remote_ident",
} as const;

/** "other" gives the field a column of its own. */
export type FieldMeaning = keyof typeof FIELD_VARIABLES | "other";

/** The value of the option: a meaning for each field that it names. A plan holds it as JSON. */
export type FieldMeanings = Readonly<Record<string, FieldMeaning>>;

export const givenFields = ({ options }: Read): FieldMeanings => JSON.parse(options.fields ?? "{}");

/** The code of the reader's warning that a log reads, but that its fields look wrong. */
export const DOUBTFUL_FIELDS = "DOUBTFUL_FIELDS";

/** The bounds, in seconds, on how long a typical request can take. */
const [QUICKEST, SLOWEST] = [1e-6, 100];

/** Words for a typical request's duration, if it is so long or so short that its unit must be wrong. */
export function oddDuration(seconds: number): string | undefined {
  if (seconds > SLOWEST) return `over ${SLOWEST} seconds`;
  return seconds < QUICKEST ? "under a microsecond" : undefined;
}
