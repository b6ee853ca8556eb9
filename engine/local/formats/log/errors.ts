import { BlimpError, type ErrorData } from "../../../core/plan/errors";
import { type NotLines, notLines } from "../../../core/values/not-lines";

export function badFormat(cause: string): BlimpError {
  return new BlimpError({
    code: "INVALID_LOG_FORMAT",
    message: `The logFormat cannot be used: ${cause}.`,
    hint: "Paste the LogFormat line of Apache's configuration, or the log_format directive of nginx's.",
  });
}

const SHOWN_CHARACTERS = 200;
const UNPRINTABLE = /\p{Cc}/gu;

const NOT_LINES: Readonly<Record<NotLines, string>> = {
  picture: "It is a picture. Choose the log itself, which is a text file.",
  PDF: "It is a PDF document. Choose the log itself, which is a text file.",
  markup: "It is XML or HTML, such as a web page or an SVG picture. Choose the log itself.",
  binary: "It is not text. Blimp unpacks gzip, zstd, bzip2, xz, zip and tar; unpack anything else first.",
};

const NAME_FIELDS =
  'If it is one, say what its fields mean: with "Name its fields" in a notebook, with the fields option if they ' +
  "have keys, or else with the logFormat option. Read other files with spark.read.file or spark.read.text.";
const CHECK_FORMAT = "Compare it with the server's configuration, or leave logFormat out to have the format detected.";

/** Whether naming the fields, or pasting a format, may mend this. They cannot mend a picture or an error log. */
export function isRepairable(error: ErrorData | undefined): boolean {
  const hint = error?.hint ?? "";
  return error?.code === "INVALID_LOG_FORMAT" || hint === NAME_FIELDS || hint.endsWith(CHECK_FORMAT);
}

/** Whether the error is about a file that has no lines to show. */
export const isNotText = (error: ErrorData | undefined) =>
  [NOT_LINES.picture, NOT_LINES.PDF, NOT_LINES.binary].includes(error?.hint ?? "");

function hintFor(firstLine: string, fault: string | undefined): string {
  const kind = notLines(firstLine);
  if (kind) return NOT_LINES[kind];
  return fault === undefined ? NAME_FIELDS : `${fault}. ${CHECK_FORMAT}`;
}

/** `fault` is why the first line was rejected, where a declared format makes that worth saying. */
export function notALog(name: string, firstLine: string, otherFiles: number, fault?: string): BlimpError {
  const start = firstLine.slice(0, SHOWN_CHARACTERS).replaceAll("\t", " ");
  const shown = start.replace(UNPRINTABLE, "\uFFFD") + (firstLine.length > SHOWN_CHARACTERS ? "…" : "");
  const others =
    otherFiles === 0 ? "" : otherFiles === 1 ? ", nor is the other file" : `, nor are the other ${otherFiles} files`;
  const verdict =
    fault === undefined ? "is not an access log that Blimp can read" : "is not an access log in the given logFormat";
  const hint = hintFor(firstLine, fault);
  return new BlimpError({
    code: "NOT_AN_ACCESS_LOG",
    message: `"${name}" ${verdict}${others}.${[NOT_LINES.picture, NOT_LINES.PDF].includes(hint) ? "" : ` Its first line is: ${shown}`}`,
    hint,
  });
}
