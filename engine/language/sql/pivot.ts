import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { namedExpression } from "./expression";
import type { Parser } from "./parser";
import { aliased } from "./table";

/** One item, or several in brackets. */
const oneOrMore = <T>(parser: Parser, item: () => T): T[] => (parser.at("(") ? parser.bracketedList(item) : [item()]);

function columns(parser: Parser): Expr[] {
  return oneOrMore(parser, () => {
    const first = parser.peek();
    return { kind: "column", parts: parser.qualifiedName("a column"), span: parser.spanFrom(first) };
  });
}

export function pivot(parser: Parser, input: Plan): Plan {
  const span = parser.spanFrom(parser.next());
  const plan = parser.inBrackets((): Plan => {
    const aggregates = parser.list(() => namedExpression(parser));
    parser.expect("FOR");
    const on = columns(parser);
    parser.expect("IN");
    const values = parser.bracketedList(() => {
      const item = namedExpression(parser);
      const [value, alias] = item.kind === "alias" ? [item.input, item.names[0]] : [item];
      return {
        values: on.length > 1 && value.kind === "call" && value.name === "struct" ? value.args : [value],
        alias,
      };
    });
    return { kind: "pivot", input, on, values, aggregates, span };
  });
  return aliased(parser, plan);
}

export function unpivot(parser: Parser, input: Plan): Plan {
  const span = parser.spanFrom(parser.next());
  const includeNulls = !parser.accept("EXCLUDE", "NULLS") && parser.accept("INCLUDE", "NULLS");
  const plan = parser.inBrackets((): Plan => {
    const valueColumns = oneOrMore(parser, () => parser.name("a name for the values"));
    parser.expect("FOR");
    const nameColumn = parser.name("a name for the names");
    parser.expect("IN");
    const groups = parser.bracketedList(() => ({
      columns: columns(parser),
      alias: parser.accept("AS") || parser.atName() ? parser.name() : undefined,
    }));
    return { kind: "unpivot", input, columns: groups, nameColumn, valueColumns, includeNulls, span };
  });
  return aliased(parser, plan);
}
