import type { Expr } from "../../core/plan/expr";
import { type Argument, inOrder } from "./arguments";
import { expression, sortKeys } from "./expression";
import type { Token } from "./lexer";
import type { Parser } from "./parser";
import { over } from "./window";

/** The rest of a call whose name has been read: its arguments, and the clauses of aggregates and windows. */
export function functionCall(parser: Parser, first: Token, name: string): Expr {
  parser.expect("(");
  const distinct = acceptQuantifier(parser) === "DISTINCT" || undefined;
  const args = inOrder(parser, first, name, callArguments(parser));
  const inside = nullTreatment(parser);
  parser.expect(")");
  const span = parser.spanFrom(first);

  const udf = parser.scope.udf?.(name);
  if (udf && !distinct) return { kind: "udf", name, closure: udf.closure, returns: udf.returns, args, span };

  const withinGroup = parser.accept("WITHIN", "GROUP") ? clause(parser, ["ORDER", "BY"], sortKeys) : undefined;
  const filter =
    parser.at("FILTER", "(") && parser.accept("FILTER") ? clause(parser, ["WHERE"], expression) : undefined;
  const ignoreNulls = inside ?? nullTreatment(parser);
  const call: Expr = { kind: "call", name: name.toLowerCase(), args, distinct, filter, ignoreNulls, withinGroup, span };
  return over(parser, first, call) ?? call;
}

/** `named` is whether an argument may be written `name => value`. */
export function callArguments(parser: Parser, named = true): Argument[] {
  if (parser.at(")")) return [];
  return parser.list(() => {
    if (!named || !parser.atName() || parser.peek(1).key !== "=>") return { value: expression(parser) };
    const label = parser.next();
    parser.expect("=>");
    return { label, value: expression(parser) };
  });
}

/** DISTINCT or ALL, unless it is a column of that name. */
export function acceptQuantifier(parser: Parser): "DISTINCT" | "ALL" | undefined {
  return [",", ")", "FROM"].includes(parser.peek(1).key) ? undefined : parser.acceptOneOf("DISTINCT", "ALL");
}

function nullTreatment(parser: Parser): boolean | undefined {
  if (parser.accept("IGNORE", "NULLS")) return true;
  return parser.accept("RESPECT", "NULLS") ? false : undefined;
}

function clause<T>(parser: Parser, keywords: readonly string[], body: (parser: Parser) => T): T {
  return parser.inBrackets(() => {
    parser.expect(...keywords);
    return body(parser);
  });
}
