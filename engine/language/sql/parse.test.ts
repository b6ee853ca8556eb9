import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { literal, ONE_ROW } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { planKey } from "../../core/plan/key";
import type { Plan } from "../../core/plan/plan";
import { TIME_ZONE } from "../../core/plan/settings";
import { typeName } from "../../core/plan/types";
import { parseColumnName, parseExpression, parseSchema, parseStatement, parseStatements, parseType } from "./parse";
import { EMPTY_SCOPE, type Scope, withView } from "./scope";

const scope = ["logs", "hosts", "edge", "empty"].reduce((outer, name) => withView(outer, name, ONE_ROW), EMPTY_SCOPE);

function failure(sql: string, params?: Scope["params"]) {
  try {
    parseStatement(sql, { ...scope, params });
  } catch (error) {
    if (!(error instanceof BlimpError)) throw error;
    const { code, message, hint, span } = error;
    return { code, message, hint, at: span?.text.slice(span.start, span.end) };
  }
  throw new Error(`${sql} was accepted`);
}

function keyOf(sql: string, params?: Scope["params"]): string {
  const statement = parseStatement(sql, { ...scope, params });
  return planKey((statement as { plan: Plan }).plan);
}

describe("statements", () => {
  test.each([
    ["create or replace temporary view `a b` as select 1", { kind: "createView", name: "a b", replace: true }],
    ["CREATE TEMP VIEW v (a COMMENT 'x', b) AS VALUES (1, 2)", { replace: false, plan: { columns: ["a", "b"] } }],
    [
      "CREATE TEMP VIEW v (ip STRING) USING CSV OPTIONS (path 'h.csv', Header true, 'sep' = ';')",
      { plan: { format: "csv", paths: ["h.csv"], options: { header: "true", sep: ";" }, schema: [{ name: "ip" }] } },
    ],
    ["FROM accessLog.`a.log`", { plan: { kind: "read", format: "accesslog", paths: ["a.log"] } }],
    ["DROP VIEW IF EXISTS v", { kind: "dropView", name: "v", ifExists: true }],
    ["SHOW TABLES LIKE 'lo*'", { kind: "showTables", pattern: "lo*" }],
    ["SHOW FUNCTIONS;", { kind: "showFunctions" }],
    ["DESC TABLE EXTENDED logs", { kind: "describe", plan: { name: "logs" } }],
    ["DESCRIBE SELECT 1", { kind: "describe", plan: { kind: "project" } }],
    ["DESCRIBE FUNCTION upper", { kind: "describeFunction", name: "upper" }],
    ["EXPLAIN FORMATTED SELECT 1", { kind: "explain" }],
    [`SET ${TIME_ZONE} = America/New_York -- home`, { kind: "set", key: TIME_ZONE, value: "America/New_York" }],
    ["SET a.b=x=y", { key: "a.b", value: "x=y" }],
    ["SET a.b", { key: "a.b", value: undefined }],
    ["SET TIME ZONE '+02:00'", { key: TIME_ZONE, value: "+02:00" }],
    ["RESET a.b", { kind: "reset", key: "a.b" }],
    ["CACHE LAZY TABLE v AS SELECT 1", { kind: "cache", name: "v", lazy: true, plan: { kind: "project" } }],
    ["UNCACHE TABLE logs", { kind: "uncache", name: "logs", ifExists: false }],
  ])("%s", (sql, expected) => {
    expect(parseStatement(sql, scope)).toMatchObject(expected);
  });

  test("each sees the views that those before it made", () => {
    const views = new Map<string, Plan>();
    const live = { view: (name: string) => views.get(name), viewNames: () => [] };
    const kinds: string[] = [];
    for (const statement of parseStatements("CREATE TEMP VIEW v AS SELECT ';'; ; SELECT * FROM v -- ;", live)) {
      if (statement.kind === "createView") views.set(statement.name, statement.plan);
      kinds.push(statement.kind);
    }
    expect(kinds).toEqual(["createView", "query"]);
  });
});

describe("parameters", () => {
  test("are values, by name or in order", () => {
    expect(keyOf("SELECT :a, :a", { a: literal("' OR 1") })).toBe(keyOf(`SELECT "' OR 1", "' OR 1"`));
    expect(keyOf("SELECT ? FROM IDENTIFIER(?)", [literal(1), literal("logs")])).toBe(keyOf("SELECT 1 FROM logs"));
  });

  test("IDENTIFIER takes only a name", () => {
    expect(failure("SELECT * FROM IDENTIFIER(?)", [literal("logs WHERE false")]).code).toBe("PARSE_SYNTAX_ERROR");
  });

  test("are not found on Object's prototype", () => {
    expect(failure("SELECT :constructor", {}).code).toBe("UNBOUND_SQL_PARAMETER");
  });
});

describe("errors", () => {
  test.each([
    ["SELEC 1", "SELEC", "Try SELECT"],
    ["SELECT a FORM logs", "logs", 'Try FROM in place of "FORM"'],
    ["SELECT * FROM logs WEHRE a = 1", "a", "Try WHERE"],
    ["SELECT * FROM logs GROPU BY a", "BY", "Try GROUP"],
    ["SELECT a, FROM logs", ",", "Remove the comma"],
    ["SELECT TOP 10 * FROM logs", "10", "LIMIT"],
    ["SELECT * FROM logs WHERE a && b", "&", "AND"],
    ["SELECT * FROM log", "log", 'Try "logs"'],
    ["SELECT CAST(a AS strng)", "strng", 'Try "string"'],
    ["SELECT sum(a) OVER wn FROM logs WINDOW win AS ()", "wn", 'Try "win"'],
    ["SELECT timestampadd(HOURS, 1, ts)", "HOURS, 1, ts", 'Try "HOUR"'],
    ["SELECT 'a", "'", "End it with '"],
  ])("%s points at %s", (sql, at, hint) => {
    expect(failure(sql)).toMatchObject({ at, hint: expect.stringContaining(hint) });
  });

  test.each([
    ["WITH RECURSIVE t AS (SELECT 1) SELECT 1", "WITH RECURSIVE"],
    ["INSERT INTO logs VALUES (1)", "INSERT"],
    ["CREATE TABLE t AS SELECT 1", "CREATE TABLE"],
    ["SELECT CAST(1 AS time)", "TIME"],
    ["SELECT 'a' COLLATE UTF8_LCASE", "collations"],
  ])("%s is refused by name", (sql, name) => {
    expect(failure(sql)).toMatchObject({ code: "UNSUPPORTED_FEATURE", message: expect.stringContaining(name) });
  });

  test.each([
    ["SELECT ", "("],
    ["SELECT ", "NOT "],
    ["SELECT ", "- "],
    ["SELECT ", "f("],
    ["SELECT ", "1 + "],
    ["SELECT ", "a IN ("],
    ["SELECT ", "x -> "],
    ["SELECT ", "CASE WHEN "],
    ["SELECT a", ".b[0]"],
    ["SELECT a::", "ARRAY<"],
    ["SELECT * FROM ", "("],
    ["", "SELECT * FROM ("],
    ["", "SELECT 1 UNION "],
    ["SELECT 1 GROUP BY ", "GROUPING SETS ("],
  ])("%s%s… does not overflow the stack", (start, repeated) => {
    const closers = ")".repeat(repeated.endsWith("(") ? 20_000 : 0);
    expect(failure(`${start}${repeated.repeat(20_000)}1${closers}`).code).toBe("FAILED_TO_PARSE_TOO_COMPLEX");
  });

  test("a long run of ORs is not deep", () => {
    expect(parseExpression(`${"a = 1 OR ".repeat(20_000)}b`)).toMatchObject({ name: "or" });
  });
});

test.each([
  ["user agent", { kind: "column", parts: ["user agent"] }],
  ["l.`a.b`.`c``d`", { kind: "column", parts: ["l", "a.b", "c`d"] }],
  ["count(1)", { kind: "column", parts: ["count(1)"] }],
  ["`*`", { kind: "column", parts: ["*"] }],
  ["*", { kind: "star" }],
  ["l.*", { kind: "star", qualifier: ["l"] }],
])("the column name %s", (text, expected) => {
  expect(parseColumnName(text)).toEqual(expected);
});

test.each(["a.", ".a", "a..b", "`a", "a`b`"])("%s is not a column's name", (text) => {
  expect(() => parseColumnName(text)).toThrow("is not a column's name");
});

test("types and schemas", () => {
  const name = "map<string,array<struct<a:decimal(5,2),b:interval day to second>>>";
  expect(typeName(parseType(name))).toBe(name);
  expect(parseSchema("a INT NOT NULL, `b c`: long")).toEqual(parseSchema("STRUCT<a: int NOT NULL, `b c` BIGINT>"));
  expect(parseSchema("struct INT NOT NULL")).toEqual([{ name: "struct", type: { kind: "int" }, nullable: false }]);
});

test("mutated SQL is parsed, or refused with an error that points into it", () => {
  const folder = new URL("../../testing/fixtures/spark/cases/", import.meta.url);
  const queries = readdirSync(folder)
    .flatMap((file) => readFileSync(new URL(file, folder), "utf8").trim().split("\n"))
    .map((line): string[] => JSON.parse(line).sql.match(/\w+|\s+|./gsu));
  const commands = "CREATE TEMP VIEW USING OPTIONS SET SHOW DESCRIBE CACHE TABLE DROP ; ? : \\ ` \0".split(" ");
  const piece = fc.constantFrom(...new Set([...queries.flat(), ...commands]));
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.array(fc.oneof(piece, fc.constantFrom(..." (),'")), { maxLength: 3 }));
  const property = fc.property(
    fc.constantFrom(...queries),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (query, edits) => {
      const sql = edits
        .reduce((pieces, [at, count, added]) => pieces.toSpliced(at % (pieces.length + 1), count, ...added), query)
        .join("");
      try {
        Array.from(parseStatements(sql, scope));
      } catch (error) {
        if (!(error instanceof BlimpError)) throw error;
        const { text = "", start = -1, end = -1 } = error.span ?? {};
        expect(start >= 0 && start <= end && end <= text.length).toBe(true);
      }
    },
  );
  fc.assert(property, { seed: 3, numRuns: 5000 });
}, 60_000);
