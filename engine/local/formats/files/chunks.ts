import type { ByteReader, FileInfo } from "../../../core/ports/host";
import type { Chunks } from "./bytes";

const FIRST_CHUNK = 128 << 10;
const LARGEST_CHUNK = 2 << 20;

/** A file's bytes from `start` on. Chunks begin small, since most callers want only a few lines. */
export async function* chunksOf(reader: ByteReader, file: FileInfo, start = 0): Chunks {
  for (let at = start, size = FIRST_CHUNK; at < file.size; at += size, size = Math.min(size * 2, LARGEST_CHUNK)) {
    yield await reader.read(file, at, Math.min(at + size, file.size));
  }
}
