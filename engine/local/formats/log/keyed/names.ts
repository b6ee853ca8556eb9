// The one table of what keys are called, and of their units, for JSON, logfmt, LTSV, CSV and W3C alike.
import { looksLikeAddress } from "../looks";

/** The commonest names, for each variable of `variables.ts`. A key that is named after a variable also means it. */
export const USUAL_KEYS = {
  remote_addr: "remote_addr remote_ip remoteIP client_ip clientIP client_addr ip_address ip client remote_host remote",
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
};

const W3C_FIELDS = new Map(
  Object.entries({
    date: "w3c_date",
    time: "w3c_clock",
    "c-ip": "remote_addr",
    "c-dns": "peer_addr",
    "cs-username": "remote_user",
    "cs-method": "request_method",
    "cs-uri": "request_uri",
    "cs-uri-stem": "uri",
    "cs-uri-query": "args",
    "cs-version": "server_protocol",
    "cs-protocol-version": "server_protocol",
    "sc-status": "status",
    "sc-bytes": "bytes_sent",
    bytes: "bytes_sent",
    "cs(referer)": "http_referer",
    "cs(referrer)": "http_referer",
    "cs(user-agent)": "http_user_agent",
    // CloudFront's `cs(Host)` is the distribution's own name, and `x-host-header` the one that the client asked for.
    "x-host-header": "host",
    "cs-host": "host",
    "cs(host)": "http_host",
    "time-taken": "request_time",
    "x-forwarded-for": "http_x_forwarded_for",
    "cs(x-forwarded-for)": "http_x_forwarded_for",
  }),
);

export const w3cVariable = (name: string) => W3C_FIELDS.get(name.toLowerCase());

/** What a value is, where that settles what its key means. */
export type ValueKind = keyof typeof KINDS | "address" | "other";

const KINDS = {
  /** With a fraction of a second, as a duration that is worked out from two of them needs. */
  exactTime: /^\d{13,19}$|^\d{4}-.*:\d\d\.\d/,
  time: /^\d{9,19}(?:\.\d+)?$|^\[?(?:\d+[-/]|[A-Z][a-z]{2},? ).*\d:\d\d/,
  date: /^\d{4}[-/]\d\d[-/]\d\d$/,
  clock: /^\d\d:\d\d:\d\d(?:\.\d+)?$/,
  durationWithUnit: /^[\d.hm]+ ?[mnuµμ]?s$/,
  number: /^\d+(?:\.\d+)?$/,
  target: /^\//,
  requestLine: /^[A-Z]+ \//,
  word: /^[A-Za-z]{2,}$/,
  id: /^[\da-f-]{16,}$/i,
};

const KIND_TESTS = Object.entries(KINDS) as [ValueKind, RegExp][];

export function kindOfValue(text: string): ValueKind {
  return KIND_TESTS.find(([, pattern]) => pattern.test(text))?.[0] ?? (looksLikeAddress(text) ? "address" : "other");
}

/** The keys, in lower case, whose meaning depends on their value. */
export const DEPENDS_ON_VALUE =
  /time|date|duration|latency|elapsed|took|start|proto|^(?:request|req|response|status|host|@?t)$|\.(?:ts|status|request)$/;

/** Objects that only hold the fields, and say nothing about them. Under any other, as in `upstream.status`, a name may mean something else. */
const ENVELOPES =
  /^(?:(?:properties|fields|attributes|data|meta|context|jsonpayload|_source|message|msg|payload|extra|access|nginx|json|result|proxy)\.)+/;

/** `req.headers.User-Agent` and `request_user_agent` both become `requestuseragent`. */
function squashed(key: string): string {
  const inner = key.toLowerCase().replace(ENVELOPES, "");
  const spelledOut = inner.replace(/\breq(?!uest)/, "request").replace(/\bresp?(?=[._])/, "response");
  return spelledOut.replace(/[^a-z\d]/g, "");
}

/** A name may have the prefix of its side before it. The earlier of two names for one column wins. */
type Names = Readonly<{ variable: string; names: readonly string[]; prefix: RegExp; kinds?: readonly ValueKind[] }>;

const side =
  (prefix: RegExp) =>
  (variable: string, names: string, ...kinds: ValueKind[]): Names => ({
    variable,
    names: names.split(/\s+/),
    prefix,
    kinds: kinds.length > 0 ? kinds : undefined,
  });

const EITHER_SIDE = /^(?:http)?(?:request|response)?/;

const ofRequest = side(/^(?:http)?(?:request)?(?:headers?)?/);
const ofResponse = side(/^(?:http)?(?:response)?/);
const ofEither = side(EITHER_SIDE);

const DURATIONS = "duration latency elapsed elapsedtime timetaken took totaltime responsetime requesttime";
const durationIn = (variable: string, units: string) =>
  ofEither(
    variable,
    DURATIONS.replace(/\w+/g, (name) => units.replace(/\w+/g, `${name}$&`)),
  );

const OTHER_NAMES: readonly Names[] = [
  ofRequest(
    "remote_addr",
    `clientip remoteaddr remoteaddress remoteip ip ipaddress clientaddr clientaddress clientipaddress sourceip
      sourceaddress identitysourceip networkclientip srcip src cip csip cliip networkpeeraddress netpeerip remotehost`,
  ),
  ofRequest("remote_user", "remoteuser username csusername"),
  ofRequest(
    "time_iso8601",
    `timestamp timestampms time ts t timemicros datetime timelocal timeiso8601 timegenerated timeepoch startedat starttime asctime
      eventtime date`,
    "time",
    "exactTime",
  ),
  ofRequest("w3c_clock", "time", "clock"),
  ofRequest("w3c_date", "date", "date"),
  ofRequest("request", "request line requestline", "requestLine"),
  ofRequest("request_method", "method csmethod verb"),
  ofRequest("request_uri", "originalurl urloriginal target uriwithargs csuri"),
  ofRequest("uri", "uri path requesteduri uripath urlpath csuristem urldetailspath"),
  ofRequest("request_uri", "url urlfull resourcepath"),
  // API Gateway's own example has only the route.
  ofRequest("route", "routekey"),
  ofRequest("args", "querystring querystr uriquery urlquery csuriquery"),
  ofRequest("server_protocol", "protocol proto httpversion serverprotocol", "other", "number"),
  ofRequest("host", "host vhost cshost domainname urldomain authority serveraddress"),
  ofRequest("http_referer", "referer referrer csreferer"),
  ofRequest("http_user_agent", "useragent useragentoriginal identityuseragent csuseragent ua"),
  ofRequest("http_x_forwarded_for", "xforwardedfor forwardedfor xff"),
  ofResponse("status", "status statuscode scstatus responsecode elbstatuscode", "number", "other"),
  ofResponse("status", "response", "number"),
  ofResponse(
    "body_bytes_sent",
    `bodybytessent bodysize bodybytes size bytes bytessent sentbytes bytesout byteswritten writtenbytes networkbyteswritten scbytes
      responselength responsebytesize responsecontentlength responseheaderscontentlength`,
  ),
  durationIn("request_time_ns", "ns nanos nanoseconds"),
  durationIn("request_time_us", "us usec micros microsec microseconds"),
  durationIn("request_time_ms", "ms msec millis milliseconds inms"),
  durationIn("request_time", "s sec secs seconds"),
  ofEither("request_time", DURATIONS, "durationWithUnit"),
  ofEither("end_time", "edgeendtimestamp", "exactTime"),
];

/** The variable that each of some keys may stand for, the likeliest first. `place` is the key's index. */
export function otherMeaningsOf(keys: readonly string[], kinds: readonly ValueKind[]) {
  const squashedKeys = keys.map(squashed);
  return OTHER_NAMES.flatMap(({ variable, names, prefix, kinds: wanted }) => {
    const ranked = squashedKeys.flatMap((key, place) => {
      const spellings = [key, key.replace(/^http/, ""), key.replace(prefix, "")];
      const rank = names.findIndex((name) => spellings.includes(name));
      return rank >= 0 && (!wanted || wanted.includes(kinds[place])) ? [{ place, variable, rank }] : [];
    });
    return ranked.sort((a, b) => a.rank - b.rank);
  });
}

const UNITLESS_NAMES = [...DURATIONS.split(" "), "time"];

/** Whether a key is named like a duration, but does not say in what unit. */
export function isDurationName(key: string): boolean {
  const name = squashed(key);
  return UNITLESS_NAMES.includes(name) || UNITLESS_NAMES.includes(name.replace(EITHER_SIDE, ""));
}
