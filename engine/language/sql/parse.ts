import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { statement } from "./command";
import { namedExpression } from "./expression";
import { Parser } from "./parser";
import { passedOn } from "./passed-on";
import { EMPTY_SCOPE, type Scope } from "./scope";
import type { Statement } from "./statement";
import { withWindows } from "./window";

export { parseSchema, parseType } from "./data-type";
export type { Scope };

/** One item of a select list: it may have an alias, or be a star. */
export function parseExpression(text: string, scope: Scope = EMPTY_SCOPE): Expr {
  const parser = new Parser(text, scope);
  const expr = withWindows(parser, () => namedExpression(parser));
  parser.take("end", "the end of the expression");
  return expr;
}

function nextStatement(parser: Parser): Statement {
  const { index, scope } = parser;
  try {
    const parsed = withWindows(parser, () => statement(parser));
    if (!parser.atStatementEnd()) throw parser.unexpected("the end of the statement");
    return parsed;
  } catch (error) {
    if (!scope.onSpark || !(error instanceof BlimpError) || error.code === "FAILED_TO_PARSE_TOO_COMPLEX") throw error;
    Object.assign(parser, { index, scope, windowUses: [] });
    return passedOn(parser, error);
  }
}

function hasMore(parser: Parser): boolean {
  while (parser.at(";")) parser.next();
  return parser.peek().kind !== "end";
}

/** Each statement is parsed only when it is asked for, so that it sees the views that those before it made. */
export function* parseStatements(text: string, scope: Scope): Generator<Statement> {
  const parser = new Parser(text, scope);
  while (hasMore(parser)) yield nextStatement(parser);
}

export function parseStatement(text: string, scope: Scope): Statement {
  const parser = new Parser(text, scope);
  if (!hasMore(parser)) throw new BlimpError({ code: "PARSE_EMPTY_STATEMENT", message: "There is no SQL to run." });
  const parsed = nextStatement(parser);
  if (hasMore(parser)) {
    const hint = "Call spark.sql once for each, or put them in a %sql paragraph.";
    throw parser.error(parser.peek(), "PARSE_SYNTAX_ERROR", "This is a second statement.", hint);
  }
  return parsed;
}

const NAME_PART = /`((?:[^`]|``)*)`|([^`.]+)/y;

/** A name as `F.col` reads it: dots part it, backquotes protect dots, and anything else is a plain character. */
export function parseColumnName(text: string): Expr {
  const parts: string[] = [];
  for (let at = 0; text !== ""; at++) {
    NAME_PART.lastIndex = at;
    const match = NAME_PART.exec(text);
    at = NAME_PART.lastIndex;
    if (!match || (at < text.length && text[at] !== ".")) {
      const hint = "Put a name that holds a dot in backquotes, and double any backquote inside it.";
      throw new BlimpError({
        code: "INVALID_ATTRIBUTE_NAME_SYNTAX",
        message: `"${text}" is not a column's name.`,
        hint,
      });
    }
    const last = at === text.length;
    if (last && match[2] === "*") return parts.length > 0 ? { kind: "star", qualifier: parts } : { kind: "star" };
    parts.push(match[2] ?? match[1].replaceAll("``", "`"));
    if (last) return { kind: "column", parts };
  }
  return { kind: "column", parts: [""] };
}
