import { BlimpError } from "../../../core/plan/errors";
import { BOOLEAN, type DataType } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { comparator, isOrderable } from "../../../core/values/compare";
import { grown } from "../../../core/vectors/grow";
import type { Interner } from "../../../core/vectors/keys/interner";
import { internerOf } from "../../../core/vectors/keys/interners";
import { PairTable } from "../../../core/vectors/keys/pair-table";
import type { Vector } from "../../../core/vectors/vector";
import { type Call, defineAggregate } from "../entry";
import { wrongArgumentCount } from "../errors";
import type { Accumulator } from "./accumulator";
import { EXAMPLE_ROWS as from } from "./examples";

class Mode implements Accumulator {
  private readonly values: Interner;
  private readonly pairs = new PairTable();
  /** For each pair of a group and a value. */
  private counts = new Float64Array(0);
  /** For each group, the id of its commonest value so far, and how often that came. */
  private leaders = new Uint32Array(0);
  private leads = new Float64Array(0);
  private readonly compare: (a: Value, b: Value) => number;

  constructor(
    type: DataType,
    private readonly tiesGoToGreatest: boolean,
  ) {
    this.values = internerOf(type);
    this.compare = isOrderable(type) ? comparator(type) : () => 0;
  }

  get byteLength(): number {
    return [this.values, this.pairs, this.counts, this.leaders, this.leads].reduce((n, part) => n + part.byteLength, 0);
  }

  reserve(groupCount: number): void {
    this.leaders = grown(this.leaders, groupCount);
    this.leads = grown(this.leads, groupCount);
  }

  add(args: readonly Vector[], groups: Uint32Array): void {
    const ids = this.values.ids(args[0]);
    this.counts = grown(this.counts, this.pairs.size + ids.length);
    const { counts, leaders, leads } = this;
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] === 0) continue;
      const group = groups[row];
      const count = ++counts[this.pairs.idOf(group | 0, ids[row] | 0)];
      if (count < leads[group] || (count === leads[group] && !this.winsTie(ids[row], leaders[group]))) continue;
      leaders[group] = ids[row];
      leads[group] = count;
    }
  }

  results(start: number, end: number): Vector {
    return this.values.values(this.leaders.slice(start, end));
  }

  private winsTie(id: number, leader: number): boolean {
    return this.compare(this.values.get(id), this.values.get(leader)) > 0 === this.tiesGoToGreatest;
  }
}

/** The one key of WITHIN GROUP, for functions that take their values from it. */
export function orderingOf(name: string, { withinGroup, span }: Call) {
  if (withinGroup?.length === 1) return withinGroup[0];
  throw new BlimpError({
    code: `INVALID_WITHIN_GROUP_EXPRESSION.${withinGroup?.length ? "WRONG_NUM_ORDERINGS" : "WITHIN_GROUP_MISSING"}`,
    message: `${name} needs WITHIN GROUP with exactly one column to order by.`,
    hint: `Write ${name}(...) WITHIN GROUP (ORDER BY x).`,
    span,
  });
}

export const mode = defineAggregate({
  name: "mode",
  params: [
    { name: "col", type: "any", optional: true },
    { name: "deterministic", type: BOOLEAN, optional: true, constant: true, literal: true },
  ],
  returns: (call) => (call.args[0] ?? orderingOf("mode", call).expr).type,
  withinGroup: "optional",
  doc: "The commonest value, nulls aside. A tie goes to the least, or with `mode() WITHIN GROUP` to the first in order.",
  example: { sql: "mode(path)", from, result: "/" },
  coerce({ args, withinGroup, span }) {
    if (args.length === 0 || !withinGroup?.length) return args;
    throw wrongArgumentCount("mode with WITHIN GROUP", "0", args.length, span);
  },
  // Spark's names for these give the opposite direction to the one that was asked for.
  display: ([col = "", deterministic]) =>
    deterministic === "true" ? `mode() WITHIN GROUP (ORDER BY ${col} DESC)` : `mode(${col})`,
  displayOrder: (key, descending) => (descending ? key : `${key} DESC`),
  accumulator: ({ type, withinGroup }) => new Mode(type, withinGroup?.[0]?.descending ?? false),
});
