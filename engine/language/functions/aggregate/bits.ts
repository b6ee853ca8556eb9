import type { DataType } from "../../../core/plan/types";
import { type Long, toLong, type Value } from "../../../core/plan/values";
import { Slots } from "../../../core/vectors/slots";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import { defineAggregate } from "../entry";
import type { Accumulator } from "./accumulator";
import { EXAMPLE_ROWS as from } from "./examples";
import { firstArgumentType } from "./extremes";

type Operator = (a: bigint, b: bigint) => bigint;

class Bits implements Accumulator {
  private readonly slots: Slots;

  constructor(
    type: DataType,
    private readonly operator: Operator,
  ) {
    this.slots = new Slots(type);
  }

  get byteLength(): number {
    return this.slots.byteLength;
  }

  reserve(groupCount: number): void {
    this.slots.reserve(groupCount);
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    valuesOf(input).forEach((value, row) => {
      this.slots.put(groups[row], this.apply(this.slots.get(groups[row]), value));
    });
  }

  combine(into: number, first: number, second: number): void {
    this.slots.put(into, this.apply(this.slots.get(first), this.slots.get(second)));
  }

  results(start: number, end: number): Vector {
    return this.slots.vector(start, end);
  }

  private apply(a: Value, b: Value): Value {
    return a === null || b === null ? (a ?? b) : toLong(this.operator(BigInt(a as Long), BigInt(b as Long)));
  }
}

const bitsEntry = (name: string, doc: string, result: string, operator: Operator) =>
  defineAggregate({
    name,
    params: [{ name: "col", type: "integral" }],
    returns: firstArgumentType,
    doc,
    example: { sql: `${name}(id)`, from, result },
    accumulator: ({ type }) => new Bits(type, operator),
  });

export const BITS = [
  bitsEntry("bit_and", "The bits that are set in every value, nulls aside.", "0", (a, b) => a & b),
  bitsEntry("bit_or", "The bits that are set in at least one value.", "7", (a, b) => a | b),
  bitsEntry("bit_xor", "The bits that are set in an odd number of the values.", "4", (a, b) => a ^ b),
];
