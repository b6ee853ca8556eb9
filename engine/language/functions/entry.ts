import type { Span } from "../../core/plan/errors";
import type { SortKey } from "../../core/plan/expr";
import type { Topic } from "../../core/plan/lookups";
import type { Settings } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import type { DataType, Schema } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import type { Vector } from "../../core/vectors/vector";
import type { Accumulator } from "./aggregate/accumulator";
import type { WindowRows } from "./window/rows";

/** A function is defined once. Its entry gives SQL, `F.name`, the editor's hover text and the reference page. */
export type Entry = ScalarEntry | MacroEntry | GeneratorEntry | AggregateEntry | WindowEntry;

export type Param = Readonly<{
  name: string;
  /** The argument is converted to a data type by Spark's implicit casts, or checked against a family of types. */
  type:
    | DataType
    | "any"
    | "numeric"
    | "integral"
    | "anyTimestamp"
    | "orderable"
    | "array"
    | "map"
    | "struct"
    | "lambda";
  /** Spark does not convert this argument: it must have the type already, or be NULL. */
  exact?: true;
  /** A bare NULL is refused, and not taken for a null of the type. */
  typed?: true;
  /** May be left out. */
  optional?: true;
  /** May be left out, and is then this literal, which shows in the column's name as it does in Spark. */
  default?: Typed;
  /** Takes all the remaining arguments, of which there may be none. */
  rest?: true;
  /** In `F`, a string here is a literal and not a column's name, as in PySpark. */
  literal?: true;
  /** Must be the same for all rows; the entry is given it as a literal. */
  constant?: true;
}>;

/** One use of a function, with its arguments converted. */
export type Call = Readonly<{
  args: readonly Typed[];
  settings: Settings;
  span?: Span;
  withinGroup?: readonly SortKey<Typed>[];
}>;

/**
 * A call that is being resolved. An entry reaches other functions through it, and never through the registry, because
 * the registry imports the entries.
 */
export type ResolvingCall = Call &
  Readonly<{
    /** A call of a scalar function or a macro, with this call's settings and place in the text. */
    apply(name: string, ...args: readonly Typed[]): Typed;
    /** The value of an argument that is the same for all rows, or undefined for any other. */
    constantOf(arg: Typed): Value | undefined;
  }>;

export type TypedCall = Call & Readonly<{ type: DataType }>;

export type Signature = Readonly<{
  name: string;
  aliases?: readonly string[];
  params: readonly Param[];
  /** One or two sentences. */
  doc: string;
  /** Also run as a test: `SELECT CAST((sql) AS STRING)`, with `from` as its FROM clause, must give `result`. */
  example?: Readonly<{ sql: string; from?: string; result: string | null }>;
  /** Left out of `F` and the reference: an operator, or a step that the analyzer adds. */
  internal?: true;
  /** Conversions that `params` cannot express, such as to a type common to several arguments. Runs after them. */
  coerce?(call: ResolvingCall): readonly Typed[];
  /**
   * The column's name, where it is not `name(arg, ...)`. `name` is the name or alias that was used, and
   * `typed` holds the arguments before any conversion.
   */
  display?(args: readonly string[], name: string, typed?: readonly Typed[]): string;
}>;

export type Returns = Readonly<{
  returns: DataType | ((call: Call) => DataType);
  /** By default a scalar that propagates nulls is nullable when an argument is, and anything else always is. */
  nullable?: boolean | ((call: Call) => boolean);
}>;

/** Takes one value for each argument, or a `Lambda`. Each entry declares the narrower types that its `params` ensure. */
export type RowFunction<Result = Value> = (...args: never[]) => Result;
export type Lambda = (...args: Value[]) => Value;

/** Gives undefined to decline these encodings, and the batch is then done row by row. */
export type VectorFunction = (args: readonly Vector[], length: number) => Vector | undefined;

export type ScalarEntry = Signature &
  Returns &
  Readonly<{
    kind: "scalar";
    /** By default a null argument gives null, without a call. With "own" the function is given the nulls. */
    nulls?: "own";
    /** Whether the last argument is computed first. An argument that comes after a null one is not computed. */
    lastFirst?(call: Call): boolean;
    /** Differs from row to row for the same arguments, so it is never folded, moved or remembered. */
    volatile?: true;
    /**
     * The data that it looks its answers up in. The engine opens that before a query runs, credits it, and keys caches
     * by it. A call is never taken for a constant, so nothing computes one before then.
     */
    needs?: readonly Topic[];
    /** The types of the parameters of the lambda at `index`, given the arguments before it. */
    lambdaParams?(before: readonly Typed[], index: number): readonly DataType[];
    /** Called once for each query, so patterns and zones are prepared here. */
    row(call: TypedCall): RowFunction;
    /** A faster way to the same answer, for a whole batch, nulls included. */
    vector?(call: TypedCall): VectorFunction | undefined;
  }>;

/** A function that is written in terms of others. */
export type MacroEntry = Signature & Readonly<{ kind: "macro"; expand(call: ResolvingCall): Typed }>;

export type GeneratorEntry = Signature &
  Readonly<{
    kind: "generator";
    /** Gives a row of nulls where it would give none. */
    outer?: true;
    columns(call: Call): Schema;
    /** The function is given nulls too. */
    rows(call: Call): RowFunction<readonly (readonly Value[])[]>;
  }>;

/** `ignoreNulls` is SQL's IGNORE NULLS. */
export type GroupCall = TypedCall & Readonly<{ ignoreNulls: boolean }>;

export type AggregateEntry = Signature &
  Returns &
  Readonly<{
    kind: "aggregate";
    /** Whether it takes WITHIN GROUP (ORDER BY ...). */
    withinGroup?: "required" | "optional";
    /** How the key of WITHIN GROUP shows in the column's name, where that is not in full. */
    displayOrder?(key: string, descending: boolean): string;
    /** Takes IGNORE NULLS. */
    ignoreNulls?: true;
    accumulator(call: GroupCall): Accumulator;
  }>;

export type WindowEntry = Signature &
  Returns &
  Readonly<{
    kind: "window";
    /** Takes IGNORE NULLS. */
    ignoreNulls?: true;
    /** A value for each of `rows`, given a vector for each argument. */
    compute(rows: WindowRows, args: readonly Vector[], call: GroupCall): Vector;
  }>;

/** An entry's type keeps its name, so that a table by name can be checked against a list of entries. */
type Named<Name extends string> = Readonly<{ name: Name }>;

const definer =
  <E extends Entry>(kind: E["kind"]) =>
  <const Name extends string>(entry: Omit<E, "kind"> & Named<Name>) =>
    ({ kind, ...entry }) as E & Named<Name>;

export const defineScalar = definer<ScalarEntry>("scalar");
export const defineMacro = definer<MacroEntry>("macro");
export const defineGenerator = definer<GeneratorEntry>("generator");
export const defineAggregate = definer<AggregateEntry>("aggregate");
export const defineWindow = definer<WindowEntry>("window");
