// Follows a format's steps over one line, as `reader/assembly/index.ts` does, but with more ways to succeed.
import { Action, Extent } from "../reader/opcodes";
import type { Step } from "../reader/parser";
import type { LineFormat } from "./line-format";
import { endOfTime, type LocalZone } from "./time";
import { accepts } from "./values";

/** A text for each step that the line reached, and whatever follows the last step. */
export type Match = Readonly<{ texts: readonly (string | undefined)[]; rest: string }>;

/** The step at which a line stopped fitting: because it ended, because of the value, or because of the separator. */
export type Mismatch = Readonly<{ step: number; fault: "ended" | "value" | "separator" }>;

/** Quoted text, which is passed over, or a run of spaces. */
export const PADDING = /("[^"]*")|( ) +/g;

const unpadded = ({ isPadded }: LineFormat, line: string) =>
  isPadded ? line.replaceAll("\t", " ").replace(PADDING, "$1$2") : line;

/** Each field ends at the first place where it could. */
export function matchExactly(format: LineFormat, whole: string, zone: LocalZone): Match | Mismatch {
  const { steps } = format;
  const line = unpadded(format, whole);
  const texts: string[] = [];
  let start = 0;
  for (let index = 0; index < steps.length; index++) {
    const step = steps[index];
    const quotes = quotesAt(step, line, start);
    const end = endOfField(step, quotes, line, start + quotes);
    if (end < 0) return { step: index, fault: step.extent === Extent.Time ? "value" : "ended" };
    const next = afterSeparator(step, line, end + quotes);
    if (next < 0) return { step: index, fault: end + quotes === line.length ? "ended" : "separator" };
    texts.push(line.slice(start + quotes, end));
    if (!accepts(step, texts[index], zone)) return { step: index, fault: "value" };
    if (step.extent === Extent.Peek) continue;
    if (next > line.length) return { texts, rest: "" };
    start = next;
  }
  // A last separator that is not the line's ending has been passed: it belongs to the rest.
  const { separator, ending = "" } = steps[steps.length - 1];
  return { texts, rest: line.slice(start - separator.length + ending.length) };
}

const quotesAt = ({ extent }: Step, line: string, at: number) =>
  extent === Extent.MaybeQuoted && line[at] === '"' ? 1 : 0;

/** Where the next field begins; beyond the line if it ends here as it may; -1 if the separator is not there. */
function afterSeparator({ separator, ending }: Step, line: string, at: number): number {
  if (ending !== undefined && at + ending.length === line.length) return line.endsWith(ending) ? line.length + 1 : -1;
  return line.startsWith(separator, at) ? at + separator.length : -1;
}

export const REQUEST = /[A-Z][A-Z_-]* [^ ]+ [A-Z]+\/[\d.]+|[^ ]*/y;

function endOfField(step: Step, quotes: number, line: string, start: number): number {
  const orEnd = (found: number) => (found < 0 ? line.length : found);
  switch (quotes ? Extent.Quoted : step.extent) {
    case Extent.Nothing:
      return start;
    case Extent.Line:
      return line.length;
    case Extent.Time:
      return endOfTime(line, start, step.pattern);
    case Extent.Quoted:
      return closingQuote(line, start);
    case Extent.Peek:
    case Extent.Unescaped: {
      let end = start;
      while (end < line.length && line[end] !== step.separator[0] && line[end] !== "\\") end++;
      return end;
    }
    case Extent.BeforeSlash:
      return line.indexOf("/", start);
    case Extent.Request:
      REQUEST.lastIndex = start;
      return start + (REQUEST.exec(line)?.[0].length ?? 0);
    case Extent.Separator: {
      const found = line.indexOf(step.separator, start);
      const atEnding = step.ending === undefined ? -1 : line.length - step.ending.length;
      return found >= 0 ? found : atEnding >= start ? atEnding : -1;
    }
    case Extent.List: {
      let space = line.indexOf(" ", start);
      while (space > start && continuesList(line, start, space)) space = line.indexOf(" ", space + 1);
      return orEnd(space);
    }
    case Extent.MaybeQuoted:
      return orEnd(line.indexOf(step.separator[0] === "\t" ? "\t" : " ", start));
    default:
      return orEnd(line.indexOf(" ", start));
  }
}

const continuesList = (line: string, start: number, space: number) =>
  line[space - 1] === "," || line.startsWith(" : ", space) || (space - start > 2 && line.startsWith(" : ", space - 2));

/** The first quote that no backslash escapes, or -1. */
export function closingQuote(line: string, start: number): number {
  for (let quote = line.indexOf('"', start); quote >= 0; quote = line.indexOf('"', quote + 1)) {
    let first = quote;
    while (first > start && line[first - 1] === "\\") first--;
    if ((quote - first) % 2 === 0) return quote;
  }
  return -1;
}

/** Bounds the search, which would otherwise grow with the product of the fields' choices. */
export const MOST_TRIES = 200;

/**
 * Also lets a field hold its own separator, as when a server does not escape quotes; and lets a line stop inside its
 * user agent, or later, if all that makes it a request came before.
 */
export function matchLoosely(format: LineFormat, whole: string, zone: LocalZone): Match | undefined {
  const { steps } = format;
  const line = unpadded(format, whole);
  const agent = steps.findIndex(({ columns }) => columns[0] === "user_agent");
  const essential = steps.findLastIndex(({ columns }) =>
    /^(ts|method|endpoint|response_code|content_size)$/.test(columns[0]),
  );
  const texts: (string | undefined)[] = [];
  let tries = MOST_TRIES + steps.length;

  function follow(index: number, start: number): boolean {
    if (index === steps.length) return false;
    const step = steps[index];
    const quotes = quotesAt(step, line, start);
    const from = start + quotes;
    const first = endOfField(step, quotes, line, from);
    for (const end of endsOf(step, quotes, line, from, first)) {
      if (--tries < 0) return false;
      const next = afterSeparator(step, line, end + quotes);
      texts[index] = line.slice(from, end);
      texts.length = index + 1;
      if (next >= 0 && accepts(step, texts[index], zone) && (next > line.length || follow(index + 1, next)))
        return true;
    }
    if (agent < 0 || index < agent || index <= essential || step.extent === Extent.Time) return false;
    const isClosed = first >= 0 && first < line.length;
    if (isClosed && !step.separator.startsWith(line.slice(first + quotes))) return false;
    // Half of a user agent is still worth having. Half of any other field would mislead.
    const text = line.slice(from, isClosed ? first : undefined);
    texts[index] = (isClosed || index === agent) && accepts(step, text, zone) ? text : undefined;
    texts.length = index + 1;
    return true;
  }

  return follow(0, 0) ? { texts, rest: "" } : undefined;
}

/** The places where a field could end, beginning with the `first`. */
function* endsOf(step: Step, quotes: number, line: string, start: number, first: number): Iterable<number> {
  if (first >= 0) yield first;
  const isQuoted = quotes > 0 || step.extent === Extent.Quoted;
  // A tab never stands in a value, so more of them mean more fields.
  const mayGrow = step.extent === Extent.Separator ? step.separator[0] !== "\t" : step.extent === Extent.Request;
  if (!isQuoted && !(mayGrow && step.action !== Action.User)) return;
  const mark = isQuoted ? '"' : step.separator;
  for (let end = line.indexOf(mark, start); end >= 0; end = line.indexOf(mark, end + 1)) {
    if (end !== first) yield end;
    // No value holds the gap between two quoted fields.
    if (isQuoted && line.startsWith('" "', end)) return;
  }
}
