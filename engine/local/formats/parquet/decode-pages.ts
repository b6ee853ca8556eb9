import type { Encoding, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { unsupported } from "../../../core/plan/errors";
import type { Value } from "../../../core/plan/values";
import { booleanVector, codedVector, constantVector, numberVector, valueVector } from "../../../core/vectors/build";
import { Scratch } from "../../../core/vectors/grow";
import { take } from "../../../core/vectors/take";
import { BATCH_ROWS, UNKNOWN, type Vector, valuesOf } from "../../../core/vectors/vector";
import type { BlockDecoder } from "../compression/blocks/codec";
import { type Cursor, cursorAt, takeBytes, takePrefixed } from "./cursor";
import { decodeValues, SMALLER_PAGES } from "./decode-values";
import { bitsFor, decodeHybrid, encodeHybrid, isOneRun } from "./hybrid";
import type { Leaf } from "./schema";

/** One leaf of one row group, as it is stored. `count` includes the nulls. */
export type ColumnChunk = Readonly<{ leaf: Leaf; bytes: Uint8Array; count: number; codec: BlockDecoder }>;

/** `values` has only those whose definition level is the leaf's own. If all have, `definitions` may be empty. */
export type Page = Readonly<{ count: number; repetitions: Uint8Array; definitions: Uint8Array; values: Vector }>;

type Body = Readonly<{ count: number; encoding: Encoding; levels: readonly Uint8Array[]; cursor: Cursor }>;

/** A run of a few bytes can stand for any number of values, so their count alone must be bounded. */
const MOST_PAGE_VALUES = 1 << 26;

export const NO_LEVELS = new Uint8Array(0);

export function* pagesOf(chunk: ColumnChunk): Generator<Page> {
  const { leaf, bytes, codec } = chunk;
  const cursor = cursorAt(bytes);
  let dictionary: Vector | undefined;
  for (let left = chunk.count; left > 0; ) {
    const header = parquetHeader(cursor);
    const stored = takeBytes(cursor, header.compressed_page_size ?? -1);
    if (header.type === "DICTIONARY_PAGE") {
      const count = checkedCount(header.dictionary_page_header?.num_values, 8 * header.uncompressed_page_size);
      dictionary = decodeValues(leaf, inflated(codec, stored, header.uncompressed_page_size), count, "PLAIN");
    } else if (header.type === "DATA_PAGE" || header.type === "DATA_PAGE_V2") {
      const body = header.type === "DATA_PAGE" ? firstBody(chunk, header, stored) : secondBody(codec, header, stored);
      left -= checkedCount(body.count, left);
      yield pageOf(leaf, body, dictionary);
    }
  }
}

function checkedCount(count: number | undefined, most: number): number {
  if (count === undefined || !Number.isInteger(count) || count < 0 || count > most) {
    throw new Error("a page has an impossible number of values");
  }
  if (count > MOST_PAGE_VALUES) throw unsupported("Parquet pages of over 67 million values", SMALLER_PAGES);
  return count;
}

function inflated(codec: BlockDecoder, stored: Uint8Array, length: number): Cursor {
  const bytes = length > 0 ? codec.decompress(stored, length) : new Uint8Array(0);
  if (bytes.length !== length) throw new Error("a page is not of the length that it states");
  return cursorAt(bytes);
}

function firstBody({ leaf, codec }: ColumnChunk, header: PageHeader, stored: Uint8Array): Body {
  const page = header.data_page_header;
  if (!page) throw new Error("a page has no header");
  const cursor = inflated(codec, stored, header.uncompressed_page_size);
  const takeLevels = (most: number, encoding: Encoding) => {
    if (most === 0) return NO_LEVELS;
    return encoding === "BIT_PACKED" ? takeBitPacked(cursor, page.num_values, bitsFor(most)) : takePrefixed(cursor);
  };
  const levels = [
    takeLevels(leaf.repetition, page.repetition_level_encoding),
    takeLevels(leaf.definition, page.definition_level_encoding),
  ];
  return { count: page.num_values, encoding: page.encoding, levels, cursor };
}

/** The oldest files pack levels from the highest bit down, with no runs. They are put in the usual encoding. */
function takeBitPacked(cursor: Cursor, count: number, bits: number): Uint8Array {
  const bytes = takeBytes(cursor, Math.ceil((count * bits) / 8));
  const levels = new Uint8Array(count);
  for (let bit = 0; bit < count * bits; bit++) {
    const place = Math.floor(bit / bits);
    levels[place] = (levels[place] << 1) | ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
  }
  return encodeHybrid(levels, bits);
}

/** In the second kind of page, the levels are not compressed. */
function secondBody(codec: BlockDecoder, header: PageHeader, stored: Uint8Array): Body {
  const page = header.data_page_header_v2;
  if (!page) throw new Error("a page has no header");
  const rest = cursorAt(stored);
  const levels = [page.repetition_levels_byte_length, page.definition_levels_byte_length].map((n) =>
    takeBytes(rest, n),
  );
  const length = header.uncompressed_page_size - rest.offset;
  const cursor = page.is_compressed ? inflated(codec, takeBytes(rest), length) : rest;
  return { count: page.num_values, encoding: page.encoding, levels, cursor };
}

function pageOf(leaf: Leaf, { count, encoding, levels, cursor }: Body, dictionary: Vector | undefined): Page {
  const repetitions =
    leaf.repetition > 0 ? decodeHybrid(levels[0], bitsFor(leaf.repetition), new Uint8Array(count)) : NO_LEVELS;
  const isFull = leaf.definition === 0 || isOneRun(levels[1], count, leaf.definition);
  const definitions = isFull ? NO_LEVELS : decodeHybrid(levels[1], bitsFor(leaf.definition), new Uint8Array(count));
  const present = isFull ? count : countOf(definitions, leaf.definition);
  const isCoded = present > 0 && (encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY");
  const values = isCoded ? lookedUp(dictionary, cursor, present) : decodeValues(leaf, cursor, present, encoding);
  return { count, repetitions, definitions, values };
}

function countOf(levels: Uint8Array, wanted: number): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) if (levels[i] === wanted) count++;
  return count;
}

const scratch = new Scratch();

function lookedUp(dictionary: Vector | undefined, cursor: Cursor, count: number): Vector {
  if (!dictionary) throw new Error("a page lacks its dictionary");
  const [bits] = takeBytes(cursor, 1);
  const bytes = takeBytes(cursor);
  if (dictionary.encoding === "coded") {
    // Text stays coded. Its dictionary keeps code 0 for null.
    return codedVector(decodeHybrid(bytes, bits, new Uint32Array(count), dictionary.length, 1), dictionary.dictionary);
  }
  const codes = decodeHybrid(
    bytes,
    bits,
    count > BATCH_ROWS ? new Uint32Array(count) : scratch.take(count),
    dictionary.length,
  );
  const isInts = dictionary.encoding === "numbers" && dictionary.values instanceof Int32Array && !dictionary.nulls;
  return isInts ? numberVector(gatherInts(dictionary.values as Int32Array, codes)) : take(dictionary, codes);
}

/** Twice as quick as the loop that serves every kind of array. */
function gatherInts(entries: Int32Array, codes: Uint32Array): Int32Array {
  const values = new Int32Array(codes.length);
  for (let i = 0; i < values.length; i++) values[i] = entries[codes[i]];
  return values;
}

/** A page of a column that is not nested, with its nulls in their places. */
export function withNulls({ count: length, definitions, values }: Page): Vector {
  if (values.length === length) return values;
  if (values.length === 0) return constantVector(null, length);
  const spread = <Item, Out extends { [row: number]: Item }>(items: ArrayLike<Item>, out: Out): Out => {
    for (let row = 0, next = 0; row < length; row++) if (definitions[row] !== 0) out[row] = items[next++];
    return out;
  };
  switch (values.encoding) {
    case "numbers": {
      const numbers = values.values instanceof Int32Array ? new Int32Array(length) : new Float64Array(length);
      return numberVector(
        spread(values.values, numbers),
        definitions.map((level) => level ^ 1),
      );
    }
    case "booleans":
      return booleanVector(spread(values.values, new Uint8Array(length).fill(UNKNOWN)));
    case "coded":
      return codedVector(spread(values.codes, new Uint32Array(length)), values.dictionary);
    default:
      return valueVector(spread(valuesOf(values), new Array<Value>(length).fill(null)));
  }
}
