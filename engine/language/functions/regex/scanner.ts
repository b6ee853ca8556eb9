import { BlimpError, unsupported } from "../../../core/plan/errors";
import {
  type CharacterSet,
  complement,
  type Folding,
  intersection,
  property,
  range,
  shorthand,
  union,
} from "./characters";

const DEEPEST = 200;
const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };

/** `\Q…\E` as the escapes that it stands for, which is how Java reads it too. */
const withoutQuotes = (pattern: string) =>
  pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (all, quoted?: string) =>
    quoted === undefined ? all : Array.from(quoted, (char) => `\\x{${char.codePointAt(0)?.toString(16)}}`).join(""),
  );

/** Reads the parts of a Java pattern that match one character. */
export class PatternScanner {
  /** The letters of the inline flags that are on. */
  flags = "";
  private readonly text: string;
  private position = 0;
  private depth = 0;

  constructor(private readonly pattern: string) {
    this.text = withoutQuotes(pattern);
  }

  get folding(): Folding {
    if (!this.flags.includes("i")) return "none";
    return /[uU]/.test(this.flags) ? "unicode" : "ascii";
  }

  /** The next UTF-16 unit that counts: with the `x` flag, spaces and comments do not. */
  peek(): string | undefined {
    if (this.flags.includes("x")) this.match(/(?:[ \t-\r]+|#.*)*/y);
    return this.text[this.position];
  }

  accept(text: string): boolean {
    if (this.peek() === undefined || !this.text.startsWith(text, this.position)) return false;
    this.position += text.length;
    return true;
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  nested<T>(inner: () => T): T {
    if (++this.depth > DEEPEST) throw this.invalid("it is nested too deeply");
    const result = inner();
    this.depth--;
    return result;
  }

  invalid(reason: string): BlimpError {
    return new BlimpError({
      code: "INVALID_PARAMETER_VALUE.PATTERN",
      message: `"${this.pattern}" is not a regular expression: ${reason}.`,
      hint: "To match a special character, put a backslash before it: two in a SQL string, or one in r'…'.",
    });
  }

  /** A class in brackets, a class such as `\d`, or one character, given as its code point. */
  character(): CharacterSet | number {
    if (this.accept("[")) return this.nested(() => this.bracketed());
    if (this.accept("\\")) return this.escape();
    const char = this.match(/./suy);
    if (!char) throw this.invalid("a [ is never closed");
    return char[0].codePointAt(0) as number;
  }

  private escape(): CharacterSet | number {
    const coded = this.match(/x([\da-fA-F]{2})|x\{([\da-fA-F]+)\}|u([\da-fA-F]{4})/y);
    if (coded) return this.codePoint(Number.parseInt(coded[1] ?? coded[2] ?? coded[3], 16));
    const octal = this.match(/0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return Number.parseInt(octal[1], 8);
    const control = this.match(/c(.)/sy);
    if (control) return control[1].charCodeAt(0) ^ 64;
    const named = this.match(/([pP])(?:\{([^}]*)\}|(\w))/y);
    if (named) return this.property(named[2] ?? named[3], named[1] === "P");
    const char = this.match(/./suy)?.[0];
    if (char === undefined) throw this.invalid("it ends with a backslash");
    if (!/[a-zA-Z\d]/.test(char)) return char.codePointAt(0) as number;
    if ("GNX".includes(char)) throw unsupported(`\\${char} in a regular expression`);
    const known = CONTROLS[char] ?? shorthand(char, this.flags.includes("U"));
    if (known === undefined) throw this.invalid(`\\${char} means nothing here`);
    return known;
  }

  private codePoint(code: number): number {
    if (code > 0x10ffff) throw this.invalid("a character's code is too large");
    const low = code >= 0xd800 && code < 0xdc00 ? this.match(/\\u(d[c-f][\da-f]{2})/iy) : null;
    return low ? (String.fromCharCode(code, Number.parseInt(low[1], 16)).codePointAt(0) as number) : code;
  }

  private property(name: string, negated: boolean): CharacterSet {
    const set = property(name, this.flags.includes("U"), this.folding);
    if (set) return negated ? complement(set) : set;
    if (/^(?:In|blk=|block=|java)/.test(name)) {
      throw unsupported(`\\p{${name}} in a regular expression`, "Name a script, as in \\p{IsGreek}, or write a range.");
    }
    throw this.invalid(`there is no class \\p{${name}}`);
  }

  private bracketed(): CharacterSet {
    const negated = this.accept("^");
    const operands: CharacterSet[][] = [[]];
    // A "]" that comes first is a plain character.
    do {
      if (this.accept("&&")) operands.push([]);
      else operands[operands.length - 1].push(this.member());
    } while (!this.accept("]"));
    const sets = operands.filter((members) => members.length > 0).map(union);
    if (sets.length === 0) throw this.invalid("a class is empty");
    const set = sets.reduce(intersection);
    return negated ? complement(set) : set;
  }

  private member(): CharacterSet {
    const low = this.character();
    if (typeof low !== "number") return low;
    const high = this.match(/-(?![[\]])/y) ? this.character() : low;
    if (typeof high !== "number" || high < low) throw this.invalid("a range of characters is out of order");
    return range(low, high, this.folding);
  }
}
