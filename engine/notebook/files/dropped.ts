// What dropped files are: access logs or error logs, each read together, or tables, which get a paragraph each.

import { parse } from "acorn";
import { BlimpError } from "../../core/plan/errors";
import { FILE_FORMATS, FORMAT_NAMES } from "../../core/plan/file-formats";
import type { Query } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { type Backend, collectRows } from "../../core/ports/backend";
import type { Panel } from "../overview/overview";
import { pathsCode } from "./read-calls";

/** Each of `tables` is the paths of one table. An archive may be among both `logs` and `errors`. */
export type Dropped = Readonly<{
  logs: readonly string[];
  errors: readonly string[];
  tables: readonly (readonly string[])[];
}>;

/** A spreadsheet's own file counts too, so that the paragraph which reads it says to save it as CSV. */
const TABLE_ENDINGS = [...FORMAT_NAMES.flatMap((name) => FILE_FORMATS[name].tableEndings), "xls", "xlsx"];
const TABLE_NAME = new RegExp(`\\.(${TABLE_ENDINGS.join("|")})(\\.(gz|zst|bz2|xz))?$`, "i");
const LOG_NAME = /(^|[/._-])log([._-][^/]*)?$/i;
const TABLE_KINDS = new Set<string>(FORMAT_NAMES.filter((name) => FILE_FORMATS[name].tableEndings.length > 0));

/** Beyond this many, files with the same columns are taken for the parts of one table. */
const MOST_SEPARATE_TABLES = 4;

const queryOf = (format: string, path: string, settings: Settings): Query => ({
  plan: { kind: "read", format, paths: [path], options: {} },
  settings,
});

export async function sortDropped(paths: readonly string[], backend: Backend, settings: Settings): Promise<Dropped> {
  const kinds: Kind[] = [];
  for (const path of paths) kinds.push(await kindOf(path, backend, settings));
  const those = (...wanted: Kind[]) => paths.filter((_, at) => wanted.includes(kinds[at]));
  // What is neither goes with the logs, whose reader says best what is wrong with it, unless all else is tables.
  const hasRequests = those("log", "bothLogs").length > 0;
  const hasOnlyErrors = !hasRequests && kinds.includes("errorLog");
  const hasLogs = hasRequests || !(hasOnlyErrors || kinds.includes("table"));
  const tables = hasLogs || hasOnlyErrors ? those("table") : those("table", "other");
  const groups = new Map<string, string[]>();
  for (const path of tables) {
    const schema =
      tables.length > MOST_SEPARATE_TABLES &&
      (await backend.schema(queryOf("file", path, settings)).catch(() => undefined));
    const key = JSON.stringify(schema ? [TABLE_NAME.exec(path)?.[1], schema.map(({ name }) => name)] : path);
    groups.set(key, [...(groups.get(key) ?? []), path]);
  }
  return {
    logs: hasLogs ? those("log", "bothLogs", "other", "empty") : [],
    errors: hasOnlyErrors ? those("errorLog", "other", "empty") : those("errorLog", "bothLogs"),
    tables: [...groups.values()],
  };
}

type Kind = "log" | "errorLog" | "bothLogs" | "table" | "empty" | "other";

async function kindOf(path: string, backend: Backend, settings: Settings): Promise<Kind> {
  const isNamedAsTable = TABLE_NAME.test(path);
  // A log in a format of its own, with bars or tabs between its fields, could pass for a table.
  const isNamedAsLog = !isNamedAsTable && LOG_NAME.test(path);
  try {
    const { rows } = await collectRows(backend, queryOf("detect", path, settings));
    const formats = rows.map(([, format]) => String(format));
    if (formats.includes("errorLog")) return formats.includes("accessLog") ? "bothLogs" : "errorLog";
    if (isNamedAsLog || formats.includes("accessLog")) return "log";
    if (isNamedAsTable || formats.some((format) => TABLE_KINDS.has(format))) return "table";
    return formats.every((format) => format === "empty") ? "empty" : "other";
  } catch (error) {
    if (!(error instanceof BlimpError) || error.code === "FAILED_READ_FILE" || error.code === "CANCELLED") throw error;
    // The paragraph that reads it will show the error.
    if (isNamedAsLog) return "log";
    return isNamedAsTable ? "table" : "other";
  }
}

const GLOBALS = ["spark", "sc", "z", "console", "args", "logs", "undefined"];

function isVariableName(name: string): boolean {
  try {
    parse(`const ${name} = 0`, { ecmaVersion: "latest", sourceType: "module" });
    return !GLOBALS.includes(name);
  } catch {
    return false;
  }
}

/** A name for both TypeScript and SQL: `IP owners (2).csv` gives `ip_owners_2`. */
function tableName(path: string, taken: ReadonlySet<string>): string {
  const stem = path.replace(/^.*\//, "").replace(/(\.[a-z]\w*){1,2}$/i, "");
  const plain = stem.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = (plain.match(/[a-z\d]+/g) ?? ["data"]).join("_");
  const base = isVariableName(words) ? words : `table_${words}`;
  let name = base;
  for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
  return name;
}

/** `taken` is the variables and views that the notebook has, in lower case. */
export function tableParagraphs(tables: Dropped["tables"], taken: Iterable<string>): Panel[] {
  const names = new Set(taken);
  return tables.map((paths) => {
    const name = tableName(paths[0], names);
    names.add(name);
    const lines = [
      `const ${name} = spark.read.file(${pathsCode(paths)});`,
      `${name}.createOrReplaceTempView("${name}");`,
      `z.show(${name});`,
    ];
    const title = paths.length === 1 ? paths[0] : `${paths[0]} and ${paths.length - 1} more`;
    return { title, text: lines.join("\n"), width: 12 };
  });
}
