import type { ErrorData, Span } from "./errors";
import type { ClosureRef, Expr, SortKey } from "./expr";
import type { Origins } from "./origin";
import type { Settings } from "./settings";
import type { Schema } from "./types";
import type { Value } from "./values";

/** All that a backend needs to give an answer. */
export type Query = Readonly<{ plan: Plan; settings: Settings }>;

/**
 * A query as plain data, shaped like Spark Connect's unresolved relations. Views and CTEs are inlined when a plan is
 * built, so a plan stands alone. `id` is what a `df.col("x")` refers to; neither it nor `span` changes the meaning.
 */
export type Plan = Readonly<{ id?: number; span?: Span }> & Readonly<Source | Transform>;

export type PlanOf<Kind extends Plan["kind"]> = Extract<Plan, { kind: Kind }>;

/** `options` has lower-case keys. The format `table` is a table of a cluster's catalog, and its path is its name in SQL. */
export type Read = Readonly<{
  kind: "read";
  format: string;
  paths: readonly string[];
  options: Readonly<Record<string, string>>;
  schema?: Schema;
  /** The lines of an RDD, which stand in for a file. `paths` then only names them. */
  closure?: ClosureRef;
}>;

type Source =
  | Read
  | { kind: "local"; schema: Schema; rows: readonly (readonly Value[])[] }
  /** SQL's `VALUES`. One row of no columns is the input of a `SELECT` without `FROM`. */
  | { kind: "values"; rows: readonly (readonly Expr[])[] }
  | { kind: "range"; start: Expr; end: Expr; step: Expr }
  /** The rows of an RDD, which the kernel computes. */
  | { kind: "kernelRows"; closure: ClosureRef }
  /** SQL that only a cluster can read, with the views that it names. `fault` is what Blimp's parser made of it. */
  | {
      kind: "sql";
      text: string;
      views: readonly Readonly<{ name: string; plan: Plan }>[];
      params?: Readonly<Record<string, Expr>> | readonly Expr[];
      fault: ErrorData;
    };

type Transform =
  /** With an aggregate function in `select`, it aggregates all rows, as in Spark. */
  | { kind: "project"; input: Plan; select: readonly Expr[] }
  | { kind: "filter"; input: Plan; condition: Expr }
  /** `select` is the whole output, keys included. `ordinals` (SQL) makes a whole number in `groupBy` a position. */
  | {
      kind: "aggregate";
      input: Plan;
      groupBy: readonly Expr[] | "all";
      select: readonly Expr[];
      ordinals?: boolean;
      /** ROLLUP, CUBE and GROUPING SETS, expanded: each set lists indexes into `groupBy`. */
      sets?: readonly (readonly number[])[];
      having?: Expr;
    }
  /** Without `groupBy` (SQL), the keys are the columns not mentioned. Without `values`, they come from the data. */
  | {
      kind: "pivot";
      input: Plan;
      groupBy?: readonly Expr[];
      on: readonly Expr[];
      values?: readonly Readonly<{ values: readonly Expr[]; alias?: string }>[];
      aggregates: readonly Expr[];
    }
  /** Without `ids` (SQL), they are the columns not mentioned. Without `columns`, those are all but the ids. */
  | {
      kind: "unpivot";
      input: Plan;
      ids?: readonly Expr[];
      columns?: readonly Readonly<{ columns: readonly Expr[]; alias?: string }>[];
      nameColumn: string;
      valueColumns: readonly string[];
      includeNulls: boolean;
    }
  | { kind: "sort"; input: Plan; keys: readonly SortKey[] | AllKeys; ordinals?: boolean }
  | { kind: "limit"; input: Plan; count?: Expr; offset?: Expr }
  /** Keeps the first row for each value of `on`, or of the whole row. */
  | { kind: "distinct"; input: Plan; on?: readonly string[] }
  /** In a `lateral` join, `right` sees the columns of `left`. */
  | {
      kind: "join";
      left: Plan;
      right: Plan;
      type: JoinType;
      on?: Expr;
      using?: readonly string[] | "natural";
      lateral?: boolean;
    }
  | {
      kind: "setOperation";
      left: Plan;
      right: Plan;
      operation: "union" | "intersect" | "except";
      all: boolean;
      byName?: boolean;
      allowMissingColumns?: boolean;
    }
  /** Gives the rows a table name, new column names (`toDF`), or both. */
  | { kind: "alias"; input: Plan; name?: string; columns?: readonly string[] }
  | { kind: "withColumns"; input: Plan; columns: readonly Readonly<{ name: string; expr: Expr }>[] }
  | { kind: "rename"; input: Plan; names: readonly Readonly<{ from: string; to: string }>[] }
  /** A string is a whole name, dots included; unknown ones are passed over. */
  | { kind: "drop"; input: Plan; columns: readonly (string | Expr)[] }
  /** `LATERAL VIEW`, or over a single empty row a table function such as `explode`. */
  | { kind: "generate"; input: Plan; generator: Expr; outer: boolean; name?: string; columns?: readonly string[] }
  /** Keeps the rows whose random number is in `[lower, upper)`. `split` marks one part of a `randomSplit`. */
  | { kind: "sample"; input: Plan; lower: number; upper: number; withReplacement: boolean; seed: number; split?: true }
  /** Never changes the rows or their order; it sets how many files a write makes. */
  | { kind: "repartition"; input: Plan; count?: number; by: readonly Expr[]; shuffle: boolean }
  /** An entry fills those of `columns`, or of all, that are of its value's kind; with `convert`, of any kind. */
  | {
      kind: "fillNulls";
      input: Plan;
      fills: readonly Readonly<{ columns?: readonly string[]; value: Expr; convert?: boolean }>[];
    }
  /** Without `minNonNulls`, every column must have a value. */
  | { kind: "dropNulls"; input: Plan; columns?: readonly string[]; minNonNulls?: number }
  | { kind: "replace"; input: Plan; columns?: readonly string[]; pairs: readonly Readonly<{ from: Expr; to: Expr }>[] }
  /** `describe` and `summary`. */
  | { kind: "summary"; input: Plan; columns?: readonly string[]; statistics: readonly string[] }
  /** The engine keeps these rows, under a key made from `input` and the state of the files that it reads. */
  | { kind: "cache"; input: Plan }
  /** About the files that `input` reads: the lines that they rejected, or one row for each file. */
  | { kind: "sourceReport"; input: Plan; report: "rejected" | "files" }
  /**
   * Rows that take several queries over `input`, each chosen by the answer to the last. Before an action, the kernel
   * runs those and either fills in `answer` or puts an ordinary plan in this one's place. A backend knows only `schema`.
   */
  | {
      kind: "procedure";
      input: Plan;
      name: ProcedureName;
      args: Readonly<Record<string, Expr>>;
      schema: Schema;
      answer?: ProcedureAnswer;
    };

export type ProcedureName = "findings" | "explainWindow" | "compareWindow" | "beforeAndAfter";

/** `named` lists the personal values that stand inside the rows' text, so that a share can mask them. */
export type ProcedureAnswer = Readonly<{
  rows: readonly (readonly Value[])[];
  named: NonNullable<Origins["compared"]>;
}>;

export type JoinType = "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti";

/** `ORDER BY ALL`. */
export type AllKeys = Readonly<{ all: true; descending: boolean; nullsFirst: boolean }>;
