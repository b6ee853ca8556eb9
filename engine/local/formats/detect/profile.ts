import { columnNames, wrongWidth } from "../csv/header";
import type { Note } from "../reader/source";
import type { TextRecord } from "../records/splitter";
import { ColumnProfile } from "./column";
import { escapeOf, type Layout } from "./layout";
import { type Row, rowParser } from "./rows";
import type { Spelling } from "./spellings";

const TOTAL = /^(?:(?:grand |sub ?)?tota(?:l|ls|le|al)|sum|summe|gesamt|gesamtergebnis|total général):?$/i;

/** So many rows at the end may turn out to be a total and notes. */
const FOOT_ROWS = 8;

/** Goes through one file's records, to learn its columns and which lines are not rows of its table. */
export class Profile {
  /** By name, in the order of the cells. */
  readonly columns = new Map<string, ColumnProfile>();
  readonly notes: Note[] = [];
  readonly parse: ReturnType<typeof rowParser>;
  private profiles: ColumnProfile[] = [];
  private header: readonly string[] = [];
  /** Lines that have the table's shape but are none of its rows, with what they are. */
  private readonly asides = new Map<number, string>();
  private readonly foot: { row: Row; isApart: boolean }[] = [];
  private isAfterGap = false;
  private hasEscapedQuote = false;
  private hasDoubledQuote = false;

  constructor(
    readonly file: string,
    readonly layout: Layout,
    private readonly spellings: readonly Spelling[],
    private readonly nullValue: string | undefined,
  ) {
    this.parse = rowParser(layout.dialect);
    if (layout.unitsLine) this.asides.set(layout.unitsLine, "A row of units");
  }

  add({ line, text, fault }: TextRecord): void {
    this.watchQuotes(text);
    if (fault) return;
    const row = this.parse(line, text);
    const { firstLine, hasHeader, isGuessed } = this.layout;
    if (line < firstLine && isGuessed && row.filled > 0 && !/^"?sep=/i.test(text)) {
      const where = `has its ${hasHeader ? "header" : "first row"} on line ${firstLine}`;
      this.note("LINES_ABOVE_TABLE", `${where}, and the lines above were skipped. The option skipLines changes that`);
    }
    if (line >= firstLine && this.columns.size === 0) this.begin(row);
    if (this.verdictOn(row) === "row") this.foot.push({ row, isApart: this.isAfterGap });
    this.isAfterGap = row.filled === 0;
    const oldest = this.foot.length > FOOT_ROWS ? this.foot.shift() : undefined;
    if (oldest) this.study(oldest.row);
  }

  /** Call it after the last record. */
  finish(): void {
    const { foot } = this;
    const isLone = ({ row }: (typeof foot)[number]) => row.filled === 1 && this.layout.width > 1;
    const notesAt = foot.findIndex(({ isApart }, i) => isApart && foot.slice(i).every(isLone));
    for (const { row } of notesAt > 0 ? foot.splice(notesAt) : []) this.asides.set(row.line, "A note under the table");
    const last = foot.at(-1)?.row;
    if (last && foot.length > 1 && isTotal(last)) this.asides.set(last.line, "A row of totals");
    for (const { row } of foot.splice(0)) if (!this.asides.has(row.line)) this.study(row);
  }

  /** The layout to read with instead, if quotes are escaped by backslashes but the sample had none to show it. */
  get betterLayout(): Layout | undefined {
    const { layout } = this;
    if (!this.hasEscapedQuote || this.hasDoubledQuote || layout.dialect.escape === "\\") return undefined;
    return { ...layout, dialect: { ...layout.dialect, escape: "\\" } };
  }

  /** Whether a record is a row, is to be skipped, or is to be rejected, and why. */
  verdictOn({ line, cells, filled }: Row): "row" | "skipped" | { fault: string } {
    const { firstLine, width } = this.layout;
    if (line < firstLine || filled === 0 || this.isHeader(line, cells)) return "skipped";
    const aside = this.asides.get(line);
    if (aside) return { fault: aside };
    const isWrong = cells.length > width ? cells.slice(width).some(Boolean) : cells.length === 1 && width > 1;
    return isWrong ? { fault: wrongWidth(cells.length, width) } : "row";
  }

  /** Spreadsheets save the empty columns around a table too. */
  isUnused(place: number): boolean {
    return !this.header[place] && this.profiles[place].filled === 0;
  }

  /** Files that were joined together repeat their header. In a single column, that could as well be a value. */
  private isHeader(line: number, cells: readonly string[]): boolean {
    const { hasHeader, firstLine, width } = this.layout;
    return (
      hasHeader && (line === firstLine || (width > 1 && this.header.every((name, i) => name === (cells[i] ?? ""))))
    );
  }

  private watchQuotes(text: string): void {
    const { separator } = this.layout.dialect;
    this.hasEscapedQuote ||= text.includes('\\"') && escapeOf(text, separator) === "\\";
    if (this.hasDoubledQuote || !text.includes('""')) return;
    // Two quotes are also an empty cell, or an escaped quote at a cell's end.
    this.hasDoubledQuote = text.split(separator).some((cell) => /[^\\]""/.test(cell.trim()));
  }

  private begin({ cells }: Row): void {
    const { hasHeader, width } = this.layout;
    this.header = hasHeader ? cells : [];
    const given = Array.from({ length: width }, (_, place) => this.header[place]?.replace(/\s+/g, " ").trim() ?? "");
    for (const name of columnNames(given, this.file)) this.columns.set(name, new ColumnProfile(this.spellings));
    this.profiles = [...this.columns.values()];
  }

  private study({ line, cells }: Row): void {
    const { width } = this.layout;
    if (cells.length < width && this.header[width - 1] !== "") {
      this.note(
        "SHORT_ROWS",
        `has rows with fewer than ${width} cells, first on line ${line}. The missing ones are null`,
      );
    }
    for (let place = 0; place < width && place < cells.length; place++) {
      const cell = cells[place];
      if (cell !== "" && cell !== this.nullValue) this.profiles[place].add(cell.trim(), line);
    }
  }

  private note(code: string, text: string): void {
    if (!this.notes.some((note) => note.code === code)) this.notes.push({ code, text });
  }
}

/** The word, and nothing after it but figures. */
function isTotal({ cells }: Row): boolean {
  const [label, ...rest] = cells.filter(Boolean);
  return TOTAL.test(label) && rest.length > 0 && rest.every((cell) => !/\p{L}{2}/u.test(cell));
}
