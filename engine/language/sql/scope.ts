import type { ClosureRef, Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import type { DataType } from "../../core/plan/types";

/** What the names in SQL text can refer to. Names are given as written, and are to be matched in any case. */
export type Scope = Readonly<{
  view(name: string): Plan | undefined;
  viewNames(): string[];
  /** A function from `spark.udf.register`. It hides a built-in one of the same name. */
  udf?(name: string): Readonly<{ closure: ClosureRef; returns: DataType }> | undefined;
  /** Tables and statements that Blimp does not know may be the cluster's. */
  onSpark?: boolean;
  /** Whether a backslash in a string is a plain character. A statement can change that for the next. */
  rawStrings?(): boolean;
  /** The values of `:name` or of `?`. */
  params?: Readonly<Record<string, Expr>> | readonly Expr[];
}>;

export const EMPTY_SCOPE: Scope = { view: () => undefined, viewNames: () => [] };

/** `outer`, with one more view, which hides any of the same name. */
export function withView(outer: Scope, name: string, plan: Plan): Scope {
  return {
    view: (wanted) => (wanted.toLowerCase() === name.toLowerCase() ? plan : outer.view(wanted)),
    viewNames: () => [name, ...outer.viewNames()],
    udf: (wanted) => outer.udf?.(wanted),
    rawStrings: outer.rawStrings,
    params: outer.params,
    onSpark: outer.onSpark,
  };
}
