import type { ClosureRef, Frame, SortKey } from "../../core/plan/expr";
import type { TracedValue } from "../../core/plan/origin";
import type { Attribute, Typed } from "../../core/plan/typed";
import type { Long, Value } from "../../core/plan/values";
import type { Table } from "../../core/ports/table";

/**
 * An analyzed plan: what the optimizer rewrites and the executor runs. Its batches have one vector for each of
 * `output`, in order. Subqueries have become joins; pivots, DISTINCT, INTERSECT and EXCEPT have become aggregates.
 */
export type Node = Readonly<{ output: readonly Attribute[] }> &
  Readonly<
    /** Reads `output` from the table by name. `filters` may let it skip rows; a filter above still checks them. */
    | { kind: "scan"; table: Table; filters: readonly Typed[] }
    /** With `quotes`, Blimp wrote the rows, and their only personal values are these, in the columns of these names. */
    | {
        kind: "local";
        rows: readonly (readonly Value[])[];
        quotes?: Readonly<{ columns: readonly string[]; values: readonly TracedValue[] }>;
      }
    | { kind: "range"; start: Long; end: Long; step: Long }
    | { kind: "kernelRows"; closure: ClosureRef }
    /**
     * Keeps all of `input.output` under `key`, and gives those of them that are in `output`. `input` is optimized
     * apart from what lies above. `raw` is an attribute of `output` that is not kept, but read again from the file.
     * With `search`, it gives only the rows that pass it.
     */
    | { kind: "cache"; input: Node; key: string; raw?: RawLines; search?: LineSearch }
    /** `exprs[i]` gives `output[i]`. */
    | { kind: "project"; input: Node; exprs: readonly Typed[] }
    | { kind: "filter"; input: Node; condition: Typed }
    /** `output` is the keys, then the aggregates. With no keys it gives one row, even for no input. */
    | { kind: "aggregate"; input: Node; keys: readonly Typed[]; aggregates: readonly AggregateCall[] }
    /** Gives each row once for each projection: grouping sets, and unpivot. */
    | { kind: "expand"; input: Node; projections: readonly (readonly Typed[])[] }
    /** `output` is the input's, then one for each call. */
    | {
        kind: "window";
        input: Node;
        partitionBy: readonly Typed[];
        orderBy: readonly SortKey<Typed>[];
        calls: readonly WindowCall[];
      }
    /** Stable. With a `limit` it is a top-k. */
    | { kind: "sort"; input: Node; keys: readonly SortKey<Typed>[]; limit?: number }
    | { kind: "limit"; input: Node; count?: number; offset: number }
    | Join
    /** Matches columns by position; their types are already the same. */
    | { kind: "union"; inputs: readonly Node[] }
    /** `output` is some of the input's attributes, then all of `generated`. */
    | {
        kind: "generate";
        input: Node;
        name: string;
        args: readonly Typed[];
        outer: boolean;
        generated: readonly Attribute[];
      }
    | { kind: "sample"; input: Node; lower: number; upper: number; withReplacement: boolean; seed: number }
  >;

/** `file` and `line` are the ids of the kept attributes that say where each raw line is. */
export type RawLines = Readonly<{ attribute: Attribute; table: Table; file: number; line: number }>;

/** Each of `tests` reads nothing but the raw line. They are put to the rows that meet `first`, which reads kept columns. */
export type LineSearch = Readonly<{ raw: RawLines; first?: Typed; tests: readonly Typed[] }>;

/**
 * A pair of rows matches when all `keys` are equal and `condition` holds. `output` picks attributes of the two sides
 * by id. `single` is a left join that fails on a second match (a scalar subquery). `mark` gives each left row once,
 * with `mark` saying whether it has a match (EXISTS); with `membership` that is SQL's three-valued IN, over the matches.
 */
export type Join = {
  kind: "join";
  left: Node;
  right: Node;
  type: "inner" | "left" | "right" | "full" | "semi" | "anti" | "single" | "mark";
  keys: readonly JoinKey[];
  condition?: Typed;
  mark?: Attribute;
  membership?: readonly Readonly<{ left: Typed; right: Typed }>[];
};

/** With `nullSafe`, null equals null. */
export type JoinKey = Readonly<{ left: Typed; right: Typed; nullSafe: boolean }>;

export type AggregateCall = Readonly<{
  name: string;
  args: readonly Typed[];
  type: Typed["type"];
  distinct: boolean;
  ignoreNulls: boolean;
  filter?: Typed;
  withinGroup?: readonly SortKey<Typed>[];
}>;

/** An aggregate or a window function. The frame is always given, and its offsets are literals. */
export type WindowCall = AggregateCall & Readonly<{ frame: Frame<Typed> }>;
