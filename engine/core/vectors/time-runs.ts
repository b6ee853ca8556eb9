import { MICROS_PER_SECOND } from "../time/calendar";
import type { Zone } from "../time/zone";
import type { NumberArray, NumberVector } from "./vector";

/** `tick` counts the steps of local time since 1970, and `micros` is one of the timestamps within that step. */
type ResultAt = (tick: number, offset: number, micros: number) => number;

/**
 * Gives each timestamp a result that depends only on the step of local time that it falls in. A log's rows come in
 * runs within one step, and each run is worked out once. Gives false, and stops, if a result does not fit in `out`.
 */
export function fillByStep(
  { values, nulls, length }: NumberVector,
  zone: Zone,
  stepSeconds: number,
  resultAt: ResultAt,
  out: NumberArray | Uint32Array,
): boolean {
  for (let row = 0; row < length; ) {
    if (nulls?.[row]) {
      row++;
      continue;
    }
    const instant = Math.floor(values[row] / MICROS_PER_SECOND);
    const offset = zone.offsetAt(instant);
    const tick = Math.floor((instant + offset) / stepSeconds);
    const from = Math.max(tick * stepSeconds - offset, zone.steadyFrom) * MICROS_PER_SECOND;
    const to = Math.min((tick + 1) * stepSeconds - offset, zone.steadyUntil) * MICROS_PER_SECOND;
    const result = resultAt(tick, offset, values[row]);
    out[row] = result;
    if (out[row] !== result && !Number.isNaN(result)) return false;
    const end = endOfRun(values, nulls, row + 1, from, to);
    if (end - row > LONG_RUN) out.fill(result, row, end);
    else for (let i = row + 1; i < end; i++) out[i] = result;
    row = end;
  }
  return true;
}

/** From this many rows, a call of `fill` pays. */
const LONG_RUN = 32;

function endOfRun(values: NumberArray, nulls: Uint8Array | null, start: number, from: number, to: number): number {
  for (let row = start, { length } = values; row < length; row++) {
    if (!(values[row] >= from && values[row] < to) || (nulls !== null && nulls[row] !== 0)) return row;
  }
  return values.length;
}
