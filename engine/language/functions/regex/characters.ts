/**
 * A set of characters in JavaScript's syntax. `body` goes between square brackets. What cannot be written so, such as
 * an intersection, is a `matcher`: a pattern that consumes one character.
 */
export type CharacterSet = Readonly<{ body: string } | { matcher: string }>;

export const matcherOf = (set: CharacterSet) => ("body" in set ? `[${set.body}]` : set.matcher);

export function complement(set: CharacterSet): CharacterSet {
  return { matcher: "body" in set ? `[^${set.body}]` : `(?:(?!${set.matcher})[^])` };
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  const body = sets.map((set) => ("body" in set ? set.body : "")).join("");
  const matchers = sets.flatMap((set) => ("matcher" in set ? [set.matcher] : []));
  // A lookahead, since plain alternatives that overlap would backtrack exponentially under a quantifier.
  return matchers.length === 0 ? { body } : { matcher: `(?:(?=[${body}]|${matchers.join("|")})[^])` };
}

export const intersection = (a: CharacterSet, b: CharacterSet): CharacterSet => ({
  matcher: `(?:(?=${matcherOf(a)})${matcherOf(b)})`,
});

export const escaped = (code: number) =>
  /[a-zA-Z_]/.test(String.fromCodePoint(code)) ? String.fromCodePoint(code) : `\\u{${code.toString(16)}}`;

/** Java ignores case for ASCII alone, unless the `u` flag is on too. */
export type Folding = "none" | "ascii" | "unicode";

const LAST_CASED = 0x1e943;

/** The characters from `low` to `high`, with their other cases. */
export function range(low: number, high: number, folding: Folding): CharacterSet {
  let body = low === high ? escaped(low) : `${escaped(low)}-${escaped(high)}`;
  const last = Math.min(high, { none: -1, ascii: 0x7f, unicode: LAST_CASED }[folding]);
  for (let code = low; code <= last; code++) {
    const char = String.fromCodePoint(code);
    for (const other of [char.toUpperCase(), char.toLowerCase()]) {
      const point = other.codePointAt(0) as number;
      if (other === String.fromCodePoint(point) && (point < low || point > high)) body += escaped(point);
    }
  }
  return { body };
}

const ASCII_SPACE = String.raw` \t-\r`;
const UNICODE_WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;

/** Each class of `\d` and its like: as it is by default, then with the `U` flag. */
const SHORTHANDS: Readonly<Record<string, readonly [string, string?]>> = {
  d: ["0-9", "\\p{Nd}"],
  w: ["a-zA-Z0-9_", UNICODE_WORD],
  s: [ASCII_SPACE, "\\p{White_Space}"],
  h: [String.raw` \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000`],
  v: [String.raw`\n-\r\x85\u2028\u2029`],
};

export function shorthand(letter: string, unicode: boolean): CharacterSet | undefined {
  const bodies = SHORTHANDS[letter.toLowerCase()];
  if (!bodies) return undefined;
  const set = { body: (unicode && bodies[1]) || bodies[0] };
  return letter === letter.toLowerCase() ? set : complement(set);
}

const POSIX = new Map<string, readonly [string, string?]>([
  ["Lower", ["a-z", "\\p{Lowercase}"]],
  ["Upper", ["A-Z", "\\p{Uppercase}"]],
  ["Alpha", ["a-zA-Z", "\\p{Alphabetic}"]],
  ["Digit", ["0-9", "\\p{Nd}"]],
  ["Alnum", ["a-zA-Z0-9", "\\p{Alphabetic}\\p{Nd}"]],
  ["Punct", ["!-\\/:-@\\[-`{-~", "\\p{P}"]],
  ["Graph", ["!-~", String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`]],
  ["Print", [" -~", String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}\p{Zs}`]],
  ["Blank", [" \\t", "\\p{Zs}\\t"]],
  ["Cntrl", ["\\x00-\\x1f\\x7f", "\\p{Cc}"]],
  ["XDigit", ["0-9a-fA-F", "\\p{Nd}\\p{Hex_Digit}"]],
  ["Space", [ASCII_SPACE, "\\p{White_Space}"]],
  ["ASCII", ["\\x00-\\x7f"]],
  ["javaLowerCase", ["\\p{Lowercase}"]],
  ["javaUpperCase", ["\\p{Uppercase}"]],
  ["javaLetter", ["\\p{L}"]],
  ["javaDigit", ["\\p{Nd}"]],
  ["javaLetterOrDigit", ["\\p{L}\\p{Nd}"]],
  ["javaWhitespace", [String.raw` \t-\r\x1c-\x1f\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`]],
]);

const CASED = /^(?:Is)?(?:L[ult]|Lower(?:case)?|Upper(?:case)?|java(?:Lower|Upper)Case)$/;

function isKnown(property: string): boolean {
  try {
    return Boolean(new RegExp(`\\p{${property}}`, "u"));
  } catch {
    return false;
  }
}

/** `\p{name}`: a POSIX class, a category, a script or a binary property. Undefined for any other, such as a block. */
export function property(name: string, unicode: boolean, folding: Folding): CharacterSet | undefined {
  if (!/^[\w=]+$/.test(name)) return undefined;
  if (folding !== "none" && CASED.test(name)) {
    return { body: /^(?:Lower|Upper)$/.test(name) && !unicode ? "a-zA-Z" : "\\p{Cased}" };
  }
  const bare = name.replace(/^(?:Is|sc=|script=|gc=|general_category=)/, "");
  const posix = POSIX.get(bare);
  if (posix) return { body: ((unicode || bare !== name) && posix[1]) || posix[0] };
  const title = bare.toLowerCase().replace(/(?:^|_)[a-z]/g, (start) => start.toUpperCase());
  const spellings = bare === name ? (name.length <= 2 ? [name] : []) : [bare, title, `Script=${title}`];
  const known = spellings.find(isKnown);
  return known === undefined ? undefined : { body: `\\p{${known}}` };
}
