// Why a line is rejected. They are few and fixed, so that grouping by them says what is wrong with a file.
import { Action } from "../reader/opcodes";
import type { LineFormat } from "./line-format";
import type { Mismatch } from "./match";

export const GLUED = "Two requests are run together on one line";
export const CUT_SHORT = "The line stops before the request is complete";
export const ERROR_LOG = "It is a server's own message, not a request";
export const SSL_REQUEST_LOG = "It is from Apache's ssl_request_log, which repeats ssl_access_log";
export const HEADING = "It is a heading that tail, grep or journalctl wrote";
export const BROKEN_JSON = "It is not valid JSON";
export const OTHER_JSON = "It is JSON, but has no request";
export const OTHER_RECORD = "Its fields have names, but none is known to be a request's path and status";
export const MORE_FIELDS = "The line has more fields than the format";
export const BAD_TIME = "The time cannot be read";
export const NO_FORMAT = "The line does not fit the log's format";

/** Whether a reason says what a line is, and not only that it is no request. */
export const isTelling = (reason: string) => ![NO_FORMAT, MORE_FIELDS, OTHER_RECORD].includes(reason);

export function reasonFor(action: Action | undefined): string | undefined {
  if (action === Action.Time) return BAD_TIME;
  if (action === Action.Status) return "The status is not a number";
  return action === Action.Size ? "The size is not a number" : undefined;
}

/** nginx's and Apache's error logs, and HAProxy's notices. */
const SERVER_MESSAGE =
  /^(\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d \[[a-z]+\]|\[\w{3} \w{3} [ \d]?\d [\d:.]+ \d{4}\] \[|(Proxy|Server) \S+ (started|stopped|is ))/;

/** Lines that are known for what they are, and are not requests to count. */
export const OTHER_LINES: readonly (readonly [pattern: RegExp, reason: string])[] = [
  [SERVER_MESSAGE, ERROR_LOG],
  [/^(?:[^\t]{1,40}\t)?[A-Za-z]+\thttp\.(?!log\.access)[\w.]+\t/, ERROR_LOG],
  [/^\[[^\]]+\] [^ ]+ (?:(?:TLS|SSL)v[\d.]+|-) [\w-]+ ".*" (?:\d+|-)$/, SSL_REQUEST_LOG],
  [/^(?:==> .* <==|--|-- .* --)$/, HEADING],
];

/** A bracketed time before a quote, or a quoted request: a whole line has at most one of each. */
export const SIGNS_OF_A_REQUEST = [
  /\[\d\d\/\w{3}\/\d{4}:[\d:. +-]{8,20}\] "/g,
  /(?:^| )"[A-Z]{3,10} [^ "]+ HTTP\/[\d.]+" [\d-]/g,
];

export const isGlued = (line: string) => SIGNS_OF_A_REQUEST.some((sign) => (line.match(sign)?.length ?? 0) > 1);

/** Any line's first words fit some field, so a mismatch says something only after a time has been reached. */
export function reasonForMismatch({ steps }: LineFormat, { step, fault }: Mismatch): string {
  const time = steps.findIndex(({ action }) => action === Action.Time);
  const isAnchored = step > time || (step === time && steps[step - 1]?.separator.endsWith("["));
  if (!isAnchored || fault === "separator") return NO_FORMAT;
  return fault === "ended" ? CUT_SHORT : (reasonFor(steps[step].action) ?? NO_FORMAT);
}
