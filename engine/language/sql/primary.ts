import { literal } from "../../core/plan/build";
import { unsupported } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { functionCall } from "./call";
import { dataType } from "./data-type";
import { callFrom, expression, namedExpression, valueExpression } from "./expression";
import type { Token } from "./lexer";
import { acceptLiteral } from "./literal";
import { atColumnOrFunction, atQuery, atSubquery } from "./lookahead";
import type { Parser } from "./parser";
import { subquery } from "./query";
import { acceptSpecialForm } from "./special-forms";

/** An operand, with any `[key]`, `.field` and `::type` after it. */
export function primary(parser: Parser): Expr {
  const first = parser.peek();
  return parser.chain(operand(parser), (input): Expr | undefined => {
    if (parser.accept("[")) {
      const key = valueExpression(parser);
      parser.expect("]");
      return { kind: "extract", input, key, span: parser.spanFrom(first) };
    }
    if (parser.accept(".")) {
      const name = parser.name("a field's name");
      const span = parser.spanFrom(first);
      if (input.kind === "column") return { ...input, parts: [...input.parts, name], span };
      return { kind: "extract", input, key: literal(name), span };
    }
    if (parser.accept("::")) return { kind: "cast", input, type: dataType(parser), span: parser.spanFrom(first) };
    if (parser.at("COLLATE") && parser.atName(1) && parser.peek(1).key !== "FROM") {
      throw unsupported("collations", "Compare lower(text) to ignore case.", parser.spanFrom(parser.next()));
    }
    return undefined;
  });
}

function operand(parser: Parser): Expr {
  const first = parser.peek();
  const constant = acceptLiteral(parser);
  if (constant) return { ...constant, span: parser.spanFrom(first) };
  if (parser.atParameter()) return parser.parameter();
  if (parser.accept("*")) return star(parser, first);
  if (parser.peek(parser.at("(") ? parser.pastBrackets() : 1).key === "->") return lambda(parser);
  if (parser.at("(")) return bracketed(parser);
  if (parser.at("CASE") && !isAfterColumn(parser.peek(1))) return caseExpression(parser);
  if (parser.at("EXISTS", "(") && atQuery(parser, 2)) {
    parser.next();
    return { kind: "subquery", form: "exists", plan: subquery(parser), values: [], span: parser.spanFrom(first) };
  }
  if (!atColumnOrFunction(parser)) throw parser.unexpected("an expression");
  return acceptSpecialForm(parser) ?? named(parser);
}

const isAfterColumn = ({ kind, key }: Token) => kind === "end" || [",", ")", "=", "AS", "FROM"].includes(key);

function named(parser: Parser): Expr {
  const first = parser.peek();
  const parts = parser.qualifiedName();
  if (parser.at("(")) return functionCall(parser, first, parts.join("."));
  if (parser.accept(".", "*")) return star(parser, first, parts);
  return { kind: "column", parts, span: parser.spanFrom(first) };
}

function star(parser: Parser, first: Token, qualifier?: readonly string[]): Expr {
  const excepts = parser.at("EXCEPT", "(") && !atQuery(parser, 2) && parser.accept("EXCEPT");
  const except = excepts ? parser.bracketedList(() => parser.qualifiedName()) : undefined;
  return { kind: "star", qualifier, except, span: parser.spanFrom(first) };
}

function lambda(parser: Parser): Expr {
  const first = parser.peek();
  const params = parser.at("(") ? parser.names() : [parser.name()];
  parser.expect("->");
  return { kind: "lambda", params, body: expression(parser), span: parser.spanFrom(first) };
}

function bracketed(parser: Parser): Expr {
  const first = parser.peek();
  if (atSubquery(parser)) {
    return { kind: "subquery", form: "scalar", plan: subquery(parser), values: [], span: parser.spanFrom(first) };
  }
  const args = parser.bracketedList(() => namedExpression(parser));
  if (args.length === 1 && args[0].kind !== "alias") return args[0];
  return { kind: "call", name: "struct", args, tuple: true, span: parser.spanFrom(first) };
}

function caseExpression(parser: Parser): Expr {
  const first = parser.next();
  const subject = parser.at("WHEN") ? undefined : expression(parser);
  const branches = [];
  do {
    parser.expect("WHEN");
    const start = parser.peek();
    const test = expression(parser);
    const when = subject ? callFrom(parser, start, "=", subject, test) : test;
    parser.expect("THEN");
    branches.push({ when, value: expression(parser) });
  } while (parser.at("WHEN"));
  const otherwise = parser.accept("ELSE") ? expression(parser) : undefined;
  parser.expect("END");
  return { kind: "case", branches, otherwise, span: parser.spanFrom(first) };
}
