import { unsupported } from "../../../core/plan/errors";
import { matcherOf, range } from "./characters";
import { PatternScanner } from "./scanner";

/** A Java pattern, ready to run. */
export type JavaPattern = Readonly<{
  /** Global, so set `lastIndex` before use. */
  regex: RegExp;
  /** For each of Java's groups, from 0, its index in a match. The translation adds groups of its own. */
  groups: readonly number[];
  /** The number of each named group. */
  names: ReadonlyMap<string, number>;
}>;

const BREAKS = String.raw`\n\r\x85\u2028\u2029`;
const NOT_INSIDE_CRLF = String.raw`(?!(?<=\r)\n)`;

/** Java 17 takes a letter or a digit of any script for part of a word here, though not in `\w`. */
const WORD = String.raw`[\p{L}\p{Nd}\p{Mn}_]`;
const BOUNDARY = `(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD})`;

// Groups get their JavaScript numbers last, since `(a)*+` puts a new one before those already read. Until then they
// are marks between NULs, which no translated character contains.
const opening = (id: string) => `\0(${id}\0`;
const reference = (id: string) => `\0=${id}\0`;

class Translator extends PatternScanner {
  groupCount = 0;
  readonly names = new Map<string, number>();
  /** JavaScript can only compare a back reference without case if the whole pattern is without case. */
  needsIgnoreCase = false;
  hasCasedPart = false;
  private atomicCount = 0;
  private behind = false;

  alternatives(): string {
    let source = "";
    for (let char = this.peek(); char !== undefined && char !== ")"; char = this.peek()) {
      source += this.accept("|") ? "|" : this.quantified();
    }
    return source;
  }

  private quantified(): string {
    const atom = this.atom();
    this.peek();
    const quantifier = this.match(/([*+?]|\{(\d+)(?:,(\d*))?\})([?+]?)/y);
    if (!quantifier) return atom;
    const [, repeat, least, most, mode] = quantifier;
    if (most && Number(most) < Number(least)) throw this.invalid(`${repeat} is out of order`);
    const repeated = `(?:${atom})${repeat}`;
    return mode === "+" ? this.atomic(repeated) : repeated + mode;
  }

  /** A lookahead never gives back what it matched. A lookbehind runs backward, where that does not work. */
  private atomic(source: string): string {
    if (this.behind) return `(?:${source})`;
    const id = `atomic${this.atomicCount++}`;
    return `(?:(?=${opening(id)}${source}))${reference(id)})`;
  }

  private atom(): string {
    const char = this.peek() as string;
    if ("*+?{".includes(char)) throw this.invalid(`${char} has nothing to repeat`);
    if (this.accept("(")) return this.nested(() => this.group());
    const anchor = this.match(/[.^$]|\\[AzZbBR]/y);
    if (anchor) return this.anchor(anchor[0]);
    const back = this.backReference();
    if (back !== undefined) return back;
    const set = this.character();
    this.hasCasedPart ||= this.folding === "none";
    return matcherOf(typeof set === "number" ? range(set, set, this.folding) : set);
  }

  private anchor(text: string): string {
    const unix = this.flags.includes("d");
    const breaks = unix ? "\\n" : BREAKS;
    const guard = unix ? "" : NOT_INSIDE_CRLF;
    const multiline = this.flags.includes("m");
    switch (text) {
      case ".":
        return this.flags.includes("s") ? "[^]" : `[^${breaks}]`;
      case "^":
        return multiline ? `(?<![^${breaks}])(?!$)${guard}` : "^";
      case "\\A":
        return "^";
      case "\\z":
        return "$";
      case "\\b":
        return `(?:${BOUNDARY})`;
      case "\\B":
        return `(?!${BOUNDARY})`;
      case "\\R":
        return `(?:\\r\\n|[${BREAKS}\\v\\f])`;
      default:
        // `$` and `\Z` also match before a last line break.
        if (multiline && text === "$") return `(?![^${breaks}])${guard}`;
        return `(?=(?:${unix ? "" : "\\r\\n|"}[${breaks}])?$)${guard}`;
    }
  }

  private backReference(): string | undefined {
    const match = this.match(/\\(?:([1-9])|k<([a-zA-Z][a-zA-Z\d]*)>)/y);
    if (!match) return undefined;
    let number = match[1] ? Number(match[1]) : this.names.get(match[2]);
    if (number === undefined) throw this.invalid(`there is no group named ${match[2]}`);
    // More digits belong to the number only while there is such a group.
    while (match[1] && /\d/.test(this.peek() ?? "") && number * 10 + Number(this.peek()) <= this.groupCount) {
      number = number * 10 + Number(this.match(/\d/y)?.[0]);
    }
    this.needsIgnoreCase ||= this.folding !== "none";
    return reference(String(number));
  }

  private group(): string {
    const outerFlags = this.flags;
    const change = this.match(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y);
    if (change) {
      const [, on, off = "", end] = change;
      this.flags = [...new Set(this.flags + on)].filter((flag) => !off.includes(flag)).join("");
      if (end === ")") return "";
    }
    const source = change ? `(?:${this.alternatives()})` : this.plainGroup();
    if (!this.accept(")")) throw this.invalid("a ( is never closed");
    this.flags = outerFlags;
    return source;
  }

  private plainGroup(): string {
    if (this.accept("?>")) return this.atomic(this.alternatives());
    const look = this.match(/\?<?[=!]/y)?.[0];
    if (look) {
      const outer = this.behind;
      this.behind = look.includes("<");
      const source = `(${look}${this.alternatives()})`;
      this.behind = outer;
      return source;
    }
    const name = this.match(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (!name && this.peek() === "?") throw this.invalid("(? starts no known kind of group; a named one is (?<name>…)");
    if (name && this.names.has(name)) throw this.invalid(`two groups are named ${name}`);
    const number = ++this.groupCount;
    if (name) this.names.set(name, number);
    return `${opening(String(number))}${this.alternatives()})`;
  }
}

/** Gives a JavaScript pattern that matches what `pattern` does in Java, whose dialect differs in many small ways. */
export function translatePattern(pattern: string): JavaPattern {
  const translator = new Translator(pattern);
  const pieces = translator.alternatives().split("\0");
  if (translator.peek() !== undefined) throw translator.invalid("a ) closes nothing");
  if (translator.needsIgnoreCase && translator.hasCasedPart) {
    throw unsupported("a back reference that ignores case in a pattern that otherwise heeds it", "Start with (?i).");
  }
  const ids = pieces.filter((piece, i) => i % 2 === 1 && piece[0] === "(").map((piece) => piece.slice(1));
  const indexOf = (id: string) => ids.indexOf(id) + 1;
  const source = pieces.map((piece, i) => {
    if (i % 2 === 0) return piece;
    if (piece[0] === "(") return "(";
    return indexOf(piece.slice(1)) > 0 ? `(?:\\${indexOf(piece.slice(1))})` : "(?!)";
  });
  return {
    regex: new RegExp(source.join(""), translator.needsIgnoreCase ? "giu" : "gu"),
    groups: Array.from({ length: translator.groupCount + 1 }, (_, number) => indexOf(String(number))),
    names: translator.names,
  };
}
