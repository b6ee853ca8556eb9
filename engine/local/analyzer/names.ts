import { unreachable } from "../../core/plan/errors";
import type { Expr, ExprOf, Frame, FrameBound, SortKey } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import { type DataType, typeName } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { scientificDecimalText } from "../../core/values/decimal";
import { displayText, hexBytes } from "../../core/values/text";
import { isDatetime } from "../../language/functions/cast/rules";
import { findFunction } from "../../language/functions/registry";
import { rewrittenComparison } from "./comparisons";
import { frameText } from "./describe";
import { defaultFrame } from "./frames";
import { isTimeWindow } from "./syntax";

type Naming = Readonly<{
  spellings: ReadonlyMap<Expr, string>;
  resolved: ReadonlyMap<Expr, Typed>;
  settings: Settings;
}>;

/** Spark's name for the column of an expression that has no alias. */
export function nameOf(written: Expr, naming: Naming): string {
  const expr = rewrittenComparison(written, naming.resolved);
  if (expr.kind === "alias") return expr.names[0];
  if (expr.kind === "column") return expr.parts[expr.parts.length - 1];
  if (expr.kind === "cast" && isNamed(rewrittenComparison(expr.input, naming.resolved), naming))
    return nameOf(expr.input, naming);
  return textOf(expr, naming);
}

/** Only what was parsed from SQL has a span, and Spark names a few things differently when they were not. */
const isFromApi = (expr: Expr) => expr.span === undefined;

/** A cast keeps the name of a column, but not that of a field. */
function isNamed(expr: Expr, naming: Naming): boolean {
  if (expr.kind === "column") return naming.resolved.get(expr)?.kind === "ref";
  return expr.kind === "alias" || expr.kind === "columnAt";
}

function literalText(value: Value, type: DataType, settings: Settings): string {
  if (value instanceof Uint8Array) return `X'${hexBytes(value).join("")}'`;
  if (type.kind === "array" && Array.isArray(value)) {
    return `ARRAY(${value.map((item) => literalText(item, type.element, settings)).join(", ")})`;
  }
  const text = displayText(type, timeZoneOf(settings))(value);
  if (value === null) return "NULL";
  if (type.kind === "decimal") return scientificDecimalText(value as bigint, type.scale);
  if (type.kind === "calendarInterval") return `INTERVAL '${text}'`;
  return isDatetime(type) ? `${type.kind.toUpperCase()} '${text}'` : text;
}

/** `TIMESTAMP '2015-11-01'` is a cast in the plan, since its value depends on the zone, but is named as a literal. */
function writtenLiteralText(expr: ExprOf<"cast">, { resolved, settings }: Naming): string {
  const typed = resolved.get(expr);
  return literalText(typed?.kind === "literal" ? typed.value : null, expr.type, settings);
}

function textOf(written: Expr, naming: Naming): string {
  const expr = rewrittenComparison(written, naming.resolved);
  if (expr !== written) return textOf(expr, naming);
  const text = (part: Expr) => textOf(part, naming);
  const spelling = naming.spellings.get(expr);
  switch (expr.kind) {
    case "literal":
      return literalText(expr.value, expr.type, naming.settings);
    case "column":
    case "columnAt":
    case "star":
    case "subquery":
      return spelling ?? "";
    case "alias":
      return `${text(expr.input)} AS ${expr.names[0]}`;
    case "call":
      return callText(expr, naming);
    case "cast":
      if (expr.literal) return writtenLiteralText(expr, naming);
      if (["array", "map", "struct"].includes(expr.type.kind)) return text(expr.input);
      return `${expr.safe ? "TRY_CAST" : "CAST"}(${text(expr.input)} AS ${typeName(expr.type).toUpperCase()})`;
    case "case": {
      const branches = expr.branches.map(({ when, value }) => ` WHEN ${text(when)} THEN ${text(value)}`);
      return `CASE${branches.join("")}${expr.otherwise ? ` ELSE ${text(expr.otherwise)}` : ""} END`;
    }
    case "extract":
      return text(expr.input) + (spelling === undefined ? `[${text(expr.key)}]` : `.${spelling}`);
    case "over":
      return overText(expr, naming);
    case "lambda":
      return `lambdafunction(${[text(expr.body), ...expr.params.map(() => "namedlambdavariable()")].join(", ")})`;
    case "udf":
      return `${expr.name}(${expr.args.map(text).join(", ")})`;
    case "search":
      return `search(${expr.text})`;
    default:
      return unreachable(expr);
  }
}

function orderText(keys: readonly SortKey[], naming: Naming): string {
  const keyText = ({ expr, descending, nullsFirst }: SortKey) =>
    `${textOf(expr, naming)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  return `ORDER BY ${keys.map(keyText).join(", ")}`;
}

/** The arguments that were given, and then the defaults of those that were not. */
function argumentTexts({ name, args }: ExprOf<"call">, naming: Naming): string[] {
  const defaults = (findFunction(name)?.params ?? []).slice(args.length).flatMap((param) => param.default ?? []);
  return [
    ...args.map((arg) => textOf(arg, naming)),
    ...defaults.map((arg) => (arg.kind === "literal" ? literalText(arg.value, arg.type, naming.settings) : "")),
  ];
}

function withinGroupText({ name, withinGroup }: ExprOf<"call">, naming: Naming): string {
  if (!withinGroup) return "";
  const entry = findFunction(name);
  const [{ expr, descending }] = withinGroup;
  const short = entry?.kind === "aggregate" && entry.displayOrder?.(textOf(expr, naming), descending);
  return ` WITHIN GROUP (${short ? `ORDER BY ${short}` : orderText(withinGroup, naming)})`;
}

function tupleText(expr: ExprOf<"call">, naming: Naming): string {
  const type = naming.resolved.get(expr)?.type;
  const fields = type?.kind === "struct" ? type.fields : [];
  const pairs = expr.args.map((arg, i) => `${fields[i]?.name ?? `col${i + 1}`}, ${textOf(withoutAlias(arg), naming)}`);
  return `named_struct(${pairs.join(", ")})`;
}

function callText(expr: ExprOf<"call">, naming: Naming): string {
  const { distinct, filter } = expr;
  // With WITHIN GROUP, Spark forgets which of a function's names was used.
  const name = (expr.withinGroup && findFunction(expr.name)?.name) || expr.name;
  if (isTimeWindow(expr)) return name;
  if (expr.tuple) return tupleText(expr, naming);
  const args = argumentTexts(expr, naming);
  const typed = expr.args.flatMap((arg) => naming.resolved.get(arg) ?? []);
  if (distinct) args[0] = `DISTINCT ${args[0]}`;
  const text =
    findFunction(name)?.display?.(args, name, typed.length === expr.args.length ? typed : undefined) ??
    `${name}(${args.join(", ")})`;
  const nulls = expr.ignoreNulls && name === "nth_value" ? " ignore nulls" : "";
  return text + nulls + withinGroupText(expr, naming) + (filter ? ` FILTER (WHERE ${textOf(filter, naming)})` : "");
}

/** Spark shows most distances back as negative distances ahead. */
function frameOf(expr: ExprOf<"over">, naming: Naming): Frame<string> {
  const call = withoutAlias(expr.input);
  const entry = call.kind === "call" ? findFunction(call.name) : undefined;
  if (call.kind === "call" && (entry?.name === "lag" || entry?.name === "lead")) {
    const distance = Number(call.args[1] ? textOf(call.args[1], naming) : 1);
    const bound = { kind: "following", offset: String(entry.name === "lag" ? -distance : distance) } as const;
    return { unit: "rows", start: bound, end: bound };
  }
  const { unit, start, end } = expr.frame ?? defaultFrame(entry, expr.orderBy.length > 0);
  const key = expr.orderBy[0] && naming.resolved.get(expr.orderBy[0].expr)?.type.kind;
  const boundOf = (bound: FrameBound): FrameBound<string> => {
    if (!("offset" in bound)) return bound;
    const offset = textOf(bound.offset, naming);
    const staysInt = unit === "rows" || ((key === "int" || key === "date") && /^\d+$/.test(offset));
    if (bound.kind === "following" || (staysInt && !isFromApi(expr))) return { kind: bound.kind, offset };
    return { kind: "following", offset: isFromApi(expr) ? `-${offset}` : `(- ${offset})` };
  };
  return { unit, start: boundOf(start), end: boundOf(end) };
}

function overText(expr: ExprOf<"over">, naming: Naming): string {
  const { input, partitionBy, orderBy } = expr;
  const clauses = [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${partitionBy.map((key) => textOf(key, naming)).join(", ")}`] : []),
    ...(orderBy.length > 0 ? [orderText(orderBy, naming)] : []),
    frameText(frameOf(expr, naming), String),
  ];
  return `${textOf(withoutAlias(input), naming)} OVER (${clauses.join(" ")})`;
}
