import { constant, type Typed } from "../../../core/plan/typed";
import { arrayOf, BIGINT, type DataType, DOUBLE, INT, isFloating, isNumeric } from "../../../core/plan/types";
import { toLong, type Value } from "../../../core/plan/values";
import { pow10 } from "../../../core/values/decimal";
import { caster } from "../cast/caster";
import { castModeOf, implicitCast, resolveCast } from "../cast/convert";
import { isDatetime, isInterval } from "../cast/rules";
import { type Call, defineAggregate, type GroupCall, type Param } from "../entry";
import { typeMismatch, unexpectedType } from "../errors";
import { EXAMPLE_ROWS as from } from "./examples";
import { orderingOf } from "./mode";
import { type Ranked, RankedValues } from "./ranked-values";

/** The value at a fraction of the way through a group. */
type Pick = (ranked: Ranked, fraction: number) => number;

const interpolated: Pick = (ranked, fraction) => {
  const position = (ranked.count - 1) * fraction;
  const lower = Math.floor(position);
  const higher = Math.ceil(position);
  const a = ranked.at(lower);
  const b = ranked.at(higher);
  return a === b || lower === higher ? a : (higher - position) * a + (position - lower) * b;
};

const nearestRank: Pick = (ranked, fraction) => ranked.at(Math.max(0, Math.ceil(ranked.count * fraction) - 1));

const reversed = (ranked: Ranked): Ranked => ({
  count: ranked.count,
  at: (rank) => ranked.at(ranked.count - 1 - rank),
});

/** What an interpolating percentile of this type gives. */
function fractionalType(type: DataType): DataType {
  if (type.kind === "dayTimeInterval") return { ...type, start: "day", end: "second" };
  return type.kind === "yearMonthInterval" ? { ...type, start: "year", end: "month" } : DOUBLE;
}

const oneOrArray = (type: DataType, percentage: Typed) =>
  percentage.type.kind === "array" ? arrayOf(type, false) : type;

export function measurable(name: string, arg: Typed, { settings, span }: Call, takesTimes = false): Typed {
  const { kind } = arg.type;
  if (isNumeric(arg.type) || isInterval(arg.type) || (takesTimes && isDatetime(arg.type))) return arg;
  if (kind === "string" || kind === "void") return resolveCast(arg, DOUBLE, settings);
  throw unexpectedType(
    name,
    "col",
    takesTimes ? "a number, a time or an interval" : "a number or an interval",
    arg,
    span,
  );
}

function fractionsIn(percentage: Typed, { settings }: Call): Value[] {
  if (percentage.kind !== "literal" || percentage.value === null) return [null];
  const { type, value } = percentage;
  const toDouble = caster(type.kind === "array" ? type.element : type, DOUBLE, "try", settings);
  return type.kind === "array" ? (value as Value[]).map(toDouble) : [toDouble(value)];
}

function checkedPercentage(name: string, percentage: Typed, call: Call): Typed {
  const { type } = percentage;
  implicitCast(percentage, type.kind === "array" ? arrayOf(DOUBLE) : DOUBLE, call, name, "percentage");
  const fractions = fractionsIn(percentage, call) as (number | null)[];
  if (fractions.every((fraction) => fraction !== null && fraction >= 0 && fraction <= 1)) return percentage;
  throw typeMismatch(
    fractions.includes(null) ? "UNEXPECTED_NULL" : "VALUE_OUT_OF_RANGE",
    `The percentage of ${name} must be from 0 to 1.`,
    percentage.span ?? call.span,
    "For the 95th percentile, write 0.95.",
  );
}

type Reading = Readonly<{ valueAt?: number; weightAt?: number; input: DataType; percentage?: Typed; pick: Pick }>;

function accumulatorOf(call: GroupCall, { valueAt = 0, weightAt, input, percentage, pick }: Reading) {
  const { type } = call;
  const fractions = percentage ? (fractionsIn(percentage, call) as number[]) : [0.5];
  const restore = restorer(input, type.kind === "array" ? type.element : type);
  const finish = (ranked: Ranked) => {
    if (type.kind !== "array") return restore(pick(ranked, fractions[0]));
    return fractions.length > 0 ? fractions.map((fraction) => restore(pick(ranked, fraction))) : null;
  };
  // A key of WITHIN GROUP comes as it was written.
  const convert = input.kind === "string" ? caster(input, DOUBLE, castModeOf(call.settings), call.settings) : undefined;
  return new RankedValues({ type, valueAt, weightAt, convert, finish });
}

const MOST_LONG = 2n ** 63n - 1n;

/** Turns a double, which for a decimal is unscaled, into a value of the result's type. */
function restorer(input: DataType, result: DataType): (value: number) => Value {
  if (result.kind === "decimal") return BigInt;
  if (input.kind === "decimal") return (value) => value / Number(pow10(input.scale));
  if (isFloating(result)) return (value) => value;
  return (value) => (value >= 2 ** 63 ? MOST_LONG : toLong(BigInt(Math.trunc(value))));
}

const COL: Param = { name: "col", type: "any" };
const PERCENTAGE: Param = { name: "percentage", type: "any", constant: true, literal: true };

const orderedEntry = (name: string, doc: string, result: string, pick: Pick) =>
  defineAggregate({
    name,
    params: [PERCENTAGE],
    withinGroup: "required",
    displayOrder: (key, descending) => (descending ? `${key} DESC` : key),
    doc,
    example: { sql: `${name}(0.25) WITHIN GROUP (ORDER BY size)`, from, result },
    coerce: (call) => [checkedPercentage(name, call.args[0], call)],
    returns: (call) =>
      oneOrArray(fractionalType(measurable(name, orderingOf(name, call).expr, call).type), call.args[0]),
    accumulator(call) {
      const { expr, descending } = orderingOf(name, call);
      const backwards: Pick = (ranked, fraction) => pick(reversed(ranked), fraction);
      return accumulatorOf(call, {
        valueAt: 1,
        input: expr.type,
        percentage: call.args[0],
        pick: descending ? backwards : pick,
      });
    },
  });

export const PERCENTILES = [
  defineAggregate({
    name: "percentile",
    params: [COL, PERCENTAGE, { name: "frequency", type: "integral", default: constant(1, INT) }],
    doc:
      "The value at a percentage, from 0 to 1, of the way through the sorted values, interpolated between the two " +
      "nearest. An array of percentages gives an array. Each row counts `frequency` times.",
    example: { sql: "percentile(size, array(0.25, 0.5))", from, result: "[60.0, 100.0]" },
    coerce(call) {
      const [col, percentage, frequency] = call.args;
      return [measurable("percentile", col, call), checkedPercentage("percentile", percentage, call), frequency];
    },
    returns: ({ args }) => oneOrArray(fractionalType(args[0].type), args[1]),
    accumulator(call) {
      const [col, percentage, frequency] = call.args;
      const weightAt = frequency.kind === "literal" && frequency.value === 1 ? undefined : 2;
      return accumulatorOf(call, { input: col.type, percentage, weightAt, pick: interpolated });
    },
  }),
  defineAggregate({
    name: "median",
    params: [COL],
    doc: "The middle value, or halfway between the two middle ones.",
    example: { sql: "median(size)", from, result: "100.0" },
    coerce: (call) => [measurable("median", call.args[0], call)],
    returns: ({ args }) => fractionalType(args[0].type),
    accumulator: (call) => accumulatorOf(call, { input: call.args[0].type, pick: interpolated }),
  }),
  defineAggregate({
    name: "percentile_approx",
    aliases: ["approx_percentile"],
    params: [COL, PERCENTAGE, { name: "accuracy", type: BIGINT, default: constant(10_000, INT), constant: true }],
    doc:
      "The least value that at least a percentage, from 0 to 1, of the values do not exceed. An array of percentages " +
      "gives an array. Blimp finds it exactly, so any `accuracy` is met.",
    example: { sql: "percentile_approx(size, 0.9)", from, result: "300" },
    coerce(call) {
      const [col, percentage, accuracy] = call.args;
      const name = "percentile_approx";
      if (accuracy.kind === "literal" && !(Number(accuracy.value) > 0 && Number(accuracy.value) < 2 ** 31)) {
        throw typeMismatch("VALUE_OUT_OF_RANGE", `The accuracy of ${name} must be from 1 to 2147483647.`, call.span);
      }
      return [measurable(name, col, call, true), checkedPercentage(name, percentage, call), accuracy];
    },
    returns: ({ args }) => oneOrArray(args[0].type, args[1]),
    accumulator: (call) =>
      accumulatorOf(call, { input: call.args[0].type, percentage: call.args[1], pick: nearestRank }),
  }),
  orderedEntry(
    "percentile_cont",
    "As `percentile`, of the values that WITHIN GROUP (ORDER BY ...) names. In SQL only.",
    "60.0",
    interpolated,
  ),
  orderedEntry(
    "percentile_disc",
    "The first value, in the order of WITHIN GROUP (ORDER BY ...), that reaches the percentage. In SQL only.",
    "20.0",
    nearestRank,
  ),
];
