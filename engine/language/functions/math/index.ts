import { BIGINT, DOUBLE, isFloating } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { comparator } from "../../../core/values/compare";
import { addLong, MAX_LONG, truncateToLong } from "../../../core/values/long";
import { implicitCast, unifiedType, unify } from "../cast/convert";
import { isInterval } from "../cast/rules";
import { commonTypeWithoutStrings } from "../cast/widen";
import { defineScalar, type Entry } from "../entry";
import { defineArithmetic, negater, OPERANDS, signedOperand } from "../operator/arithmetic";
import { checkOrderable } from "../operator/comparison";
import type { Operator } from "../operator/numeric";
import { bitFunctions } from "./bits";
import { randomFunctions } from "./random";
import { realFunctions } from "./real";
import { roundingFunctions } from "./rounding";

function defineTry(name: string, operator: Operator, args: string) {
  const doc = `\`left ${operator} right\`, or null where that overflows or divides by zero.`;
  return defineArithmetic(operator, { name, doc, example: { sql: `${name}(${args})`, result: null } }, true);
}

/** `sign` is 1 to keep the larger of two values, and -1 the smaller. */
function defineExtreme(name: string, sign: number, result: string) {
  return defineScalar({
    name,
    params: [...OPERANDS, { name: "others", type: "any", rest: true }],
    doc: `The ${sign > 0 ? "largest" : "smallest"} argument, ignoring nulls.`,
    example: { sql: `${name}(3, NULL, 8, 5)`, result },
    coerce: (call) => checkOrderable(name, unify(call, `The arguments of ${name}`, commonTypeWithoutStrings), call),
    returns: unifiedType,
    nulls: "own",
    nullable: ({ args }) => args.every((arg) => arg.nullable),
    row({ type }) {
      const compare = comparator(type);
      const better = (best: Value, value: Value) =>
        best === null || (value !== null && sign * compare(value, best) > 0) ? value : best;
      return (...values: Value[]) => values.reduce(better);
    },
  });
}

function widthBucket(value: number, from: number, to: number, count: Long): Long | null {
  if (count <= 0 || count === MAX_LONG || Number.isNaN(value)) return null;
  if (from === to || !Number.isFinite(from) || !Number.isFinite(to)) return null;
  if (from < to ? value < from : value > from) return 0;
  if (from < to ? value >= to : value <= to) return addLong(count, 1);
  return addLong(truncateToLong((Number(count) * (value - from)) / (to - from)), 1);
}

export const mathFunctions: readonly Entry[] = [
  defineScalar({
    ...signedOperand("abs"),
    doc: "A number or an interval without its sign.",
    example: { sql: "abs(-3)", result: "3" },
    row(call) {
      const negate = negater(call);
      return isFloating(call.type) ? Math.abs : (value: Long) => (value < 0 ? negate(value as never) : value);
    },
  }),
  ...roundingFunctions,
  defineExtreme("greatest", 1, "8"),
  defineExtreme("least", -1, "3"),
  defineArithmetic("%", {
    name: "mod",
    doc: "The remainder of a division, with the sign of the left side: `left % right`.",
    example: { sql: "mod(-7, 3)", result: "-1" },
  }),
  defineArithmetic("pmod", {
    name: "pmod",
    doc: "The remainder of a division, which for a positive divisor is never negative.",
    example: { sql: "pmod(-7, 3)", result: "2" },
  }),
  defineTry("try_add", "+", "2147483647, 1"),
  defineTry("try_subtract", "-", "-2147483647, 2"),
  defineTry("try_multiply", "*", "65536, 65536"),
  defineTry("try_divide", "/", "1, 0"),
  defineTry("try_mod", "%", "1, 0"),
  defineScalar({
    name: "width_bucket",
    params: [
      { name: "value", type: "any" },
      { name: "from", type: "any" },
      { name: "to", type: "any" },
      { name: "count", type: BIGINT },
    ],
    doc: "Cuts a range into equal buckets, and gives the number of the value's, from 1. Before the range it is 0, and after it `count + 1`.",
    example: { sql: "width_bucket(0.35, 0, 1, 10)", result: "4" },
    coerce(call) {
      const range = call.args.slice(0, 3);
      if (range.every(({ type }) => isInterval(type) && type.kind === range[0].type.kind)) return call.args;
      return [...range.map((arg) => implicitCast(arg, DOUBLE, call, "width_bucket", "value")), call.args[3]];
    },
    returns: BIGINT,
    nullable: true,
    row: () => (value: Long, from: Long, to: Long, count: Long) =>
      widthBucket(Number(value), Number(from), Number(to), count),
  }),
  ...realFunctions,
  ...bitFunctions,
  ...randomFunctions,
];
