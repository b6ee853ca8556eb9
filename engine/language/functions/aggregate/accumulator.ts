import type { Value } from "../../../core/plan/values";
import { numberVector, valueVector } from "../../../core/vectors/build";
import { grown } from "../../../core/vectors/grow";
import type { Steps } from "../../../core/vectors/steps";
import type { Vector } from "../../../core/vectors/vector";

/** The state of one aggregate for many groups, which are numbered from 0. */
export interface Accumulator {
  readonly byteLength: number;
  /** Makes sure that there are this many groups. New ones are empty. */
  reserve(groupCount: number): void;
  /** Adds each row to its group. `args` are the call's arguments, then its WITHIN GROUP keys. */
  add(args: readonly Vector[], groups: Uint32Array): void;
  /** Any long work that must come between `add` and `results`. */
  settle?(): Steps;
  /** For the groups from `start` to before `end`. More rows may be added afterwards. */
  results(start: number, end: number): Vector;
  /** Makes `into` stand for the rows of `first` and then those of `second`. It may be one of them. */
  combine?(into: number, first: number, second: number): void;
  /** For a window, where there is a quicker way than to start again for each frame. */
  slide?(args: readonly Vector[]): Steps<Slider>;
}

/** An aggregate of a frame whose rows come and go. */
export interface Slider {
  enter(row: number): void;
  leave(row: number): void;
  result(): Value;
}

/** An accumulator whose state is `width` doubles for each group, all 0 at first. */
export abstract class NumericAccumulator implements Accumulator {
  protected state = new Float64Array(0);
  protected groupCount = 0;

  constructor(private readonly width: number) {}

  get byteLength(): number {
    return this.state.byteLength;
  }

  reserve(groupCount: number): void {
    this.groupCount = Math.max(this.groupCount, groupCount);
    this.state = grown(this.state, groupCount * this.width);
  }

  abstract add(args: readonly Vector[], groups: Uint32Array): void;
  abstract combine(into: number, first: number, second: number): void;
  protected abstract result(group: number): Value;

  results(start: number, end: number): Vector {
    const values = new Float64Array(end - start);
    let nulls: Uint8Array | null = null;
    for (let i = 0; i < values.length; i++) {
      const value = this.result(start + i);
      if (typeof value === "number") {
        values[i] = value;
      } else if (value === null) {
        nulls ??= new Uint8Array(values.length);
        nulls[i] = 1;
      } else {
        return valueVector(Array.from(values, (_, i) => this.result(start + i)));
      }
    }
    return numberVector(values, nulls);
  }
}
