import type { Value } from "../../../core/plan/values";
import { valueVector } from "../../../core/vectors/build";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import type { Accumulator } from "./accumulator";

/** A summary of one group's values, whose size has a bound however many there are. */
export interface Sketch {
  readonly byteLength: number;
  /** Is given the nulls too. */
  add(value: Value): void;
  result(): Value;
}

/** Keeps a sketch of the first argument for each group. */
export class Sketches implements Accumulator {
  byteLength = 0;
  private readonly sketches: Sketch[] = [];

  constructor(private readonly create: () => Sketch) {}

  reserve(groupCount: number): void {
    while (this.sketches.length < groupCount) {
      const sketch = this.create();
      this.sketches.push(sketch);
      this.byteLength += sketch.byteLength;
    }
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    const values = valuesOf(input);
    for (let row = 0; row < groups.length; row++) {
      const sketch = this.sketches[groups[row]];
      const before = sketch.byteLength;
      sketch.add(values[row]);
      this.byteLength += sketch.byteLength - before;
    }
  }

  results(start: number, end: number): Vector {
    return valueVector(this.sketches.slice(start, end).map((sketch) => sketch.result()));
  }
}
