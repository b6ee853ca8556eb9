import { TIMESTAMP } from "../../../core/plan/types";
import { finestUnit, timestampFormatter } from "../../../core/time/pattern";
import { timestampTruncator } from "../../../core/time/truncate";
import type { Zone } from "../../../core/time/zone";
import { codedVector, numberVector } from "../../../core/vectors/build";
import { fillByStep } from "../../../core/vectors/time-runs";
import { ValueDictionary } from "../../../core/vectors/value-dictionary";
import type { NumberVector, Vector } from "../../../core/vectors/vector";
import type { VectorFunction } from "../entry";
import { rememberLast, wholeVector } from "../kernels";

/** The hour, minute or second: how many times `size` seconds have passed, out of `count`. */
export function clockKernel(size: number, count: number, zone: Zone): VectorFunction {
  return ([input], length) => {
    if (input.encoding !== "numbers") return undefined;
    const out = new Int16Array(length);
    fillByStep(input, zone, size, (step) => step - Math.floor(step / count) * count, out);
    return numberVector(out, input.nulls);
  };
}

const SLOTS = 1024;

/**
 * Computes once for each step of local time. Rows are not quite in order, so recent steps are kept in a small table,
 * each in the slot that its number picks.
 */
function perStep(zone: Zone, step: number, compute: (micros: number) => number) {
  const ticks = new Float64Array(SLOTS).fill(Number.NaN);
  const offsets = new Int32Array(SLOTS);
  const results = new Float64Array(SLOTS);
  const resultAt = (tick: number, offset: number, micros: number) => {
    const slot = tick & (SLOTS - 1);
    if (ticks[slot] !== tick || offsets[slot] !== offset) {
      results[slot] = compute(micros);
      ticks[slot] = tick;
      offsets[slot] = offset;
    }
    return results[slot];
  };
  return (input: NumberVector, out: Float64Array | Uint32Array) => fillByStep(input, zone, step, resultAt, out);
}

export const constantText = (vector: Vector) =>
  vector.encoding === "constant" && typeof vector.value === "string" ? vector.value : undefined;

export function truncateKernel(zone: Zone): VectorFunction {
  const prepare = rememberLast((unit: string) => {
    const truncator = timestampTruncator(unit, zone);
    return truncator?.step ? perStep(zone, truncator.step, (micros) => Number(truncator.truncate(micros))) : undefined;
  });
  return ([unit, input], length) => {
    const fill = prepare(constantText(unit) ?? "");
    if (!fill || input.encoding !== "numbers") return undefined;
    const out = new Float64Array(length);
    fill(input, out);
    return wholeVector(out, input.nulls, TIMESTAMP, Number.MAX_SAFE_INTEGER);
  };
}

/** Past this many texts, the next batch starts a new dictionary. */
const MOST_TEXTS = 65_536;

function textCoder(pattern: string, zone: Zone, step: number) {
  const format = timestampFormatter(pattern, zone);
  const dictionary = new ValueDictionary([null]);
  const codes = new Map<string, number>();
  const fill = perStep(zone, step, (micros) => {
    const text = format(micros);
    // Seconds seldom repeat, so looking for their text would cost more than it saves.
    if (step === 1) return dictionary.values.push(text) - 1;
    const code = codes.get(text) ?? dictionary.values.push(text) - 1;
    codes.set(text, code);
    return code;
  });
  return { pattern, dictionary, fill };
}

/** Gives coded text, which is what a GROUP BY on it wants. */
export function formatKernel(zone: Zone): VectorFunction {
  let coder: ReturnType<typeof textCoder> | undefined;
  return ([input, format], length) => {
    const pattern = constantText(format);
    if (pattern === undefined || input.encoding !== "numbers") return undefined;
    if (coder?.pattern !== pattern || coder.dictionary.size > MOST_TEXTS) {
      const step = finestUnit(pattern);
      if (step === 0) return undefined;
      coder = textCoder(pattern, zone, step);
    }
    const codes = new Uint32Array(length);
    coder.fill(input, codes);
    return codedVector(codes, coder.dictionary);
  };
}
