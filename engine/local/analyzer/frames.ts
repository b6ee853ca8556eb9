import type { Frame } from "../../core/plan/expr";
import type { Entry } from "../../language/functions/entry";

export const RUNNING = { unit: "rows", start: { kind: "unbounded" }, end: { kind: "current" } } as const;
export const WHOLE = { unit: "rows", start: { kind: "unbounded" }, end: { kind: "unbounded" } } as const;

/** Of the functions that need a window, only nth_value looks at its frame. */
export const ignoresFrame = (entry?: Entry) => entry?.kind === "window" && entry.name !== "nth_value";

/** Without an order a function sees its whole partition; with one, the rows up to the current one and its peers. */
export function defaultFrame(entry: Entry | undefined, isOrdered: boolean): Frame<never> {
  if (ignoresFrame(entry) && entry?.name !== "cume_dist") return RUNNING;
  return isOrdered ? { ...RUNNING, unit: "range" } : WHOLE;
}
