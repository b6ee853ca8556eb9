import { CellParser, type Dialect, isComment } from "../../../language/functions/csv/cells";
import { LineSplitter, MAX_RECORD_CHARACTERS, type Splitter, type TextRecord } from "../records/splitter";

const NEVER_CLOSED = "A quote is never closed";

/**
 * Joins the lines of a record that has line breaks within quotes. Spark lets a quote that is never closed swallow the
 * rest of the file. Here its line is rejected, and the lines after it stand alone.
 */
export class MultiLineSplitter implements Splitter {
  private readonly lines: LineSplitter;
  private readonly parser: CellParser;
  private open: TextRecord[] = [];
  private openCharacters = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly lineSeparator?: string,
  ) {
    this.lines = new LineSplitter(lineSeparator);
    this.parser = new CellParser(dialect);
  }

  push(text: string): TextRecord[] {
    return this.join(this.lines.push(text));
  }

  end(): TextRecord[] {
    const records = this.join(this.lines.end());
    this.giveUp(records);
    return records;
  }

  private join(lines: readonly TextRecord[]): TextRecord[] {
    const records: TextRecord[] = [];
    for (const line of lines) {
      if (line.fault || this.openCharacters > MAX_RECORD_CHARACTERS || this.cannotClose(line.text))
        this.giveUp(records);
      if (!line.fault && this.staysOpen(line.text)) {
        this.open.push(line);
        // Each line costs memory, even an empty one.
        this.openCharacters += line.text.length + 64;
      } else if (this.open.length === 0) {
        records.push(line);
      } else {
        const all = [...this.takeOpen(), line];
        records.push({ line: all[0].line, text: all.map(({ text }) => text).join(this.lineSeparator ?? "\n") });
      }
    }
    return records;
  }

  /** The next quote has text after it, so it opens another cell and does not close the one that is open. */
  private cannotClose(text: string): boolean {
    const { quote } = this.dialect;
    if (this.open.length === 0 || !text.includes(quote)) return false;
    this.parser.parse(quote + text);
    return this.parser.beganBadly;
  }

  private staysOpen(text: string): boolean {
    const { quote } = this.dialect;
    const isOpen = this.open.length > 0;
    if (quote === "" || !text.includes(quote)) return isOpen;
    if (!isOpen && isComment(text, this.dialect)) return false;
    this.parser.parse(isOpen ? quote + text : text);
    return this.parser.isOpen;
  }

  private giveUp(records: TextRecord[]): void {
    for (const [i, line] of this.takeOpen().entries()) records.push(i === 0 ? { ...line, fault: NEVER_CLOSED } : line);
  }

  private takeOpen(): TextRecord[] {
    const { open } = this;
    this.open = [];
    this.openCharacters = 0;
    return open;
  }
}
