// Cuts a line of no known format at one kind of separator.
import { looksLikeAddress, looksLikeAgent } from "../looks";
import { closingQuote } from "../match";
import { endOfTime } from "../time";
import { DURATION, PROTOCOL } from "../values";

/** One field. A line is the parts of its pieces, joined in this order. */
export type Piece = Readonly<{
  /** Such as `rt=`. */
  label: string;
  /** A quote or a bracket. */
  open: string;
  text: string;
  close: string;
  /** The separator after it, as this line has it. */
  gap: string;
}>;

export const SPACES = / +/y;

/** Spaces that pad a value belong to the separator before it, but those before the next mark do not. */
export const SEPARATORS: readonly RegExp[] = [/\t/y, / +\| (?: *(?=[^ |]))?/y, /\|/y, /; /y, /;/y, /, /y, /,/y, SPACES];

const LABEL = /[A-Za-z][\w.-]*=/y;
const CLOSERS: Readonly<Record<string, string>> = { '"': '"', "'": "'", "[": "]", "(": ")", "{": "}" };
const PUNCTUATION = /[,;:]/y;

function matchAt(expression: RegExp, line: string, at: number): string {
  expression.lastIndex = at;
  return expression.exec(line)?.[0] ?? "";
}

export function piecesOf(line: string, separator: RegExp): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (;;) {
    const label = matchAt(LABEL, line, at);
    const start = at + label.length;
    const { open, text, close } = enclosedAt(line, start, separator) ?? bareAt(line, start, separator);
    const end = start + open.length + text.length + close.length;
    const gap = matchAt(separator, line, end);
    pieces.push({ label, open, text, close, gap });
    if (gap === "") return pieces;
    at = end + gap.length;
  }
}

const endsField = (line: string, at: number, separator: RegExp) =>
  at === line.length || matchAt(separator, line, at) !== "";

/** Undefined unless the closing mark ends the field, which that of `[::1]:443` does not. */
function enclosedAt(line: string, start: number, separator: RegExp) {
  const open = line[start];
  const closer = CLOSERS[open];
  if (closer === undefined) return undefined;
  const next = (from: number) => (open === '"' ? closingQuote(line, from) : line.indexOf(closer, from));
  for (let end = next(start + 1); end >= 0; end = next(end + 1)) {
    const close = endsField(line, end + 1, separator) ? closer : closer + matchAt(PUNCTUATION, line, end + 1);
    if (endsField(line, end + close.length, separator)) return { open, text: line.slice(start + 1, end), close };
    // Only quotes are left unescaped inside a value.
    if (open !== '"') return undefined;
  }
  return undefined;
}

function bareAt(line: string, start: number, separator: RegExp) {
  let end = Math.max(start, endOfTime(line, start));
  while (!endsField(line, end, separator)) end++;
  if (separator === SPACES) end = endOfWords(line, start, end);
  return { open: "", text: line.slice(start, end), close: "" };
}

const NEXT_ADDRESS = / [^ ,]+,?/y;

/** A forwarded list and a user agent hold spaces even where they have no quotes. */
function endOfWords(line: string, start: number, end: number): number {
  const word = line.slice(start, end);
  if (word.endsWith(",") && looksLikeAddress(word.slice(0, -1))) {
    const next = matchAt(NEXT_ADDRESS, line, end);
    return looksLikeAddress(next.replace(/[ ,]/g, "")) ? endOfWords(line, end + 1, end + next.length) : end;
  }
  // Only a comment in parentheses tells an agent from a word such as `TCP_MISS/200`.
  if (!looksLikeAgent(word) || PROTOCOL.test(word) || !line.startsWith(" (", end)) return end;
  const quote = line.indexOf(' "', end);
  const last = quote < 0 ? line.length : quote;
  const words = line.slice(end, last).split(" ");
  // A number or a label after an agent is another field, and nothing shows where the agent stops.
  const isAlone = !words.some((each) => each.includes("=")) && !DURATION.test(words[words.length - 1]);
  return isAlone ? last : end;
}
