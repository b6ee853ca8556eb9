import { BlimpError, type Span } from "../../core/plan/errors";
import type { Typed } from "../../core/plan/typed";
import type { Entry } from "./entry";
import { refsOf } from "./expressions";
import { findFunction } from "./registry";

/** The ids of the columns that an expression reads, each once. */
export const freeRefs = (expr: Typed): number[] => [...refsOf([expr])];

/** The entry behind a name that the analyzer has already resolved. */
export function entryOf<Kind extends Entry["kind"]>(name: string, kind: Kind): Extract<Entry, { kind: Kind }> {
  const entry = findFunction(name);
  if (entry?.kind !== kind) throw new Error(`"${name}" is not a function of the kind "${kind}".`);
  return entry as Extract<Entry, { kind: Kind }>;
}

/** Points an error at an expression, unless it already points at one inside it. */
export function located(error: unknown, span: Span | undefined): unknown {
  if (error instanceof BlimpError) error.span ??= span;
  return error;
}
