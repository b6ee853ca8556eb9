import { unreachable } from "./errors";
import type { Expr, ExprOf, FrameBound, SortKey } from "./expr";

// Walks over expressions as they were written. None of them enters the plan of a subquery.

export type ExprMap = (expr: Expr) => Expr;

/** Gives what stands in an expression's place, or undefined to keep it and look at its parts. */
export type Replace = (expr: Expr) => Expr | undefined;

export const mapSortKeys = (keys: readonly SortKey[], f: ExprMap): SortKey[] =>
  keys.map((key) => ({ ...key, expr: f(key.expr) }));

const mapBound = (bound: FrameBound, f: ExprMap): FrameBound =>
  "offset" in bound ? { ...bound, offset: f(bound.offset) } : bound;

/** This is the one list of where each kind of expression keeps its parts. */
function rebuilt(expr: Expr, f: ExprMap): Expr {
  switch (expr.kind) {
    case "literal":
    case "column":
    case "columnAt":
    case "star":
    case "search":
      return expr;
    case "call":
      return {
        ...expr,
        args: expr.args.map(f),
        filter: expr.filter && f(expr.filter),
        withinGroup: expr.withinGroup && mapSortKeys(expr.withinGroup, f),
      };
    case "udf":
      return { ...expr, args: expr.args.map(f) };
    case "alias":
    case "cast":
      return { ...expr, input: f(expr.input) };
    case "case":
      return {
        ...expr,
        branches: expr.branches.map(({ when, value }) => ({ when: f(when), value: f(value) })),
        otherwise: expr.otherwise && f(expr.otherwise),
      };
    case "extract":
      return { ...expr, input: f(expr.input), key: f(expr.key) };
    case "over": {
      const { frame } = expr;
      return {
        ...expr,
        input: f(expr.input),
        partitionBy: expr.partitionBy.map(f),
        orderBy: mapSortKeys(expr.orderBy, f),
        frame: frame && { ...frame, start: mapBound(frame.start, f), end: mapBound(frame.end, f) },
      };
    }
    case "lambda":
      return { ...expr, body: f(expr.body) };
    case "subquery":
      return { ...expr, values: expr.values.map(f) };
    default:
      return unreachable(expr);
  }
}

/** Rebuilds an expression or a plan with `f` of each part. If no part changes, it gives the same object. */
export function mapWith<Whole>(rebuild: (whole: Whole, f: ExprMap) => Whole, whole: Whole, f: ExprMap): Whole {
  let changed = false;
  const mapped = rebuild(whole, (part) => {
    const result = f(part);
    changed ||= result !== part;
    return result;
  });
  return changed ? mapped : whole;
}

/** Lists the parts that `rebuild` visits. */
export function listWith<Whole>(rebuild: (whole: Whole, f: ExprMap) => Whole, whole: Whole): Expr[] {
  const parts: Expr[] = [];
  rebuild(whole, (part) => {
    parts.push(part);
    return part;
  });
  return parts;
}

/** The expressions directly inside this one, in the order written. */
export const partsOf = (expr: Expr): Expr[] => listWith(rebuilt, expr);

/** The expression with each direct part replaced; the same object if none changed. */
export const mapParts = (expr: Expr, f: ExprMap): Expr => mapWith(rebuilt, expr, f);

/** Rewrites from the top down. What `replace` answers for is not entered, and unchanged parts are kept. */
export function mapExpr(root: Expr, replace: Replace): Expr {
  const visit: ExprMap = (expr) => replace(expr) ?? mapWith(rebuilt, expr, visit);
  return visit(root);
}

export function findAll<Kind extends Expr["kind"]>(exprs: readonly Expr[], kind: Kind): ExprOf<Kind>[] {
  const found: ExprOf<Kind>[] = [];
  const visit = (expr: Expr) => {
    if (expr.kind === kind) found.push(expr as ExprOf<Kind>);
    for (const part of partsOf(expr)) visit(part);
  };
  exprs.forEach(visit);
  return found;
}

export const withoutAlias = (expr: Expr): Expr => (expr.kind === "alias" ? withoutAlias(expr.input) : expr);

/** The parts that are worked out for the same row. Of a window, those are only the arguments of its function. */
export function sameRowParts(expr: Expr): Expr[] {
  if (expr.kind === "lambda" || expr.kind === "subquery") return [];
  return expr.kind === "over" ? sameRowParts(expr.input) : partsOf(expr);
}

/** The names in the columns that an expression reads, qualifiers and fields among them. */
export const namesIn = (expr: Expr): string[] =>
  expr.kind === "column" ? [...expr.parts] : sameRowParts(expr).flatMap(namesIn);
