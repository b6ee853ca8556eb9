import { literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { suggest } from "../../core/plan/suggest";
import { dataType } from "./data-type";
import { callFrom, expression, expressions, namedExpression, valueExpression } from "./expression";
import type { Parser } from "./parser";

/** Reads what is between a function's brackets, and gives the plain call that it stands for. */
type Form = (parser: Parser, name: string) => Expr;

const plain = (name: string, args: readonly Expr[]): Expr => ({ kind: "call", name, args });
const moreArguments = (parser: Parser) => (parser.accept(",") ? expressions(parser) : []);

const cast: Form = (parser, name) => {
  const input = expression(parser);
  parser.expect("AS");
  return { kind: "cast", input, type: dataType(parser), safe: name === "try_cast" || undefined };
};

const struct: Form = (parser, name) => plain(name, parser.at(")") ? [] : parser.list(() => namedExpression(parser)));

const extract: Form = (parser, name) => {
  const field = parser.peek().kind === "string" ? parser.string() : parser.name("a field, such as YEAR");
  parser.expectOneOf("FROM", ",");
  return plain(name, [literal(field), valueExpression(parser)]);
};

const position: Form = (parser, name) => {
  const part = valueExpression(parser);
  if (parser.accept("IN")) return plain("locate", [part, valueExpression(parser)]);
  return plain(name, [part, ...moreArguments(parser)]);
};

/** A form whose later arguments may follow these keywords in place of commas. */
const withKeywords =
  (...keywords: string[]): Form =>
  (parser, name) => {
    const args = [expression(parser)];
    if (!parser.at(keywords[0])) return plain(name, [...args, ...moreArguments(parser)]);
    for (const keyword of keywords) {
      if (!parser.accept(keyword)) break;
      args.push(valueExpression(parser));
    }
    return plain(name === "substr" ? "substring" : name, args);
  };

const TRIMS = { BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" };

const trim: Form = (parser) => {
  const isColumn = [")", ","].includes(parser.peek(1).key);
  const side = isColumn ? undefined : parser.acceptOneOf("BOTH", "LEADING", "TRAILING");
  const args = parser.at("FROM") ? [] : [expression(parser)];
  if (side && !parser.at("FROM")) throw parser.unexpected("FROM");
  const rest = parser.accept("FROM") ? [valueExpression(parser)] : moreArguments(parser);
  return plain(TRIMS[side ?? "BOTH"], [...args, ...rest]);
};

const TIME_UNITS = "YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND".split(" ");

/** `timestampadd(HOUR, 1, ts)`. With two arguments, `date_add` and its like are the functions on dates. */
const withUnit =
  (unitName: string): Form =>
  (parser, name) => {
    const first = parser.peek();
    const args = parser.at(")") ? [] : expressions(parser);
    if (args.length !== 3) return plain(name, args);
    if (args[0].kind !== "column" || !TIME_UNITS.includes(first.key)) {
      const message = `The first argument of ${name} must be a unit, without quotes.`;
      throw parser.error(first, "INVALID_PARAMETER_VALUE.DATETIME_UNIT", message, suggest(first.value, TIME_UNITS));
    }
    return plain(unitName, [literal(first.key), args[1], args[2]]);
  };

const FORMS = new Map<string, Form>([
  ["CAST", cast],
  ["TRY_CAST", cast],
  ["STRUCT", struct],
  ["EXTRACT", extract],
  ["POSITION", position],
  ["SUBSTRING", withKeywords("FROM", "FOR")],
  ["SUBSTR", withKeywords("FROM", "FOR")],
  ["OVERLAY", withKeywords("PLACING", "FROM", "FOR")],
  ["TRIM", trim],
  ...["TIMESTAMPADD", "DATEADD", "DATE_ADD"].map((key) => [key, withUnit("timestampadd")] as const),
  ...["TIMESTAMPDIFF", "DATEDIFF", "DATE_DIFF", "TIMEDIFF"].map((key) => [key, withUnit("timestampdiff")] as const),
]);

const WITHOUT_BRACKETS = ["CURRENT_DATE", "CURRENT_TIMESTAMP"];

/** The call that starts here, if it is of a function with a syntax of its own. */
export function acceptSpecialForm(parser: Parser): Expr | undefined {
  const first = parser.peek();
  const name = first.key.toLowerCase();
  if (parser.peek(1).key !== "(") {
    return parser.acceptOneOf(...WITHOUT_BRACKETS) ? callFrom(parser, first, name) : undefined;
  }
  const form = FORMS.get(first.key);
  if (!form) return undefined;
  parser.next();
  return { ...parser.inBrackets(() => form(parser, name)), span: parser.spanFrom(first) };
}
