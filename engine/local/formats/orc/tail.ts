import { textOf } from "../bytes/input";
import type { BlockDecoderName } from "../compression/blocks/codec";
import { loadBlockDecoder } from "../compression/blocks/load";
import { unreadable } from "../files/errors";
import type { ByteFile } from "../lake/format";
import { type Decompression, decompress } from "./chunks";
import { Message } from "./protobuf";
import {
  Calendar,
  COMPRESSIONS,
  Encryption,
  EncryptionVariant,
  Footer,
  MAGIC,
  Metadata,
  PostScript,
  StripeInformation,
  TRIAL_VERSION,
  Writer,
} from "./spec";
import { type Column, readTypes } from "./types";

/** Where a stripe's streams and its footer start, and where it ends. */
export type StripePlace = Readonly<{ start: number; footerStart: number; end: number; rows: number }>;

/** What the end of a file says about all of it. */
export type Tail = Readonly<{
  codec: string;
  compression: Decompression;
  footer: Message;
  root: Column;
  stripes: readonly StripePlace[];
  /** Only the Java library's versions are told apart: for another writer, this is infinite. */
  writerVersion: number;
  isJulian: boolean;
  /** Whether decimals of up to 18 digits are stored as integers are. */
  hasDecimal64: boolean;
  /** One for each stripe, unless the writer kept none. */
  stripeStatistics(): Promise<Message[]>;
}>;

const CODECS: ReadonlyMap<string, BlockDecoderName> = new Map([
  ["none", "none"],
  ["snappy", "snappy"],
  ["zlib", "deflate"],
  ["zstd", "zstd"],
  ["lz4", "lz4"],
  ["lzo", "lzo"],
]);

/** A chunk's header has 23 bits for its length. */
const MOST_CHUNK_BYTES = 1 << 23;
const MOST_METADATA_BYTES = 64 << 20;
const MOST_STRIPE_ROWS = 2 ** 31;

export async function readMessage(file: ByteFile, start: number, end: number, how: Decompression): Promise<Message> {
  return new Message(decompress(await file.read(start, end), how, MOST_METADATA_BYTES));
}

export async function readTail(file: ByteFile): Promise<Tail> {
  const { postScript, footerEnd } = await readPostScript(file);
  const version = postScript.counts(PostScript.version).join(".");
  if (!/^(?:0\.|$)/.test(version) && version !== TRIAL_VERSION) {
    throw unreadable(file.path, `it is in version ${version.slice(0, 20)} of ORC`, "Write it in version 0.12.");
  }
  const footerStart = footerEnd - postScript.count(PostScript.footerLength);
  const contentEnd = footerStart - postScript.count(PostScript.metadataLength);
  if (contentEnd < MAGIC.length) throw new Error("its footer is longer than the file");
  const codec = COMPRESSIONS[postScript.count(PostScript.compression)] ?? "an unknown codec";
  const codecName = CODECS.get(codec);
  if (!codecName) throw unreadable(file.path, `it is compressed with ${codec}`, "Write it with snappy, zlib or zstd.");
  const compression = {
    codec: codecName === "none" ? undefined : await loadBlockDecoder(codecName),
    chunkBytes: Math.min(postScript.count(PostScript.compressionBlockSize) || MOST_CHUNK_BYTES, MOST_CHUNK_BYTES),
  };
  const footer = await readMessage(file, footerStart, footerEnd, compression);
  const variants = footer.message(Footer.encryption)?.messages(Encryption.variants) ?? [];
  const encrypted = new Set(variants.map((variant) => variant.count(EncryptionVariant.root)));
  const isJava = footer.count(Footer.writer) === Writer.ORC_JAVA;
  const calendar = footer.count(Footer.calendar);
  return {
    codec,
    compression,
    footer,
    root: readTypes(footer.messages(Footer.types), encrypted),
    stripes: placesOf(footer, contentEnd),
    writerVersion: isJava ? postScript.count(PostScript.writerVersion) : Number.POSITIVE_INFINITY,
    isJulian: calendar === Calendar.JULIAN_GREGORIAN || (calendar === Calendar.UNKNOWN && isJava),
    hasDecimal64: version === TRIAL_VERSION,
    stripeStatistics: async () =>
      (await readMessage(file, contentEnd, footerStart, compression)).messages(Metadata.stripeStats),
  };
}

/** The file's last byte is the length of the postscript before it. */
async function readPostScript(file: ByteFile): Promise<{ postScript: Message; footerEnd: number }> {
  if (file.size <= MAGIC.length || textOf(await file.read(0, MAGIC.length)) !== MAGIC) {
    throw unreadable(file.path, "it is not an ORC file", "spark.read.file(path) finds a file's format for itself.");
  }
  const last = await file.read(Math.max(0, file.size - 256), file.size);
  const start = last.length - 1 - last[last.length - 1];
  const bytes = last.subarray(Math.max(0, start), -1);
  if (start < 0 || !isPostScript(bytes)) throw new Error("its footer is missing, as if it was cut short");
  return { postScript: new Message(bytes), footerEnd: file.size - 1 - bytes.length };
}

/** The first writers put neither the magic word nor a version in it. */
function isPostScript(bytes: Uint8Array): boolean {
  if (textOf(bytes).includes(MAGIC)) return true;
  try {
    const message = new Message(bytes);
    return message.count(PostScript.footerLength) > 0 && message.has(PostScript.compression);
  } catch {
    return false;
  }
}

function placesOf(footer: Message, contentEnd: number): StripePlace[] {
  let end = 0;
  const stripes = footer.messages(Footer.stripes).map((stripe) => {
    const start = stripe.count(StripeInformation.offset);
    if (start < end) throw new Error("its stripes overlap");
    const footerStart =
      start + stripe.count(StripeInformation.indexLength) + stripe.count(StripeInformation.dataLength);
    end = footerStart + stripe.count(StripeInformation.footerLength);
    if (end > contentEnd) throw new Error("a stripe lies outside the file");
    return { start, footerStart, end, rows: stripe.count(StripeInformation.numberOfRows) };
  });
  const rows = stripes.reduce((sum, stripe) => sum + stripe.rows, 0);
  const isMiscounted = footer.has(Footer.numberOfRows) && rows !== footer.count(Footer.numberOfRows);
  if (isMiscounted || stripes.some((stripe) => stripe.rows > MOST_STRIPE_ROWS)) {
    throw new Error("its counts of rows do not agree");
  }
  return stripes;
}
