import { BlimpError } from "../../../core/plan/errors";

// Spark counts code points, and JavaScript UTF-16 units. The two agree for text without surrogates, as nearly all is.

const SURROGATE = /[\ud800-\udfff]/;

/** Something to index and slice by code point. */
export const pointsOf = (text: string): string | string[] => (SURROGATE.test(text) ? Array.from(text) : text);

export const pointCount = (text: string): number => pointsOf(text).length;

/** As `slice`, so a negative position counts from the end. */
export function slicePoints(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? Array.from(text).slice(start, end).join("") : text.slice(start, end);
}

/** The position, from 1, of the code point at a UTF-16 index; 0 for the index -1. */
export const positionAt = (text: string, index: number) => (index < 0 ? 0 : pointCount(text.slice(0, index)) + 1);

/** The UTF-16 index of the code point that has `count` others before it. */
export const indexAfter = (text: string, count: number) => slicePoints(text, 0, count).length;

const LONGEST_TEXT = 2 ** 28;

/** `text.repeat(count)`, with an error of ours where the result would not fit in memory. */
export function repeated(text: string, count: number): string {
  if (text.length * count <= LONGEST_TEXT) return text.repeat(Math.max(0, count));
  throw new BlimpError({
    code: "EXCEED_LIMIT_LENGTH",
    message: `This would make a string of ${text.length * count} characters, and the limit is ${LONGEST_TEXT}.`,
  });
}

/** Java writes half of a surrogate pair as a question mark. */
export const withoutHalves = (text: string) => text.replace(/\p{Surrogate}/gu, "?");
