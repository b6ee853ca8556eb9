import { BlimpError } from "../../../core/plan/errors";
import type { Schema } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { ScanContext, ScanRequest, Table } from "../../../core/ports/table";
import { constantVector, valueVector, vectorOf } from "../../../core/vectors/build";
import { BATCH_ROWS, type Batch, type Vector, valuesOf } from "../../../core/vectors/vector";
import type { Tolerance } from "../../../language/functions/format-options";
import type { OpenRequest } from "../format";
import { type Account, Ledger } from "../reader/ledger";
import { POSITION_COLUMNS, warn } from "../reader/line-table";
import { reportOn } from "../reader/reports";
import { type Part, type Source, sourcesAmong } from "../reader/source";
import { RecordFinder } from "./finder";
import { type PartRecords, recordsOf, type SplitterOf } from "./read";
import type { TextRecord } from "./splitter";

/**
 * What a record holds: rows, with a place for each of the schema's columns, or none if it is a blank or a header.
 * With a `fault`, the rows are what could be saved of it.
 */
export type Reading = Readonly<{ rows: readonly Value[][]; fault?: string }>;

export const NO_ROWS: Reading = { rows: [] };

export type RecordReader = (record: TextRecord) => Reading;

export type RecordTableSpec = Tolerance &
  Readonly<{
    sources: readonly Source[];
    schema: Schema;
    /** Set where no value is ever malformed, so that finding the faults takes none of the columns. */
    faultsAreOfShape?: boolean;
    splitterOf: SplitterOf;
    /** It is given a part's records in order, and need fill only the `wanted` columns, which are places in the schema. */
    readerOf(part: Part, wanted: readonly number[]): RecordReader;
  }>;

type PlacedRow = Readonly<{ values: readonly Value[]; record: TextRecord }>;

/** Files that are cut into records of text, each of which gives rows: CSV and JSON. */
export class RecordTable implements Table {
  readonly label: string;
  readonly version: string;
  readonly schema: Schema;
  readonly hidden: Schema;
  /** Of the last scan that reached the end and saw every fault. */
  private ledger: Ledger | undefined;
  private readonly finder: RecordFinder;
  private readonly corruptPlace: number;

  constructor(
    private readonly request: OpenRequest,
    private readonly spec: RecordTableSpec,
  ) {
    this.label = request.label;
    this.version = request.version;
    this.schema = spec.schema;
    this.hidden = POSITION_COLUMNS.filter(({ name }) => this.placeOf(name) < 0);
    this.corruptPlace = this.placeOf(spec.corruptColumn);
    this.finder = new RecordFinder(spec.sources, (source) => recordsOf(request, [source], spec.splitterOf));
  }

  async *scan({ columns, files }: ScanRequest, context: ScanContext): AsyncIterable<Batch> {
    const sources = sourcesAmong(this.spec.sources, files);
    const { splitterOf, readerOf, mode, faultsAreOfShape } = this.spec;
    const places = columns.map((name) => this.placeOf(name));
    // Unlike in Spark, whether a record is malformed does not depend on the columns that a query happens to use.
    const showsFaults = mode !== "PERMISSIVE" || (this.corruptPlace >= 0 && places.includes(this.corruptPlace));
    const needsAll = showsFaults && !faultsAreOfShape;
    const wanted = [...this.schema.keys()].filter((place) => needsAll || places.includes(place));
    const ledger = new Ledger(sources.flatMap(({ parts }) => parts));
    const pieces = recordsOf(this.request, sources, splitterOf, context, (part, flaw) =>
      ledger.of(part).noteFlaw(flaw),
    );
    let current: { part: Part; read: RecordReader } | undefined;
    for await (const piece of pieces) {
      const { part } = piece;
      if (current?.part !== part) current = { part, read: readerOf(part, wanted) };
      const rows = this.rowsOf(piece, current.read, ledger);
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        const some = rows.slice(start, start + BATCH_ROWS);
        yield { length: some.length, columns: columns.map((name, i) => this.vectorOf(part, some, name, places[i])) };
      }
    }
    for (const account of ledger.accounts.values()) noteRejections(account);
    if (!files && (faultsAreOfShape || wanted.length === this.schema.length)) this.ledger = ledger;
    warn(ledger, context);
  }

  report(kind: "rejected" | "files"): Table {
    return reportOn(this, kind, async (context) => {
      if (this.ledger) warn(this.ledger, context);
      else for await (const _ of this.scan({ columns: this.schema.map(({ name }) => name), filters: [] }, context));
      return [...(this.ledger?.accounts.values() ?? [])];
    });
  }

  async rawLines(files: Vector, lines: Vector, { signal }: ScanContext): Promise<Vector> {
    return valueVector(await this.finder.find(valuesOf(files), valuesOf(lines), signal));
  }

  private placeOf(name: string | undefined): number {
    return this.schema.findIndex((column) => column.name === name);
  }

  /** Reads records, and enters each in the ledger. */
  private rowsOf({ part, records }: PartRecords, read: RecordReader, ledger: Ledger): PlacedRow[] {
    const { mode } = this.spec;
    const account = ledger.of(part);
    const rows: PlacedRow[] = [];
    const rejected = { lines: [] as number[], reasons: [] as string[], texts: [] as string[] };
    let skipped = 0;
    for (const record of records) {
      const { rows: found, fault } = record.fault ? { rows: [], fault: record.fault } : read(record);
      if (fault === undefined) {
        if (found.length === 0) skipped++;
      } else if (mode === "FAILFAST") {
        throw malformed(part, record, fault);
      } else if (mode === "DROPMALFORMED" || found.length === 0) {
        rejected.lines.push(record.line - account.nextLine);
        rejected.reasons.push(fault);
        rejected.texts.push(record.text);
        continue;
      } else if (this.corruptPlace >= 0) {
        for (const values of found) values[this.corruptPlace] = record.text;
      } else {
        noteMalformed(account, record, fault);
      }
      for (const values of found) rows.push({ values, record });
    }
    ledger.add(part, { rows: rows.length, skipped, rejected, span: [Infinity, -Infinity], marks: [] });
    return rows;
  }

  private vectorOf(part: Part, rows: readonly PlacedRow[], name: string, place: number): Vector {
    if (place >= 0) {
      const values = rows.map(({ values }) => values[place] ?? null);
      return vectorOf(this.schema[place].type, values);
    }
    if (name === "_file") return constantVector(part.name, rows.length);
    return valueVector(rows.map(({ record }) => (name === "_line" ? record.line : record.text)));
  }
}

const SHOWN_CHARACTERS = 200;

function malformed(part: Part, { line, text }: TextRecord, fault: string): BlimpError {
  const shown = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  return new BlimpError({
    code: "MALFORMED_RECORD_IN_PARSING",
    message: `Line ${line} of "${part.name}" is malformed (${fault}): ${shown}`,
    hint: 'Mend the file or the schema. With mode: "DROPMALFORMED", such lines are left out and listed by rejected().',
  });
}

function noteMalformed({ notes }: Account, { line }: TextRecord, fault: string): void {
  const code = "MALFORMED_RECORDS";
  if (notes.some((note) => note.code === code)) return;
  const mend = 'With mode: "DROPMALFORMED", rejected() lists them';
  notes.push({
    code,
    text: `has malformed records, which were kept in part. The first is on line ${line} (${fault}). ${mend}`,
  });
}

function noteRejections({ notes, rejected, rejections: [first] }: Account): void {
  if (!first) return;
  const lines = rejected === 1 ? "a line that was" : `${rejected.toLocaleString("en-US")} lines that were`;
  const where = `${rejected === 1 ? "" : "first "}line ${first.lines[0]} (${first.reasons[0]})`;
  notes.push({ code: "REJECTED_RECORDS", text: `has ${lines} left out, ${where}: see rejected()` });
}
