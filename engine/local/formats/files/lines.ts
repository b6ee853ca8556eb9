import type { ByteReader, FileInfo } from "../../../core/ports/host";
import { type Chunks, concat, startsWith } from "./bytes";
import { chunksOf } from "./chunks";
import { MAX_LINE_BYTES } from "./limits";

export const LF = 10;
const CR = 13;
const BOM = [0xef, 0xbb, 0xbf];

/** Enough of an overlong line is kept for it still to be seen as one. */
const KEPT_BYTES = MAX_LINE_BYTES + 16;
const SHOWN_BYTES = 1000;
const FIRST_BLOCK = 64 << 10;

/** Whole lines, in a buffer of their own. Only a file's last line may lack its LF. */
export type Block = Uint8Array<ArrayBuffer>;

/**
 * Cuts UTF-8 into blocks, which grow to `largest` bytes. An overlong line loses its end, and a long run of NULs before
 * a line is shortened, so that neither is held in memory.
 */
export async function* lineBlocks(
  chunks: Chunks,
  largest: number,
  allocate = (size: number): Block => new Uint8Array(size),
): AsyncIterable<Block> {
  let size = Math.min(FIRST_BLOCK, largest);
  let buffer = allocate(size);
  let used = 0;
  let dropping = false;
  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      if (dropping) {
        const lineEnd = chunk.indexOf(LF);
        if (lineEnd < 0) break;
        [chunk, dropping] = [chunk.subarray(lineEnd), false];
      }
      const piece = chunk.subarray(0, buffer.length - used);
      buffer.set(piece, used);
      used += piece.length;
      chunk = chunk.subarray(piece.length);
      if (used < buffer.length) continue;

      const whole = buffer.lastIndexOf(LF) + 1;
      const spareNuls = whole > 0 ? 0 : leadingNuls(buffer) - 1;
      if (spareNuls > 0) {
        buffer.copyWithin(0, spareNuls);
        used -= spareNuls;
      } else if (whole === 0 && used > KEPT_BYTES) {
        [used, dropping] = [KEPT_BYTES, true];
      } else {
        const full = buffer;
        size = Math.min(size * 4, largest);
        used -= whole;
        buffer = allocate(Math.max(size, used * 2));
        buffer.set(full.subarray(whole));
        if (whole > 0) yield full.subarray(0, whole);
      }
    }
  }
  if (used > 0) yield buffer.subarray(0, used);
}

function leadingNuls(bytes: Uint8Array): number {
  let count = 0;
  while (bytes[count] === 0) count++;
  return count;
}

/** The last line of a slice nearly always ends within this many bytes of it. */
const OVERHANG = 16 << 10;

/** The bytes to read for the lines that begin in `[start, end)`. */
export const spanAround = (file: FileInfo, [start, end]: readonly [number, number]) =>
  [Math.max(0, start - 1), Math.min(file.size, end + OVERHANG)] as const;

/** The lines that begin in `[start, end)`, and the offset of the first. `bytes` are those of its `spanAround`. */
export async function linesAmong(
  bytes: Block,
  reader: ByteReader,
  file: FileInfo,
  [start, end]: readonly [number, number],
): Promise<{ block: Block; offset: number }> {
  const [from] = spanAround(file, [start, end]);
  const first = start === 0 ? 0 : bytes.indexOf(LF) + 1;
  const offset = from + first;
  if ((start > 0 && first === 0) || offset >= end) return { block: bytes.subarray(0, 0), offset };
  const last = bytes.indexOf(LF, end - 1 - from);
  if (last >= 0) return { block: bytes.subarray(first, last + 1), offset };
  if (from + bytes.length === file.size) return { block: bytes.subarray(first), offset };

  const whole = bytes.lastIndexOf(LF) + 1;
  for await (const block of lineBlocks(chunksOf(reader, file, from + whole), FIRST_BLOCK)) {
    const lastLine = block.subarray(0, block.indexOf(LF) + 1 || block.length);
    return { block: concat([bytes.subarray(first, whole), lastLine]), offset };
  }
  throw new Error("A line that has begun has no bytes.");
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Of an overlong line, `text` is only the beginning. */
export type Line = Readonly<{ text: string; isOverlong: boolean }>;

/** Decodes the bytes before an LF. Leading NULs (which `copytruncate` leaves), a byte-order mark and a CR are dropped. */
export function decodeLine(line: Uint8Array): Line {
  let start = leadingNuls(line);
  if (line[start] === BOM[0] && startsWith(line, BOM, start)) start += BOM.length;
  const end = line[line.length - 1] === CR ? line.length - 1 : line.length;
  if (end - start > MAX_LINE_BYTES) {
    return { text: `${decoder.decode(line.subarray(start, start + SHOWN_BYTES))}…`, isOverlong: true };
  }
  return {
    text: decoder.decode(start === 0 && end === line.length ? line : line.subarray(start, end)),
    isOverlong: false,
  };
}

/** Each line's bytes, without its LF. */
export function* splitLines(block: Uint8Array): Iterable<Uint8Array> {
  for (let start = 0; start < block.length; ) {
    const found = block.indexOf(LF, start);
    const end = found < 0 ? block.length : found;
    yield block.subarray(start, end);
    start = end + 1;
  }
}
