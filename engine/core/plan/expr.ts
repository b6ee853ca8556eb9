import type { Span } from "./errors";
import type { Plan } from "./plan";
import type { DataType } from "./types";
import type { Value } from "./values";

/** An expression whose names are not yet resolved, shaped like Spark Connect's. */
export type Expr = Readonly<{ span?: Span }> &
  Readonly<
    | { kind: "literal"; value: Value; type: DataType }
    /** `a.b.c`: a column, perhaps qualified, then its fields; or a lambda's parameter. `planId` is from `df.col`. */
    | { kind: "column"; parts: readonly string[]; planId?: number }
    /** The input's column at an index, from 0, for when names repeat. */
    | { kind: "columnAt"; index: number }
    /** With `eachNumeric`, the selected call that it is the argument of is repeated for each numeric column. */
    | {
        kind: "star";
        qualifier?: readonly string[];
        except?: readonly (readonly string[])[];
        planId?: number;
        eachNumeric?: boolean;
      }
    /**
     * A function or an operator, by its lower-case name. The operators are `+ - * / % div unary- unary+`,
     * `= <=> < <= > >=`, `and or not`, `& | ^ ~`, `in` (value, ...list), `between`, `like`, `ilike` (both with an
     * optional escape), `rlike`, `isnull` and `isnotnull`. `a <> b` is `not(a = b)`; `count(*)` has a star argument.
     */
    | {
        kind: "call";
        name: string;
        args: readonly Expr[];
        /** A `struct` that was written `(a, b)`, which Spark names differently. */
        tuple?: true;
        distinct?: boolean;
        filter?: Expr;
        ignoreNulls?: boolean;
        withinGroup?: readonly SortKey[];
      }
    /** Only a generator takes more than one name. */
    | { kind: "alias"; input: Expr; names: readonly string[] }
    /** `safe` is `try_cast`. `literal` is `TIMESTAMP '…'`, whose value depends on the time zone of the action. */
    | { kind: "cast"; input: Expr; type: DataType; safe?: boolean; literal?: boolean }
    | { kind: "case"; branches: readonly Readonly<{ when: Expr; value: Expr }>[]; otherwise?: Expr }
    /** `input[key]` or `input.key`: an item of an array or a map, or a field of a struct. */
    | { kind: "extract"; input: Expr; key: Expr }
    | { kind: "over"; input: Expr; partitionBy: readonly Expr[]; orderBy: readonly SortKey[]; frame?: Frame }
    | { kind: "lambda"; params: readonly string[]; body: Expr }
    /** `values` is the left side of `IN`, and empty for the other forms. */
    | { kind: "subquery"; form: "scalar" | "exists" | "in"; plan: Plan; values: readonly Expr[] }
    /** The text of `df.search`. It is only ever a filter's whole condition, since its meaning depends on the input's columns. */
    | { kind: "search"; text: string }
    | { kind: "udf"; name: string; closure: ClosureRef; args: readonly Expr[]; returns: DataType }
  >;

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

export type SortKey<E = Expr> = Readonly<{ expr: E; descending: boolean; nullsFirst: boolean }>;

export type Frame<E = Expr> = Readonly<{ unit: "rows" | "range"; start: FrameBound<E>; end: FrameBound<E> }>;

export type FrameBound<E = Expr> = Readonly<
  { kind: "unbounded" } | { kind: "current" } | { kind: "preceding" | "following"; offset: E }
>;

/** A user's function, which stays in the kernel. `id` is unique across kernels; `paragraph` is where it was made. */
export type ClosureRef = Readonly<{ id: string; paragraph: string }>;
