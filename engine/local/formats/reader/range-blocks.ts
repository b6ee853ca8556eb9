import type { ByteReader, FileInfo } from "../../../core/ports/host";
import { BlobCursor } from "../files/blob";
import { type Block, linesAmong, spanAround } from "../files/lines";

/** Whole lines, and where they lie in their file. */
export type PlacedBlock = Readonly<{ block: Block; offset: number }>;

/** Small enough to be parsed while it is still in the processor's cache. */
const PIECE_BYTES = 1 << 20;

/**
 * The lines that begin in a range of a file, a piece at a time. The next piece is read while the caller works on this
 * one, and a block is good only until the caller asks for another.
 */
export async function* rangeBlocks(
  reader: ByteReader,
  file: FileInfo,
  [start, end]: readonly [number, number],
  spares: ArrayBuffer[],
  pieceBytes = PIECE_BYTES,
): AsyncIterable<PlacedBlock> {
  const pieceAt = (at: number) => [at, Math.min(end, at + pieceBytes)] as const;
  const cursor = end - start > pieceBytes ? BlobCursor.open(file, ...spanAround(file, [start, end])) : undefined;
  function read(at: number): Promise<Block> {
    const [from, to] = spanAround(file, pieceAt(at));
    const bytes = cursor ? cursor.read(from, to, spares.pop()) : reader.read(file, from, to, spares.pop());
    // It is awaited in its turn, which may never come.
    bytes.catch(() => {});
    return bytes;
  }
  try {
    for (let at = start, next = read(at); at < end; at += pieceBytes) {
      const bytes = await next;
      if (at + pieceBytes < end) next = read(at + pieceBytes);
      yield await linesAmong(bytes, reader, file, pieceAt(at));
      if (spares.length < 2) spares.push(bytes.buffer);
    }
  } finally {
    cursor?.close();
  }
}
