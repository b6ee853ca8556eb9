/** How a record is cut into cells. A character that is "" is not in use. */
export type Dialect = Readonly<{
  separator: string;
  quote: string;
  /** Within quotes, it makes the next quote, or the next of itself, an ordinary character. */
  escape: string;
  /** Begins a line that is to be skipped. */
  comment: string;
  /** Whether white space is dropped around a cell. What lies within quotes is always kept. */
  trimStart: boolean;
  trimEnd: boolean;
}>;

/** Null where nothing was written, and "" for a pair of quotes. */
export type Cell = string | null;

const SPACE = 32;

/**
 * Cuts a record into cells as Spark does. Papa Parse cannot: it has no escaped escape, and after a stray quote it reads
 * on to the next quote, where Spark stops at the next separator.
 */
export class CellParser {
  /** Whether the last record ended within quotes. */
  isOpen = false;
  /** Whether its first cell had a quote that closed nothing. */
  beganBadly = false;
  private text = "";
  private at = 0;

  constructor(private readonly dialect: Dialect) {}

  parse(text: string): Cell[] {
    const { separator, quote, trimStart } = this.dialect;
    const cells: Cell[] = [];
    this.text = text;
    this.isOpen = false;
    this.beganBadly = false;
    for (this.at = 0; this.at <= text.length; this.at += separator.length) {
      if (trimStart) this.at = this.afterSpaces(this.at);
      cells.push(text[this.at] === quote ? this.quoted() : this.toSeparator(this.at) || null);
    }
    return cells;
  }

  private isCellEnd(at: number): boolean {
    return at >= this.text.length || this.text.startsWith(this.dialect.separator, at);
  }

  private afterSpaces(start: number): number {
    let at = start;
    while (this.text.charCodeAt(at) <= SPACE && !this.isCellEnd(at)) at++;
    return at;
  }

  private toSeparator(start: number): string {
    const { text } = this;
    const found = text.indexOf(this.dialect.separator, start);
    let end = found < 0 ? text.length : found;
    this.at = end;
    if (this.dialect.trimEnd) while (end > start && text.charCodeAt(end - 1) <= SPACE) end--;
    return text.slice(start, end);
  }

  private quoted(): string {
    const { text } = this;
    const { quote, escape: escaper } = this.dialect;
    const [quoteCode, escapeCode] = [quote.charCodeAt(0), escaper.charCodeAt(0)];
    let value = "";
    const isFirst = this.at === 0;
    let start = this.at + 1;
    for (let at = start; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code !== quoteCode && code !== escapeCode) continue;
      const next = text.charCodeAt(at + 1);
      if (code === escapeCode && (next === quoteCode || next === escapeCode)) {
        value += text.slice(start, at);
        start = ++at;
      } else if (code === quoteCode && next !== quoteCode) {
        value += text.slice(start, at);
        this.at = this.afterSpaces(at + 1);
        if (this.isCellEnd(this.at)) return value;
        if (isFirst) this.beganBadly = true;
        // With more after it, the quote closed nothing, and the one that opened the cell is part of it too.
        return quote + value + this.toSeparator(at);
      }
    }
    this.isOpen = true;
    this.at = text.length;
    // Spark keeps a quote that stands alone.
    return value + text.slice(start) || quote;
  }
}

/** Spark's idea of blank: nothing but spaces and control characters. */
export function isBlank(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > SPACE) return false;
  return true;
}

export const isComment = (text: string, { comment }: Dialect) => comment !== "" && text.startsWith(comment);
