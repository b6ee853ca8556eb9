import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import type { ErrorData } from "../../core/plan/errors";
import type { JobEvent } from "../../core/ports/backend";

const [STDOUT, STDERR] = [1, 2];
const CLEAR_LINE = "\r\x1b[K";
const MILLISECONDS_BETWEEN_PROGRESS = 200;

/** A paragraph or a script, as errors name it. */
export type NamedText = Readonly<{ name: string; text: string }>;

/** Standard output and error. Writes are synchronous, so a slow pipe slows the script, and nothing is lost at exit. */
export class Terminal {
  #progressAt = Date.now();
  #progressShown = false;
  readonly #said = new Set<string>();

  /** Called when a write finds that the reader of standard output has gone, as `head` does. */
  onClosed = () => {};

  out(text: string): void {
    this.clearProgress();
    if (!writeAll(STDOUT, text)) this.onClosed();
  }

  error(text: string): void {
    this.clearProgress();
    writeAll(STDERR, text);
  }

  errorOnce(text: string): void {
    if (!this.#said.has(text)) this.error(text);
    this.#said.add(text);
  }

  progress({ label, done, total }: Extract<JobEvent, { kind: "progress" }>): void {
    if (!isatty(STDERR) || Date.now() - this.#progressAt < MILLISECONDS_BETWEEN_PROGRESS || total <= 0) return;
    this.#progressAt = Date.now();
    this.#progressShown = true;
    const line = `${String(Math.floor((100 * done) / total)).padStart(3)}% ${label.replace(/\p{Cc}/gu, " ")}`;
    writeAll(STDERR, CLEAR_LINE + line.slice(0, 70));
  }

  clearProgress(): void {
    if (this.#progressShown) writeAll(STDERR, CLEAR_LINE);
    this.#progressShown = false;
  }
}

/** Gives false if the other end has closed. */
function writeAll(descriptor: number, text: string): boolean {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET") return false;
      if (code !== "EAGAIN") throw error;
      // The pipe is full and does not block, so wait a moment for its reader.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return true;
}

const EXCERPT_WIDTH = 160;

/** An error with its place, the line that it points at, and its hint. */
export function errorText({ code, message, hint, span, position }: ErrorData, source: NamedText): string {
  const lines = [`${/Error$/.test(code) ? code : `Error [${code}]`}: ${message}`];
  lines.push(`  at ${source.name}${position ? `:${position.line}:${position.column}` : ""}`);
  if (position) lines.push(...excerpt(source.text, position.line, position.column, position.length));
  if (span && position?.length === undefined) {
    const before = span.text.slice(0, span.start).split("\n");
    lines.push(
      "  in the SQL",
      ...excerpt(span.text, before.length, before[before.length - 1].length + 1, span.end - span.start),
    );
  }
  if (hint) lines.push(hint);
  return `${lines.join("\n")}\n`;
}

function excerpt(text: string, line: number, column: number, length = 1): string[] {
  const skipped = Math.max(0, column - EXCERPT_WIDTH + 40);
  const shown = (text.split(/\r?\n/)[line - 1] ?? "").slice(skipped, skipped + EXCERPT_WIDTH);
  const indent = shown.slice(0, column - 1 - skipped).replace(/[^\t]/g, " ");
  const carets = "^".repeat(Math.max(1, Math.min(length, shown.length - indent.length)));
  return [`  ${line} | ${shown}`, `  ${" ".repeat(String(line).length)} | ${indent}${carets}`];
}
