// Apache's LogFormat, which Tomcat's access log valve shares.
import { snakeCase } from "./columns";
import { badFormat } from "./errors";
import { type FieldToken, type Token, variable } from "./line-format";
import { expandPattern, timeExpressions } from "./time";

const PLAIN: Readonly<Record<string, string>> = {
  a: "remote_addr",
  A: "server_addr",
  b: "body_bytes_sent",
  B: "body_bytes_sent",
  D: "request_time_us",
  f: "request_filename",
  F: "commit_time",
  h: "peer_addr",
  H: "server_protocol",
  I: "bytes_in",
  k: "keepalive_requests",
  l: "remote_ident",
  L: "log_id",
  m: "request_method",
  O: "bytes_sent",
  p: "server_port",
  P: "pid",
  q: "args",
  r: "request",
  R: "handler",
  s: "original_status",
  S: "bytes_in_and_out",
  T: "request_time",
  u: "remote_user",
  U: "uri",
  v: "host",
  V: "http_host",
  X: "connection_status",
};

const WITH_ARGUMENT: Readonly<Record<string, string>> = {
  "c a": "peer_addr",
  "c h": "peer_addr",
  "remote p": "remote_port",
  "tid P": "thread_id",
  "hextid P": "thread_id",
  "ms T": "request_time_ms",
  "us T": "request_time_us",
  "ns T": "request_time_ns",
};

/** What goes before the argument of `%{User-Agent}i` and its like, to make the name that nginx would use. */
const PREFIXES: Readonly<Record<string, string>> = {
  i: "http_",
  o: "sent_http_",
  C: "cookie_",
  e: "",
  n: "",
  x: "",
  "^ti": "trailer_",
  "^to": "sent_trailer_",
};

/** The name of Tomcat's `%D`, whose unit depends on its version. */
export const TOMCAT_DURATION = "elapsed_time";

/** Modifiers (a list of statuses, `<` or `>`), an argument, and a letter. */
const DIRECTIVE = /%([!<>\d,]*)(?:\{([^}]*)\})?[<>]?(\^[A-Za-z]{2}|[^{]?)/g;

export function apacheTokens(format: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  for (const match of format.matchAll(DIRECTIVE)) {
    const [whole, modifiers, argument, letter] = match;
    const between = format.slice(at, match.index);
    at = match.index + whole.length;
    if (letter === "%") tokens.push(`${between}%`);
    else if (letter === "t") addTime(tokens, between, argument ?? "");
    else tokens.push(between, fieldOf(whole, letter, argument, modifiers.includes(">")));
  }
  return joinTimeParts([...tokens, format.slice(at)].flatMap(settleTime));
}

function fieldOf(whole: string, letter: string, argument: string | undefined, isFinal: boolean): FieldToken {
  if (letter === "D" && argument === "tomcat") return variable("request_time_us", { name: TOMCAT_DURATION });
  if (letter === "s" && isFinal) return variable("status");
  if (argument !== undefined && Object.hasOwn(PREFIXES, letter)) {
    return variable(PREFIXES[letter] + snakeCase(argument.toLowerCase()).replace("referrer", "referer"));
  }
  // Tomcat's attributes of the request and the session, and its cookies.
  if (argument !== undefined && "rsc".includes(letter)) return variable(snakeCase(argument));
  const name = WITH_ARGUMENT[`${argument} ${letter}`] ?? (letter === "^FB" ? "first_byte_time" : PLAIN[letter]);
  if (name === undefined) throw badFormat(`"${whole}" is not a directive of Apache's LogFormat`);
  return variable(name, letter === "h" ? { name: "remote_host" } : {});
}

const TIME_WORDS = new Map([
  ["sec", "%s"],
  ["msec", "%s"],
  ["usec", "%s"],
  ["msec_frac", "%f"],
  ["usec_frac", "%f"],
]);

const JAVA_LETTERS = new Map(
  Object.entries({
    yyyy: "%Y",
    yy: "%y",
    MMMM: "%B",
    MMM: "%b",
    MM: "%m",
    dd: "%d",
    d: "%d",
    HH: "%H",
    hh: "%I",
    mm: "%M",
    ss: "%S",
    a: "%p",
    EEE: "%a",
    z: "%Z",
  }),
);

/** Tomcat writes a time's layout as Java's SimpleDateFormat does. */
function strftimeOf(layout: string): string {
  return layout.replace(/'([^']*)'|([A-Za-z])\2*/g, (letters, quoted?: string) => {
    const conversion = /^[ZX]/.test(letters) ? "%z" : letters[0] === "S" ? "%f" : JAVA_LETTERS.get(letters);
    if (quoted === undefined && !conversion) throw badFormat(`Blimp cannot read times written as "${layout}"`);
    return quoted ?? conversion ?? "";
  });
}

/** Several directives often make one time between them: `%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t`. */
function addTime(tokens: Token[], between: string, given: string): void {
  const argument = given.replace(/^(begin|end)(:|$)/, "");
  // Of two times, the request's start is `ts`, and `time_local` comes first among the variables.
  const time = (pattern?: string) =>
    variable(/^end(:|$)/.test(given) ? "time_iso8601" : "time_local", { name: "time_local", pattern });
  if (!argument) {
    tokens.push(`${between}[`, time(), "]");
    return;
  }
  const pattern = TIME_WORDS.get(argument) ?? (argument.includes("%") ? expandPattern(argument) : strftimeOf(argument));
  const last = tokens.at(-1);
  const earlier = typeof last === "object" ? last.pattern : undefined;
  const isNew = (conversion: string) => !earlier?.includes(conversion) && conversion !== "%s";
  if (earlier !== undefined && between.length <= 1 && (pattern.match(/%./g) ?? []).every(isNew)) {
    // Seconds that run straight into their fraction are a count of milliseconds or microseconds, which `%s` reads too.
    tokens[tokens.length - 1] = time((earlier + between + pattern).replace("%s%f", "%s"));
  } else {
    tokens.push(between, time(pattern));
  }
}

/** These need no pattern, and so stay on the fast path. */
const USUAL = /^((%d\/%b\/%Y:|%Y-%m-%d[T ])%H:%M:%S(\.%f)?( ?%z)?|%s(\.%f)?)$/;

/** A year, a month and a day, as strftime asks for them. */
const DATE_CONVERSIONS = [/%[Yy]/, /%[mbB]/, /%[de]/];

/** Moves brackets out of a time's pattern, and checks what is left. */
function settleTime(token: Token): Token[] {
  if (typeof token === "string" || token.pattern === undefined) return [token];
  const [, opening, pattern, closing] = /^(\[?)(.*?)(\]?)$/s.exec(token.pattern) as RegExpExecArray;
  try {
    timeExpressions(pattern);
  } catch {
    throw badFormat(`Blimp cannot read times written as "${pattern}"`);
  }
  const hasDate = /%s/.test(pattern) || DATE_CONVERSIONS.every((part) => part.test(pattern));
  if (!hasDate) return [opening, variable("time_part", { pattern }), closing];
  return [opening, { ...token, pattern: USUAL.test(pattern) ? undefined : pattern }, closing];
}

/** A date whose clock is in another directive makes one time with it, and with a fraction or a zone elsewhere. */
function joinTimeParts(tokens: readonly Token[]): Token[] {
  const parts = tokens.filter((token) => typeof token !== "string" && token.pattern !== undefined) as FieldToken[];
  const has = (conversion: RegExp) => (part: FieldToken) => conversion.test(part.pattern ?? "");
  const clock = parts.find((part) => part.variable === "time_part" && has(/%[HI]/)(part));
  const conversions = parts.flatMap(({ pattern }) => pattern?.match(/%./g) ?? []);
  const hasDate = DATE_CONVERSIONS.every((conversion) => parts.some(has(conversion)));
  const isOneTime = clock && hasDate && new Set(conversions).size === conversions.length;
  return tokens.map((token) => {
    if (typeof token === "string" || !parts.includes(token)) return token;
    if (isOneTime) return { ...token, variable: token === clock ? "w3c_clock" : "w3c_date" };
    return token.variable === "time_part" ? variable("time_part") : token;
  });
}
