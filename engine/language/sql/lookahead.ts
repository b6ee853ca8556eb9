import type { Cursor } from "./cursor";

// Spark reserves almost no words: `order`, `limit` and `end` can name columns. So what a word is depends on what follows.

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

const AFTER_QUERY = words(") UNION EXCEPT MINUS INTERSECT ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET |>");

/** Whether a query starts here. `((SELECT 1) UNION (SELECT 2))` is one, and `((SELECT 1) + 2)` is not. */
export function atQuery(cursor: Cursor, from = 0): boolean {
  let ahead = from;
  for (; cursor.peek(ahead).key === "("; ahead++) {
    if (!AFTER_QUERY.has(cursor.peek(cursor.pastBrackets(ahead)).key)) return false;
  }
  const { key } = cursor.peek(ahead);
  if (key === "SELECT") return true;
  if (key === "WITH" || key === "TABLE" || key === "FROM") return cursor.atName(ahead + 1);
  const next = cursor.peek(ahead + 1);
  return key === "VALUES" && (next.kind !== "symbol" || next.key === "(");
}

export const atSubquery = (cursor: Cursor) => cursor.at("(") && atQuery(cursor, 1);

const CLAUSES = words("SELECT FROM WHERE HAVING UNION EXCEPT MINUS INTERSECT");
const BEFORE_BY = words("GROUP ORDER SORT CLUSTER DISTRIBUTE");
const AFTER_ALIAS = words(", ) FROM WHERE JOIN ON");

function atClause(cursor: Cursor): boolean {
  const { key } = cursor.peek();
  const next = cursor.peek(1).key;
  if (BEFORE_BY.has(key)) return next === "BY";
  if (key === "LIMIT" || key === "OFFSET") return !AFTER_ALIAS.has(next) && !cursor.atStatementEnd(1);
  if (key === "WINDOW") return cursor.atName(1) && cursor.peek(2).key === "AS";
  if (key === "LATERAL") return next === "VIEW";
  return CLAUSES.has(key);
}

/** Whether the next word is a column's alias without AS. */
export const atColumnAlias = (cursor: Cursor) => cursor.atName() && !atClause(cursor) && !cursor.at("FOR");

/** `(key, value)`, the aliases of a generator. */
export const atNameList = (cursor: Cursor) => cursor.at("(") && cursor.atName(1) && cursor.peek(2).key === ",";

const AFTER_TABLE = words("JOIN INNER LEFT RIGHT FULL CROSS NATURAL SEMI ANTI ON USING LATERAL");
const TABLE_OPERATORS = words("PIVOT UNPIVOT TABLESAMPLE");

/** Whether the next word is a table's alias without AS. */
export function atTableAlias(cursor: Cursor): boolean {
  const { key } = cursor.peek();
  if (TABLE_OPERATORS.has(key)) return !["(", "INCLUDE", "EXCLUDE"].includes(cursor.peek(1).key);
  return cursor.atName() && !atClause(cursor) && !AFTER_TABLE.has(key);
}

const CONNECTIVES = words("AND OR WHEN THEN ELSE AS ON JOIN");
const AFTER_COLUMN = words(", ) . = < > <= >= <> != AS FROM IS");

/** Whether the next word can start an expression. In `SELECT a, FROM t`, FROM is better reported than taken as a column. */
export function atColumnOrFunction(cursor: Cursor): boolean {
  if (!cursor.atName()) return false;
  return !(atClause(cursor) || CONNECTIVES.has(cursor.peek().key)) || AFTER_COLUMN.has(cursor.peek(1).key);
}
