import { literal, ONE_ROW } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { FORMAT_NAMES } from "../../core/plan/file-formats";
import { quotedPath } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { suggest } from "../../core/plan/suggest";
import { inOrder } from "./arguments";
import { callArguments } from "./call";
import { expression, expressions } from "./expression";
import { atQuery, atSubquery, atTableAlias } from "./lookahead";
import type { Parser } from "./parser";
import { subquery } from "./query";
import { relation } from "./relation";

/** One side of a join: a view, a subquery, VALUES or a table function, with its alias. */
export function table(parser: Parser): Plan {
  if (parser.at("VALUES") && atQuery(parser)) return inlineTable(parser);
  if (atSubquery(parser)) return aliased(parser, sample(parser, subquery(parser)), "__auto_generated_subquery_name");
  if (parser.at("(")) {
    const inner = parser.nested(() => parser.inBrackets(() => relation(parser)));
    return aliased(parser, sample(parser, inner));
  }
  if (parser.peek(1).key === "(" && !parser.at("IDENTIFIER")) return tableFunction(parser);
  if (!atTableAlias(parser)) throw parser.unexpected("the name of a view");
  return aliased(parser, sample(parser, namedTable(parser)));
}

function tableAlias(parser: Parser): Readonly<{ name: string; columns?: readonly string[] }> | undefined {
  if (!parser.accept("AS") && !atTableAlias(parser)) return undefined;
  return { name: parser.name("an alias"), columns: parser.at("(") ? parser.names() : undefined };
}

/** `input` under the alias that comes next, or else under `fallback`. */
export function aliased(parser: Parser, input: Plan, fallback?: string): Plan {
  const first = parser.peek();
  const alias = tableAlias(parser);
  if (alias) return { kind: "alias", input, ...alias, span: parser.spanFrom(first) };
  return fallback ? { kind: "alias", input, name: fallback } : input;
}

/** What may stand before a path. `file` finds out the format itself. */
const PATH_PREFIXES = [...FORMAT_NAMES, "file"].map((name) => name.toLowerCase());

/** A view or a CTE, or a file, as in csv.`hosts.csv`. */
export function namedTable(parser: Parser): Plan {
  const first = parser.peek();
  const parts = parser.qualifiedName("the name of a view");
  const span = parser.spanFrom(first);
  const name = parts.join(".");
  const input = parser.scope.view(name);
  if (input) return { kind: "alias", input, name: parts.at(-1), span };
  if (parts.length === 2 && PATH_PREFIXES.includes(parts[0].toLowerCase())) {
    return { kind: "read", format: parts[0].toLowerCase(), paths: [parts[1]], options: {}, span };
  }
  if (parser.scope.onSpark) return { ...catalogTable(parts), span };
  const hint =
    suggest(name, parser.scope.viewNames()) ??
    `Make it with df.createOrReplaceTempView("${name}"), here or in a paragraph above.`;
  throw parser.error(first, "TABLE_OR_VIEW_NOT_FOUND", `There is no table or view "${name}".`, hint);
}

function catalogTable(parts: readonly string[]): Plan {
  return { kind: "read", format: "table", paths: [quotedPath(parts)], options: {} };
}

export function inlineTable(parser: Parser): Plan {
  const first = parser.next();
  const rows = expressions(parser).map(rowValues);
  const span = parser.spanFrom(first);
  const plan = aliased(parser, { kind: "values", rows, span });
  const names = plan.kind === "alias" ? plan.columns : undefined;
  if (!names || names.length === rows[0].length) return plan;
  const message = `These rows have ${rows[0].length} values each, but the alias names ${names.length}.`;
  throw parser.error(first, "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH", message);
}

function rowValues(row: Expr): readonly Expr[] {
  if (row.kind !== "call" || row.name !== "struct") return [row];
  return row.args.map((value) => (value.kind === "alias" ? value.input : value));
}

/** Spark takes named arguments in a table function, but not in a LATERAL VIEW. */
export function generatorCall(parser: Parser, named: boolean): Expr & { kind: "call" } {
  const first = parser.peek();
  const name = parser.name("a function, such as explode").toLowerCase();
  const args = inOrder(
    parser,
    first,
    name,
    parser.inBrackets(() => callArguments(parser, named)),
  );
  return { kind: "call", name, args, span: parser.spanFrom(first) };
}

const TABLE_FUNCTIONS = [
  ...["explode", "posexplode", "inline"].flatMap((name) => [name, `${name}_outer`]),
  ...["range", "stack", "json_tuple"],
];

function tableFunction(parser: Parser): Plan {
  const first = parser.peek();
  if (!TABLE_FUNCTIONS.includes(first.value.toLowerCase())) {
    const message = `There is no table function "${parser.name("the name of a view")}".`;
    throw parser.error(first, "UNRESOLVABLE_TABLE_VALUED_FUNCTION", message, suggest(first.value, TABLE_FUNCTIONS));
  }
  const generator = generatorCall(parser, true);
  const { name, args, span } = generator;
  if (name !== "range")
    return { kind: "generate", input: ONE_ROW, generator, outer: false, ...tableAlias(parser), span };
  if (args.length < 1 || args.length > 4) {
    const hint = "Write range(end), range(start, end) or range(start, end, step).";
    throw parser.error(first, "WRONG_NUM_ARGS", `range cannot take ${args.length} arguments.`, hint);
  }
  const [start, end, step = literal(1)] = args.length === 1 ? [literal(0), args[0]] : args;
  return aliased(parser, { kind: "range", start, end, step, span });
}

/** `input`, sampled if TABLESAMPLE comes next. */
export function sample(parser: Parser, input: Plan): Plan {
  const first = parser.peek();
  if (!parser.accept("TABLESAMPLE", "(")) return input;
  let upper: number;
  if (parser.accept("BUCKET")) {
    const buckets = parser.wholeNumber();
    parser.expect("OUT", "OF");
    upper = buckets / parser.wholeNumber();
  } else if (parser.peek(1).key === "PERCENT") {
    upper = Number(parser.take("number", "a number")) / 100;
    parser.next();
  } else {
    const count = expression(parser);
    parser.expect("ROWS", ")");
    return { kind: "limit", input, count };
  }
  parser.expect(")");
  if (!(upper <= 1))
    throw parser.error(first, "INVALID_SAMPLE_FRACTION", "A sample is at most 100 percent of the rows.");
  const seed = parser.accept("REPEATABLE")
    ? parser.inBrackets(() => parser.wholeNumber())
    : Math.floor(Math.random() * 2 ** 31);
  return { kind: "sample", input, lower: 0, upper, withReplacement: false, seed };
}
