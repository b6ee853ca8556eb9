import { BlimpError } from "../../../core/plan/errors";
import { FILE_FORMATS } from "../../../core/plan/file-formats";
import type { OpenRequest, OpenTable } from "../format";
import { jsonTable } from "../json/open";
import { ValueSplitter } from "../json/splitter";
import { type Part, type Source, survey } from "../reader/source";
import { LineSplitter } from "../records/splitter";
import { openFormat } from "../registry";
import { isWindows1252 } from "./encoding";
import { type Detected, detectKind, type Kind } from "./kind";
import { detectLayout } from "./layout";
import { type FileOptions, fileOptions } from "./options";
import { type Sample, sampleOf } from "./sample";
import { openSavedTable } from "./saved-table";

type DetectedPart = Part & Readonly<{ detected: Detected }>;

function phraseOf(kind: Kind): string {
  if (kind === "binary") return "not text";
  return kind === "empty" ? "empty" : FILE_FORMATS[kind].phrase;
}

/** Any file, in the format that it turns out to have. */
export const openFile: OpenTable = async (request) => {
  const { host, files } = request;
  const options = fileOptions(request.options, request.timeZone);
  const only = (...names: string[]): OpenRequest => ({
    ...request,
    options: Object.fromEntries(Object.entries(request.options).filter(([name]) => names.includes(name))),
  });
  const asLog = () => openFormat("accessLog", only("logformat", "fields", "timezone", "encoding"));
  if (options.isLog) return asLog();
  const found = await survey(host, files, async (member) =>
    partOf(await sampleOf(member, options), options, () => host.pause()),
  );
  const sources: Source[] = files.map((file, i) => ({ file, parts: found[i] }));
  const parts = found.flat();
  const kind = commonKind(parts);
  switch (kind) {
    case "accessLog":
      return asLog();
    case "csv":
    case "empty":
      if (request.schema) throw takesNoSchema();
      return openSavedTable(request, sources, (part) => layoutOf(part as DetectedPart), options);
    case "json": {
      const json = only("timezone", "dateformat", "timestampformat");
      const splitterOf = (part: Part) => (isDocument(part as DetectedPart) ? new ValueSplitter() : new LineSplitter());
      const lenient = { ...json, options: { ...json.options, mode: "DROPMALFORMED" } };
      return jsonTable(lenient, sources, splitterOf, { keepsDigits: true });
    }
    case "text": {
      const encoding = parts[0]?.encoding;
      const isShared = encoding !== undefined && parts.every((part) => part.encoding === encoding);
      return openFormat("text", { ...request, options: isShared ? { encoding } : {} });
    }
    default:
      return openFormat(kind, only());
  }
};

const isDocument = ({ detected }: DetectedPart) => detected.kind === "json" && !detected.isLines;
const layoutOf = ({ detected }: DetectedPart) => (detected.kind === "csv" ? detected.layout : detectLayout("", {}));

async function partOf(sample: Sample, options: FileOptions, pause: () => Promise<void>): Promise<DetectedPart> {
  const { name, bytes } = sample;
  const detected = await detectKind(sample, options);
  const isText = ["csv", "json", "text"].includes(detected.kind);
  const part = { name, bytes, isPlain: false, format: formatOf(detected), parser: { kind: "text" }, detected } as const;
  if (detected.kind === "empty") return { ...part, notes: [{ code: "EMPTY_FILE", text: "is empty" }] };
  if (options.encoding !== undefined || !isText || !(await isWindows1252(sample, pause))) {
    return { ...part, encoding: options.encoding };
  }
  const text = "is not UTF-8, so it was read as Windows-1252. If its accents look wrong, give the option encoding";
  return { ...part, encoding: "windows-1252", notes: [{ code: "ENCODING_GUESSED", text }] };
}

const SEPARATED = new Map(Object.entries({ "\t": "TSV", ";": "CSV (semicolons)", "|": "CSV (bars)" }));

function formatOf(detected: Detected): string | null {
  if (detected.kind === "csv") return SEPARATED.get(detected.layout.dialect.separator) ?? "CSV";
  if (detected.kind === "json") return detected.isLines ? "JSON lines" : "JSON";
  return null;
}

/** Stray files among logs are the log reader's business: it counts their lines as rejected, and says so. */
function commonKind(parts: readonly DetectedPart[]): Exclude<Kind, "binary"> {
  if (parts.some(({ detected }) => detected.kind === "accessLog")) return "accessLog";
  const [first, ...others] = parts.filter(({ detected }) => detected.kind !== "empty");
  const kind = first?.detected.kind ?? "empty";
  const other = others.find(({ detected }) => detected.kind !== kind);
  if (other) {
    throw new BlimpError({
      code: "MIXED_FORMATS",
      message: `"${first.name}" is ${phraseOf(kind)}, but "${other.name}" is ${phraseOf(other.detected.kind)}.`,
      hint: "Read each kind of file on its own.",
    });
  }
  if (kind !== "binary") return kind;
  throw new BlimpError({
    code: "UNSUPPORTED_FILE",
    message: `"${first.name}" is not text in UTF-8 or UTF-16, nor a binary format that Blimp reads.`,
    hint: "Save it as CSV or JSON, and read that.",
  });
}

function takesNoSchema(): BlimpError {
  return new BlimpError({
    code: "USER_SPECIFIED_SCHEMA_NOT_SUPPORTED",
    message: "spark.read.file finds a table's columns itself, so it takes no schema.",
    hint: "Read the file with spark.read.csv, or cast the columns afterwards.",
  });
}
