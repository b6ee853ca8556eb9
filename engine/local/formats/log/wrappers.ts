// What carried a log's lines, and wrote its own text around each.
import { jsonRecord, type KeyedRecord, logfmtRecord } from "./keyed/records";

/** `time` is when the wrapper says that the line was written. It serves a line that has no time of its own. */
export type Unwrapped = Readonly<{ inner: string; time?: string }>;

export type Wrapper = Readonly<{
  name: string;
  /** For a prefix, the separators that end its parts: enough to pass over it where it is known to be. */
  separators?: readonly string[];
  /** For a prefix, what it is. */
  expression?: RegExp;
  /** Whether a line may look wrapped in it by chance. It is believed only if a request is found inside. */
  isGuess?: boolean;
  unwrap(line: string): Unwrapped | undefined;
}>;

const words = (count: number) => new Array<string>(count).fill(" ");

/** The pattern's one group, if it has one, is the time. */
function prefix(name: string, separators: readonly string[] | undefined, pattern: string): Wrapper {
  const expression = new RegExp(`^${pattern}`);
  return {
    name,
    separators,
    expression,
    unwrap(line) {
      const match = expression.exec(line);
      return match && match[0].length < line.length
        ? { inner: line.slice(match[0].length), time: match[1] }
        : undefined;
    },
  };
}

const guess = (name: string, pattern: string): Wrapper => ({ ...prefix(name, undefined, pattern), isGuess: true });

const RFC_3339 = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)`;
const ANY_TIME = String.raw`\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d(?::\d\d)?(?:[.,]\d+)?(?:Z| ?[+-]\d\d:?\d\d| UTC)?`;

/** Over TCP, a message may have its length before it. */
const PRIORITY = String.raw`(?:(?:\d+ )?<\d{1,3}>)?`;
const SYSLOG_TIME = String.raw`(?:[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(?:\.\d+)?|(${RFC_3339}))`;
/** The host is left out when a message has not yet left its machine. Heroku has a dyno's name in the brackets. */
const HOST_AND_TAG = String.raw`(?:[^ ]+ )?[\w./@-]+(?:\[[\w.-]+\])?: `;
const SYSLOG_HEADER = `${PRIORITY}1 (?:(${RFC_3339})|-)(?: [^ ]+){4} `;
const STRUCTURED_DATA = String.raw`(?:-|(?:\[(?:[^\]\\]|\\.){1,2000}\])+)`;

const LEVEL =
  "(?:INFO|WARN(?:ING)?|ERROR|DEBUG|NOTICE|CRITICAL|HTTP(?=[\\]:])|info|warn(?:ing)?|error|debug|notice|http)";
/** What follows the colon in `example.com:80 192.0.2.1` and in `192.0.2.1:50110 - -`. */
const PORT = String.raw`\d{1,5} (?!<)`;
/** The first group of an IPv6 address, and a host before its port, also end in a colon. */
const LOGGER = String.raw`(?![\da-f]{1,4}:[\da-f]*:)[A-Za-z_][\w.-]*(?!:${PORT})`;

/** It has a dot, a slash or "log" in it, is no address, and does not end in the hour of a time. */
const FILE_NAME = String.raw`(?![\d.]+:)(?:[A-Za-z]:(?=\\))?(?:\(standard input\)|(?=[^ :]*?(?:[./\\]|log))[^\s:"{[|=]+(?<!T\d\d))`;

/** Host names have dashes too, so before one the name must be plainly a log's. */
const LOG_NAME = String.raw`[^\s:"{[|=]{0,500}[._]log(?:\.\w{1,20}|-\d{8}){0,4}`;

export const ESCAPE = "\x1b";
export const COLOUR = new RegExp(String.raw`${ESCAPE}\[[\d;]*[mK]`, "g");

/** The keys under which collectors and cloud consoles put the line, and its time. */
const MESSAGE_KEYS =
  /^(?:(?:jsonPayload|_source|result|attributes)\.)?(?:@?message|short_message|msg|log|line|textPayload|_raw|body|content|properties|ResultDescription)$/i;
const TIME_KEYS = /^(?:\w+\.)?(?:__REALTIME_TIMESTAMP|@?timestamp|_?time|ts|date|TimeGenerated)$/i;

/** A record with the line as one of its values. */
export function envelope(name: string, recordOf: (line: string) => KeyedRecord | undefined): Wrapper {
  return {
    name,
    isGuess: true,
    unwrap(line) {
      const entries = [...(recordOf(line)?.values ?? [])].filter(([, value]) => value !== null && value !== "");
      const [inner] = entries
        .flatMap(([key, value]) => (typeof value === "string" && MESSAGE_KEYS.test(key) ? [value] : []))
        .sort((a, b) => b.length - a.length);
      const time = entries.find(([key]) => TIME_KEYS.test(key))?.[1]?.toString();
      return inner === undefined ? undefined : { inner: withoutNewline(inner), time };
    },
  };
}

/** A logfmt value keeps its escapes, and the line inside is wanted without them. */
function logfmtMessage(line: string): KeyedRecord | undefined {
  const record = logfmtRecord(line);
  const unescaped = [...(record?.values ?? [])].map(
    ([key, value]) => [key, String(value).replace(/\\(["\\])/g, "$1")] as const,
  );
  return record && { ...record, values: new Map(unescaped) };
}

const withoutNewline = (text: string) => text.replace(/\r?\n$/, "");

/** They stay when the output of `docker compose logs`, of Flask or of `grep --color` is saved. */
export const COLOURS: Wrapper = {
  name: "colour codes",
  unwrap: (line) => (line.includes(`${ESCAPE}[`) ? { inner: line.replace(COLOUR, "") } : undefined),
};

/** Where two fit a line, the earlier is tried first. */
export const WRAPPERS: readonly Wrapper[] = [
  COLOURS,
  { name: "Docker", unwrap: unwrapDocker },
  envelope("JSON export", jsonRecord),
  envelope("logfmt message", (line) => (/^\w+=.* (?:msg|message)="/.test(line) ? logfmtMessage(line) : undefined)),
  { name: "quotes", isGuess: true, unwrap: unquote },
  prefix("syslog", [": "], `${PRIORITY}${SYSLOG_TIME} ${HOST_AND_TAG}`),
  // RFC 5424: the time, host, application, process and message type.
  prefix("syslog", words(7), `${SYSLOG_HEADER}${STRUCTURED_DATA} \uFEFF?`),
  // Heroku leaves out the structured data.
  guess("Heroku drain", `${PRIORITY}1 (${RFC_3339}) [^ ]+ (?:app|heroku) [^ ]+ - `),
  prefix("CRI", words(3), `(${RFC_3339}) std(?:out|err) [FP] `),
  prefix("kubectl", words(1), String.raw`\[pod/[^ \]]+\] `),
  prefix("Docker Compose", ["| "], String.raw`[\w.@-]+ +\| `),
  // PM2 numbers its processes, and Foreman has the clock first.
  guess("process manager", String.raw`(?:\d+\||\d\d:\d\d:\d\d )[\w.:-]+ *\| `),
  guess("Fly.io", String.raw`(${RFC_3339}) +\w+\[\w+\] [a-z]{3} \[\w+\] ?`),
  guess(
    "aws logs tail",
    String.raw`(\d{4}-\d\d-\d\dT[\d:]{8}(?:\.\d{3}000)?\+00:00) (?![\da-f.:]+,? )[\w/][\w./$[\]-]* `,
  ),
  guess("Caddy console", String.raw`(?:([^\t]{1,40})\t)?[A-Za-z]+\thttp\.log\.access[^\t]*\t[^\t]*\t`),
  guess("Fluentd", String.raw`(${RFC_3339})\t[\w.-]+\t(?=\{)`),
  guess("Loki", String.raw`(${RFC_3339}) \{(?:\w+="[^"]*"(?:, )?)*\} +`),
  prefix("timestamps", words(1), `(${RFC_3339}) `),
  guess("Rails logger", String.raw`[DIWEF], \[(${ANY_TIME}) #\d+\] +[A-Z]+ -- [\w:]*: `),
  guess("logger", `${LEVEL}:${LOGGER}:`),
  guess(
    "logger",
    String.raw`(?:(${ANY_TIME}) [-|] )?(?:${LOGGER} +[-|] )?${LEVEL} +[-|] (?:${LOGGER}(?::\w+)* +[-|] (?!- ))?`,
  ),
  guess("logger", String.raw`(?:\[${LEVEL}\]:?|${LEVEL}:?) +(?:${LOGGER}: |(?:werkzeug|\w+\.(?:access|server)) )?`),
  guess("timestamps", String.raw`\[?(${ANY_TIME})\]?(?::| -| \|)?[ \t]`),
  // A process's name or number, or a request's id.
  guess("tag", String.raw`\[[\w.@/ -]{1,80}\]:? `),
  // The pod, whose name ends in five random characters, and its container.
  guess("stern", "[a-z][a-z\\d-]*-[a-z\\d]{5} [a-z][a-z\\d-]* (?!- )"),
  // A line of context has a dash for the colon. A rotated file's name may have one too, before its date.
  guess("grep", String.raw`${LOG_NAME}-(?!(?:\d{8}|\d{10}|\d{4}-\d\d-\d\d)(?:\.[a-z]\w*)*[:-])`),
  guess("grep", `${FILE_NAME}:(?!${PORT})`),
];

/** A line number looks like the start of an IPv6 address, so this is tried only in a file whose lines all have one. */
export const NUMBERED: Wrapper = guess(
  "line numbers",
  String.raw`(?:(?:${LOG_NAME}-)?[1-9]\d{0,8}-(?!\d\d-\d\d[T ])|(?:${FILE_NAME}:)?[1-9]\d{0,8}[:\t])`,
);

function unwrapDocker(line: string): Unwrapped | undefined {
  if (line[0] !== "{" || !line.includes('"log":')) return undefined;
  const values = jsonRecord(line)?.values;
  const log = values?.get("log");
  return typeof log === "string" ? { inner: withoutNewline(log), time: values?.get("time")?.toString() } : undefined;
}

/** A spreadsheet doubles the quotes inside, `jq` escapes them, and LiteSpeed leaves them as they are. */
function unquote(line: string): Unwrapped | undefined {
  if (line.length < 3 || line[0] !== '"' || !line.endsWith('"')) return undefined;
  const inner = line.slice(1, -1);
  const areDoubled = !inner.replaceAll('""', "").includes('"');
  if (areDoubled && (inner.includes('"') || !inner.includes("\\"))) return { inner: inner.replaceAll('""', '"') };
  try {
    return { inner: withoutNewline(JSON.parse(line)) };
  } catch {
    return { inner };
  }
}

export const MOST_LAYERS = 8;

/** What is left as the first wrapper that fits comes off, and then the next: outermost first. */
export function unwrap(line: string, wrappers = WRAPPERS): { wrapper: Wrapper; inner: string }[] {
  const layers: { wrapper: Wrapper; inner: string }[] = [];
  for (let text = line; layers.length < MOST_LAYERS; ) {
    let found: Unwrapped | undefined;
    const wrapper = wrappers.find((each) => {
      found = each.unwrap(text);
      return found !== undefined;
    });
    if (!wrapper || !found) break;
    text = trimLine(found.inner);
    layers.push({ wrapper, inner: text });
  }
  return layers;
}

/** Tabs stay, since they may be separating empty fields. */
export function trimLine(line: string): string {
  let [start, end] = [0, line.length];
  while (line[start] === " ") start++;
  while (end > start && (line[end - 1] === " " || line[end - 1] === "\r")) end--;
  return line.slice(start, end);
}
