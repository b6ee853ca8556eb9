import type { ErrorCode } from "../../../core/plan/error-codes";
import { isAnsi, type Settings } from "../../../core/plan/settings";
import type { CastMode, Typed } from "../../../core/plan/typed";
import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalOf,
  isFloating,
  isIntegral,
  isNumeric,
  typeName,
} from "../../../core/plan/types";
import { type Long, toLong, type Value } from "../../../core/plan/values";
import { adjustedDecimal, divideRounded, fitPrecision, pow10, rescale } from "../../../core/values/decimal";
import { addLong, divideLong, multiplyLong, remainderLong, subtractLong } from "../../../core/values/long";
import { resolveCast } from "../cast/convert";
import { rangeCheck, wrapper } from "../cast/integral";
import { asDecimal, bitsOf } from "../cast/rules";
import { commonType } from "../cast/widen";
import type { Call, RowFunction } from "../entry";
import { ansiError, typeMismatch } from "../errors";

export type Operator = "+" | "-" | "*" | "/" | "%" | "div" | "pmod";

export const divides = (operator: Operator) => operator !== "+" && operator !== "-" && operator !== "*";

export function mismatchedOperands(operator: string, { args: [left, right], span }: Call) {
  const [a, b] = [typeName(left.type), typeName(right.type)];
  const message = `"${operator}" cannot be used on ${a === b ? `${a} values` : `${a} and ${b}`}.`;
  const subclass = a === b ? "BINARY_OP_WRONG_TYPE" : "BINARY_OP_DIFF_TYPES";
  return typeMismatch(subclass, message, span, "Convert one side with CAST.");
}

/** Converts both sides to one type, or to decimals, which each keep their own precision. */
export function coerceNumbers(operator: Operator, call: Call, safe: boolean): Typed[] {
  const { settings } = call;
  const args = call.args.map((arg) =>
    arg.type.kind === "string" && !isAnsi(settings) ? resolveCast(arg, DOUBLE, settings) : arg,
  );
  const common = commonType([args[0].type, args[1].type], settings);
  // Spark settles a division of NULL before it looks at decimals.
  const dividesNull = operator === "/" && args[0].type.kind === "void";
  if (common?.kind === "decimal" && !dividesNull)
    return args.map((arg) => resolveCast(arg, decimalFor(arg, common), settings));
  const usable = common && (common.kind === "void" || (operator === "div" ? isIntegral(common) : isNumeric(common)));
  if (!usable) throw mismatchedOperands(operator, call);
  const type = operator === "div" ? BIGINT : operator === "/" || common.kind === "void" ? DOUBLE : common;
  return args.map((arg) => resolveCast(arg, type, settings, { safe: safe && arg.type.kind === "string" }));
}

/** A whole literal takes only the digits that it needs. */
export function decimalFor(arg: Typed, forNull: DecimalType): DecimalType {
  if (arg.type.kind === "void") return forNull;
  if (arg.kind !== "literal" || arg.value === null || !isIntegral(arg.type) || arg.type.kind === "tinyint") {
    return asDecimal(arg.type);
  }
  return decimalOf(String(arg.value).replace("-", "").length, 0);
}

export function numericType(operator: Operator, a: DataType, b: DataType): DataType {
  if (operator === "div") return BIGINT;
  if (a.kind !== "decimal" || b.kind !== "decimal") return a;
  const scale = Math.max(a.scale, b.scale);
  const wholeDigits = [a.precision - a.scale, b.precision - b.scale];
  switch (operator) {
    case "+":
    case "-":
      return adjustedDecimal(Math.max(...wholeDigits) + scale + 1, scale);
    case "*":
      return adjustedDecimal(a.precision + b.precision + 1, a.scale + b.scale);
    case "/": {
      const places = Math.max(6, a.scale + b.precision + 1);
      return adjustedDecimal(wholeDigits[0] + b.scale + places, places);
    }
    default:
      return adjustedDecimal(Math.min(...wholeDigits) + scale, scale);
  }
}

const TRY_FORMS: Partial<Record<Operator, string>> = {
  "+": "try_add",
  "-": "try_subtract",
  "*": "try_multiply",
  "/": "try_divide",
  "%": "try_mod",
};

export function numericRow(operator: Operator, a: DataType, b: DataType, mode: CastMode): RowFunction {
  const type = numericType(operator, a, b);
  const fail = (code: ErrorCode, message: string) => {
    if (mode === "ansi") throw ansiError(code, message, TRY_FORMS[operator]);
    return null;
  };
  const compute = (
    a.kind === "decimal" && b.kind === "decimal"
      ? checked(decimalRow(operator, a, b, type), type, operator === "div" ? "legacy" : mode, fail)
      : checked(isFloating(type) ? FLOATING[operator] : wholeRow(operator, type), type, mode, fail)
  ) as (x: Value, y: Value) => Value;
  if (!divides(operator)) return compute;
  const code = operator === "%" || operator === "pmod" ? "REMAINDER_BY_ZERO" : "DIVIDE_BY_ZERO";
  return (x: Value, y: Value) => (y === 0 || y === 0n ? fail(code, "A value is divided by zero.") : compute(x, y));
}

type Exact = (x: never, y: never) => Long;

/** Brings an exact result into its type. */
function checked(exact: Exact, type: DataType, mode: CastMode, fail: (code: ErrorCode, message: string) => null) {
  if (type.kind === "double") return exact;
  if (type.kind === "float") return (x: never, y: never) => Math.fround(exact(x, y) as number);
  const message = `The result is too large for ${typeName(type)}.`;
  if (type.kind === "decimal") {
    return (x: never, y: never) =>
      fitPrecision(exact(x, y) as bigint, type.precision) ??
      fail("NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION", message);
  }
  const [inRange, wrap] = [rangeCheck(type), wrapper(type)];
  const code = bitsOf(type) < 32 ? "BINARY_ARITHMETIC_OVERFLOW" : "ARITHMETIC_OVERFLOW";
  return (x: never, y: never) => {
    const result = exact(x, y);
    if (inRange(result)) return result;
    return mode === "legacy" ? wrap(result) : fail(code, message);
  };
}

const FLOATING: Record<Operator, (x: number, y: number) => number> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "%": (x, y) => x % y,
  div: (x, y) => Math.trunc(x / y),
  pmod: (x, y) => (x % y < 0 ? ((x % y) + y) % y : x % y),
};

const WHOLE: Record<Operator, (x: Long, y: Long) => Long> = {
  "+": addLong,
  "-": subtractLong,
  "*": multiplyLong,
  "/": divideLong,
  "%": remainderLong,
  div: divideLong,
  pmod(x, y) {
    const remainder = remainderLong(x, y);
    return remainder < 0 ? remainderLong(addLong(remainder, y), y) : remainder;
  },
};

/** The sum within `pmod` can pass the end of an int or a bigint, and Spark lets it wrap in any mode. */
function wholeRow(operator: Operator, type: DataType): (x: Long, y: Long) => Long {
  if (operator !== "pmod" || bitsOf(type) < 32) return WHOLE[operator];
  const wrap = wrapper(type);
  return (x, y) => {
    const remainder = remainderLong(x, y);
    return remainder < 0 ? remainderLong(wrap(addLong(remainder, y)), y) : remainder;
  };
}

function decimalRow(
  operator: Operator,
  a: DecimalType,
  b: DecimalType,
  type: DataType,
): (x: bigint, y: bigint) => Long {
  const scale = Math.max(a.scale, b.scale);
  const [liftA, liftB] = [pow10(scale - a.scale), pow10(scale - b.scale)];
  if (type.kind !== "decimal") return (x, y) => toLong((x * liftA) / (y * liftB));
  if (operator === "*") return (x, y) => rescale(x * y, a.scale + b.scale, type.scale);
  if (operator === "/") {
    const lift = liftA * pow10(type.scale);
    return (x, y) => divideRounded(x * lift, y * liftB);
  }
  const compute = WHOLE[operator];
  return (x, y) => rescale(BigInt(compute(x * liftA, y * liftB)), scale, type.scale);
}

/** For a single operand, such as that of `abs`: wraps a result that its type cannot hold, or fails in ANSI mode. */
export function overflowGuard(type: DataType, settings: Settings): (value: Long) => Long {
  const [inRange, wrap] = [rangeCheck(type), wrapper(type)];
  return (value) => {
    if (inRange(value)) return value;
    if (!isAnsi(settings)) return wrap(value);
    throw ansiError("ARITHMETIC_OVERFLOW", `The result is too large for ${typeName(type)}.`);
  };
}
