import { TextDictionary } from "../../../core/vectors/text-dictionary";
import type { Dictionary, Vector } from "../../../core/vectors/vector";
import type { BlockDecoderName } from "../compression/blocks/codec";
import { loadBlockDecoder } from "../compression/blocks/load";
import { type ColumnChunk, pagesOf, withNulls } from "./decode-pages";
import type { Leaf } from "./schema";

/** Where a leaf's pages lie in one row group. It is plain data, so that a reader thread can decode them. */
export type ChunkTask = Readonly<{ leaf: Leaf; start: number; end: number; count: number; codec: BlockDecoderName }>;

export async function chunkOf({ leaf, count, codec }: ChunkTask, bytes: Uint8Array): Promise<ColumnChunk> {
  return { leaf, bytes, count, codec: await loadBlockDecoder(codec) };
}

/** A vector for each page of a column that is not nested. */
export function* flatVectors(chunk: ColumnChunk): Generator<Vector> {
  for (const page of pagesOf(chunk)) if (page.count > 0) yield withNulls(page);
}

/** The reader thread's part. */
export async function decodeChunk(
  task: ChunkTask,
  bytes: Uint8Array,
): Promise<{ vectors: Vector[]; transfer: ArrayBuffer[] }> {
  const vectors = [...flatVectors(await chunkOf(task, bytes))];
  const buffers = vectors.flatMap(arraysOf).map(({ buffer }) => buffer as ArrayBuffer);
  return { vectors, transfer: [...new Set(buffers)] };
}

function arraysOf(vector: Vector): ArrayBufferView[] {
  if (vector.encoding === "numbers") return vector.nulls ? [vector.values, vector.nulls] : [vector.values];
  if (vector.encoding !== "coded") return [];
  const { bytes, offsets } = vector.dictionary as TextDictionary;
  return [vector.codes, bytes, offsets];
}

/** A dictionary comes from a thread with its fields, but not its class. */
export function revived(vectors: readonly Vector[]): Vector[] {
  const dictionaries = new Map<Dictionary, TextDictionary>();
  return vectors.map((vector) => {
    if (vector.encoding !== "coded") return vector;
    const dictionary = dictionaries.get(vector.dictionary) ?? Object.assign(new TextDictionary(), vector.dictionary);
    dictionaries.set(vector.dictionary, dictionary);
    return { ...vector, dictionary };
  });
}
