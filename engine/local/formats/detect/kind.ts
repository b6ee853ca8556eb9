import { BlimpError } from "../../../core/plan/errors";
import { parseJson } from "../../../language/functions/json/parse";
import { errorLogServer, isNamedAsErrorLog } from "../error-log/detect";
import { concat } from "../files/bytes";
import { asUtf8 } from "../files/encoding";
import { HEAD_BYTES, type Member } from "../files/members";
import { objectsOf } from "../json/objects";
import { type Detection, detect as detectLog } from "../log/detect/detect";
import { RARER_FORMATS } from "../log/known";
import type { Request } from "../log/request";
import { type BinaryKind, binaryKindOf } from "./binary";
import { detectLayout, type Layout } from "./layout";
import type { FileOptions } from "./options";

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

/** Looks only at a file's name and its first 64 kB. */
export async function detectKind(member: Member, options: Partial<FileOptions> = {}): Promise<Detected> {
  const { name, head } = member;
  if (WORKBOOK_MEMBER.test(name)) throw workbook(name.replace(WORKBOOK_MEMBER, ""));
  const binary = binaryKindOf(head);
  if (binary && binary !== "binary") return { kind: binary };
  const bytes = await utf8Head(member, options.encoding);
  // A log may begin with a run of NULs, so it is looked for even in what seems not to be text.
  const detection = await detectLog(once(bytes), { formats: [], isDeclared: false, timeZone: "UTC" });
  if (isPlainlyAccessLog(detection)) return { kind: "accessLog" };
  const text = new TextDecoder().decode(bytes);
  const form = formOf(member, text, options);
  if (detection.requests.some(isWholeRequest)) return { ...form, log: "accessLog" };
  const isErrorLog = text.trim() === "" ? isNamedAsErrorLog(name) : errorLogServer(text) !== undefined;
  return isErrorLog ? { ...form, log: "errorLog" } : form;
}

function formOf({ name, head }: Member, text: string, options: Partial<FileOptions>): Form {
  if (binaryKindOf(head)) return { kind: LOG_NAME.test(name) && head[0] === 0 ? "accessLog" : "binary" };
  const isWhole = head.length < HEAD_BYTES;
  if (isWhole && text.trim() === "") return { kind: LOG_NAME.test(name) ? "accessLog" : "empty" };
  const lines = isWhole ? text : text.slice(0, text.lastIndexOf("\n") + 1) || text;
  const isLines = options.separator === undefined ? isJsonLines(lines, JSON_NAME.test(name)) : undefined;
  if (isLines !== undefined) return { kind: "json", isLines };
  const layout = detectLayout(lines, options);
  const isLogLike = LOG_TIME.test(lines) || (LOG_NAME.test(name) && !layout.hasHeader);
  const isTable = TABLE_NAME.test(name) || options.header !== undefined;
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

async function* once(bytes: Uint8Array) {
  yield bytes;
}

export async function utf8Head(member: Member, encoding?: string): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const piece of asUtf8({ ...member, chunks: once(member.head) }, encoding).chunks) pieces.push(piece);
  return concat(pieces);
}

/** Whether JSON has a value on each line, or is laid out otherwise. Undefined if it is not JSON. */
function isJsonLines(text: string, hasJsonName: boolean): boolean | undefined {
  const lines = text.split(/[\r\n]+/, 50).filter((line) => line.trim() !== "");
  const objects = lines.filter((line) => line[0] === "{" && typeof objectsOf(line, {}) !== "string");
  const isDocument = /^\s*(?:```\w*\s+)?(?:\[\s*)?\{\s*["'}]/.test(text) || Array.isArray(parseJson(text));
  if (/^\s*\[\s*\{/.test(text)) return false;
  if (objects.length * 2 >= lines.length) return true;
  return isDocument || hasJsonName ? false : undefined;
}

function workbook(file: string): BlimpError {
  return new BlimpError({
    code: "UNSUPPORTED_FILE",
    message: `"${file}" is a spreadsheet's own file, which Blimp cannot read.`,
    hint: "Save the sheet as CSV, and read that.",
  });
}
