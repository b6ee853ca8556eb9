/** Something to underline. `start` and `end` are offsets into the paragraph; `fix` is text to put in their place. */
export type Problem = Readonly<{
  start: number;
  end: number;
  message: string;
  severity: "error" | "warning";
  fix?: Readonly<{ title: string; text: string }>;
}>;

/** Where a DataFrame comes from. Its real schema is found on the page. Once `regrouped`, it has no hidden columns. */
export type Origin = Readonly<{ regrouped?: boolean }> &
  Readonly<
    | { kind: "name" | "view"; name: string }
    | { kind: "sql"; text: string }
    | { kind: "read"; format: string; path: string }
  >;

/** The columns that a DataFrame can have. If it is not `complete` there may be others, so no name is called wrong. */
export type ColumnSource = Readonly<{ origins: readonly Origin[]; added: readonly string[]; complete: boolean }>;

/** A string in TypeScript that names a column, or holds a SQL expression or statement. `start` is after its quote. */
export type ColumnString = Readonly<{
  start: number;
  text: string;
  role: "name" | "expression" | "statement";
  source: ColumnSource;
  /** It is written between backticks, and may hold `${…}`. */
  inTemplate?: boolean;
}>;

/** What the notebook adds to Monaco's TypeScript worker. */
export interface NotebookTyping {
  /** Names the model being edited, and gives the text of the TypeScript paragraphs above it. */
  setParagraphs(file: string, earlier: string[]): Promise<void>;
  problems(): Promise<Problem[]>;
  columnStrings(): Promise<ColumnString[]>;
}
