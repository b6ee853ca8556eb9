import { unsupported } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import { TIME_ZONE } from "../../core/plan/settings";
import type { Schema } from "../../core/plan/types";
import { fields } from "./data-type";
import { atQuery } from "./lookahead";
import type { Parser } from "./parser";
import { query } from "./query";
import type { Statement } from "./statement";
import { namedTable } from "./table";

const WRITE_FILES = "Views cannot be changed. Make a new one with CREATE TEMP VIEW, or write a file with df.write.";
const LACKING = new Map([
  ...["INSERT", "UPDATE", "DELETE", "MERGE", "TRUNCATE", "ALTER", "LOAD"].map((key) => [key, WRITE_FILES] as const),
  ...["USE", "ANALYZE", "MSCK", "REFRESH"].map((key) => [key, "There is no catalog: only temporary views."] as const),
  ...["DECLARE", "EXECUTE", "BEGIN", "CALL"].map((key) => [key, "Use spark.sql(text, params) in TypeScript."] as const),
]);

export function statement(parser: Parser): Statement {
  const first = parser.peek();
  if (parser.accept("CREATE")) return createView(parser);
  if (parser.accept("DROP")) return dropView(parser);
  if (parser.accept("SHOW")) return show(parser);
  if (parser.acceptOneOf("DESCRIBE", "DESC")) return describe(parser);
  if (parser.accept("SET")) return set(parser);
  if (parser.accept("RESET")) return { kind: "reset", key: restOfStatement(parser) || undefined };
  if (parser.accept("CACHE")) return cache(parser);
  if (parser.accept("CLEAR", "CACHE")) return { kind: "uncache", ifExists: true };
  if (parser.accept("UNCACHE", "TABLE")) {
    return { kind: "uncache", ifExists: parser.accept("IF", "EXISTS"), ...viewName(parser) };
  }
  if (parser.accept("EXPLAIN")) {
    parser.acceptOneOf("EXTENDED", "FORMATTED", "COST", "CODEGEN", "LOGICAL");
    return { kind: "explain", plan: query(parser) };
  }
  if (LACKING.has(first.key)) throw unsupported(first.key, LACKING.get(first.key), parser.spanFrom(first));
  return { kind: "query", plan: query(parser) };
}

function viewName(parser: Parser) {
  const first = parser.peek();
  return { name: parser.qualifiedName("the name of a view").join("."), span: parser.spanFrom(first) };
}

function createView(parser: Parser): Statement {
  const first = parser.peek(-1);
  const replace = parser.accept("OR", "REPLACE");
  const prefix = parser.accept("GLOBAL") ? "global_temp." : "";
  const temporary = parser.acceptOneOf("TEMP", "TEMPORARY");
  if (
    ["TABLE", "FUNCTION", "DATABASE", "SCHEMA", "EXTERNAL"].includes(parser.peek().key) ||
    (!temporary && parser.at("VIEW"))
  ) {
    const { key } = parser.next();
    const forFile = key === "TABLE" || key === "EXTERNAL" ? " For a file, write SELECT * FROM file.`its name`." : "";
    const hint =
      key === "FUNCTION" ? "Use spark.udf.register." : `Write CREATE OR REPLACE TEMP VIEW name AS SELECT ….${forFile}`;
    throw unsupported(key === "VIEW" ? "permanent views" : `CREATE ${key}`, hint, parser.spanFrom(first));
  }
  if (!temporary) throw parser.unexpected("TEMP VIEW");
  parser.expect("VIEW");
  const { name, span } = viewName(parser);
  return { kind: "createView", name: prefix + name, plan: viewBody(parser), replace, span };
}

function viewBody(parser: Parser): Plan {
  const first = parser.peek();
  if (parser.peek(parser.at("(") ? parser.pastBrackets() : 0).key === "USING") {
    return fileSource(parser, parser.at("(") ? parser.inBrackets(() => fields(parser)) : undefined);
  }
  const skipComment = () => parser.accept("COMMENT") && parser.string();
  const column = () => {
    const name = parser.name();
    skipComment();
    return name;
  };
  const columns = parser.at("(") ? parser.bracketedList(column) : undefined;
  const span = parser.spanFrom(first);
  skipComment();
  parser.expect("AS");
  const input = query(parser);
  return columns ? { kind: "alias", input, columns, span } : input;
}

/** `USING csv OPTIONS (path 'hosts.csv', header true)`. */
function fileSource(parser: Parser, schema: Schema | undefined): Plan {
  const first = parser.next();
  const format = parser.qualifiedName("a file format").join(".").toLowerCase();
  const { path, ...options } = optionList(parser);
  if (path === undefined) {
    throw parser.error(first, "UNABLE_TO_INFER_SCHEMA", "This view names no file.", "Add OPTIONS (path 'the file').");
  }
  return { kind: "read", format, paths: [path], options, schema, span: parser.spanFrom(first) };
}

function optionList(parser: Parser): Record<string, string> {
  if (!parser.accept("OPTIONS")) return {};
  const text = (expected: string) => {
    if (["number", "string"].includes(parser.peek().kind)) return parser.next().value;
    return parser.atName() ? parser.qualifiedName().join(".") : parser.string(expected);
  };
  const pairs = parser.bracketedList(() => {
    const key = text("an option's name").toLowerCase();
    parser.accept("=");
    return [key, text("the option's value")];
  });
  return Object.fromEntries(pairs);
}

function dropView(parser: Parser): Statement {
  parser.expectOneOf("VIEW", "TABLE");
  const ifExists = parser.accept("IF", "EXISTS");
  const { name, span } = viewName(parser);
  if (parser.scope.onSpark && !parser.scope.view(name)) throw unsupported("dropping a table", undefined, span);
  return { kind: "dropView", ifExists, name, span };
}

function show(parser: Parser): Statement {
  const first = parser.peek(-1);
  parser.acceptOneOf("ALL", "SYSTEM");
  if (["COLUMNS", "DATABASES", "SCHEMAS", "CATALOGS", "PARTITIONS", "CREATE"].includes(parser.peek().key)) {
    throw unsupported(`SHOW ${parser.next().key}`, "Use SHOW TABLES, or DESCRIBE name.", parser.spanFrom(first));
  }
  const kind = parser.expectOneOf("TABLES", "VIEWS", "FUNCTIONS") === "FUNCTIONS" ? "showFunctions" : "showTables";
  if (!parser.accept("LIKE") && parser.atStatementEnd()) return { kind };
  return { kind, pattern: kind === "showFunctions" && parser.atName() ? parser.name() : parser.string("a pattern") };
}

function describe(parser: Parser): Statement {
  const accept = (...keys: string[]) => !parser.atStatementEnd(1) && parser.acceptOneOf(...keys);
  if (accept("FUNCTION")) {
    accept("EXTENDED");
    const first = parser.peek();
    if (parser.atStatementEnd()) throw parser.unexpected("the name of a function");
    return { kind: "describeFunction", name: parser.next().value, span: parser.spanFrom(first) };
  }
  if (!accept("TABLE") && (accept("QUERY") || parser.at("(") || atQuery(parser))) {
    return { kind: "describe", plan: query(parser) };
  }
  accept("EXTENDED", "FORMATTED");
  return { kind: "describe", plan: namedTable(parser) };
}

/** A setting's key and value are not tokens: `SET a.b = America/New_York`. */
function restOfStatement(parser: Parser): string {
  const first = parser.peek();
  if (parser.atStatementEnd()) return "";
  while (!parser.atStatementEnd()) parser.next();
  return parser.text.slice(first.start, parser.peek(-1).end);
}

const unquoted = (text: string) => text.trim().replace(/^`(.*)`$/s, "$1");

function set(parser: Parser): Statement {
  const first = parser.peek();
  if (parser.accept("TIME", "ZONE")) {
    const value = parser.accept("LOCAL")
      ? new Intl.DateTimeFormat().resolvedOptions().timeZone
      : parser.string("a zone");
    return { kind: "set", key: TIME_ZONE, value, span: parser.spanFrom(first) };
  }
  const text = restOfStatement(parser);
  if (text === "" || text === "-v") return { kind: "set" };
  const equals = text.indexOf("=");
  const key = unquoted(equals < 0 ? text : text.slice(0, equals));
  if (!/^\S+$/.test(key)) {
    throw parser.error(first, "INVALID_SET_SYNTAX", `"${key}" is not the name of a setting.`, "Write SET key = value.");
  }
  const value = equals < 0 ? undefined : unquoted(text.slice(equals + 1));
  return { kind: "set", key, value, span: parser.spanFrom(first) };
}

function cache(parser: Parser): Statement {
  const lazy = parser.accept("LAZY");
  parser.expect("TABLE");
  const view = viewName(parser);
  // The only option is the storage level, and there is only memory.
  optionList(parser);
  const plan = parser.accept("AS") || !parser.atStatementEnd() ? query(parser) : undefined;
  return { kind: "cache", ...view, plan, lazy };
}
