import type { Action, Extent } from "./opcodes";

/** How the reader holds a column. A timestamp is a number of microseconds; `timeText` is the text of `ts`. */
export type Storage = "text" | "timeText" | "integer" | "double";

/** Where a parser puts a line's values. A column that was not asked for is passed over. */
export interface Cells {
  /** Text for a column of numbers is converted, and is null if it is no number. */
  set(column: string, value: string | number | null): void;
}

/** A line is a row, or is skipped, or is rejected for one of a few fixed reasons. */
export type Verdict = "row" | "skipped" | Readonly<{ reason: string }>;

export type Omissions = ReadonlyMap<string, number>;

/** The careful path: it reads the lines that `program` declines, and agrees with it on all the others. */
export interface LineParser {
  /** What earlier lines have declared about later ones, such as a `#Fields` directive. Empty at a file's start. */
  state: string;
  /** False until some row has depended on the time zone. A parser that does not say is taken to depend on it. */
  readonly usesZone?: boolean;
  /** May change whenever `state` does. */
  readonly program: Program;
  /** The columns that would have had values since this was last called, but could not, each with how many. */
  takeOmissions?(): Omissions;
  /** It sets cells only for a row. `isUnfinished` is for a last line that has no line ending. */
  parse(line: string, cells: Cells, isUnfinished: boolean): Verdict;
}

/** What the WebAssembly scanner follows. With no steps and no `Mode.EveryLine`, it declines every line. */
export type Program = Readonly<{ mode: number; steps: readonly Step[] }>;

export type Step = Readonly<{
  /** What the format calls the field. */
  name?: string;
  extent: Extent;
  action: Action;
  columns: readonly string[];
  perSecond: number;
  separator: string;
  /** The start of `separator` with which the line may end. */
  ending?: string;
  /** A time's layout, in strftime's terms, if it is none of the usual ones. */
  pattern?: string;
}>;
