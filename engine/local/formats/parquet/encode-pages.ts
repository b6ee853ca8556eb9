import type { ColumnMetaData, CompressionCodec, PageHeader } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import type { Vector } from "../../../core/vectors/vector";
import type { BlockCodec } from "../compression/blocks/codec";
import type { Chunk } from "../lake/format";
import { viewOf } from "./cursor";
import { codeValues, type Entries } from "./encode-values";
import { bitsFor, encodeHybrid } from "./hybrid";
import type { Leaf } from "./schema";

export type PageStyle = Readonly<{ codec: BlockCodec; codecName: CompressionCodec; useDictionary: boolean }>;

/** A leaf's values in one row group, with a null for each entry that has none. Only nested leaves need levels. */
export type LeafValues = Readonly<{ parts: readonly Vector[]; repetitions?: Uint8Array; definitions?: Uint8Array }>;

const PAGE_VALUES = 65_536;
const MOST_CODE_BITS = 24;

/** The pages of one leaf in one row group, which will lie at `offset`. */
export function encodeChunk(leaf: Leaf, values: LeafValues, style: PageStyle, offset: number) {
  const { ids, entries, bounds } = codeValues(leaf, values.parts);
  const pages = new Pages(style.codec);
  const distinct = entries.offsets.length - 1;
  const bits = Math.max(1, bitsFor(distinct - 1));
  const isCoded =
    style.useDictionary && leaf.type.kind !== "boolean" && bits <= MOST_CODE_BITS && paysOff(ids, entries, bits);
  if (isCoded) {
    pages.add(
      { type: "DICTIONARY_PAGE", dictionary_page_header: { num_values: distinct, encoding: "PLAIN" } },
      entries.bytes,
    );
  }
  const dataOffset = offset + pages.stored;
  const encoding = isCoded ? "RLE_DICTIONARY" : "PLAIN";
  let nulls = 0;
  for (let start = 0, end = 0; start < ids.length; start = end) {
    end = Math.min(start + PAGE_VALUES, ids.length);
    // A page begins with a row.
    while (values.repetitions?.[end]) end++;
    const { codes, present } = withoutNulls(ids.subarray(start, end));
    nulls += end - start - codes.length;
    const body = joined([
      ...(values.repetitions && leaf.repetition > 0
        ? levels(values.repetitions.subarray(start, end), leaf.repetition)
        : []),
      ...levels(values.definitions?.subarray(start, end) ?? present, leaf.definition),
      ...(isCoded ? [Uint8Array.of(bits), encodeHybrid(codes, bits)] : [plain(leaf, codes, entries)]),
    ]);
    const data_page_header = { num_values: end - start, encoding, ...LEVEL_ENCODINGS } as const;
    pages.add({ type: "DATA_PAGE", data_page_header }, body);
  }
  const metadata: ColumnMetaData = {
    type: leaf.element.type ?? "BYTE_ARRAY",
    encodings: isCoded ? ["RLE_DICTIONARY", "PLAIN", "RLE"] : ["PLAIN", "RLE"],
    path_in_schema: leaf.path,
    codec: style.codecName,
    num_values: BigInt(ids.length),
    total_uncompressed_size: BigInt(pages.uncompressed),
    total_compressed_size: BigInt(pages.stored),
    data_page_offset: BigInt(dataOffset),
    dictionary_page_offset: isCoded ? BigInt(offset) : undefined,
    statistics: { ...bounds, null_count: BigInt(nulls) },
  };
  return { chunks: pages.chunks, metadata };
}

const LEVEL_ENCODINGS = { definition_level_encoding: "RLE", repetition_level_encoding: "RLE" } as const;

class Pages {
  readonly chunks: Chunk[] = [];
  stored = 0;
  uncompressed = 0;

  constructor(private readonly codec: BlockCodec) {}

  add(header: Omit<PageHeader, "uncompressed_page_size" | "compressed_page_size">, body: Uint8Array): void {
    const compressed = this.codec.compress(body);
    const head = new ByteWriter(64);
    writePageHeader(head, { ...header, uncompressed_page_size: body.length, compressed_page_size: compressed.length });
    this.chunks.push(head.getBytes() as Chunk, compressed);
    this.stored += head.offset + compressed.length;
    this.uncompressed += head.offset + body.length;
  }
}

/** Whether a dictionary and its codes are shorter than the values written out. */
function paysOff(ids: Uint32Array, { bytes, offsets }: Entries, bits: number): boolean {
  let saved = -bytes.length;
  for (let row = 0; row < ids.length && saved <= 0; row++) {
    if (ids[row] !== 0) saved += offsets[ids[row]] - offsets[ids[row] - 1] - bits / 8;
  }
  return saved > 0;
}

function withoutNulls(ids: Uint32Array): { codes: Uint32Array; present: Uint8Array } {
  const codes = new Uint32Array(ids.length);
  const present = new Uint8Array(ids.length);
  let count = 0;
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] === 0) continue;
    codes[count++] = ids[row] - 1;
    present[row] = 1;
  }
  return { codes: codes.subarray(0, count), present };
}

function levels(values: Uint8Array, greatest: number): Uint8Array[] {
  const runs = encodeHybrid(values, bitsFor(greatest));
  const length = new Uint8Array(4);
  viewOf(length).setUint32(0, runs.length, true);
  return [length, runs];
}

function plain(leaf: Leaf, codes: Uint32Array, { bytes, offsets }: Entries): Uint8Array {
  if (leaf.type.kind === "boolean") {
    const bits = new Uint8Array(Math.ceil(codes.length / 8));
    for (let i = 0; i < codes.length; i++) bits[i >> 3] |= bytes[codes[i]] << (i & 7);
    return bits;
  }
  // Entries are in order of first sight, so values that seldom repeat are copied in long stretches.
  const stretches: Uint8Array[] = [];
  for (let first = 0, last = 0; first < codes.length; first = ++last) {
    while (last + 1 < codes.length && codes[last + 1] === codes[last] + 1) last++;
    stretches.push(bytes.subarray(offsets[codes[first]], offsets[codes[last] + 1]));
  }
  return joined(stretches);
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
