// Tells a request in an unknown format from a server's own message.
import { looksLikeAddress } from "../looks";
import { METHOD, USUAL_STATUS } from "./guess";

const BETWEEN_WORDS = /":|[\s|,;="'()[\]{}]/;
const COLOUR = /\p{Cc}\[[\d;]*m/gu;
/** A traceback's line number, or the milliseconds that Python writes after a comma, may pass for a status. */
const OTHER_NUMBER = /\bline \d+|(?<=:\d\d),\d{3}(?=[ \]])/g;
/** A URL counts as one path, though its host may be an address in brackets. */
const ORIGIN = /\b[a-z]+:\/\/[\w.:[\]-]*/gi;
const ERROR_LEVEL = /\b(?:ERROR|CRITICAL|FATAL)\b/;
const NAMED_STATUS = /status\w*["=: ]+[1-5]\d\d\b/i;

/** A message may well have one of these, as "Not Found: /a" does, so it takes two. */
const WEAK_SIGNS: readonly ((word: string) => boolean)[] = [
  (word) => word[0] === "/",
  (word) => USUAL_STATUS.test(word),
  (word) => /^HTTP\/\d/.test(word),
  looksLikeAddress,
];

export function hasSignOfRequest(line: string): boolean {
  const text = line.replace(COLOUR, "").replace(OTHER_NUMBER, "").replace(ORIGIN, "/");
  const words = text.split(BETWEEN_WORDS).filter((word) => word !== "");
  // A request that was cut short may have nothing left but its client.
  if (looksLikeAddress(words[0] ?? "")) return true;
  // An error may name the request that it happened in, as Flask's does, but it has no status.
  if (ERROR_LEVEL.test(text) && !words.some((word) => USUAL_STATUS.test(word))) return false;
  if (NAMED_STATUS.test(text) || words.some((word) => METHOD.test(word))) return true;
  return WEAK_SIGNS.filter((isSign) => words.some(isSign)).length > 1;
}
