import { languageOf } from "../document/language";

const HEADER = /^\s*%([a-z][\w.-]*)(\([^)\n]*\))?/i;
const SQL = /^(jdbc|hive|presto|trino|impala|phoenix|bigquery)(\.|$)|sql$/;
const SCALA = /^(spark\d?|livy\d?|flink)(\.(spark|flink|scala))?$/;

/** The header that Blimp needs. `%spark` is Scala in Zeppelin and TypeScript here, so it cannot stay. */
function headerFor(interpreter: string, editorMode: string | undefined): string {
  const name = interpreter.toLowerCase();
  if (/^(md|markdown)(\.|$)/.test(name)) return "md";
  if (SQL.test(name)) return "sql";
  if (SCALA.test(name)) return "scala";
  // An interpreter can be given any name, and then only the editor's mode tells its language.
  const known = /py|(^|\.)(i?r|sparkr|sh|conf|dep|angular)$/.test(name);
  if (!known && editorMode === "ace/mode/sql") return "sql";
  return languageOf(`%${name}`) === "unsupported" ? interpreter : `zeppelin.${interpreter}`;
}

/** Spark 1 took `#` for a comment. Strings and other comments are matched too, so that they are passed over. */
const HASH_COMMENT = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|--[^\n]*|\/\*.*?\*\/|^([ \t]*)#([^\n]*)/gms;

const withSqlComments = (sql: string) =>
  sql.replace(HASH_COMMENT, (match, indent?: string, rest?: string) =>
    rest === undefined ? match : `${indent}--${rest}`,
  );

/** A paragraph's text, under a header that says what it is. Nothing comes out as TypeScript. */
export function importedText(source: string, defaultInterpreter = "spark", editorMode?: string): string {
  const text = source.replace(/\r\n?/g, "\n");
  if (text.trim() === "") return "";
  const match = HEADER.exec(text);
  const implied = /^[a-z][\w.-]*$/i.test(defaultInterpreter) ? defaultInterpreter : "spark";
  const header = headerFor(match?.[1] ?? implied, editorMode);
  const body = match ? text.slice(match[0].length) : `\n${text}`;
  if (header === "sql") return `%sql${withSqlComments(body)}`;
  return `%${header}${header === "md" ? "" : (match?.[2] ?? "")}${body}`;
}
