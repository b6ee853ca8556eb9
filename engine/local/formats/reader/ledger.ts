import type { Flaw } from "../files/members";
import type { ParsedSlice } from "./session";
import type { Note, Part } from "./source";

/** Beyond this, the text of a rejected line is read again when it is wanted. */
const MOST_KEPT_CHARACTERS = 8 << 20;

const FLAWS: Record<Flaw, Note> = {
  cutShort: { code: "FILE_CUT_SHORT", text: "ends early: the lines before the cut were read" },
  trailingBytes: { code: "TRAILING_BYTES", text: "has other bytes after its compressed data, which were not read" },
};

/** The rejected lines of one slice. */
export type Rejections = Readonly<{ lines: Float64Array; reasons: readonly string[]; texts?: readonly string[] }>;

/** What became of the lines of one slice. */
type Tally = Pick<ParsedSlice, "rows" | "skipped" | "rejected" | "span" | "marks"> &
  Partial<Pick<ParsedSlice, "usesZone" | "omissions">>;

/** What became of every line of a part. */
export class Account {
  rows = 0;
  rejected = 0;
  skipped = 0;
  first = Infinity;
  last = -Infinity;
  readonly rejections: Rejections[] = [];
  /** Line numbers with their offsets, in order. Only a plain file has them. */
  readonly marks: (readonly [line: number, offset: number])[] = [];
  readonly notes: Note[];
  /** How many values each column that is missing, or is of the wrong type, would have had. */
  readonly omissions = new Map<string, number>();

  constructor(readonly part: Pick<Part, "name" | "bytes" | "format" | "notes">) {
    this.notes = [...(part.notes ?? [])];
  }

  /** The number, from 1, of the next slice's first line. */
  get nextLine(): number {
    return this.rows + this.rejected + this.skipped + 1;
  }

  noteFlaw(flaw: Flaw): void {
    if (!this.notes.includes(FLAWS[flaw])) this.notes.push(FLAWS[flaw]);
  }
}

/** The accounts of one scan, in file order. */
export class Ledger {
  readonly accounts: ReadonlyMap<Part, Account>;
  usesZone = false;
  private keptCharacters = 0;

  constructor(parts: readonly Part[]) {
    this.accounts = new Map(parts.map((part) => [part, new Account(part)]));
  }

  of(part: Part): Account {
    return this.accounts.get(part) as Account;
  }

  add(part: Part, { rows, skipped, rejected, span, marks, usesZone = true, omissions }: Tally): void {
    const account = this.of(part);
    const { nextLine } = account;
    this.usesZone ||= usesZone;
    if (part.isPlain) for (const [line, offset] of marks) account.marks.push([nextLine + line, offset]);
    if (rejected.lines.length > 0) {
      this.keptCharacters += rejected.texts.reduce((sum, text) => sum + text.length, 0);
      // Each reason arrives as a string of its own. One of each is enough.
      const distinct = new Map(rejected.reasons.map((reason) => [reason, reason]));
      account.rejections.push({
        lines: Float64Array.from(rejected.lines, (line) => nextLine + line),
        reasons: rejected.reasons.map((reason) => distinct.get(reason) as string),
        texts: this.keptCharacters <= MOST_KEPT_CHARACTERS ? rejected.texts : undefined,
      });
    }
    for (const [column, count] of omissions ?? []) {
      account.omissions.set(column, (account.omissions.get(column) ?? 0) + count);
    }
    account.rows += rows;
    account.skipped += skipped;
    account.rejected += rejected.lines.length;
    account.first = Math.min(account.first, span[0]);
    account.last = Math.max(account.last, span[1]);
  }
}
