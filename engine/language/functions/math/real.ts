import { constant } from "../../../core/plan/typed";
import { BIGINT, DOUBLE, INT } from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { implicitCast } from "../cast/convert";
import { isInterval } from "../cast/rules";
import { defineMacro, defineScalar, type Param } from "../entry";

const TOO_LARGE_TO_SQUARE = Math.sqrt(Number.MAX_VALUE);

/** As in Spark, it loses all its digits for a large negative number. */
function asinh(x: number): number {
  if (Math.abs(x) >= TOO_LARGE_TO_SQUARE) return Math.sign(x) * (Math.LN2 + Math.log(Math.abs(x)));
  return Math.log(x + Math.sqrt(x * x + 1));
}

// Functions of doubles.

const doubles = (...names: string[]): Param[] => names.map((name) => ({ name, type: DOUBLE }));

/** Spark names most of these columns in capitals; `lowerCase` lists the spellings that it does not. */
export const inCapitals =
  (...lowerCase: string[]) =>
  (args: readonly string[], name: string) =>
    `${lowerCase.includes(name) ? name : name.toUpperCase()}(${args.join(", ")})`;

type Real = readonly [
  names: string,
  doc: string,
  args: string,
  result: string,
  compute: (...args: number[]) => number | null,
];

const ifPositive = (log: (x: number) => number) => (x: number) => (x <= 0 ? null : log(x));

const ONE_ARGUMENT: readonly Real[] = [
  ["sqrt", "The square root. That of a negative number is NaN.", "16", "4.0", Math.sqrt],
  ["cbrt", "The cube root.", "27", "3.0", Math.cbrt],
  ["exp", "e raised to a power.", "0", "1.0", Math.exp],
  ["expm1", "`exp(x) - 1`, accurate near zero.", "0", "0.0", Math.expm1],
  ["ln", "The natural logarithm, or null unless the number is positive.", "1", "0.0", ifPositive(Math.log)],
  ["log10", "The logarithm in base 10, or null unless the number is positive.", "1000", "3.0", ifPositive(Math.log10)],
  [
    "log2",
    "The logarithm in base 2, or null unless the number is positive.",
    "8",
    "3.0",
    ifPositive((x) => Math.log(x) / Math.LN2),
  ],
  ["log1p", "`ln(1 + x)`, accurate near zero.", "0", "0.0", (x) => (x <= -1 ? null : Math.log1p(x))],

  ["rint", "The nearest whole number, as a double. A half goes to the even side.", "2.5", "2.0", nearestEven],
  ["sin", "The sine of an angle in radians.", "0", "0.0", Math.sin],
  ["cos", "The cosine of an angle in radians.", "0", "1.0", Math.cos],
  ["tan", "The tangent of an angle in radians.", "0", "0.0", Math.tan],
  ["cot", "The cotangent of an angle in radians.", "0", "Infinity", (x) => 1 / Math.tan(x)],
  ["sec", "The secant of an angle in radians.", "0", "1.0", (x) => 1 / Math.cos(x)],
  ["csc", "The cosecant of an angle in radians.", "pi() / 2", "1.0", (x) => 1 / Math.sin(x)],
  ["asin", "The angle, in radians, that has this sine.", "0", "0.0", Math.asin],
  ["acos", "The angle, in radians, that has this cosine.", "1", "0.0", Math.acos],
  ["atan", "The angle, in radians, that has this tangent.", "0", "0.0", Math.atan],
  ["sinh", "The hyperbolic sine.", "0", "0.0", Math.sinh],
  ["cosh", "The hyperbolic cosine.", "0", "1.0", Math.cosh],
  ["tanh", "The hyperbolic tangent.", "0", "0.0", Math.tanh],
  ["asinh", "The inverse of `sinh`.", "0", "0.0", asinh],
  ["acosh", "The inverse of `cosh`.", "1", "0.0", Math.acosh],
  ["atanh", "The inverse of `tanh`.", "0", "0.0", Math.atanh],
  ["degrees", "Turns radians into degrees.", "pi()", "180.0", (x) => x * (180 / Math.PI)],
  ["radians", "Turns degrees into radians.", "180", "3.141592653589793", (x) => x * (Math.PI / 180)],
];

const TWO_ARGUMENTS: readonly (readonly [params: string[], Real])[] = [
  [
    ["base", "exponent"],
    ["power pow", "A number raised to a power.", "2, 10", "1024.0", Math.pow],
  ],
  [
    ["x", "y"],
    ["hypot", "The distance from the origin to a point.", "5, 12", "13.0", Math.hypot],
  ],
  [
    ["y", "x"],
    ["atan2", "The angle, in radians, from the x axis to a point.", "0, 1", "0.0", (y, x) => Math.atan2(y + 0, x + 0)],
  ],
];

function nearestEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

function defineReal(params: string[], [names, doc, args, result, compute]: Real) {
  const [name, ...aliases] = names.split(" ");
  return defineScalar({
    name,
    aliases,
    params: doubles(...params),
    doc,
    example: { sql: `${name}(${args})`, result },
    display: inCapitals("ln", "pow", "rint"),
    returns: DOUBLE,
    nullable: params.length === 1 ? true : undefined,
    row: () => compute,
  });
}

function defineConstant(name: string, doc: string, value: number) {
  return defineMacro({
    name,
    params: [],
    doc,
    example: { sql: `${name}()`, result: String(value) },
    display: inCapitals(),
    expand: () => constant(value, DOUBLE),
  });
}

const LARGEST_FACTORIAL = 20;
const factorial = (n: number): bigint => (n === 0 ? 1n : BigInt(n) * factorial(n - 1));

export const realFunctions = [
  ...ONE_ARGUMENT.map((real) => defineReal(["value"], real)),
  ...TWO_ARGUMENTS.map(([params, real]) => defineReal(params, real)),
  defineScalar({
    name: "signum",
    aliases: ["sign"],
    params: [{ name: "value", type: "any" }],
    doc: "-1, 0 or 1, by the sign of a number or an interval.",
    example: { sql: "sign(-40)", result: "-1.0" },
    coerce: (call) =>
      call.args.map((arg) => (isInterval(arg.type) ? arg : implicitCast(arg, DOUBLE, call, "sign", "value"))),
    display: inCapitals("sign"),
    returns: DOUBLE,
    nullable: true,
    row: () => (value: Long) => Math.sign(Number(value)),
  }),
  defineScalar({
    name: "log",
    params: [...doubles("baseOrValue"), { name: "value", type: DOUBLE, optional: true }],
    doc: "`log(base, value)` is the logarithm in that base, and `log(value)` the natural one. It is null unless both are positive.",
    example: { sql: "log(2, 8)", result: "3.0" },
    coerce: ({ args, apply }) => (args.length === 1 ? [apply("e"), args[0]] : args),
    display: (args) => `LOG(${args.length === 1 ? "E(), " : ""}${args.join(", ")})`,
    returns: DOUBLE,
    nullable: true,
    row: () => (base: number, x: number) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base)),
  }),
  defineConstant("pi", "The ratio of a circle's circumference to its diameter.", Math.PI),
  defineConstant("e", "The base of natural logarithms.", Math.E),
  defineScalar({
    name: "factorial",
    params: [{ name: "value", type: INT }],
    doc: "The product of the numbers from 1 to this one, or null outside 0 to 20.",
    example: { sql: "factorial(5)", result: "120" },
    returns: BIGINT,
    nullable: true,
    row: () => (n: number) => (n < 0 || n > LARGEST_FACTORIAL ? null : toLong(factorial(n))),
  }),
];
