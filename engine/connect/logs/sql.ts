// Writes expressions of Spark's built-ins as SQL with holes.

import { call, column, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { mapParts } from "../../core/plan/expr-walk";
import { parseExpression } from "../../language/sql/parse";
import { javaPattern } from "./java-regex";

/** Text, a number or a pattern is a literal, and is never parsed. A list fills several arguments. */
type Hole = Expr | string | number | RegExp | readonly (Expr | string)[];

const HOLE = "hole_";

const parsed = new WeakMap<TemplateStringsArray, Expr>();

export function sql(pieces: TemplateStringsArray, ...holes: Hole[]): Expr {
  const template =
    parsed.get(pieces) ?? parseExpression(pieces.reduce((text, piece, i) => `${text} ${HOLE}${i - 1} ${piece}`));
  parsed.set(pieces, template);
  return fill(template, holes)[0];
}

function expressionOf(hole: Hole): Expr | Expr[] {
  if (hole instanceof RegExp) return literal(javaPattern(hole));
  if (typeof hole !== "object") return literal(hole);
  return "kind" in hole ? hole : hole.flatMap(expressionOf);
}

/**
 * Gives one expression, or several for a hole that holds a list. Spans are dropped, or an error would point into text
 * that the user never wrote.
 */
function fill({ span: _, ...expr }: Expr, holes: readonly Hole[]): Expr[] {
  if (expr.kind === "column" && expr.parts[0].startsWith(HOLE)) {
    return [expressionOf(holes[Number(expr.parts[0].slice(HOLE.length))])].flat();
  }
  if (expr.kind === "call") return [{ ...expr, args: expr.args.flatMap((arg) => fill(arg, holes)) }];
  return [mapParts(expr, (part) => fill(part, holes)[0])];
}

/** How many parameters are in scope where an expression is now being written. It names them, so that none hides another. */
let depth = 0;

export function lambda(body: (...params: Expr[]) => Expr): Expr {
  const params = Array.from({ length: body.length }, () => `_blimp_${depth++}`);
  try {
    return { kind: "lambda", params, body: body(...params.map(column)) };
  } finally {
    depth -= params.length;
  }
}

/** `body` of a value that is written once and computed once, however often it is used. */
export function bind(value: Expr, body: (value: Expr) => Expr): Expr {
  if (value.kind === "column" || value.kind === "literal") return body(value);
  return sql`get(transform(array(${value}), ${lambda(body)}), 0)`;
}

export const NO_TEXT = sql`CAST(NULL AS STRING)`;

type Branch = readonly [when: Expr, value: Expr | string];

const outcome = (value: Expr | string) => (typeof value === "string" ? literal(value) : value);

export function cases(branches: readonly Branch[], otherwise?: Expr | string): Expr {
  const last = otherwise === undefined ? undefined : outcome(otherwise);
  if (branches.length === 0) return last ?? NO_TEXT;
  return {
    kind: "case",
    branches: branches.map(([when, value]) => ({ when, value: outcome(value) })),
    otherwise: last,
  };
}

export const firstOf = (values: readonly Expr[]) =>
  values.length > 1 ? call("coalesce", ...values) : (values[0] ?? NO_TEXT);
export const anyOf = (conditions: readonly Expr[]) =>
  conditions.length === 0 ? literal(false) : conditions.reduce((a, b) => call("or", a, b));
