import type { Schema } from "../../../core/plan/types";
import { BATCH_ROWS, type Batch } from "../../../core/vectors/vector";
import type { ByteFile, DataFile, FileMetadata, FileScan, OpenDataFile } from "../lake/format";
import { mayMatch } from "../lake/statistics";
import { columnReader } from "./column-reader";
import { Footer, StripeStatistics } from "./spec";
import { type Origin, readStatistics } from "./statistics-reader";
import { loadStreams, readStripe, type Stripe } from "./stripe";
import { readTail, type StripePlace, type Tail } from "./tail";
import { type Column, flatten } from "./types";

/** Nested values are objects, and one row may hold many. */
const NESTED_BATCH_ROWS = 4096;
const WRITERS = ["ORC Java", "ORC C++", "Presto", "Scritchley Go", "Trino", "CUDF"];

export const openOrcFile: OpenDataFile = async (file) => new OrcFile(file, await readTail(file));

class OrcFile implements DataFile {
  readonly schema: Schema;
  private readonly columns: readonly Column[];

  constructor(
    private readonly file: ByteFile,
    private readonly tail: Tail,
  ) {
    const { root } = tail;
    this.schema = root.type.kind === "struct" ? root.type.fields : [{ name: "value", type: root.type, nullable: true }];
    this.columns = root.type.kind === "struct" ? root.children : [root];
  }

  async *scan({ columns: names, filters, onSkip }: FileScan): AsyncIterable<Batch> {
    const { file, tail } = this;
    const columns = names.map((name) => this.columnNamed(name) as Column);
    const batchRows = columns.some(({ children }) => children.length > 0) ? NESTED_BATCH_ROWS : BATCH_ROWS;
    const places = await this.matching(filters);
    onSkip(tail.stripes.length - places.length, tail.stripes.length);
    for (const place of places) {
      const data = await loadStreams(file, tail, await readStripe(file, tail, place), columns.flatMap(flatten));
      const readers = columns.map((column) => columnReader(column, data));
      for (let left = place.rows; left > 0; left -= batchRows) {
        const length = Math.min(left, batchRows);
        yield { length, columns: readers.map((read) => read(length)) };
      }
    }
  }

  async metadata(): Promise<FileMetadata> {
    const { footer, codec, stripes: places } = this.tail;
    const stripes: Stripe[] = [];
    for (const place of places) stripes.push(await readStripe(this.file, this.tail, place));
    const rows = places.reduce((sum, place) => sum + place.rows, 0);
    const statistics = footer.messages(Footer.statistics);
    const origin = await this.origin();
    const columns = this.columns.map((column) => ({
      ...readStatistics(column, statistics[column.id], rows, origin),
      ...storageOf(flatten(column), stripes),
      codec,
    }));
    const version = footer.text(Footer.softwareVersion);
    const library = footer.has(Footer.writer) || !version ? WRITERS[footer.count(Footer.writer)] : undefined;
    return { rows, groups: places.length, writer: [library, version].filter(Boolean).join(" ") || null, columns };
  }

  private columnNamed(name: string): Column | undefined {
    return this.columns[this.schema.findIndex((field) => field.name === name)];
  }

  /** The stripes that the filters do not rule out. */
  private async matching(filters: FileScan["filters"]): Promise<readonly StripePlace[]> {
    const { stripes, footer } = this.tail;
    if (filters.length === 0) return stripes;
    const ofStripes = await this.tail.stripeStatistics();
    const origin = await this.origin();
    return stripes.filter(({ rows }, index) => {
      const ofStripe = ofStripes.length === stripes.length ? ofStripes[index] : undefined;
      const statistics =
        ofStripe?.messages(StripeStatistics.colStats) ??
        (stripes.length === 1 ? footer.messages(Footer.statistics) : []);
      return mayMatch(filters, rows, (name) => {
        const column = this.columnNamed(name);
        return column && readStatistics(column, statistics[column.id], rows, origin);
      });
    });
  }

  private async origin(): Promise<Origin> {
    const { file, tail } = this;
    const needsZone = tail.stripes.length > 0 && this.columns.some(({ kind }) => kind === "TIMESTAMP");
    const zone = needsZone ? (await readStripe(file, tail, tail.stripes[0])).zone() : undefined;
    return { writerVersion: tail.writerVersion, isJulian: tail.isJulian, zone };
  }
}

function storageOf(parts: readonly Column[], stripes: readonly Stripe[]): { bytes: number; encodings: string[] } {
  const ids = new Set(parts.map(({ id }) => id));
  const streams = stripes.flatMap((stripe) => stripe.streams.filter(({ column }) => ids.has(column)));
  const encodings = stripes.flatMap((stripe) => parts.map((part) => stripe.encodingOf(part).kind));
  return { bytes: streams.reduce((sum, { start, end }) => sum + end - start, 0), encodings: [...new Set(encodings)] };
}
