import { INT, isIntegral } from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { subtractLong } from "../../../core/values/long";
import { resolveCast } from "../cast/convert";
import { commonType } from "../cast/widen";
import { defineScalar } from "../entry";
import { OPERANDS } from "./arithmetic";
import { mismatchedOperands } from "./numeric";

const isInt32 = (value: Long): value is number => typeof value === "number" && (value | 0) === value;

function defineBitwise(
  name: string,
  doc: string,
  narrow: (a: number, b: number) => number,
  wide: (a: bigint, b: bigint) => bigint,
  result: string,
) {
  return defineScalar({
    name,
    internal: true,
    params: OPERANDS,
    doc,
    example: { sql: `12 ${name} 10`, result },
    coerce(call) {
      const common = commonType([call.args[0].type, call.args[1].type], call.settings);
      const type = common?.kind === "void" ? INT : common;
      if (!type || !isIntegral(type)) throw mismatchedOperands(name, call);
      return call.args.map((arg) => resolveCast(arg, type, call.settings));
    },
    display: ([left, right]) => `(${left} ${name} ${right})`,
    returns: ({ args }) => args[0].type,
    row: () => (a: Long, b: Long) => (isInt32(a) && isInt32(b) ? narrow(a, b) : toLong(wide(BigInt(a), BigInt(b)))),
  });
}

export const bitwiseOperators = [
  defineBitwise(
    "&",
    "The bits set in both numbers.",
    (a, b) => a & b,
    (a, b) => a & b,
    "8",
  ),
  defineBitwise(
    "|",
    "The bits set in either number.",
    (a, b) => a | b,
    (a, b) => a | b,
    "14",
  ),
  defineBitwise(
    "^",
    "The bits set in just one of two numbers.",
    (a, b) => a ^ b,
    (a, b) => a ^ b,
    "6",
  ),
  defineScalar({
    name: "~",
    internal: true,
    params: [{ name: "value", type: "integral" }],
    doc: "A number with every bit flipped.",
    example: { sql: "~5", result: "-6" },
    display: ([value]) => `~${value}`,
    returns: ({ args }) => args[0].type,
    row: () => (value: Long) => subtractLong(-1, value),
  }),
];
