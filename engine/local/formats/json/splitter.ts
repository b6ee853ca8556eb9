import { Pending, type Splitter, type TextRecord } from "../records/splitter";

/**
 * Cuts JSON that runs over any number of lines into its values, and an outermost array into its items, so that a large
 * file is never held whole. It follows only strings and brackets: whether a value is valid is the parser's business.
 */
export class ValueSplitter implements Splitter {
  private readonly pending = new Pending();
  private line = 1;
  private previous = "";
  private isInArray = false;
  /** The line on which the current value began, or 0 between values. */
  private firstLine = 0;
  private depth = 0;
  /** The quote that opened the current string. */
  private quote = "";
  private isEscaped = false;

  push(text: string): TextRecord[] {
    const records: TextRecord[] = [];
    let start = 0;
    const finish = (end: number) => {
      this.pending.add(text.slice(start, end));
      records.push(this.take());
    };
    for (let at = 0; at < text.length; at++) {
      const char = text[at];
      if (char === "\r" || (char === "\n" && this.previous !== "\r")) this.line++;
      this.previous = char;
      if (this.firstLine > 0 && this.depth === 0 && this.endsBareValue(char)) finish(at);
      if (this.firstLine === 0) {
        if (this.isBetweenValues(char)) continue;
        this.firstLine = this.line;
        start = at;
      }
      if (this.closesValue(char)) finish(at + 1);
    }
    if (this.firstLine > 0) this.pending.add(text.slice(start));
    return records;
  }

  end(): TextRecord[] {
    if (this.firstLine > 0) return [this.take()];
    return this.isInArray ? [{ line: this.line, text: "", fault: "The file ends before its array does" }] : [];
  }

  private take(): TextRecord {
    const record = this.pending.take(this.firstLine);
    this.firstLine = 0;
    return record;
  }

  /** A value without brackets, or text that is no JSON, runs to the end of its line or of its item. */
  private endsBareValue(char: string): boolean {
    if (char !== "\n" && char !== "\r") return this.isInArray && this.quote === "" && (char === "," || char === "]");
    this.quote = "";
    this.isEscaped = false;
    return true;
  }

  private isBetweenValues(char: string): boolean {
    if (char !== (this.isInArray ? "]" : "[")) return char <= " " || char === ",";
    this.isInArray = !this.isInArray;
    return true;
  }

  private closesValue(char: string): boolean {
    if (this.isEscaped) this.isEscaped = false;
    else if (this.quote !== "") {
      // No string runs over a line, so one bad quote cannot swallow the values after it.
      if (char === this.quote || char === "\n") this.quote = "";
      this.isEscaped = char === "\\";
    } else if (char === '"' || char === "'") this.quote = char;
    else if (char === "{" || char === "[") this.depth++;
    else if ((char === "}" || char === "]") && this.depth > 0) return --this.depth === 0;
    return false;
  }
}
