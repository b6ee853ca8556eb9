import { BlimpError } from "../../../core/plan/errors";
import { parseJson } from "../../../language/functions/json/parse";
import { errorLogServer, isNamedAsErrorLog } from "../error-log/detect";
import { unreadable } from "../files/errors";
import { objectsOf } from "../json/objects";
import { type Detection, detect as detectLog } from "../log/detect/detect";
import { RARER_FORMATS } from "../log/known";
import type { Request } from "../log/request";
import { MAX_RECORD_CHARACTERS } from "../records/splitter";
import { type BinaryKind, binaryKindOf } from "./binary";
import { detectLayout, type Layout } from "./layout";
import type { FileOptions } from "./options";
import { JSON_ARRAY, once, type Sample } from "./sample";

type Form = Readonly<
  | { kind: "accessLog" | "text" | "empty" | BinaryKind }
  | { kind: "json"; isLines: boolean }
  | { kind: "csv"; layout: Layout }
>;

/**
 * What a file holds. But for "empty" and "binary", `kind` is the name of a format. `log` is the reader that makes more
 * of a table or a text, as of an export with requests in it. `spark.read.file` leaves such a file as it is.
 */
export type Detected = Form & Readonly<{ log?: "accessLog" | "errorLog" }>;

export type Kind = Detected["kind"];

const TABLE_NAME = /\.(csv|tsv|tab|psv)(\.\w+)?$/i;
const JSON_NAME = /\.(json|jsonl|ndjson)(\.\w+)?$/i;
const LOG_NAME = /\.log\b/i;
/** Java's and Python's logs put a comma before the milliseconds. */
const LOG_TIME = /^\S+ \d\d:\d\d:\d\d,\d{3} /;
const HTTP_METHOD = /^(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b/;
const WORKBOOK_MEMBER = /\/(xl\/workbook\.(xml|bin)|META-INF\/manifest\.xml)$/;

/** Looks only at a file's name and its sample. */
export async function detectKind(sample: Sample, options: Partial<FileOptions> = {}): Promise<Detected> {
  const { name, head, text } = sample;
  if (WORKBOOK_MEMBER.test(name)) throw workbook(name.replace(WORKBOOK_MEMBER, ""));
  const binary = binaryKindOf(head);
  if (binary && binary !== "binary") return { kind: binary };
  const bytes = new TextEncoder().encode(text);
  // A log may begin with a run of NULs, so it is looked for even in what seems not to be text.
  const detection = await detectLog(once(bytes), { formats: [], isDeclared: false, timeZone: "UTC" });
  if (isPlainlyAccessLog(detection)) return { kind: "accessLog" };
  const form = formOf(sample, options);
  if (detection.requests.some(isWholeRequest)) return { ...form, log: "accessLog" };
  const isErrorLog = text.trim() === "" ? isNamedAsErrorLog(name) : errorLogServer(text) !== undefined;
  return isErrorLog ? { ...form, log: "errorLog" } : form;
}

function formOf({ name, head, text, isWhole }: Sample, options: Partial<FileOptions>): Form {
  if (binaryKindOf(head)) return { kind: LOG_NAME.test(name) && head[0] === 0 ? "accessLog" : "binary" };
  if (isWhole && text.trim() === "") return { kind: LOG_NAME.test(name) ? "accessLog" : "empty" };
  const lines = isWhole ? text : text.slice(0, Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1) || text;
  const isLines = options.separator === undefined ? isJsonLines(lines, JSON_NAME.test(name)) : undefined;
  if (isLines !== undefined) return { kind: "json", isLines };
  const layout = detectLayout(text, options, isWhole);
  const isLogLike = LOG_TIME.test(lines) || (LOG_NAME.test(name) && !layout.hasHeader);
  const isTable = TABLE_NAME.test(name) || options.header !== undefined;
  if (isTable && !isWhole && layout.firstLine === Infinity) throw noFirstRow(name);
  return isTable || (layout.isConvincing && !isLogLike) ? { kind: "csv", layout } : { kind: "text" };
}

/** An export is a table as much as it is a log, and an application's log with a few requests in it is mostly text. */
function isPlainlyAccessLog({ detected: { joining }, requests, rejected }: Detection): boolean {
  if (joining?.kind === "JSON" || joining?.kind === "CSV") return false;
  // JSON that is a request only by its rarer keys, or by its message, is a table too.
  return requests.some(isFromWebServer) || requests.filter(({ line }) => line[0] !== "{").length > rejected;
}

function isFromWebServer(request: Request): boolean {
  if (request.wrappers?.some(({ isGuess }) => isGuess)) return false;
  return "syntax" in request ? request.hasUsualKeys : !RARER_FORMATS.includes(request.format);
}

/** A table with a path and a status may be a report. One that also has a method and a time or a duration is a log. */
function isWholeRequest({ format, readings, texts, wrappers }: Request): boolean {
  const hasMethod = readings.some(({ columns }, i) => columns[0] === "method" && HTTP_METHOD.test(texts[i] ?? ""));
  const has = (column: string) => readings.some(({ columns }) => columns.includes(column));
  return format.kind === "line" || wrappers !== undefined || (hasMethod && (has("ts") || has("response_time")));
}

/** Whether JSON has a value on each line, or is laid out otherwise. Undefined if it is not JSON. */
function isJsonLines(text: string, hasJsonName: boolean): boolean | undefined {
  const lines = text.split(/[\r\n]+/, 50).filter((line) => line.trim() !== "");
  const objects = lines.filter((line) => line[0] === "{" && typeof objectsOf(line, {}) !== "string");
  const isDocument = /^\s*(?:```\w*\s+)?(?:\[\s*)?\{\s*["'}]/.test(text) || Array.isArray(parseJson(text));
  if (JSON_ARRAY.test(text)) return false;
  if (objects.length * 2 >= lines.length) return true;
  return isDocument || hasJsonName ? false : undefined;
}

function noFirstRow(file: string): BlimpError {
  const cause = `no row ends within its first ${MAX_RECORD_CHARACTERS >> 20} MB`;
  return unreadable(file, cause, "If its lines end in some other way, give that to spark.read.csv as lineSep.");
}

function workbook(file: string): BlimpError {
  return new BlimpError({
    code: "UNSUPPORTED_FILE",
    message: `"${file}" is a spreadsheet's own file, which Blimp cannot read.`,
    hint: "Save the sheet as CSV, and read that.",
  });
}
