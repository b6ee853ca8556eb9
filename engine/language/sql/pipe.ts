import { filter, project, STAR } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { expression } from "./expression";
import type { Parser } from "./parser";
import { organized, queryTerm, select, selectList, setOperation } from "./query";
import { relationSuffix } from "./relation";
import { sample } from "./table";
import { withWindows } from "./window";

/** What follows `|>` in Spark's pipe syntax. */
export function pipeOperator(parser: Parser, input: Plan): Plan {
  return withWindows(parser, (windows): Plan => {
    if (parser.at("SELECT")) return select(parser, windows, input);
    if (parser.accept("WHERE")) return filter(input, expression(parser));
    if (parser.accept("EXTEND")) return project(input, [STAR, ...selectList(parser)]);
    if (parser.accept("SET")) return assignments(parser, input);
    if (parser.accept("DROP")) return project(input, [{ kind: "star", except: parser.list(() => [parser.name()]) }]);
    if (parser.accept("AS")) return { kind: "alias", input, name: parser.name() };
    if (parser.accept("AGGREGATE")) return aggregate(parser, input);
    if (parser.at("TABLESAMPLE")) return sample(parser, input);
    const start = parser.index;
    const plan =
      setOperation(parser, input, ["UNION", "EXCEPT", "MINUS", "INTERSECT"], () => queryTerm(parser, windows)) ??
      relationSuffix(parser, input) ??
      organized(parser, input, windows);
    if (parser.index === start) throw parser.unexpected("an operator, such as SELECT, WHERE or AGGREGATE");
    return plan;
  });
}

function assignments(parser: Parser, table: Plan): Plan {
  let input = table;
  do {
    const name = parser.name("a column");
    parser.expect("=");
    input = { kind: "withColumns", input, columns: [{ name, expr: expression(parser) }] };
  } while (parser.accept(","));
  return input;
}

function aggregate(parser: Parser, input: Plan): Plan {
  const aggregates = parser.at("GROUP", "BY") ? [] : selectList(parser);
  const keys = parser.accept("GROUP", "BY") ? selectList(parser) : [];
  // Here a number is the position of one of the input's columns.
  const groupBy = keys.map((key) =>
    key.kind === "literal" && key.type.kind === "int"
      ? { kind: "columnAt" as const, index: Number(key.value) - 1 }
      : key,
  );
  return { kind: "aggregate", input, groupBy, select: [...groupBy, ...aggregates] };
}
