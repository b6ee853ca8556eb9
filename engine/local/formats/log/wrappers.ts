/** Something that carried a log's lines, and wrote its own text around each. */
export type Wrapper = Readonly<{
  name: string;
  /** For a prefix, the separators that end its parts: enough to pass over it where it is known to be. */
  separators?: readonly string[];
  /** For a prefix, what it is. */
  expression?: RegExp;
  unwrap(line: string): string | undefined;
}>;

const words = (count: number) => new Array<string>(count).fill(" ");

function prefix(name: string, separators: readonly string[], pattern: string): Wrapper {
  const expression = new RegExp(`^${pattern}`);
  return {
    name,
    separators,
    expression,
    unwrap(line) {
      const match = expression.exec(line);
      return match ? line.slice(match[0].length) : undefined;
    },
  };
}

const RFC_3339 = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)`;
const PRIORITY = String.raw`(?:<\d{1,3}>)?`;
const SYSLOG_TIME = String.raw`(?:[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(?:\.\d+)?|${RFC_3339})`;
/** The host is left out when a message has not yet left its machine. */
const HOST_AND_TAG = String.raw`(?:[^ ]+ )?[\w./@-]+(?:\[\d+\])?: `;
const STRUCTURED_DATA = String.raw`(?:-|(?:\[(?:[^\]\\]|\\.){1,2000}\])+)`;

const ESCAPE = "\x1b";
export const COLOUR = new RegExp(String.raw`${ESCAPE}\[[\d;]*[mK]`, "g");

export const WRAPPERS: readonly Wrapper[] = [
  // `docker compose logs` colours its prefixes, and they stay when its output is saved.
  { name: "colour codes", unwrap: (line) => (line[0] === ESCAPE ? line.replace(COLOUR, "") : undefined) },
  { name: "Docker", unwrap: unwrapDocker },
  prefix("syslog", [": "], `${PRIORITY}${SYSLOG_TIME} ${HOST_AND_TAG}`),
  // RFC 5424: the time, host, application, process and message type.
  prefix("syslog", words(7), `${PRIORITY}1 (?:${RFC_3339}|-)(?: [^ ]+){4} ${STRUCTURED_DATA} \uFEFF?`),
  prefix("CRI", words(3), `${RFC_3339} std(?:out|err) [FP] `),
  prefix("kubectl", words(1), String.raw`\[pod/[^ \]]+\] `),
  prefix("Docker Compose", ["| "], String.raw`[\w.-]+ +\| `),
  prefix("timestamps", words(1), `${RFC_3339} `),
];

function unwrapDocker(line: string): string | undefined {
  if (line[0] !== "{" || !line.includes('"log":')) return undefined;
  try {
    const { log } = JSON.parse(line);
    return typeof log === "string" ? log.replace(/\r?\n$/, "") : undefined;
  } catch {
    return undefined;
  }
}

export const MOST_LAYERS = 3;

/** What is left as each wrapper comes off, outermost first. */
export function unwrap(line: string): { wrapper: Wrapper; inner: string }[] {
  const layers: { wrapper: Wrapper; inner: string }[] = [];
  for (let text = line; layers.length < MOST_LAYERS; ) {
    let inner: string | undefined;
    const wrapper = WRAPPERS.find((each) => {
      inner = each.unwrap(text);
      return inner !== undefined;
    });
    if (!wrapper || inner === undefined) break;
    text = trimLine(inner);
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
