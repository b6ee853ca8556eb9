import { ascending, filter, ONE_ROW, project } from "../../core/plan/build";
import { unsupported } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { acceptQuantifier } from "./call";
import { expression, expressions, namedExpression, sortDirection, sortKeys } from "./expression";
import { groupBy } from "./grouping";
import type { Parser } from "./parser";
import { pipeOperator } from "./pipe";
import { fromClause, lateralViews } from "./relation";
import { withView } from "./scope";
import { inlineTable, namedTable } from "./table";
import { fillWindows, type Windows, windowClause, withWindows } from "./window";

export function query(parser: Parser): Plan {
  return parser.nested(() => {
    const outer = parser.scope;
    if (parser.accept("WITH")) commonTables(parser);
    const body = withWindows(parser, (windows) => organized(parser, unions(parser, windows), windows));
    const plan = parser.chain(body, (input) => (parser.accept("|>") ? pipeOperator(parser, input) : undefined));
    parser.scope = outer;
    return plan;
  });
}

export const subquery = (parser: Parser): Plan => parser.inBrackets(() => query(parser));

/** Puts each CTE in scope, for those after it and for the query. */
function commonTables(parser: Parser): void {
  if (parser.at("RECURSIVE") && parser.peek(1).key !== "AS" && parser.atName(1)) {
    const hint = "For a series, use range() or explode(sequence(…)).";
    throw unsupported("WITH RECURSIVE", hint, parser.spanFrom(parser.peek()));
  }
  const seen = new Set<string>();
  do {
    const first = parser.peek();
    const name = parser.name("the name of a table");
    if (seen.has(name)) {
      throw parser.error(first, "DUPLICATED_CTE_NAMES", `WITH defines "${name}" twice.`, "Rename one of them.");
    }
    seen.add(name);
    const columns = parser.at("(") && parser.peek(1).key !== "SELECT" ? parser.names() : undefined;
    const span = parser.spanFrom(first);
    parser.accept("AS");
    const input = subquery(parser);
    parser.scope = withView(parser.scope, name, columns ? { kind: "alias", input, columns, span } : input);
  } while (parser.accept(","));
}

const SET_OPERATIONS = { UNION: "union", EXCEPT: "except", MINUS: "except", INTERSECT: "intersect" } as const;
type SetKeyword = keyof typeof SET_OPERATIONS;

export function setOperation(
  parser: Parser,
  left: Plan,
  keywords: SetKeyword[],
  operand: () => Plan,
): Plan | undefined {
  const first = parser.peek();
  const keyword = parser.acceptOneOf(...keywords);
  if (!keyword) return undefined;
  const all = parser.acceptOneOf("ALL", "DISTINCT") === "ALL";
  const span = parser.spanFrom(first);
  return { kind: "setOperation", left, right: operand(), operation: SET_OPERATIONS[keyword], all, span };
}

function unions(parser: Parser, windows: Windows): Plan {
  const term = () => queryTerm(parser, windows);
  const intersections = () => parser.chain(term(), (left) => setOperation(parser, left, ["INTERSECT"], term));
  return parser.chain(intersections(), (left) =>
    setOperation(parser, left, ["UNION", "EXCEPT", "MINUS"], intersections),
  );
}

export function queryTerm(parser: Parser, windows: Windows): Plan {
  if (parser.at("(")) return subquery(parser);
  if (parser.at("VALUES")) return inlineTable(parser);
  if (parser.accept("TABLE")) return namedTable(parser);
  if (parser.at("SELECT")) return select(parser, windows);
  if (!parser.accept("FROM")) throw parser.unexpected("SELECT");
  const input = fromClause(parser);
  return parser.at("SELECT") ? select(parser, windows, input) : input;
}

/** `from` is given where the FROM clause came first. */
export function select(parser: Parser, windows: Windows, from?: Plan): Plan {
  parser.expect("SELECT");
  const distinct = acceptQuantifier(parser) === "DISTINCT";
  const items = selectList(parser);
  let input = lateralViews(parser, from ?? (parser.accept("FROM") ? fromClause(parser) : ONE_ROW));
  if (parser.accept("WHERE")) input = filter(input, expression(parser));
  const grouping = parser.accept("GROUP", "BY") ? groupBy(parser) : undefined;
  const having = parser.accept("HAVING") ? expression(parser) : undefined;
  windowClause(parser, windows);
  fillWindows(parser, windows);
  const plan: Plan =
    grouping || having
      ? { kind: "aggregate", input, groupBy: [], ...grouping, select: items, ordinals: true, having }
      : project(input, items);
  return distinct ? { kind: "distinct", input: plan } : plan;
}

export function selectList(parser: Parser): Expr[] {
  return parser.list(() => {
    if (parser.peek(-1).key === "," && parser.at("FROM") && parser.atName(1) && parser.peek(1).key !== "FROM") {
      const message = "The select list ends with a comma.";
      throw parser.error(parser.peek(-1), "TRAILING_COMMA_IN_SELECT", message, "Remove the comma before FROM.");
    }
    return namedExpression(parser);
  });
}

/** ORDER BY, LIMIT and their like. All rows are one partition here, so SORT BY sorts them all. */
export function organized(parser: Parser, body: Plan, windows: Windows): Plan {
  let input = body;
  if (parser.accept("DISTRIBUTE", "BY")) input = { kind: "repartition", input, by: expressions(parser), shuffle: true };
  if (parser.accept("ORDER", "BY") || parser.accept("SORT", "BY")) input = orderBy(parser, input);
  else if (parser.accept("CLUSTER", "BY")) input = { kind: "sort", input, keys: expressions(parser).map(ascending) };
  windowClause(parser, windows);
  const count = parser.accept("LIMIT") && !parser.accept("ALL") ? expression(parser) : undefined;
  const offset = parser.accept("OFFSET") ? expression(parser) : undefined;
  return count || offset ? { kind: "limit", input, count, offset } : input;
}

function orderBy(parser: Parser, input: Plan): Plan {
  const all = ![",", "(", "."].includes(parser.peek(1).key) && parser.accept("ALL");
  return { kind: "sort", input, keys: all ? { all, ...sortDirection(parser) } : sortKeys(parser), ordinals: true };
}
