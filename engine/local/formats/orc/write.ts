import { sliceBatch } from "../../../core/vectors/take";
import type { Batch } from "../../../core/vectors/vector";
import { badOption, checkOptions, countOf } from "../../../language/functions/format-options";
import { bytesOf } from "../bytes/output";
import type { BlockCodecName } from "../compression/blocks/codec";
import { loadBlockCodec } from "../compression/blocks/load";
import { concat } from "../files/bytes";
import type { Chunk, CreateWriter, FileEncoder } from "../lake/format";
import { type Compression, compress } from "./chunks";
import { ColumnWriter } from "./column-writer";
import { MessageBuilder } from "./protobuf";
import * as spec from "./spec";
import { Tally } from "./statistics-writer";
import { type Column, columnsOf, flatten, writeType } from "./types";

type Settings = Readonly<{
  root: Column;
  codec: string;
  compression: Compression;
  stripeBytes: number;
  stripeRows: number;
}>;

const OPTIONS = ["compression", "orc.compress", "orc.stripe.size", "orc.stripe.row.count"];
const ALIASES = new Map([
  ["uncompressed", "none"],
  ["gzip", "zlib"],
]);
const CODECS: ReadonlyMap<string, BlockCodecName> = new Map([
  ["none", "none"],
  ["snappy", "snappy"],
  ["zlib", "deflate"],
  ["zstd", "zstd"],
]);
const CHUNK_BYTES = 256 << 10;
const FILE_VERSION = [0, 12];
/** Few enough that a stripe is encoded in a moment, and that a filter has stripes to skip. */
const STRIPE_ROWS = 2 ** 19;
const STRIPE_BYTES = 64 << 20;
/** How many rows are added between looks at a stripe's size. */
const STEP_ROWS = 8192;

export const orcWriter: CreateWriter = async (schema, options) => {
  checkOptions("orc", options, OPTIONS);
  const given = options.compression ?? options["orc.compress"] ?? "zstd";
  const codec = ALIASES.get(given.toLowerCase()) ?? given.toLowerCase();
  const codecName = CODECS.get(codec);
  if (!codecName) throw badOption("compression", given, "none, snappy, zlib (or gzip) or zstd");
  const settings = {
    root: columnsOf(schema),
    codec,
    compression: { codec: codecName === "none" ? undefined : await loadBlockCodec(codecName), chunkBytes: CHUNK_BYTES },
    stripeBytes: countOf(options, "orc.stripe.size", STRIPE_BYTES),
    stripeRows: Math.max(1, countOf(options, "orc.stripe.row.count", STRIPE_ROWS)),
  };
  return { extension: codec === "none" ? ".orc" : `.${codec}.orc`, start: () => new OrcEncoder(settings) };
};

class OrcEncoder implements FileEncoder {
  private stripe: ColumnWriter;
  private readonly ready: Chunk[] = [];
  private position = 0;
  private readonly totals: readonly Tally[];
  private readonly stripes: MessageBuilder[] = [];
  private readonly stripeStatistics: MessageBuilder[] = [];

  constructor(private readonly settings: Settings) {
    this.stripe = new ColumnWriter(settings.root);
    this.totals = flatten(settings.root).map((column) => new Tally(column));
    this.emit(bytesOf(spec.MAGIC));
  }

  add(batch: Batch): Chunk[] {
    const { stripeRows, stripeBytes } = this.settings;
    for (let start = 0; start < batch.length; ) {
      const { children, tally } = this.stripe;
      const end = Math.min(batch.length, start + STEP_ROWS, start + stripeRows - tally.count);
      for (const [index, vector] of sliceBatch(batch, start, end).columns.entries()) children[index].add(vector);
      tally.count += end - start;
      if (tally.count === stripeRows || this.stripe.byteLength >= stripeBytes) this.endStripe();
      start = end;
    }
    return this.ready.splice(0);
  }

  flush(): Chunk[] {
    this.endStripe();
    return this.ready.splice(0);
  }

  end(): Chunk[] {
    this.endStripe();
    const { PostScript } = spec;
    const footer = this.footer();
    const metadata = new MessageBuilder().messages(spec.Metadata.stripeStats, this.stripeStatistics);
    const metadataLength = this.emitCompressed(metadata.bytes);
    const { bytes } = new MessageBuilder()
      .count(PostScript.footerLength, this.emitCompressed(footer.bytes))
      .count(PostScript.compression, (spec.COMPRESSIONS as readonly string[]).indexOf(this.settings.codec))
      .count(PostScript.compressionBlockSize, this.settings.compression.chunkBytes)
      .counts(PostScript.version, FILE_VERSION)
      .count(PostScript.metadataLength, metadataLength)
      .count(PostScript.writerVersion, spec.WriterVersion.ORC_14)
      .text(PostScript.magic, spec.MAGIC);
    this.emit(concat([bytes, Uint8Array.of(bytes.length)]));
    return this.ready.splice(0);
  }

  private footer(): MessageBuilder {
    const { Footer } = spec;
    const statistics = this.totals.map((tally) => tally.toMessage());
    return new MessageBuilder()
      .count(Footer.headerLength, spec.MAGIC.length)
      .count(Footer.contentLength, this.position)
      .messages(Footer.stripes, this.stripes)
      .messages(Footer.types, flatten(this.settings.root).map(writeType))
      .count(Footer.numberOfRows, this.totals[0].count)
      .messages(Footer.statistics, statistics)
      .count(Footer.rowIndexStride, 0)
      .count(Footer.calendar, spec.Calendar.PROLEPTIC_GREGORIAN)
      .text(Footer.softwareVersion, "Blimp");
  }

  private endStripe(): void {
    const { all: writers, tally } = this.stripe;
    if (tally.count === 0) return;
    const { StripeInformation } = spec;
    const offset = this.position;
    const footer = new MessageBuilder();
    for (const writer of writers) this.emitColumn(writer, footer);
    footer.text(spec.StripeFooter.writerTimezone, "UTC");
    const information = new MessageBuilder()
      .count(StripeInformation.offset, offset)
      .count(StripeInformation.indexLength, 0)
      .count(StripeInformation.dataLength, this.position - offset)
      .count(StripeInformation.footerLength, this.emitCompressed(footer.bytes))
      .count(StripeInformation.numberOfRows, tally.count);
    this.stripes.push(information);
    const statistics = writers.map((writer) => writer.tally.toMessage());
    this.stripeStatistics.push(new MessageBuilder().messages(spec.StripeStatistics.colStats, statistics));
    for (const writer of writers) this.totals[writer.column.id].merge(writer.tally);
    this.stripe = new ColumnWriter(this.settings.root);
  }

  /** Writes a column's streams, and lists them in the stripe's footer. */
  private emitColumn(writer: ColumnWriter, footer: MessageBuilder): void {
    const { Stream, ColumnEncoding, StripeFooter } = spec;
    const { encoding, dictionarySize, streams } = writer.finish();
    for (const [kind, bytes] of streams) {
      const stream = new MessageBuilder().count(Stream.kind, kind).count(Stream.column, writer.column.id);
      footer.messages(StripeFooter.streams, [stream.count(Stream.length, this.emitCompressed(bytes))]);
    }
    const column = new MessageBuilder().count(ColumnEncoding.kind, spec.ENCODINGS.indexOf(encoding));
    if (dictionarySize !== undefined) column.count(ColumnEncoding.dictionarySize, dictionarySize);
    footer.messages(StripeFooter.columns, [column]);
  }

  private emitCompressed(bytes: Uint8Array): number {
    return this.emit(compress(bytes, this.settings.compression));
  }

  private emit(chunk: Chunk): number {
    if (chunk.length > 0) this.ready.push(chunk);
    this.position += chunk.length;
    return chunk.length;
  }
}
