// The ways in which a log's lines come wrapped.

const json = (value: unknown) => JSON.stringify(value);

const WHEN = "2024-03-05T11:22:33";
const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
const prefix = (text: string) => (line: string) => text + line;

/** These may hold each other, in any order. */
export const LINE_WRAPPERS: Readonly<Record<string, (line: string) => string>> = {
  syslog: prefix("Mar  5 11:22:33 web1 nginx[8]: "),
  "RFC 5424": prefix(`<190>1 ${WHEN}Z web1 nginx 8 - - `),
  Heroku: prefix(`${WHEN}.123456+00:00 app[web.1]: `),
  "Heroku drain": prefix(`270 <158>1 ${WHEN}.123456+00:00 host app web.1 - `),
  kubectl: prefix("[pod/web-7d9f/nginx] "),
  timestamps: prefix(`${WHEN}.123456789Z `),
  "aws logs tail": prefix(`${WHEN}.123000+00:00 ecs/web/5f1c `),
  "aws logs tail --format short": prefix(`${WHEN} `),
  Compose: prefix("web-1  | "),
  PM2: prefix("0|api    | "),
  "PM2 --time": prefix(`${WHEN}: `),
  Foreman: prefix("11:22:33 web.1  | "),
  Fly: prefix(`${WHEN}Z app[5683d] ams [info]`),
  stern: prefix("web-7d9f6c-x2k4p nginx "),
  grep: prefix("/var/log/nginx/access.log.2.gz:"),
  "grep on Windows": prefix("C:\\logs\\u_ex240305.log:"),
  "grep's context": prefix("access.log-20240305.gz-"),
  "grep of a dated file": prefix("access.log-20240305:"),
  Swarm: prefix("web.1.x2k4p@node1    | "),
  Loki: prefix(`${WHEN}Z {app="nginx", pod="web-1"} `),
  Python: prefix("INFO:werkzeug:"),
  "Python with a time": prefix("2024-03-05 11:22:33,123 - werkzeug - INFO - "),
  "Python with a name": prefix("2024-03-05 11:22:33,123 INFO uvicorn.access: "),
  gunicorn: prefix("[2024-03-05 11:22:33 +0000] [7] [INFO] "),
  winston: prefix("info: "),
  Rails: prefix(`I, [${WHEN}.123456 #7]  INFO -- : [0b6c-41] `),
  colours: (line) => `\x1b[32m${line}\x1b[0m`,
  Docker: (line) => json({ log: `${line}\n`, stream: "stdout", time: `${WHEN}Z` }),
  journal: (line) => json({ __REALTIME_TIMESTAMP: "1709637753000000", MESSAGE: line }),
  "Google Cloud": (line) => json({ textPayload: line, timestamp: `${WHEN}Z` }),
  Elasticsearch: (line) => json({ _index: "logs", _source: { message: line } }),
  jq: json,
  spreadsheet: quoted,
};

const inParts = (line: string) => line.match(/.{1,60}/gs) ?? [];
const linesOf = (lines: readonly string[]) => `${lines.join("\n")}\n`;

/** These make the whole file. */
export const FILE_WRAPPERS: Readonly<Record<string, (lines: readonly string[]) => string>> = {
  nothing: linesOf,
  "grep -n": (lines) => linesOf(lines.map((line, i) => `access.log:${1999 + i}:${line}`)),
  "grep -n -C": (lines) => linesOf(lines.map((line, i) => ["access.log", 11 + i, line].join(i === 1 ? ":" : "-"))),
  "cat -n": (lines) => linesOf(lines.map((line, i) => `     ${i + 1}\t${line}`)),
  CRI: (lines) =>
    linesOf(
      lines.flatMap((line) =>
        inParts(line).map((part, i, all) => `${WHEN}.1Z stdout ${i === all.length - 1 ? "F" : "P"} ${part}`),
      ),
    ),
  "Docker, split": (lines) =>
    linesOf(
      lines.flatMap((line) => inParts(`${line}\n`).map((log) => json({ log, stream: "stdout", time: `${WHEN}Z` }))),
    ),
  CSV: (lines) =>
    linesOf(["@timestamp,@message", ...lines.map((line) => `2024-03-05 11:22:33.000,${quoted(`${line}\n`)}`)]),
  "CSV with semicolons": (lines) => linesOf(["Host;Message", ...lines.map((line) => `web1;${quoted(line)}`)]),
  "JSON array": (lines) =>
    JSON.stringify(
      lines.map((message) => ({ timestamp: 1709637753000, message })),
      null,
      2,
    ),
  "JSON array on one line": (lines) => json({ events: lines.map((message) => ({ message })) }),
};
