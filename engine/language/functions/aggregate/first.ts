import { BOOLEAN } from "../../../core/plan/types";
import { nullsOf } from "../../../core/vectors/flat";
import { grown } from "../../../core/vectors/grow";
import { Slots } from "../../../core/vectors/slots";
import type { Vector } from "../../../core/vectors/vector";
import { defineAggregate, type GroupCall } from "../entry";
import type { Accumulator } from "./accumulator";
import { EXAMPLE_ROWS as from } from "./examples";
import { firstArgumentType } from "./extremes";

class FirstOrLast implements Accumulator {
  private readonly values: Slots;
  /** The number of the batch that gave each group its value, from 1. */
  private filledBy = new Uint32Array(0);
  private batches = 0;
  private readonly skipsNulls: boolean;

  constructor(
    call: GroupCall,
    private readonly last: boolean,
  ) {
    this.values = new Slots(call.type);
    this.skipsNulls = skipsNulls(call, 1);
  }

  get byteLength(): number {
    return this.values.byteLength + this.filledBy.byteLength;
  }

  reserve(groupCount: number): void {
    this.values.reserve(groupCount);
    this.filledBy = grown(this.filledBy, groupCount);
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    const { filledBy, last } = this;
    const nulls = this.skipsNulls ? nullsOf(input) : null;
    const batch = ++this.batches;
    // The last value is sought backwards, so that a group is written once for each batch.
    for (let i = 0; i < groups.length; i++) {
      const row = last ? groups.length - 1 - i : i;
      const group = groups[row];
      if ((last ? filledBy[group] === batch : filledBy[group] !== 0) || nulls?.[row]) continue;
      filledBy[group] = batch;
      this.values.putRow(group, input, row);
    }
  }

  combine(into: number, first: number, second: number): void {
    const { filledBy } = this;
    const source = (this.last ? filledBy[second] !== 0 : filledBy[first] === 0) ? second : first;
    this.values.copy(into, source);
    filledBy[into] = filledBy[source];
  }

  results(start: number, end: number): Vector {
    return this.values.vector(start, end);
  }
}

/** By IGNORE NULLS, or by a true argument at `index`. */
export function skipsNulls({ ignoreNulls, args }: GroupCall, index: number): boolean {
  const flag = args[index];
  return ignoreNulls || (flag?.kind === "literal" && flag.value === true);
}

const pickEntry = ([name, ...aliases]: string[], last: boolean, doc: string, result: string) =>
  defineAggregate({
    name,
    aliases,
    params: [
      { name: "col", type: "any" },
      { name: "ignoreNulls", type: BOOLEAN, optional: true, constant: true, literal: true },
    ],
    returns: firstArgumentType,
    ignoreNulls: true,
    doc: `${doc} With \`ignoreNulls\`, rows in which it is null are passed over.`,
    example: { sql: `${name}(size, true)`, from, result },
    display: ([col], used) => `${used}(${col})`,
    accumulator: (call) => new FirstOrLast(call, last),
  });

export const FIRSTS = [
  pickEntry(["first", "first_value"], false, "The value in the first row.", "100"),
  pickEntry(["last", "last_value"], true, "The value in the last row.", "300"),
  pickEntry(["any_value"], false, "The value in one of the rows.", "100"),
];
