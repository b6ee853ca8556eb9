import { literal } from "../../core/plan/build";
import type { Expr, SortKey } from "../../core/plan/expr";
import type { Token } from "./lexer";
import { atColumnAlias, atNameList, atSubquery } from "./lookahead";
import type { Parser } from "./parser";
import { primary } from "./primary";
import { subquery } from "./query";

/** A call whose text runs from `first` to the last token taken. */
export function callFrom(parser: Parser, first: Token, name: string, ...args: Expr[]): Expr {
  return { kind: "call", name, args, span: parser.spanFrom(first) };
}

export const expression = (parser: Parser): Expr => junction(parser, "OR", () => conjunction(parser));
export const expressions = (parser: Parser): Expr[] => parser.list(() => expression(parser));

const conjunction = (parser: Parser) => junction(parser, "AND", () => negation(parser));

function junction(parser: Parser, keyword: string, operand: () => Expr): Expr {
  const first = parser.peek();
  const operands = [operand()];
  while (parser.accept(keyword)) operands.push(operand());
  return balanced(parser, first, keyword.toLowerCase(), operands);
}

/** As in Spark, where it shows in column names. It also keeps thousands of ORs shallow. */
function balanced(parser: Parser, first: Token, name: string, operands: readonly Expr[]): Expr {
  if (operands.length === 1) return operands[0];
  const half = Math.ceil(operands.length / 2);
  const sides = [operands.slice(0, half), operands.slice(half)];
  return callFrom(parser, first, name, ...sides.map((side) => balanced(parser, first, name, side)));
}

function negation(parser: Parser): Expr {
  const first = parser.peek();
  if (!parser.acceptOneOf("NOT", "!")) return predicate(parser);
  const operand = parser.nested(() => negation(parser));
  return callFrom(parser, first, "not", operand);
}

const PREDICATES = ["BETWEEN", "IN", "LIKE", "ILIKE", "RLIKE", "REGEXP"] as const;

function predicate(parser: Parser): Expr {
  const first = parser.peek();
  const value = valueExpression(parser);
  if (parser.accept("IS")) return isPredicate(parser, first, value);
  const negated = PREDICATES.some((key) => parser.at("NOT", key)) && parser.accept("NOT");
  const keyword = parser.acceptOneOf(...PREDICATES);
  if (!keyword) return value;
  const signed = (test: Expr) => (negated ? callFrom(parser, first, "not", test) : test);
  switch (keyword) {
    case "BETWEEN": {
      const lower = valueExpression(parser);
      parser.expect("AND");
      return signed(callFrom(parser, first, "between", value, lower, valueExpression(parser)));
    }
    case "IN":
      return signed(inPredicate(parser, first, value));
    case "LIKE":
    case "ILIKE":
      return likePredicate(parser, first, (...args) =>
        signed(callFrom(parser, first, keyword.toLowerCase(), value, ...args)),
      );
    default:
      return signed(callFrom(parser, first, "rlike", value, valueExpression(parser)));
  }
}

function isPredicate(parser: Parser, first: Token, value: Expr): Expr {
  const negated = parser.accept("NOT");
  const keyword = parser.expectOneOf("NULL", "TRUE", "FALSE", "UNKNOWN", "DISTINCT");
  if (keyword === "NULL" || keyword === "UNKNOWN") {
    return callFrom(parser, first, negated ? "isnotnull" : "isnull", value);
  }
  const distinct = keyword === "DISTINCT";
  if (distinct) parser.expect("FROM");
  const same = callFrom(parser, first, "<=>", value, distinct ? valueExpression(parser) : literal(keyword === "TRUE"));
  return negated === distinct ? same : callFrom(parser, first, "not", same);
}

function inPredicate(parser: Parser, first: Token, value: Expr): Expr {
  if (atSubquery(parser)) {
    const values = value.kind === "call" && value.name === "struct" ? value.args : [value];
    return { kind: "subquery", form: "in", plan: subquery(parser), values, span: parser.spanFrom(first) };
  }
  const list = parser.nested(() => parser.inBrackets(() => expressions(parser)));
  return { kind: "call", name: "in", args: [value, ...list], span: parser.spanFrom(first) };
}

function likePredicate(parser: Parser, first: Token, test: (...args: Expr[]) => Expr): Expr {
  const quantifier = parser.peek(1).key === "(" ? parser.acceptOneOf("ANY", "SOME", "ALL") : undefined;
  if (quantifier) {
    const patterns = parser.nested(() => parser.inBrackets(() => expressions(parser)));
    const tests = patterns.map((pattern) => test(pattern));
    return balanced(parser, first, quantifier === "ALL" ? "and" : "or", tests);
  }
  const pattern = valueExpression(parser);
  return parser.accept("ESCAPE") ? test(pattern, literal(parser.string())) : test(pattern);
}

/** The binary operators and their functions, from the loosest binding to the tightest. */
const LEVELS: readonly Readonly<Record<string, string>>[] = [
  {
    "=": "=",
    "==": "=",
    "<=>": "<=>",
    "<>": "<>",
    "!=": "<>",
    "<": "<",
    "<=": "<=",
    "!>": "<=",
    ">": ">",
    ">=": ">=",
    "!<": ">=",
  },
  { "|": "|" },
  { "^": "^" },
  { "&": "&" },
  { "<<": "<<", ">>": ">>", ">>>": ">>>" },
  { "+": "+", "-": "-", "||": "concat" },
  { "*": "*", "/": "/", "%": "%", DIV: "div" },
];

const OPERATORS = new Map(
  LEVELS.flatMap((operators, level) => Object.entries(operators).map(([key, name]) => [key, { name, level }] as const)),
);

/** The keys of the operator that comes next: several for ">>" and ">>>". */
function operatorKeys(parser: Parser): string[] {
  const keys = [parser.peek().key];
  const continues = (ahead: number) =>
    parser.peek(ahead).key === ">" && parser.peek(ahead - 1).end === parser.peek(ahead).start;
  while (keys[0] === ">" && keys.length < 3 && continues(keys.length)) keys.push(">");
  return keys;
}

/** An expression without AND, OR, NOT or a predicate such as IN. */
export function valueExpression(parser: Parser, loosest = 0): Expr {
  const first = parser.peek();
  return parser.chain(unary(parser), (left) => {
    const keys = operatorKeys(parser);
    const operator = OPERATORS.get(keys.join(""));
    if (!operator || operator.level < loosest) return undefined;
    parser.expect(...keys);
    const right = valueExpression(parser, operator.level + 1);
    if (operator.name !== "<>") return callFrom(parser, first, operator.name, left, right);
    return callFrom(parser, first, "not", callFrom(parser, first, "=", left, right));
  });
}

const UNARY = new Map([
  ["-", "unary-"],
  ["+", "unary+"],
  ["~", "~"],
]);

function unary(parser: Parser): Expr {
  return parser.nested(() => {
    const first = parser.peek();
    const name = UNARY.get(first.key);
    if (!name || (first.key === "-" && parser.peek(1).kind === "number")) return primary(parser);
    parser.next();
    return callFrom(parser, first, name, unary(parser));
  });
}

/** An expression that may have an alias, as in a select list. */
export function namedExpression(parser: Parser): Expr {
  const input = expression(parser);
  const first = parser.peek();
  if (!parser.accept("AS") && !atColumnAlias(parser) && !atNameList(parser)) return input;
  const names = parser.at("(") ? parser.names() : [parser.nameParts("an alias").join(".")];
  if (parser.at("-") && parser.atName(1)) {
    const hint = "Put the name in backquotes, or write _ for -.";
    throw parser.error(parser.peek(-1), "INVALID_IDENTIFIER", "A name cannot hold a hyphen.", hint);
  }
  return { kind: "alias", input, names, span: parser.spanFrom(first) };
}

export function sortDirection(parser: Parser): Omit<SortKey, "expr"> {
  const descending = parser.acceptOneOf("ASC", "DESC") === "DESC";
  const nullsFirst = parser.accept("NULLS") ? parser.expectOneOf("FIRST", "LAST") === "FIRST" : !descending;
  return { descending, nullsFirst };
}

export const sortKeys = (parser: Parser): SortKey[] =>
  parser.list(() => ({ expr: expression(parser), ...sortDirection(parser) }));
