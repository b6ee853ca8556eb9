import { literal } from "../../core/plan/build";
import type { FrameBound } from "../../core/plan/expr";
import { wrongArgument } from "./arguments";
import { type Columns, columnExprs, sortKeyOf } from "./column";
import { explainMembers } from "./guard";
import { ALL_ROWS, registerWindow, type WindowParts } from "./window-parts";

/** The rows that a window function sees. Start one from `Window`. */
export class WindowSpec {
  readonly #parts: WindowParts;

  /** @internal */
  constructor(parts: WindowParts) {
    this.#parts = parts;
    registerWindow(this, parts);
  }

  /** A row sees only the rows with the same values in these columns. */
  partitionBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...this.#parts, partitionBy: columnExprs("partitionBy()", columns) });
  }

  /** Orders each partition. Unless a frame is given, a row then sees the rows up to itself and its ties. */
  orderBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...this.#parts, orderBy: columns.flat().map((key) => sortKeyOf("orderBy()", key)) });
  }

  /** A frame counted in rows from the current one: `rowsBetween(-6, 0)` is this row and the six before. */
  rowsBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this.#parts, frame: { unit: "rows", start: bound(start, -1), end: bound(end, 1) } });
  }

  /** A frame measured in the value of the one `orderBy` column, from the current row's. */
  rangeBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this.#parts, frame: { unit: "range", start: bound(start, -1), end: bound(end, 1) } });
  }
}

explainMembers(WindowSpec.prototype, "Window");

class WindowStart extends WindowSpec {
  readonly unboundedPreceding = Number.MIN_SAFE_INTEGER;
  readonly unboundedFollowing = Number.MAX_SAFE_INTEGER;
  readonly currentRow = 0;
}

/** Starts a window: `F.rank().over(Window.partitionBy("day").orderBy(F.desc("count")))`. */
export const Window: Readonly<WindowStart> = Object.freeze(new WindowStart(ALL_ROWS));

/** `side` is -1 for a frame's start and 1 for its end. */
function bound(offset: number, side: number): FrameBound {
  if (typeof offset === "number" && offset * side >= Number.MAX_SAFE_INTEGER) return { kind: "unbounded" };
  if (!Number.isSafeInteger(offset)) throw wrongArgument("A window frame", "whole numbers", offset);
  if (offset === 0) return { kind: "current" };
  // Spark writes an earlier row as a negative "following", and that shows in the column's name.
  return { kind: "following", offset: literal(offset) };
}
