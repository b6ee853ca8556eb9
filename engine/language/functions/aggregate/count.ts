import { BlimpError } from "../../../core/plan/errors";
import { BIGINT, BOOLEAN, type DataType, DOUBLE } from "../../../core/plan/types";
import { numberVector } from "../../../core/vectors/build";
import { anyNull, truthsOf } from "../../../core/vectors/flat";
import { grown } from "../../../core/vectors/grow";
import { KeyTable } from "../../../core/vectors/keys/key-table";
import type { Steps } from "../../../core/vectors/steps";
import { TRUE, type Vector } from "../../../core/vectors/vector";
import { defineAggregate } from "../entry";
import type { Accumulator, Slider } from "./accumulator";
import { Distinct } from "./distinct";
import { EXAMPLE_ROWS as from } from "./examples";
import { countByGroup, suitsLanes } from "./lanes";

type Counts = Int32Array | Float64Array;

/** Counts the rows in which no argument is null. */
export class Count implements Accumulator {
  /** Four bytes each for as long as that is sure to do, since with many groups the time goes in fetching them. */
  private state: Counts = new Int32Array(0);
  private rows = 0;
  protected groupCount = 0;

  get byteLength(): number {
    return this.state.byteLength;
  }

  reserve(groupCount: number): void {
    this.groupCount = Math.max(this.groupCount, groupCount);
    this.state = grown(this.state, groupCount);
  }

  add(args: readonly Vector[], groups: Uint32Array): void {
    const state = this.countsFor(groups.length);
    if (args.some((arg) => arg.encoding === "constant" && arg.value === null)) return;
    const nulls = anyNull(args);
    if (nulls && this.groupCount === 1) state[0] += groups.length - countOnes(nulls);
    else if (nulls) countPresent(state, groups, nulls);
    else if (suitsLanes(this.groupCount, groups.length)) addCounts(state, countByGroup(groups, this.groupCount));
    else countAll(state, groups);
  }

  combine(into: number, first: number, second: number): void {
    this.state[into] = this.state[first] + this.state[second];
  }

  results(start: number, end: number): Vector {
    return numberVector(this.state.slice(start, end));
  }

  result(group: number): number {
    return this.state[group];
  }

  /** The counts, with room for this many more rows. */
  protected countsFor(rows: number): Counts {
    this.rows += rows;
    if (this.rows >= 2 ** 31 && this.state instanceof Int32Array) this.state = new Float64Array(this.state);
    return this.state;
  }
}

function countAll(counts: Counts, groups: Uint32Array): void {
  for (let row = 0, { length } = groups; row < length; row++) counts[groups[row]]++;
}

function countPresent(counts: Counts, groups: Uint32Array, nulls: Uint8Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]] += 1 - nulls[row];
}

function addCounts(counts: Counts, more: Float64Array): void {
  for (let group = 0; group < more.length; group++) counts[group] += more[group];
}

class CountIf extends Count {
  override add([condition]: readonly Vector[], groups: Uint32Array): void {
    const state = this.countsFor(groups.length);
    const truths = truthsOf(condition);
    if (this.groupCount === 1) state[0] += countOnes(truths);
    else countTrue(state, groups, truths);
  }
}

function countTrue(counts: Counts, groups: Uint32Array, truths: Uint8Array): void {
  for (let row = 0, { length } = groups; row < length; row++) counts[groups[row]] += truths[row] & TRUE;
}

function countOnes(marks: Uint8Array): number {
  let count = 0;
  for (let row = 0, { length } = marks; row < length; row++) count += marks[row] & 1;
  return count;
}

class CountDistinct extends Distinct {
  constructor(private readonly type: DataType) {
    super(new Count(), [type]);
  }

  *slide([values]: readonly Vector[]): Steps<Slider> {
    const table = new KeyTable([this.type]);
    const ids = table.ids([values], values.length);
    yield;
    const counts = new Uint32Array(table.size);
    let distinct = 0;
    return {
      enter(row) {
        if (counts[ids[row]]++ === 0 && ids[row] !== 0) distinct++;
      },
      leave(row) {
        if (--counts[ids[row]] === 0 && ids[row] !== 0) distinct--;
      },
      result: () => distinct,
    };
  }
}

const MOST_RSD = 0.39;

const counting = { returns: BIGINT, nullable: false } as const;

export const COUNTS = [
  defineAggregate({
    ...counting,
    name: "count",
    params: [
      { name: "col", type: "any" },
      { name: "cols", type: "any", rest: true },
    ],
    doc: "The number of rows in which no argument is null. `count(*)` counts every row.",
    example: { sql: "count(size)", from, result: "3" },
    accumulator: () => new Count(),
  }),
  defineAggregate({
    ...counting,
    name: "count_if",
    params: [{ name: "condition", type: BOOLEAN }],
    doc: "The number of rows in which the condition is true.",
    example: { sql: "count_if(code >= 400)", from, result: "2" },
    accumulator: () => new CountIf(),
  }),
  defineAggregate({
    ...counting,
    name: "regr_count",
    params: [
      { name: "y", type: "numeric" },
      { name: "x", type: "numeric" },
    ],
    doc: "The number of rows in which neither number is null.",
    example: { sql: "regr_count(size, code)", from, result: "3" },
    accumulator: () => new Count(),
  }),
  defineAggregate({
    ...counting,
    name: "approx_count_distinct",
    params: [
      { name: "col", type: "any" },
      { name: "rsd", type: DOUBLE, optional: true, constant: true, literal: true },
    ],
    doc: "The number of distinct values, nulls aside. Blimp counts them exactly, so any error that `rsd` allows is met.",
    example: { sql: "approx_count_distinct(path)", from, result: "3" },
    coerce({ args, span }) {
      const rsd = args[1]?.kind === "literal" ? args[1].value : 0.05;
      if (typeof rsd === "number" && rsd > 0 && rsd < MOST_RSD) return args;
      const message = `The rsd of approx_count_distinct must be above 0 and below ${MOST_RSD}.`;
      throw new BlimpError({ code: "FAILED_FUNCTION_CALL", message, span });
    },
    display: ([col], name) => `${name}(${col})`,
    accumulator: ({ args }) => new CountDistinct(args[0].type),
  }),
];
