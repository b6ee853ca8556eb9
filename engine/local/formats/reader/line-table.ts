import { BIGINT, field, type Schema, STRING } from "../../../core/plan/types";
import type { ScanContext, ScanRequest, Table } from "../../../core/ports/table";
import { type Batch, type Vector, valuesOf } from "../../../core/vectors/vector";
import type { OpenRequest } from "../format";
import { type Account, Ledger } from "./ledger";
import { type ColumnSpec, RAW } from "./protocol";
import { LineFinder } from "./raw-lines";
import { reportOn } from "./reports";
import { type PlacedBatch, SLICE_BYTES, scanSlices } from "./scan";
import { ReaderSession } from "./session";
import { type Source, sourcesAmong } from "./source";

export const POSITION_COLUMNS: Schema = [
  field("_file", STRING, false),
  field("_line", BIGINT, false),
  field(RAW, STRING),
];

export type LineTableSpec = Readonly<{
  sources: readonly Source[];
  schema: Schema;
  /** The reader's column for each of the schema's. */
  columns: readonly ColumnSpec[];
  /** Called once every line is accounted for. It may add notes, or throw. */
  review?(accounts: readonly Account[]): void;
}>;

const MOST_WARNINGS = 5;

/** Files in which a line is a row. */
export class LineTable implements Table {
  readonly label: string;
  readonly version: string;
  readonly schema: Schema;
  readonly hidden = POSITION_COLUMNS;
  /** Of the last scan that reached the end. */
  private ledger: Ledger | undefined;
  private readonly finder: LineFinder;

  constructor(
    private readonly request: OpenRequest,
    private readonly spec: LineTableSpec,
  ) {
    this.label = request.label;
    this.version = request.version;
    this.schema = spec.schema;
    this.finder = new LineFinder(request.host, spec.sources, (part) => this.ledger?.of(part).marks ?? []);
  }

  get ignoresTimeZone(): boolean {
    return this.ledger?.usesZone === false;
  }

  async *scan({ columns: names, files }: ScanRequest, context: ScanContext): AsyncIterable<Batch> {
    const { host, sliceBytes = SLICE_BYTES } = this.request;
    const sources = sourcesAmong(this.spec.sources, files);
    const wanted = names.map((name) => this.readerColumn(name));
    const columns = [...new Map(wanted.flatMap((column) => (column ? [[column.name, column]] : []))).values()];
    const places = wanted.map((column) => columns.findIndex(({ name }) => name === column?.name));
    const positionNames = [...new Set(names.filter((_, i) => places[i] < 0))];
    const session = new ReaderSession(host, columns, names.includes("_line"));
    const ledger = new Ledger(sources.flatMap(({ parts }) => parts));
    const label = sources.length === 1 ? sources[0].file.path : `${sources.length.toLocaleString("en-US")} files`;
    for await (const batch of scanSlices({ host, sources, label, session, ledger, sliceBytes }, context)) {
      const positions = new Map(positionNames.map((name) => [name, positionOf(batch, name)]));
      const vectors = names.map((name, i) => positions.get(name) ?? batch.vectors[places[i]]);
      yield { length: batch.length, columns: vectors };
    }
    this.spec.review?.([...ledger.accounts.values()]);
    if (!files) this.ledger = ledger;
    warn(ledger, context);
  }

  report(kind: "rejected" | "files"): Table {
    return reportOn(this, kind, async (context) => {
      if (this.ledger) warn(this.ledger, context);
      else for await (const _ of this.scan({ columns: [], filters: [] }, context));
      return [...(this.ledger?.accounts.values() ?? [])];
    });
  }

  async rawLines(files: Vector, lines: Vector, { signal }: ScanContext): Promise<Vector> {
    const values = await this.finder.find(valuesOf(files), valuesOf(lines), signal);
    return { encoding: "values", length: values.length, values };
  }

  private readerColumn(name: string): ColumnSpec | undefined {
    const index = this.schema.findIndex((column) => column.name === name);
    return index >= 0 ? this.spec.columns[index] : name === RAW ? { name, storage: "text" } : undefined;
  }
}

/** `_line` takes over the memory of the batch's line numbers. */
function positionOf({ length, part, firstLine, lineNumbers = new Uint32Array(0) }: PlacedBatch, name: string): Vector {
  if (name === "_file") return { encoding: "constant", length, value: part.name };
  const isSmall = firstLine + lineNumbers[length - 1] < 2 ** 31;
  const values = isSmall ? new Int32Array(lineNumbers.buffer) : new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = firstLine + lineNumbers[row];
  return { encoding: "numbers", length, values, nulls: null };
}

export function warn(ledger: Ledger, { report }: ScanContext): void {
  const counts = new Map<string, number>();
  for (const { part, notes } of ledger.accounts.values()) {
    for (const { code, text } of notes) {
      const count = (counts.get(code) ?? 0) + 1;
      counts.set(code, count);
      if (count <= MOST_WARNINGS) report({ kind: "warning", code, message: `"${part.name}" ${text}.` });
    }
  }
  for (const [code, count] of counts) {
    if (count <= MOST_WARNINGS) continue;
    const message = `The same goes for ${count - MOST_WARNINGS} more of the files: the list of files has a note on each.`;
    report({ kind: "warning", code, message });
  }
}
