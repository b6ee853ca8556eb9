import type { Long } from "../../../core/plan/values";
import { grown } from "../../../core/vectors/grow";
import { ByteOutput, SMALL, zigzag, zigzagBig } from "../bytes/output";
import { repeatsAt } from "./byte-runs";
import { LONGEST_RUN, Run, SHORTEST_REPEAT, WIDTHS } from "./spec";

const LONGEST_SHORT_REPEAT = 10;
/** A shorter repeat saves less than it costs to end one run of literals and start another. */
const WORTHWHILE_REPEAT = 8;
/** Widths that keep to byte boundaries: they take more room, but less once compressed. */
const ALIGNED_WIDTHS = [1, 2, 4, 8, 16, 24, 32, 40, 48, 56];

const widthOf = (largest: number) => ALIGNED_WIDTHS.find((width) => largest < 2 ** width) as number;

/** Collects integers, and writes them in run length encoding, version 2. It never patches a run. */
export class IntegerWriter {
  private values = new Float64Array(16);
  /** The values that are not small, by position. Each is NaN in `values`, and so repeats nothing. */
  private readonly large = new Map<number, bigint>();
  private count = 0;
  private readonly output = new ByteOutput();

  constructor(private readonly isSigned: boolean) {}

  add(value: Long): void {
    if (this.count === this.values.length) this.makeRoom();
    const isSmall = typeof value === "number" && Math.abs(value) < SMALL;
    if (!isSmall) this.large.set(this.count, BigInt(value));
    this.values[this.count++] = isSmall ? value : Number.NaN;
  }

  finish(): Uint8Array {
    this.flush();
    return this.output.written;
  }

  private makeRoom(): void {
    if (this.count >= 16 * LONGEST_RUN) this.flush();
    else this.values = grown(this.values, 2 * this.count);
  }

  private flush(): void {
    const values = this.values.subarray(0, this.count);
    for (let start = 0; start < values.length; ) start = this.writeRun(values, start);
    this.large.clear();
    this.count = 0;
  }

  /** Gives the end of the run. */
  private writeRun(values: Float64Array, start: number): number {
    const repeats = repeatsAt(values, start, LONGEST_RUN);
    if (repeats >= SHORTEST_REPEAT) {
      this.writeRepeat(values[start], repeats);
      return start + repeats;
    }
    const run = values.subarray(start, literalsEnd(values, start));
    if (this.large.size > 0 && run.includes(Number.NaN)) {
      this.writeLarge(run, start);
    } else if (run.length < SHORTEST_REPEAT || !isMonotonic(run)) {
      this.writeDirect(run);
    } else if (repeats === 1) {
      this.writeDelta(run);
    } else {
      // A run of differences takes its direction from the first, which must not be 0.
      this.writeDirect(run.subarray(0, 1));
      return start + 1;
    }
    return start + run.length;
  }

  private writeRepeat(value: number, count: number): void {
    if (count > LONGEST_SHORT_REPEAT) {
      this.writeDeltaHeader(0, count, value, 0);
      return;
    }
    const stored = this.isSigned ? zigzag(value) : value;
    const width = Math.max(8, widthOf(stored));
    this.output.byte((Run.SHORT_REPEAT << 6) | ((width / 8 - 1) << 3) | (count - SHORTEST_REPEAT));
    this.pack(Float64Array.of(stored), width);
  }

  private writeDirect(run: Float64Array): void {
    if (this.isSigned) for (let i = 0; i < run.length; i++) run[i] = zigzag(run[i]);
    const width = widthOf(largestOf(run));
    this.writeHeader(Run.DIRECT, width, run.length);
    this.pack(run, width);
  }

  private writeDelta(run: Float64Array): void {
    const first = run[1] - run[0];
    const deltas = run.subarray(2).map((value, i) => Math.abs(value - run[i + 1]));
    const isFixed = deltas.every((delta) => delta === Math.abs(first));
    // The code for a width of 1 here means that all the differences are the same.
    const width = isFixed ? 0 : Math.max(2, widthOf(largestOf(deltas)));
    this.writeDeltaHeader(width, run.length, run[0], first);
    if (!isFixed) this.pack(deltas, width);
  }

  private writeLarge(run: Float64Array, start: number): void {
    const bytes = new Uint8Array(8 * run.length);
    const view = new DataView(bytes.buffer);
    for (let i = 0; i < run.length; i++) {
      const value = this.large.get(start + i) ?? BigInt(run[i]);
      view.setBigUint64(8 * i, this.isSigned ? zigzagBig(value) : value);
    }
    this.writeHeader(Run.DIRECT, 64, run.length);
    this.output.bytes(bytes);
  }

  private writeDeltaHeader(width: number, count: number, base: number, delta: number): void {
    this.writeHeader(Run.DELTA, width, count);
    this.output.unsigned(this.isSigned ? zigzag(base) : base);
    this.output.signed(delta);
  }

  private writeHeader(kind: number, width: number, count: number): void {
    this.output.byte((kind << 6) | (Math.max(0, WIDTHS.indexOf(width)) << 1) | ((count - 1) >> 8));
    this.output.byte((count - 1) & 0xff);
  }

  private pack(values: Float64Array, width: number): void {
    const { output } = this;
    if (width >= 8) {
      const first = 2 ** (8 - width);
      for (let i = 0; i < values.length; i++) {
        for (let scale = first; scale <= 1; scale *= 256) output.byte((values[i] * scale) & 0xff);
      }
      return;
    }
    for (let i = 0; i < values.length; ) {
      let byte = 0;
      for (let shift = 8 - width; shift >= 0 && i < values.length; shift -= width) byte |= values[i++] << shift;
      output.byte(byte);
    }
  }
}

/** Where the next worthwhile repeat starts, or else the end of a full run. */
function literalsEnd(values: Float64Array, start: number): number {
  const end = Math.min(values.length, start + LONGEST_RUN);
  for (let at = start + 1, repeats = 1; at < end; at++) {
    repeats = values[at] === values[at - 1] ? repeats + 1 : 1;
    if (repeats === WORTHWHILE_REPEAT) return at + 1 - repeats;
  }
  return end;
}

function isMonotonic(run: Float64Array): boolean {
  const direction = run[run.length - 1] < run[0] ? -1 : 1;
  for (let i = 1; i < run.length; i++) if ((run[i] - run[i - 1]) * direction < 0) return false;
  return true;
}

function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > largest) largest = values[i];
  return largest;
}
