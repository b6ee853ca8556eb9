import type { Typed } from "../plan/typed";
import type { Schema } from "../plan/types";
import type { Batch, Vector } from "../vectors/vector";
import type { JobEvent } from "./backend";

/** Files, opened in some format. */
export interface Table {
  /** Shown in plans: the format and the paths. */
  readonly label: string;
  /** Differs whenever the rows could: it covers the options, and each file's path, size and modification time. */
  readonly version: string;
  /** True once it is known that the rows would be the same in any session time zone. */
  readonly ignoresTimeZone?: boolean;
  readonly schema: Schema;
  /** `_file`, `_line` and `_raw`, where the format has them: present only when a query names them. */
  readonly hidden: Schema;
  /** Rows in file order, with a vector for each of `request.columns`. */
  scan(request: ScanRequest, context: ScanContext): AsyncIterable<Batch>;
  /** The lines that could not be read, or one row for each file. */
  report(kind: "rejected" | "files"): Table;
  /** Reads lines again, given their `_file` and `_line`. */
  rawLines(files: Vector, lines: Vector, context: ScanContext): Promise<Vector>;
}

export type ScanRequest = Readonly<{
  columns: readonly string[];
  /** Conditions that all wanted rows meet, whose refs are named as the table's columns. A table may ignore them. */
  filters: readonly Typed[];
  /** The paths of the only files that can hold wanted rows. A table may ignore them too. */
  files?: ReadonlySet<string>;
}>;

export type ScanContext = Readonly<{
  signal?: AbortSignal;
  report(event: JobEvent): void;
  /** Counts the partitions, row groups or stripes that the filters ruled out, for the details of the run. */
  onSkip?(what: string, skipped: number, total: number): void;
}>;
