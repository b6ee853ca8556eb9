import type { Expr } from "../../core/plan/expr";
import { cannotExplore } from "../../core/plan/refusals";
import { type DataType, typeName } from "../../core/plan/types";
import { type Long, toLong, type Value } from "../../core/plan/values";
import { dateText, parseTimestamp, timestampText } from "../../core/time/iso";
import { wallClock } from "../../core/time/wall-clock";
import { offsetText, zoneOf } from "../../core/time/zone";
import { decimalText } from "../../core/values/decimal";
import { parseExpression } from "./parse";

// Expressions as SQL that a person would have written. This is the one way by which a log's values enter code.

export const INFIX = new Set("+ - * / % div = <=> < <= > >= and or & | ^ << >> >>> rlike".split(" "));
const PREFIX = new Map(Object.entries({ not: "NOT ", "unary-": "-", "unary+": "+", "~": "~" }));
const POSTFIX = new Map(Object.entries({ isnull: "IS NULL", isnotnull: "IS NOT NULL" }));

const unitEscape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** What cannot be seen, or would break or turn round the line, is spelt out. */
export function quoted(text: string): string {
  const escaped = text.replace(/['\\]/g, "\\$&");
  return `'${escaped.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (unseen) => unseen.split("").map(unitEscape).join(""))}'`;
}

function isPlainName(name: string): boolean {
  try {
    return /^[a-z_]\w*$/i.test(name) && parseExpression(name).kind === "column";
  } catch {
    return false;
  }
}

const nameText = (name: string) => (isPlainName(name) ? name : `\`${name.replaceAll("`", "``")}\``);

/** An instant on the zone's clocks. The second of two that read alike gets its offset. */
export function instantText(micros: Long, timeZone: string): string {
  const zone = zoneOf(timeZone);
  const text = timestampText(micros, zone);
  const at = Number(micros) / 1000;
  if (String(parseTimestamp(text, zone)) === String(micros)) return text.replace(/(:\d\d):00$/, "$1");
  return text + offsetText(Math.round((wallClock(at, timeZone) - at) / 1000));
}

export const microsAt = (milliseconds: number) => toLong(BigInt(Math.round(milliseconds)) * 1000n);

function literalText(value: Value, type: DataType, zone: string): string {
  if (value === null) return "NULL";
  switch (type.kind) {
    case "string":
      return quoted(value as string);
    case "boolean":
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return String(value);
    case "float":
    case "double":
      if (Number.isFinite(value)) return `${value}${type.kind[0].toUpperCase()}`;
      return `CAST('${value}' AS ${type.kind.toUpperCase()})`;
    case "decimal":
      return decimalText(value as bigint, type.scale);
    case "date":
      return `DATE '${dateText(value as number)}'`;
    case "timestamp":
      return `TIMESTAMP '${instantText(value as Long, zone)}'`;
    default:
      throw cannotExplore(`This is worked out from a value of the type ${typeName(type)}, which has no plain form.`);
  }
}

const isOperator = ({ name, args }: Expr & { kind: "call" }) =>
  (INFIX.has(name) && args.length === 2) || PREFIX.has(name) || POSTFIX.has(name) || /^(in|between)$/.test(name);

/** Safe beside any operator. */
export function operandText(expr: Expr, zone: string): string {
  if (expr.kind === "alias") return operandText(expr.input, zone);
  return expr.kind === "call" && isOperator(expr) ? `(${sqlText(expr, zone)})` : sqlText(expr, zone);
}

function callText(call: Expr & { kind: "call" }, zone: string): string {
  const { name, args } = call;
  if (name === "[]") return `${operandText(args[0], zone)}[${sqlText(args[1], zone)}]`;
  if (!isOperator(call)) return `${name}(${args.map((arg) => sqlText(arg, zone)).join(", ")})`;
  const [first, ...rest] = args.map((arg) => operandText(arg, zone));
  if (PREFIX.has(name)) return name === "not" ? `NOT ${first}` : `${PREFIX.get(name)}(${first})`;
  if (POSTFIX.has(name)) return `${first} ${POSTFIX.get(name)}`;
  if (name === "in") return `${first} IN (${rest.join(", ")})`;
  return `${first} ${name.toUpperCase()} ${rest.join(" AND ")}`;
}

/** Times are written on the clocks of `zone`. */
export function sqlText(expr: Expr, zone: string): string {
  const text = (part: Expr) => sqlText(part, zone);
  switch (expr.kind) {
    case "literal":
      return literalText(expr.value, expr.type, zone);
    case "column":
      return expr.parts.map(nameText).join(".");
    case "alias":
      return text(expr.input);
    case "call":
      return callText(expr, zone);
    case "cast": {
      const type = typeName(expr.type);
      if (expr.literal) return `${type.toUpperCase()} ${text(expr.input)}`;
      return `${expr.safe ? "TRY_CAST" : "CAST"}(${text(expr.input)} AS ${type})`;
    }
    case "case": {
      const branches = expr.branches.map(({ when, value }) => `WHEN ${text(when)} THEN ${text(value)}`);
      return `CASE ${branches.join(" ")}${expr.otherwise ? ` ELSE ${text(expr.otherwise)}` : ""} END`;
    }
    case "extract":
      return `${operandText(expr.input, zone)}[${text(expr.key)}]`;
    default:
      throw cannotExplore("This is worked out in a way that cannot be written as a filter.");
  }
}

export const argsOf = (expr: Expr, name: string) =>
  expr.kind === "call" && expr.name === name ? expr.args : undefined;

/** The `x` of `x IS NOT TRUE`. */
export function deniedBy(expr: Expr): Expr | undefined {
  const [same] = argsOf(expr, "not") ?? [];
  const [denied, truth] = (same && argsOf(same, "<=>")) ?? [];
  return truth?.kind === "literal" && truth.value === true ? denied : undefined;
}

/**
 * SQL that is true for just the rows where a condition is (`keeps`), or for all the others, nulls among them. Only the
 * condition's outer `and`, `or` and `<=>` are put more simply: there it makes no odds whether a miss is false or null.
 */
export function conditionText(expr: Expr, keeps: boolean, zone: string, within?: string): string {
  const denied = deniedBy(expr);
  if (denied) return conditionText(denied, !keeps, zone, within);
  const [left, right] = argsOf(expr, "<=>") ?? [];
  if (right?.kind === "literal") {
    const operand = operandText(left, zone);
    if (right.value === null) return `${operand} ${keeps ? "IS NULL" : "IS NOT NULL"}`;
    return `${operand} ${keeps ? "=" : "IS DISTINCT FROM"} ${sqlText(right, zone)}`;
  }
  if (!keeps) return `(${conditionText(expr, true, zone)}) IS NOT TRUE`;
  if (expr.kind !== "call" || (expr.name !== "and" && expr.name !== "or")) return sqlText(expr, zone);
  const joined = expr.args.map((arg) => conditionText(arg, true, zone, expr.name)).join(` ${expr.name.toUpperCase()} `);
  return within && within !== expr.name ? `(${joined})` : joined;
}
