import { expect, test } from "vitest";
import { parseStatement } from "./parse";
import { EMPTY_SCOPE } from "./scope";

const LOGS = { kind: "local", schema: [], rows: [] };
const onSpark = (text: string) =>
  parseStatement(text, { ...EMPTY_SCOPE, onSpark: true, view: (name) => (name === "logs" ? LOGS : undefined) });

const RECURSIVE = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) SELECT * FROM n, LOGS";

test("SQL that Blimp can parse does not go as text", () => {
  expect(JSON.stringify(onSpark("SELECT 1 FROM logs"))).not.toContain('"kind":"sql"');
});

test.each([
  [RECURSIVE, "query"],
  ["INSERT INTO archive SELECT * FROM logs", "command"],
  ["WITH kept AS (SELECT * FROM logs) INSERT INTO archive SELECT * FROM kept", "command"],
])("%s goes as text, with its views, as a %s", (text, kind) => {
  expect(onSpark(`${text};`)).toMatchObject({ kind, plan: { kind: "sql", text, views: [{ name: "logs" }] } });
});

test("a view of such a query stays the notebook's", () => {
  expect(onSpark(`CREATE OR REPLACE TEMP VIEW few AS ${RECURSIVE}`)).toMatchObject({
    kind: "createView",
    name: "few",
    replace: true,
    plan: { kind: "sql", text: RECURSIVE },
  });
});

test("the time zone is never changed behind the notebook's back", () => {
  expect(() => onSpark("set time zone INTERVAL 2 HOURS")).toThrow(/a zone/);
});

test("SQL that is too deep is refused here", () => {
  expect(() => onSpark(`SELECT ${"(".repeat(300)}1${")".repeat(300)}`)).toThrow(
    expect.objectContaining({ code: "FAILED_TO_PARSE_TOO_COMPLEX" }),
  );
});

test.each([
  ["insert into table shop.`old logs` SELECT * FROM logs", "shop.old logs"],
  ["WITH kept AS (SELECT 1) INSERT OVERWRITE archive SELECT * FROM kept", "archive"],
  ["INSERT OVERWRITE DIRECTORY '/out/a' USING csv SELECT 1", "/out/a"],
  ["INSERT OVERWRITE DIRECTORY USING csv OPTIONS (path '/out/a') SELECT 1", undefined],
  ["CREATE TABLE archive USING parquet AS SELECT 1", "archive"],
  ["CREATE TABLE IF NOT EXISTS archive AS SELECT 1", undefined],
  ["CREATE TABLE archive (n int)", undefined],
])("%s writes to %s", (text, writesTo) => {
  expect(onSpark(text)).toMatchObject({ kind: "command", writesTo });
});
