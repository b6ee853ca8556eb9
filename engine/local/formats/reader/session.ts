import { cancelled } from "../../../core/plan/errors";
import type { Host } from "../../../core/ports/host";
import type { Vector } from "../../../core/vectors/vector";
import { CopyingMirror, MergingMirror, type Mirror, SharedDictionary } from "./mirrors";
import { type Reader, ReaderPool } from "./pool";
import { type ColumnSpec, RAW, type SliceBatch, type SliceResult, type SliceTask } from "./protocol";
import { Scanner } from "./scanner";
import { timeTexts } from "./time-texts";

export type ParsedBatch = Readonly<{ length: number; vectors: readonly Vector[]; lineNumbers?: Uint32Array }>;
export type ParsedSlice = Omit<SliceResult, "batches"> & Readonly<{ batches: readonly ParsedBatch[] }>;

let nextScan = 0;

/** One scan's use of the readers. It mirrors each reader's dictionaries, and makes vectors of what they send. */
export class ReaderSession {
  private readonly scan = nextScan++;
  private readonly pool: ReaderPool;
  private readonly mirrors = new Map<Reader, Mirror[]>();
  /** For the columns whose text is likely to repeat. */
  private shared: Promise<(SharedDictionary | undefined)[]> | undefined;
  /** Slices are received in the order in which they were asked for, so codes are given out in order of first sight. */
  private lastParsed: Promise<void> | undefined;
  private isClosed = false;

  constructor(
    host: Host,
    private readonly columns: readonly ColumnSpec[],
    private readonly withLineNumbers: boolean,
  ) {
    this.pool = ReaderPool.of(host);
  }

  async parse(task: Pick<SliceTask, "part" | "parser" | "state" | "input">, isSmall: boolean): Promise<ParsedSlice> {
    if (this.isClosed) throw cancelled();
    const { scan, columns, withLineNumbers } = this;
    const reader = this.pool.choose(isSmall);
    const mirrors = this.mirrors.get(reader) ?? [];
    this.mirrors.set(reader, mirrors);
    this.shared ??= sharedDictionaries(columns);
    const reply = reader.parse({ ...task, scan, columns, withLineNumbers });
    // New entries must be added in the order in which a reader made them, even if their slice is then thrown away.
    const parsed = Promise.all([reply, this.shared, this.lastParsed]).then(([result, shared]) => {
      if (!result || this.isClosed) throw cancelled();
      return { ...result, batches: result.batches.map((batch) => this.receive(batch, mirrors, shared)) };
    });
    this.lastParsed = parsed.then(
      () => {},
      () => {},
    );
    return parsed;
  }

  close(): void {
    this.isClosed = true;
    for (const reader of this.mirrors.keys()) reader.endScan(this.scan);
  }

  private receive(
    { length, columns, instants, lineNumbers }: SliceBatch,
    mirrors: Mirror[],
    shared: readonly (SharedDictionary | undefined)[],
  ): ParsedBatch {
    const vectors = columns.map((column, i): Vector => {
      if ("values" in column) {
        const { values, nulls } = column;
        if (values === null || typeof values === "number") return { encoding: "constant", length, value: values };
        return { encoding: "numbers", length, values, nulls };
      }
      const { codes, entries } = column;
      // A reader begins afresh only when a column has so many values that sharing would hold too much.
      if (entries.afresh) mirrors[i] = shared[i] && !mirrors[i] ? new MergingMirror(shared[i]) : new CopyingMirror();
      const mirror = mirrors[i];
      mirror.learn(entries);
      if (instants && this.columns[i].storage === "timeText") return timeTexts(instants, codes, mirror.dictionary);
      if (typeof codes === "number") return { encoding: "constant", length, value: mirror.get(codes) };
      return mirror.vectorOf(codes);
    });
    return { length, vectors, lineNumbers };
  }
}

async function sharedDictionaries(columns: readonly ColumnSpec[]): Promise<(SharedDictionary | undefined)[]> {
  const repeats = ({ name, storage }: ColumnSpec) => storage === "text" && name !== RAW;
  const scanner = columns.some(repeats) ? await Scanner.create() : undefined;
  return columns.map((column) => (scanner && repeats(column) ? new SharedDictionary(scanner) : undefined));
}
