import type { ErrorCode } from "./error-codes";

/** A stretch of SQL text, in UTF-16 offsets. It holds the text, since a plan can mix several statements. */
export type Span = Readonly<{ text: string; start: number; end: number }>;

/** A place in a paragraph, counted from 1. An absent `paragraph` is the one that was run. */
export type Position = Readonly<{ line: number; column: number; length?: number; paragraph?: string }>;

/** An error as it crosses a worker boundary or is saved. */
export type ErrorData = Readonly<{
  code: ErrorCode;
  message: string;
  hint?: string;
  span?: Span;
  position?: Position;
}>;

/** A fault in the user's query or data. Any other error that the engine throws is a bug in Blimp. */
export class BlimpError extends Error {
  override readonly name = "BlimpError";
  readonly code: ErrorCode;
  readonly hint?: string;
  span?: Span;
  position?: Position;

  constructor({ code, message, hint, span, position }: ErrorData) {
    super(message);
    this.code = code;
    this.hint = hint;
    this.span = span;
    this.position = position;
  }
}

export function errorData(error: unknown): ErrorData {
  if (error instanceof BlimpError) {
    const { code, message, hint, span, position } = error;
    return { code, message, hint, span, position };
  }
  return { code: "INTERNAL_ERROR", message: error instanceof Error ? error.message : String(error) };
}

export const cancelled = () => new BlimpError({ code: "CANCELLED", message: "Stopped." });

/** For what Spark has and Blimp lacks: it fails by name rather than give another answer. */
export function unsupported(what: string, hint?: string, span?: Span): BlimpError {
  return new BlimpError({ code: "UNSUPPORTED_FEATURE", message: `Blimp does not support ${what}.`, hint, span });
}

/** Points an error at an expression, unless it already points at one inside it. */
export function located(error: unknown, span: Span | undefined): unknown {
  if (error instanceof BlimpError) error.span ??= span;
  return error;
}

export function unreachable(value: never): never {
  throw new Error(`Unexpected case: ${String((value as { kind?: unknown } | null)?.kind ?? value)}`);
}
