import type { ErrorCode } from "../../../core/plan/error-codes";
import { isAnsi } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { BIGINT, type DataType, DOUBLE, isFloating, isIntegral, isNumeric } from "../../../core/plan/types";
import { type Long, toLong, type Value } from "../../../core/plan/values";
import { boundedDecimal, divideRounded, fitPrecision, pow10 } from "../../../core/values/decimal";
import { asDoubles } from "../../../core/vectors/flat";
import type { Vector } from "../../../core/vectors/vector";
import { resolveCast } from "../cast/convert";
import { isInterval } from "../cast/rules";
import { type Call, defineAggregate, type GroupCall } from "../entry";
import { ansiError, overflow, unexpectedType } from "../errors";
import { NumericAccumulator } from "./accumulator";
import { ExactAverage, ExactSum } from "./exact-sum";
import { EXAMPLE_ROWS as from } from "./examples";

/** Each group has its sum, then its count. */
class DoubleSum extends NumericAccumulator {
  constructor(private readonly averages: boolean) {
    super(2);
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    const { state } = this;
    const { values, nulls } = asDoubles(input);
    for (let row = 0; row < groups.length; row++) {
      if (nulls !== null && nulls[row] !== 0) continue;
      state[2 * groups[row]] += values[row];
      state[2 * groups[row] + 1]++;
    }
  }

  combine(into: number, first: number, second: number): void {
    const { state } = this;
    state[2 * into] = state[2 * first] + state[2 * second];
    state[2 * into + 1] = state[2 * first + 1] + state[2 * second + 1];
  }

  protected result(group: number): Value {
    const count = this.state[2 * group + 1];
    return count === 0 ? null : this.state[2 * group] / (this.averages ? count : 1);
  }
}

/** Gives a whole number as the call's type, or does what Spark does when it does not fit. */
function fitter(name: string, { type, settings, span }: GroupCall): (value: Long) => Value {
  const tries = name.startsWith("try_");
  const refuse = (code: ErrorCode, legacy: Value): Value => {
    if (tries) return null;
    if (isInterval(type)) throw overflow("an interval", span, "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION");
    if (isAnsi(settings))
      throw ansiError(code, `The result of ${name} is too large for its type.`, `try_${name}`, span);
    return legacy;
  };
  if (type.kind === "decimal") {
    return (value) => fitPrecision(BigInt(value), type.precision) ?? refuse("ARITHMETIC_OVERFLOW", null);
  }
  const bits = type.kind === "yearMonthInterval" ? 32 : 64;
  return (value) => {
    if (typeof value === "number" && bits === 64) return value;
    const wrapped = toLong(BigInt.asIntN(bits, BigInt(value)));
    return wrapped === value ? value : refuse("ARITHMETIC_OVERFLOW", wrapped);
  };
}

function summable(name: string, { args: [arg], settings, span }: Call): Typed[] {
  if (isNumeric(arg.type) || isInterval(arg.type)) return [arg];
  const { kind } = arg.type;
  if (kind === "string" || kind === "void" || kind === "timestamp") return [resolveCast(arg, DOUBLE, settings)];
  throw unexpectedType(name, "col", "a number or an interval", arg, span);
}

const sumEntry = (name: string, doc: string) =>
  defineAggregate({
    name,
    params: [{ name: "col", type: "any" }],
    doc,
    example: { sql: `${name}(size)`, from, result: "420" },
    coerce: (call) => summable(name, call),
    returns({ args: [{ type }] }) {
      if (type.kind === "decimal") return boundedDecimal(type.precision + 10, type.scale);
      return isInterval(type) ? type : isIntegral(type) ? BIGINT : DOUBLE;
    },
    accumulator: (call) =>
      isFloating(call.type) ? new DoubleSum(false) : new ExactSum(fitter(name, call), isIntegral(call.type)),
  });

const averageEntry = (name: string, aliases: string[], doc: string) =>
  defineAggregate({
    name,
    aliases,
    params: [{ name: "col", type: "any" }],
    doc,
    example: { sql: `${name}(size)`, from, result: "140.0" },
    coerce: (call) => summable(name, call),
    returns({ args: [{ type }] }) {
      if (type.kind === "decimal") return boundedDecimal(type.precision + 4, type.scale + 4);
      if (type.kind === "dayTimeInterval") return { ...type, start: "day", end: "second" };
      return type.kind === "yearMonthInterval" ? { ...type, start: "year", end: "month" } : DOUBLE;
    },
    accumulator(call) {
      if (isFloating(call.type)) return new DoubleSum(true);
      const fitted = fitter(name, call);
      const shift = pow10(scaleOf(call.type) - scaleOf(call.args[0].type));
      return new ExactAverage((sum, count) => {
        // Spark adds intervals up in their own type, so the sum must fit it too.
        if (isInterval(call.type) && fitted(sum) === null) return null;
        return fitted(toLong(divideRounded(BigInt(sum) * shift, BigInt(count))));
      });
    },
  });

const scaleOf = (type: DataType) => (type.kind === "decimal" ? type.scale : 0);

export const SUMS = [
  sumEntry("sum", "The total of the values, or null if there is none. Whole numbers and decimals are added exactly."),
  sumEntry("try_sum", "As `sum`, but gives null where the total is too large for its type."),
  averageEntry("avg", ["mean"], "The arithmetic mean of the values that are not null."),
  averageEntry("try_avg", [], "As `avg`, but gives null where the result is too large for its type."),
];
