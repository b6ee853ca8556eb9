import { constant } from "../../../core/plan/typed";
import { BIGINT, type DataType, DOUBLE, INT, isIntegral, typeName } from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import {
  boundedDecimal,
  fitPrecision,
  fromNumber,
  MAX_PRECISION,
  pow10,
  type Rounding,
  rescale,
  round,
  toNumber,
} from "../../../core/values/decimal";
import { truncateToLong } from "../../../core/values/long";
import { numberVector } from "../../../core/vectors/build";
import { valueAt } from "../../../core/vectors/vector";
import { implicitCast } from "../cast/convert";
import { asDecimal } from "../cast/rules";
import { type Call, defineScalar, type Param, type RowFunction, type TypedCall, type VectorFunction } from "../entry";
import { overflow } from "../errors";
import { wholeVector } from "../kernels";
import { overflowGuard } from "../operator/numeric";
import { inCapitals } from "./real";

/** Further than this from the point, every double and decimal is either untouched or zero. */
const MOST_PLACES = 400;

function placesOf({ args: [, places] }: Call): number {
  return places?.kind === "literal" ? Math.max(-MOST_PLACES, Math.min(Number(places.value), MOST_PLACES)) : 0;
}

function roundedType(call: Call): DataType {
  const { type } = call.args[0];
  if (type.kind !== "decimal") return type;
  const places = placesOf(call);
  // Rounding up can add a digit.
  const wholeDigits = type.precision - type.scale + 1;
  const scale = Math.max(0, Math.min(type.scale, places));
  return boundedDecimal(places < 0 ? Math.max(wholeDigits, 1 - places) : wholeDigits + scale, scale);
}

/** Spark rounds a double's shortest digits, so 1.005 goes up although the double lies just below it. */
function doubleRounder(places: number, rounding: Rounding): (value: number) => number {
  const factor = places >= 0 && places <= 15 ? Number(pow10(places)) : Number.NaN;
  return (value) => {
    const scaled = value * factor;
    // Away from a half, the small error in `scaled` cannot change the answer.
    const nearest = Math.round(scaled);
    if (Math.abs(scaled) < 1e12 && Math.abs(scaled - nearest) < 0.499) return nearest / factor + 0;
    const decimal = fromNumber(value);
    return decimal ? toNumber(round(decimal.unscaled, decimal.scale, places, rounding), decimal.scale) : value;
  };
}

function rounder(call: TypedCall, rounding: Rounding): RowFunction {
  const places = placesOf(call);
  const [from, to] = [call.args[0].type, call.type];
  if (from.kind === "decimal" && to.kind === "decimal") {
    return (value: bigint) => {
      const rounded = fitPrecision(
        rescale(round(value, from.scale, places, rounding), from.scale, to.scale),
        MAX_PRECISION,
      );
      if (rounded === null) throw overflow(typeName(to), call.span, "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION");
      return rounded;
    };
  }
  if (isIntegral(from)) {
    const guard = overflowGuard(from, call.settings);
    return (value: Long) => (places >= 0 ? value : guard(toLong(round(BigInt(value), 0, places, rounding))));
  }
  const roundDouble = doubleRounder(places, rounding);
  return from.kind === "double" ? roundDouble : (value: number) => Math.fround(roundDouble(value));
}

function roundingKernel(roundDouble: (value: number) => number): VectorFunction {
  return ([input, places], length) => {
    if (input.encoding !== "numbers" || valueAt(places, 0) === null) return undefined;
    const out = new Float64Array(length);
    for (let i = 0; i < length; i++) out[i] = roundDouble(input.values[i]);
    return numberVector(out, input.nulls);
  };
}

const VALUE: Param = { name: "value", type: "numeric" };
const PLACES: Param = { name: "scale", type: INT, constant: true };

function defineRound(name: string, rounding: Rounding, halves: string, result: string) {
  return defineScalar({
    name,
    params: [VALUE, { ...PLACES, default: constant(0, INT) }],
    doc: `Rounds to a number of decimal places, which may be negative. A half goes ${halves}.`,
    example: { sql: `${name}(1.25, 1)`, result },
    returns: roundedType,
    nullable: true,
    row: (call) => rounder(call, rounding),
    vector: (call) =>
      call.type.kind === "double" ? roundingKernel(doubleRounder(placesOf(call), rounding)) : undefined,
  });
}

function defineBound(names: string, rounding: Rounding, direction: string, toWhole: (x: number) => number) {
  const [name, ...aliases] = names.split(" ");
  return defineScalar({
    name,
    aliases,
    params: [
      { ...VALUE, type: "any" },
      { ...PLACES, optional: true },
    ],
    doc: `Rounds ${direction} to a whole number, or to a decimal with the given places.`,
    example: { sql: `${name}(-1.5)`, result: String(toWhole(-1.5)) },
    coerce(call) {
      const [value, places] = call.args;
      if (places) return [implicitCast(value, asDecimal(value.type), call, name, VALUE.name), places];
      const exact = value.type.kind === "decimal" || value.type.kind === "bigint";
      return [exact ? value : implicitCast(value, DOUBLE, call, name, VALUE.name)];
    },
    display: (args, used) => (args.length > 1 ? `${used}(${args.join(", ")})` : inCapitals("ceiling")(args, used)),
    returns(call) {
      const { type } = call.args[0];
      if (type.kind !== "decimal") return BIGINT;
      return type.scale === 0 && call.args.length === 1 ? type : roundedType(call);
    },
    nullable: true,
    row: (call) =>
      call.args[0].type.kind === "double" ? (x: number) => truncateToLong(toWhole(x)) : rounder(call, rounding),
    vector:
      ({ type }) =>
      ([input], length) => {
        if (input.encoding !== "numbers" || type.kind !== "bigint") return undefined;
        const out = new Float64Array(length);
        for (let i = 0; i < length; i++) out[i] = toWhole(input.values[i]);
        return wholeVector(out, input.nulls, type, Number.MAX_SAFE_INTEGER);
      },
  });
}

export const roundingFunctions = [
  defineRound("round", "halfUp", "away from zero", "1.3"),
  defineRound("bround", "halfEven", "to the even side", "1.2"),
  defineBound("floor", "floor", "down", Math.floor),
  defineBound("ceil ceiling", "ceiling", "up", Math.ceil),
];
