import type { Expr, SortKey } from "../../core/plan/expr";
import { type DataType, typeName } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { decimalText } from "../../core/values/decimal";
import { displayText, hexBytes } from "../../core/values/text";
import { INFIX, quoted } from "../../language/sql/sql-text";
import type { ExprOf } from "../../local/analyzer/syntax";

// Spark Connect has no message for a few of SQL's forms, such as FILTER and WITHIN GROUP. It takes them as the text of
// one expression, which is written here from the plan: nothing that the user typed is passed on as it stands.

/** Thrown for what text cannot hold, such as a subquery over a DataFrame. */
export class NoSyntax extends Error {}

export const backquoted = (name: string) => `\`${name.replaceAll("`", "``")}\``;
export const pathText = (parts: readonly string[]) => parts.map(backquoted).join(".");

const SUFFIXES: Partial<Record<DataType["kind"], string>> = { tinyint: "Y", smallint: "S", int: "", bigint: "L" };
const UNIT_FUNCTIONS = new Set(["timestampadd", "timestampdiff"]);
const PREFIXES = new Map(Object.entries({ "unary-": "-", "unary+": "+", "~": "~", not: "NOT " }));

/** Whether a function's message would lose something of this call, if only its column's name. */
export const needsSyntax = ({ name, filter, withinGroup, ignoreNulls, tuple }: ExprOf<"call">) =>
  Boolean(filter || withinGroup || ignoreNulls || tuple) || name.startsWith("unary") || UNIT_FUNCTIONS.has(name);

function typeText(type: DataType): string {
  if (type.kind === "array") return `array<${typeText(type.element)}>`;
  if (type.kind === "map") return `map<${typeText(type.key)},${typeText(type.value)}>`;
  if (type.kind !== "struct") return typeName(type);
  return `struct<${type.fields.map((field) => `${backquoted(field.name)}:${typeText(field.type)}`).join(",")}>`;
}

export function literalSyntax(value: Value, type: DataType): string {
  if (value === null) return type.kind === "void" ? "NULL" : `CAST(NULL AS ${typeText(type)})`;
  const shown = displayText(type, "UTC")(value);
  switch (type.kind) {
    case "string":
      return quoted(value as string);
    case "boolean":
    case "dayTimeInterval":
    case "yearMonthInterval":
      return shown;
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return `${value}${SUFFIXES[type.kind]}`;
    case "float":
    case "double":
      return Number.isFinite(value) ? `${shown}${type.kind[0]}` : `CAST('${shown}' AS ${type.kind})`;
    case "decimal":
      return `${decimalText(value as bigint, type.scale)}BD`;
    case "binary":
      return `X'${hexBytes(value as Uint8Array).join("")}'`;
    case "date":
      return `DATE '${shown}'`;
    case "timestamp":
      return `TIMESTAMP '${shown}Z'`;
    default:
      throw new NoSyntax();
  }
}

const listText = (exprs: readonly Expr[]) => exprs.map(syntaxOf).join(", ");

/** Only a struct's fields may have aliases. Elsewhere they mean nothing, and are left out. */
const fieldsText = (exprs: readonly Expr[]) =>
  exprs.map((expr) => syntaxOf(expr) + (expr.kind === "alias" ? ` AS ${backquoted(expr.names[0])}` : "")).join(", ");

const orderText = (keys: readonly SortKey[]) =>
  keys
    .map((key) => `${syntaxOf(key.expr)} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`)
    .join(", ");

function callSyntax({ name, args, tuple, distinct, withinGroup, filter, ignoreNulls }: ExprOf<"call">): string {
  const [first, ...rest] = args;
  if (tuple) return `(${fieldsText(args)})`;
  if (name === "struct") return `struct(${fieldsText(args)})`;
  if (PREFIXES.has(name)) return `(${PREFIXES.get(name)}(${syntaxOf(first)}))`;
  if (INFIX.has(name) && args.length === 2) return `(${syntaxOf(first)} ${name} ${syntaxOf(rest[0])})`;
  if (name === "in") return `(${syntaxOf(first)} IN (${listText(rest)}))`;
  if (UNIT_FUNCTIONS.has(name)) {
    const unit = first?.kind === "literal" ? String(first.value) : "";
    if (!/^[a-z]+$/i.test(unit)) throw new NoSyntax();
    return `${name}(${unit}, ${listText(rest)})`;
  }
  return [
    `${pathText(name.split("."))}(${distinct ? "DISTINCT " : ""}${listText(args)})`,
    withinGroup ? ` WITHIN GROUP (ORDER BY ${orderText(withinGroup)})` : "",
    filter ? ` FILTER (WHERE ${syntaxOf(filter)})` : "",
    ignoreNulls ? " IGNORE NULLS" : "",
  ].join("");
}

export function syntaxOf(expr: Expr): string {
  switch (expr.kind) {
    case "literal":
      return literalSyntax(expr.value, expr.type);
    case "column":
      if (expr.planId !== undefined) throw new NoSyntax();
      return pathText(expr.parts);
    case "star": {
      const except = expr.except ? ` EXCEPT (${expr.except.map(pathText).join(", ")})` : "";
      return `${expr.qualifier ? `${pathText(expr.qualifier)}.` : ""}*${except}`;
    }
    case "call":
      return callSyntax(expr);
    case "alias":
      return syntaxOf(expr.input);
    case "cast":
      if (expr.literal && expr.input.kind === "literal") return `${typeText(expr.type)} ${syntaxOf(expr.input)}`;
      return `${expr.safe ? "TRY_CAST" : "CAST"}(${syntaxOf(expr.input)} AS ${typeText(expr.type)})`;
    case "case": {
      const branches = expr.branches.map(({ when, value }) => `WHEN ${syntaxOf(when)} THEN ${syntaxOf(value)}`);
      return `CASE ${branches.join(" ")}${expr.otherwise ? ` ELSE ${syntaxOf(expr.otherwise)}` : ""} END`;
    }
    case "extract":
      return `(${syntaxOf(expr.input)})[${syntaxOf(expr.key)}]`;
    case "lambda": {
      const params = expr.params.map(backquoted).join(", ");
      return `${expr.params.length > 1 ? `(${params})` : params} -> ${syntaxOf(expr.body)}`;
    }
    default:
      throw new NoSyntax();
  }
}
