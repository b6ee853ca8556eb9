import { BlimpError } from "../plan/errors";

export type Token = Readonly<
  | { kind: "text"; text: string }
  /** A run of one letter, such as `yyyy`. */
  | { kind: "field"; letter: string; count: number }
  /** The part between `[` and `]`. */
  | { kind: "optional"; tokens: readonly Token[] }
>;

/** The lengths that a run of each letter may have. */
const COUNTS = new Map(
  Object.entries({
    aF: "1",
    V: "2",
    O: "14",
    dhHkKms: "12",
    D: "123",
    EGLMqQz: "1234",
    xXZ: "12345",
    y: "123456",
    S: "123456789",
  }).flatMap(([letters, counts]) => [...letters].map((letter) => [letter, [...counts].map(Number)] as const)),
);

const FORMAT_ONLY = "EFqQ";
/** The letters that Spark took before version 3. It has an error class of its own for such a pattern. */
const OLD_LETTERS = /^[GyMdkHmsSEDFwWahKzZYuXLec]*$/;

const PIECE = /'((?:[^']|'')*)'|([a-zA-Z])\2*|./gs;

export function tokenize(pattern: string, use: "format" | "parse"): Token[] {
  const open: Token[][] = [[]];
  for (const [piece, quoted, letter] of pattern.matchAll(PIECE)) {
    const tokens = open[open.length - 1];
    if (quoted !== undefined) {
      tokens.push({ kind: "text", text: quoted.replaceAll("''", "'") || "'" });
    } else if (letter !== undefined) {
      if (!COUNTS.get(letter)?.includes(piece.length)) throw badPattern(pattern, piece, hintFor(letter));
      if (use === "parse" && FORMAT_ONLY.includes(letter)) {
        throw badPattern(pattern, piece, "It can be written but not read: cut that part from the text first.");
      }
      tokens.push({ kind: "field", letter, count: piece.length });
    } else if (piece === "[") {
      open.push([]);
      tokens.push({ kind: "optional", tokens: open[open.length - 1] });
    } else if (piece === "]" && open.length > 1) {
      open.pop();
    } else if ("]{}#'".includes(piece)) {
      throw badPattern(pattern, piece, "Put plain text between single quotes.");
    } else {
      tokens.push({ kind: "text", text: piece });
    }
  }
  return open[0];
}

function hintFor(letter: string): string {
  if (letter === "Y") return 'Write "yyyy" for the year.';
  if ("wWuec".includes(letter)) return "Use weekofyear or dayofweek for weeks and their days.";
  return COUNTS.has(letter) ? "Change the number of letters." : "Put plain text between single quotes, as in 'T'.";
}

function badPattern(pattern: string, piece: string, hint: string): BlimpError {
  const unquoted = pattern.replace(/'[^']*'/g, "");
  const wasValid = OLD_LETTERS.test(unquoted.replace(/[^a-zA-Z']/g, "")) && !unquoted.includes("XXXX");
  return new BlimpError({
    code: wasValid ? "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION" : "INVALID_DATETIME_PATTERN",
    message: `The datetime pattern "${pattern}" cannot have "${piece}".`,
    hint: pattern.includes("%") ? 'Patterns look like "yyyy-MM-dd HH:mm:ss", without % signs.' : hint,
  });
}

/** The tokens with every optional part included. */
export const flatten = (tokens: readonly Token[]): Exclude<Token, { kind: "optional" }>[] =>
  tokens.flatMap((token) => (token.kind === "optional" ? flatten(token.tokens) : [token]));
