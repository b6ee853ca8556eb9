import { BlimpError, type Span } from "../../../core/plan/errors";
import { withoutHalves } from "../string/code-points";
import { remember } from "../string/remember";
import { type JavaPattern, translatePattern } from "./translate";

/** Translates each pattern of one call once. */
export function patternsFor(span?: Span): (pattern: string) => JavaPattern {
  return remember((pattern) => {
    try {
      return translatePattern(pattern);
    } catch (error) {
      if (error instanceof BlimpError) error.span ??= span;
      throw error;
    }
  });
}

export function firstMatch({ regex }: JavaPattern, text: string, from = 0): RegExpExecArray | null {
  regex.lastIndex = from;
  try {
    return regex.exec(text);
  } catch (error) {
    throw asRunaway(error);
  }
}

export function hasMatch({ regex }: JavaPattern, text: string): boolean {
  regex.lastIndex = 0;
  try {
    return regex.test(text);
  } catch (error) {
    throw asRunaway(error);
  }
}

/** Firefox gives up on a match that takes seconds, and calls that "too much recursion", as if the query were too deep. */
function asRunaway(error: unknown): unknown {
  if (!(error instanceof Error) || error.name !== "InternalError") return error;
  return new BlimpError({
    code: "QUERY_TOO_COMPLEX",
    message: "The browser gave up on a regular expression that took too long to match.",
    hint: "A repeat inside a repeat, as in (a+)+, can take for ever. Write the pattern without one.",
  });
}

/** The match after `match`. One that was empty must not be found again. */
export function nextMatch(pattern: JavaPattern, text: string, { index, 0: matched }: RegExpExecArray) {
  if (matched !== "" || (text.codePointAt(index) ?? 0) <= 0xffff) {
    return firstMatch(pattern, text, index + (matched.length || 1));
  }
  // Java goes on from between the halves of a surrogate pair. JavaScript will only once they no longer make a pair.
  return firstMatch(pattern, `${text.slice(0, index)}\udc00${text.slice(index + 1)}`, index + 1);
}

export function allMatches(pattern: JavaPattern, text: string, from = 0): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let match = firstMatch(pattern, text, from); match; match = nextMatch(pattern, text, match)) matches.push(match);
  return matches;
}

type Splitter = (text: string, limit: number) => string[];

const PLAIN = /^(?:[^\\^$.|?*+()[\]{}]|\\[^a-zA-Z\d])+$/;

/** As Java's `split`, but empty pieces at the end are kept. A positive `limit` is the most pieces to make. */
export function splittersFor(span?: Span): (pattern: string) => Splitter {
  const patterns = patternsFor(span);
  return remember((source) => {
    const pattern = patterns(source);
    const plain = PLAIN.test(source) ? source.replace(/\\(.)/gs, "$1") : undefined;
    return (text, limit) => (plain && limit <= 0 ? text.split(plain) : split(pattern, text, limit));
  });
}

function split(pattern: JavaPattern, text: string, limit: number): string[] {
  const pieces: string[] = [];
  let start = 0;
  for (let match = firstMatch(pattern, text); match && pieces.length !== limit - 1; ) {
    const end = match.index + match[0].length;
    if (end > 0) pieces.push(text.slice(start, match.index));
    start = end;
    match = nextMatch(pattern, text, match);
  }
  pieces.push(text.slice(start));
  return pieces.map(withoutHalves);
}

/** Plain text, or the index of a group in a match. */
export type ReplacementPiece = string | number;

/** Reads Java's replacement syntax: `$1`, a group's name in braces after `$`, and a backslash before a plain character. */
export function replacementPieces(
  replacement: string,
  { groups, names }: JavaPattern,
  span?: Span,
): ReplacementPiece[] {
  return Array.from(replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|([^\\$]+)|./gs)).flatMap(
    ([all, escaped, digits, name, plain]): ReplacementPiece[] => {
      if (escaped ?? plain) return [escaped ?? plain];
      // More digits belong to the number only while there is such a group.
      let length = 1;
      while (digits && length < digits.length && Number(digits.slice(0, length + 1)) < groups.length) length++;
      const index = groups[digits ? Number(digits.slice(0, length)) : (names.get(name) ?? -1)];
      if (index !== undefined) return [index, digits?.slice(length) ?? ""];
      throw new BlimpError({
        code: "INVALID_REGEXP_REPLACE",
        message: `In the replacement "${replacement}", "${all}" names no group of the pattern.`,
        hint: "For a plain $ or backslash, put a backslash before it.",
        span,
      });
    },
  );
}
