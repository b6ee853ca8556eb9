/** A longer record is rejected, and only its beginning is held. A whole JSON array may be on one line, hence so many. */
export const MAX_RECORD_CHARACTERS = 64 << 20;
const SHOWN_CHARACTERS = 1000;

/** The text of one row, or of what stands in its place. It begins on `line`. With a `fault` it cannot be read at all. */
export type TextRecord = Readonly<{ line: number; text: string; fault?: string }>;

/** Cuts text, which comes in pieces, into records. Where the pieces end changes nothing. */
export interface Splitter {
  push(text: string): TextRecord[];
  end(): TextRecord[];
}

/** The text of a record that has not ended yet. */
export class Pending {
  private text = "";
  private isOverlong = false;

  get isEmpty(): boolean {
    return this.text === "";
  }

  add(text: string): void {
    if (this.isOverlong) return;
    this.text += text;
    this.isOverlong = this.text.length > MAX_RECORD_CHARACTERS;
    if (this.isOverlong) this.text = `${this.text.slice(0, SHOWN_CHARACTERS)}…`;
  }

  take(line: number): TextRecord {
    const { text, isOverlong } = this;
    this.text = "";
    this.isOverlong = false;
    return isOverlong ? { line, text, fault: `Longer than ${MAX_RECORD_CHARACTERS >> 20} MB` } : { line, text };
  }
}

/** A record for each line. Lines end in LF, CRLF or CR, unless there is a `separator`. */
export class LineSplitter implements Splitter {
  private readonly pending = new Pending();
  private line = 1;
  /** What may be the beginning of a line ending. */
  private held = "";

  constructor(private readonly separator?: string) {}

  push(piece: string): TextRecord[] {
    const text = this.held + piece;
    const lines = text.split(this.separator ?? (text.includes("\r") ? /\r\n|\r(?!$)|\n/ : "\n"));
    const rest = lines.pop() as string;
    const records = lines.map((line) => this.finish(line));
    const heldLength = this.separator ? this.separator.length - 1 : rest.endsWith("\r") ? 1 : 0;
    const cut = Math.max(0, rest.length - heldLength);
    this.pending.add(rest.slice(0, cut));
    this.held = rest.slice(cut);
    return records;
  }

  end(): TextRecord[] {
    if (this.pending.isEmpty && this.held === "") return [];
    return [this.finish(this.separator ? this.held : "")];
  }

  private finish(text: string): TextRecord {
    this.pending.add(text);
    return this.pending.take(this.line++);
  }
}

export const splitAll = (splitter: Splitter, text: string): TextRecord[] => splitter.push(text).concat(splitter.end());
