import { literal } from "../../core/plan/build";
import type { Expr, Frame, FrameBound, SortKey } from "../../core/plan/expr";
import { wrongArgument } from "./arguments";
import { type Columns, columnExprs, sortKeyOf } from "./column";
import { explainMembers } from "./guard";

type Parts = Readonly<{ partitionBy: readonly Expr[]; orderBy: readonly SortKey[]; frame?: Frame }>;

const ALL_ROWS: Parts = { partitionBy: [], orderBy: [] };

let partsOf: (window: WindowSpec) => Parts;

/** The rows that a window function sees. Start one from `Window`. */
export class WindowSpec {
  readonly #parts: Parts;

  static {
    partsOf = (window) => window.#parts;
  }

  /** @internal */
  constructor(parts: Parts) {
    this.#parts = parts;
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

/** @internal */
export function windowOf(window: unknown): Parts {
  if (window === undefined) return ALL_ROWS;
  if (window instanceof WindowSpec) return partsOf(window);
  throw wrongArgument("over()", 'a window, such as Window.partitionBy("day")', window);
}
