/** For each row, a run of rows: from its `starts` to before its `ends`. Neither ever falls from one row to the next. */
export type Runs = Readonly<{ starts: Uint32Array; ends: Uint32Array }>;

/** Some whole partitions of a window, each in its order. The runs are worked out when first asked for. */
export interface WindowRows {
  readonly length: number;
  readonly partitions: Runs;
  /** The rows of the partition that tie with each row in its order. */
  readonly peers: Runs;
  readonly frames: Runs;
}
