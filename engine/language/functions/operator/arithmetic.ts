import { BlimpError } from "../../../core/plan/errors";
import { isAnsi } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { DOUBLE, isIntegral, isNumeric } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { subtractLong } from "../../../core/values/long";
import { castModeOf, resolveCast } from "../cast/convert";
import { isInterval } from "../cast/rules";
import { type Call, defineMacro, defineScalar, type RowFunction, type Signature, type TypedCall } from "../entry";
import { unexpectedType } from "../errors";
import { negateInterval } from "./interval";
import { coerceNumbers, divides, numericRow, numericType, type Operator, overflowGuard } from "./numeric";
import { numericKernel } from "./numeric-kernels";
import { temporalOverload } from "./temporal";

export const OPERANDS: Signature["params"] = [
  { name: "left", type: "any" },
  { name: "right", type: "any" },
];

/** A function that does what an arithmetic operator does. A `safe` one gives null where ANSI mode would fail. */
export function defineArithmetic(operator: Operator, signature: Omit<Signature, "params">, safe = false) {
  const overloadOf = ({ args: [a, b], settings }: Call) => temporalOverload(operator, a.type, b.type, settings);
  const modeOf = ({ settings }: Call) => (safe ? "try" : castModeOf(settings));
  return defineScalar({
    ...signature,
    params: OPERANDS,
    coerce(call) {
      const overload = overloadOf(call);
      if (!overload) return coerceNumbers(operator, call, safe);
      return call.args.map((arg, i) =>
        resolveCast(arg, overload.operands[i], call.settings, { safe: safe && arg.type.kind === "string" }),
      );
    },
    lastFirst: (call) => divides(operator) && !overloadOf(call),
    returns: (call) => overloadOf(call)?.returns ?? numericType(operator, call.args[0].type, call.args[1].type),
    nullable({ args, settings }) {
      const canFail = ({ type }: Typed) => type.kind === "string" || (type.kind === "decimal" && !isAnsi(settings));
      return safe || divides(operator) || args.some((arg) => arg.nullable || canFail(arg));
    },
    row(call) {
      const temporal = overloadOf(call)?.row();
      if (temporal) return safe ? nullOnError(temporal) : temporal;
      return numericRow(operator, call.args[0].type, call.args[1].type, modeOf(call));
    },
    vector: (call) => numericKernel(operator, overloadOf(call)?.sameAs ?? call.type, modeOf(call)),
  });
}

export function nullOnError(compute: RowFunction): RowFunction {
  return (...args) => {
    try {
      return compute(...args);
    } catch (error) {
      if (error instanceof BlimpError) return null;
      throw error;
    }
  };
}

function defineOperator(operator: Operator, doc: string, sql: string, result: string) {
  return defineArithmetic(operator, {
    name: operator,
    internal: true,
    doc,
    example: { sql, result },
    display([left, right], _name, typed) {
      const overload = typed && temporalOverload(operator, typed[0].type, typed[1].type, {});
      return overload?.display?.(left, right) ?? `(${left} ${operator} ${right})`;
    },
  });
}

/** The signature of a function of one number or interval, whose result has the same type. */
export const signedOperand = (name: string) => ({
  name,
  params: [{ name: "value", type: "any" }] as const,
  coerce({ args: [arg], settings, span }: Call) {
    if (isNumeric(arg.type) || isInterval(arg.type)) return [arg];
    if (arg.type.kind === "calendarInterval" && name !== "abs") return [arg];
    if (arg.type.kind === "string" || arg.type.kind === "void") return [resolveCast(arg, DOUBLE, settings)];
    throw unexpectedType(name, "value", "a number or an interval", arg, span);
  },
  returns: ({ args }: Call) => args[0].type,
});

export function negater({ type, settings }: TypedCall): (value: never) => Value {
  if (!isNumeric(type)) return (interval: Value) => negateInterval(interval, type);
  if (!isIntegral(type)) return (value: Long) => -value;
  const guard = overflowGuard(type, settings);
  return (value: Long) => guard(subtractLong(0, value));
}

/** `-x` computes as `negative(x)` does, but its column has another name. */
function defineSign(sign: string, name: string) {
  return defineMacro({
    name: `unary${sign}`,
    internal: true,
    params: [{ name: "value", type: "any" }],
    doc: `Short for \`${name}(value)\`.`,
    display: ([value]) => `(${sign} ${value})`,
    expand: ({ args, apply }) => apply(name, ...args),
  });
}

export const arithmeticOperators = [
  defineOperator("+", "Adds numbers or intervals, or moves a date or a timestamp forward.", "2 + 0.5", "2.5"),
  defineOperator("-", "Subtracts, or gives the interval between two dates or timestamps.", "2 - 5", "-3"),
  defineOperator("*", "Multiplies a number or an interval by a number.", "6 * 7", "42"),
  defineOperator("/", "Divides, keeping the fraction.", "7 / 2", "3.5"),
  defineOperator("%", "The remainder of a division, with the sign of the left side.", "-7 % 3", "-1"),
  defineOperator("div", "Divides, dropping the fraction.", "7 div 2", "3"),
  defineScalar({
    ...signedOperand("negative"),
    doc: "The value with its sign reversed: `-value`.",
    example: { sql: "negative(4)", result: "-4" },

    row: negater,
  }),
  defineScalar({
    ...signedOperand("positive"),
    doc: "The value unchanged: `+value`.",
    example: { sql: "positive(-4)", result: "-4" },
    display: ([value]) => `(+ ${value})`,
    row: () => (value: Value) => value,
  }),
  defineSign("-", "negative"),
  defineSign("+", "positive"),
];
