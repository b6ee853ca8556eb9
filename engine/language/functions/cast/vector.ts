import { type Settings, timeZoneOf } from "../../../core/plan/settings";
import type { CastMode } from "../../../core/plan/typed";
import { type DataType, isFloating, isIntegral } from "../../../core/plan/types";
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from "../../../core/time/calendar";
import { type Zone, zoneOf } from "../../../core/time/zone";
import { numberVector } from "../../../core/vectors/build";
import { fillByStep } from "../../../core/vectors/time-runs";
import type { NumberVector, Vector } from "../../../core/vectors/vector";
import { wholeVector } from "../kernels";
import { largestNumber } from "./integral";

type Kernel = (input: NumberVector) => Vector | undefined;

/**
 * A faster way to cast a vector of numbers, if the types have one. It declines a batch with a value that does not fit,
 * which is the only place where the modes differ.
 */
export function vectorCaster(
  from: DataType,
  to: DataType,
  _mode: CastMode,
  settings: Settings,
): ((input: Vector) => Vector | undefined) | undefined {
  const kernel = kernelFor(from, to, settings);
  return kernel && ((input) => (input.encoding === "numbers" ? kernel(input) : undefined));
}

function kernelFor(from: DataType, to: DataType, settings: Settings): Kernel | undefined {
  if (from.kind === "timestamp") {
    if (to.kind === "date") return (input) => localDates(input, zoneOf(timeZoneOf(settings)));
    return to.kind === "bigint" ? (input) => floorDivide(input, MICROS_PER_SECOND) : undefined;
  }
  if (from.kind === "date") {
    return to.kind === "timestamp" ? (input) => midnights(input, to, zoneOf(timeZoneOf(settings))) : undefined;
  }
  if (!isIntegral(from) && !isFloating(from)) return undefined;
  if (to.kind === "double" || (isIntegral(from) && to.kind === "bigint")) return widen;
  if (to.kind === "float")
    return ({ values, nulls }) => numberVector(new Float64Array(new Float32Array(values)), nulls);
  if (to.kind === "timestamp") return (input) => scaleToWhole(input, MICROS_PER_SECOND, to, Number.MAX_SAFE_INTEGER);
  return isIntegral(to) ? (input) => scaleToWhole(input, 1, to, largestNumber(to)) : undefined;
}

const widen: Kernel = (input) =>
  input.values instanceof Float64Array ? input : numberVector(new Float64Array(input.values), input.nulls);

export function scaleToWhole({ values, nulls }: NumberVector, factor: number, type: DataType, limit: number) {
  const out = new Float64Array(values.length);
  for (let i = 0; i < out.length; i++) out[i] = Math.trunc(values[i] * factor);
  return wholeVector(out, nulls, type, limit);
}

export function floorDivide({ values, nulls }: NumberVector, divisor: number): Vector {
  const out = new Float64Array(values.length);
  for (let i = 0; i < out.length; i++) out[i] = Math.floor(values[i] / divisor);
  return numberVector(out, nulls);
}

/** Dates until 2059 fit in two bytes, and fresh memory costs more than working them out does. */
function localDates(input: NumberVector, zone: Zone): Vector {
  const fill = (out: Int16Array | Int32Array) => fillByStep(input, zone, SECONDS_PER_DAY, (date) => date, out);
  const narrow = new Int16Array(input.length);
  if (fill(narrow)) return numberVector(narrow, input.nulls);
  const wide = new Int32Array(input.length);
  fill(wide);
  return numberVector(wide, input.nulls);
}

function midnights({ values, nulls }: NumberVector, type: DataType, zone: Zone): Vector | undefined {
  const out = new Float64Array(values.length);
  for (let i = 0; i < out.length; i++) {
    if (!nulls?.[i]) out[i] = zone.toInstant(values[i] * SECONDS_PER_DAY) * MICROS_PER_SECOND;
  }
  return wholeVector(out, nulls, type, Number.MAX_SAFE_INTEGER);
}
