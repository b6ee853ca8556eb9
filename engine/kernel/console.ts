import { field, STRING } from "../core/plan/types";
import { tableText } from "../notebook/display/print";
import { formatLine } from "./inspect";

/** Prints in its place among the paragraph's other output, even after calls that were not awaited. */
export interface ParagraphConsole {
  /** In a notebook, a line that starts with `%table` or `%html` turns the text after it into one. */
  log(...values: unknown[]): void;
  info(...values: unknown[]): void;
  debug(...values: unknown[]): void;
  dir(value: unknown): void;
  /** Under `blimp run`, it goes to standard error. */
  warn(...values: unknown[]): void;
  /** Under `blimp run`, it goes to standard error. */
  error(...values: unknown[]): void;
  /** Prints a list of objects or arrays as a text table. */
  table(rows: unknown, columns?: readonly string[]): void;
  /** Prints a message if `condition` is false. */
  assert(condition: unknown, ...values: unknown[]): void;
  time(label?: string): void;
  /** Prints the time since `time(label)`, queued calls included. */
  timeEnd(label?: string): void;
}

export type ConsoleOutlet = Readonly<{
  inOrder(effect: () => void): void;
  print(text: string, stream: "out" | "error"): void;
}>;

export function createConsole({ inOrder, print }: ConsoleOutlet): ParagraphConsole {
  const printer =
    (stream: "out" | "error") =>
    (...values: unknown[]) => {
      // Formatted now, since the values may have changed by the time that its turn comes.
      const text = `${formatLine(values)}\n`;
      inOrder(() => print(text, stream));
    };
  const [log, warn] = [printer("out"), printer("error")];
  const starts = new Map<string, number>();
  return {
    log,
    info: log,
    debug: log,
    dir: (value) => log(value),
    warn,
    error: warn,
    table: (rows, columns) => log(typeof rows === "object" && rows !== null ? gridOf(rows, columns) : rows),
    assert: (condition, ...values) => void (condition || warn("Assertion failed", ...values)),
    time: (label = "default") => inOrder(() => starts.set(label, performance.now())),
    timeEnd: (label = "default") =>
      inOrder(() => {
        const start = starts.get(label);
        const text =
          start === undefined ? "console.time was not called" : `${(performance.now() - start).toFixed(1)} ms`;
        print(`${label}: ${text}\n`, "out");
      }),
  };
}

function gridOf(data: object, columns?: readonly string[]): string {
  const entries =
    data instanceof Map || data instanceof Set || Array.isArray(data) ? [...data.entries()] : Object.entries(data);
  const records = entries.map(([, row]) => new Map(Object.entries(isRecord(row) ? row : { value: row })));
  const names = columns ?? [...new Set(records.flatMap((record) => [...record.keys()]))];
  const rows = records.map((record, index) =>
    [entries[index][0], ...names.map((name) => (record.has(name) ? record.get(name) : ""))].map((cell) =>
      formatLine([cell]),
    ),
  );
  const schema = ["", ...names].map((name) => field(name, STRING));
  return tableText({ schema, rows }, { numRows: rows.length, truncate: 0, vertical: false }, "UTC").trimEnd();
}

const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !(value instanceof Date);
