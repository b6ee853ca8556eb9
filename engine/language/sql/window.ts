import { BlimpError } from "../../core/plan/errors";
import type { Expr, Frame, FrameBound } from "../../core/plan/expr";
import { suggest } from "../../core/plan/suggest";
import { expressions, sortKeys, valueExpression } from "./expression";
import type { Token } from "./lexer";
import { atColumnAlias } from "./lookahead";
import type { Parser, WindowSpec } from "./parser";

/** The windows of a WINDOW clause, by lower-case name. */
export type Windows = Map<string, WindowSpec>;

/** `input OVER …`, if OVER comes next. */
export function over(parser: Parser, first: Token, input: Expr): Expr | undefined {
  if (!parser.accept("OVER")) return undefined;
  if (!parser.at("(") && !atColumnAlias(parser)) throw parser.unexpected('"(" or the name of a window');
  const window = windowOrName(parser);
  const span = parser.spanFrom(first);
  if ("partitionBy" in window) return { kind: "over", input, ...window, span };
  const expr = { kind: "over" as const, input, partitionBy: [], orderBy: [], span };
  parser.windowUses.push({ name: window, spec: expr });
  return expr;
}

function windowOrName(parser: Parser): WindowSpec | Token {
  const name = () => {
    parser.name("the name of a window");
    return parser.peek(-1);
  };
  if (!parser.at("(")) return name();
  return parser.inBrackets(() => (parser.atName() && parser.peek(1).key === ")" ? name() : windowSpec(parser)));
}

function windowSpec(parser: Parser): WindowSpec {
  const by = (...keywords: string[]) => keywords.some((keyword) => parser.accept(keyword, "BY"));
  const partitionBy = by("PARTITION", "DISTRIBUTE", "CLUSTER") ? expressions(parser) : [];
  const orderBy = by("ORDER", "SORT") ? sortKeys(parser) : [];
  return { partitionBy, orderBy, frame: frame(parser) };
}

function frame(parser: Parser): Frame | undefined {
  const keyword = parser.acceptOneOf("ROWS", "RANGE");
  if (!keyword) return undefined;
  const unit = keyword === "ROWS" ? "rows" : "range";
  if (!parser.accept("BETWEEN")) return { unit, start: bound(parser, "PRECEDING"), end: { kind: "current" } };
  const start = bound(parser, "PRECEDING");
  parser.expect("AND");
  return { unit, start, end: bound(parser, "FOLLOWING") };
}

function bound(parser: Parser, unboundedSide: string): FrameBound {
  if (parser.accept("CURRENT", "ROW")) return { kind: "current" };
  if (parser.accept("UNBOUNDED")) {
    parser.expect(unboundedSide);
    return { kind: "unbounded" };
  }
  const offset = valueExpression(parser);
  return { kind: parser.expectOneOf("PRECEDING", "FOLLOWING") === "PRECEDING" ? "preceding" : "following", offset };
}

/** Adds the windows of a WINDOW clause, if one comes next. */
export function windowClause(parser: Parser, windows: Windows): void {
  if (!parser.accept("WINDOW")) return;
  const definitions = parser.list(() => {
    const first = parser.peek();
    const name = parser.name("the name of a window").toLowerCase();
    parser.expect("AS");
    return { first, name, window: windowOrName(parser) };
  });
  const seen = new Set<string>();
  for (const { first, name, window } of definitions) {
    if (seen.has(name)) throw parser.error(first, "INVALID_SQL_SYNTAX", `The window "${name}" is defined twice.`);
    seen.add(name);
    if ("partitionBy" in window) windows.set(name, window);
  }
  for (const { name, window } of definitions) {
    if (!("partitionBy" in window)) windows.set(name, windowNamed(parser, windows, window));
  }
}

function windowNamed(parser: Parser, windows: Windows, { value, start, end }: Token): WindowSpec {
  const spec = windows.get(value.toLowerCase());
  if (spec) return spec;
  throw new BlimpError({
    code: "MISSING_WINDOW_SPECIFICATION",
    message: `There is no window "${value}".`,
    hint: suggest(value, [...windows.keys()]) ?? `Define it after the FROM clause: WINDOW ${value} AS (ORDER BY …).`,
    span: { text: parser.text, start, end },
  });
}

/** Fills in the waiting uses of `windows`. The rest keep waiting, for a WINDOW clause after ORDER BY. */
export function fillWindows(parser: Parser, windows: Windows): void {
  parser.windowUses = parser.windowUses.filter(({ name, spec }) => {
    const window = windows.get(name.value.toLowerCase());
    Object.assign(spec, window);
    return !window;
  });
}

/** Runs `read`, within which every use of a named window must find its definition. */
export function withWindows<T>(parser: Parser, read: (windows: Windows) => T): T {
  const outer = parser.windowUses;
  parser.windowUses = [];
  const windows: Windows = new Map();
  const result = read(windows);
  for (const { name, spec } of parser.windowUses) Object.assign(spec, windowNamed(parser, windows, name));
  parser.windowUses = outer;
  return result;
}
