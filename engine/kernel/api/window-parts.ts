import type { Expr, Frame, SortKey } from "../../core/plan/expr";
import { wrongArgument } from "./arguments";

// A window is made of columns, and `Column.over` takes a window. It reads the window's parts here, so that only one of
// the two classes imports the other.

export type WindowParts = Readonly<{ partitionBy: readonly Expr[]; orderBy: readonly SortKey[]; frame?: Frame }>;

export const ALL_ROWS: WindowParts = { partitionBy: [], orderBy: [] };

const windows = new WeakMap<object, WindowParts>();

export function registerWindow(window: object, parts: WindowParts): void {
  windows.set(window, parts);
}

/** The parts of what a user passed to `over()`. */
export function windowOf(window: object | undefined): WindowParts {
  const parts = window === undefined ? ALL_ROWS : windows.get(window);
  if (!parts) throw wrongArgument("over()", 'a window, such as Window.partitionBy("day")', window);
  return parts;
}
