/** A stretch of a line that is drawn in one way. */
export type Piece = Readonly<{ text: string; isMatch: boolean; isStatus: boolean; isEscape: boolean }>;

type Range = readonly [start: number, end: number];

/** Characters that cannot be seen, or that would break the line or turn the text after them round. Tabs are spaces. */
const UNSEEN = /(?!\t)[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function escapeOf(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`;
}

/** The text with each unseen character spelt out, as in `\x1b`. */
export const visibleText = (text: string) => text.replace(UNSEEN, escapeOf);

const rangesOf = (text: string, pattern: RegExp): Range[] =>
  Array.from(text.matchAll(pattern), (match) => [match.index, match.index + match[0].length]);

const wordPattern = (word: string) => new RegExp(word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&"), "giu");

/** The same digits may be a size or part of a path, so the likeliest places are tried first. */
function statusRanges(text: string, status: number): Range[] {
  const befores = ['HTTP/[\\d.]+" ', '" ', `(?:status|code)"?\\s?[:=]\\s?"?`, '[\\s,;|"]'];
  for (const before of befores) {
    const found = rangesOf(text, new RegExp(`(?<=${before})${status}(?![\\w./:-])`, "gi"));
    if (found.length > 0) return found.slice(0, 1);
  }
  return [];
}

const [MATCH, STATUS, ESCAPE] = [1, 2, 4];

/** Cuts a line where its look changes: at each of `words`, in any case, at its status and at unseen characters. */
export function piecesOf(text: string, words: readonly string[], status?: number): Piece[] {
  const looks = new Uint8Array(text.length);
  function paint(ranges: readonly Range[], look: number): void {
    for (const [start, end] of ranges) {
      for (let at = start; at < end; at++) looks[at] |= look;
    }
  }
  for (const word of words) paint(rangesOf(text, wordPattern(word)), MATCH);
  if (status !== undefined) paint(statusRanges(text, status), STATUS);
  paint(rangesOf(text, UNSEEN), ESCAPE);

  const pieces: Piece[] = [];
  let start = 0;
  for (let end = 1; end <= text.length; end++) {
    if (looks[end] === looks[start]) continue;
    const has = (look: number) => (looks[start] & look) !== 0;
    const shown = visibleText(text.slice(start, end));
    pieces.push({ text: shown, isMatch: has(MATCH), isStatus: has(STATUS), isEscape: has(ESCAPE) });
    start = end;
  }
  return pieces;
}
