import { type FileEntry, Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import type { ByteReader, FileInfo } from "../../../core/ports/host";
import { type Chunks, fromStream } from "../files/bytes";
import { UnsupportedPacking, unreadable } from "../files/errors";
import type { ArchiveEntry } from "../files/members";

/** The methods by their numbers. Those that are read are stored, deflate and Deflate64. */
const READ_METHODS = [0, 8, 9];
const OTHER_METHODS: Readonly<Record<number, string>> = { 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz", 98: "PPMd" };

class RangeReader extends Reader<FileInfo> {
  constructor(
    private readonly reader: ByteReader,
    private readonly file: FileInfo,
  ) {
    super(file);
    this.size = file.size;
  }

  override readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return this.reader.read(this.file, Math.min(start, this.size), Math.min(start + length, this.size));
  }
}

export async function* zipEntries(reader: ByteReader, file: FileInfo): AsyncIterable<ArchiveEntry> {
  const zip = new ZipReader(new RangeReader(reader, file), { useWebWorkers: false, checkSignature: true });
  for await (const entry of zip.getEntriesGenerator()) {
    if (entry.directory) continue;
    if (entry.encrypted) throw unreadable(file.path, "it is protected by a password", "Unpack it first.");
    yield { name: entry.filename, bytes: entry.uncompressedSize, chunks: contentOf(entry) };
  }
}

async function* contentOf(entry: FileEntry): Chunks {
  const method = entry.compressionMethod;
  if (!READ_METHODS.includes(method)) throw new UnsupportedPacking(`zip's method ${OTHER_METHODS[method] ?? method}`);
  let controller: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(given) {
      controller = given;
    },
  });
  const written = entry.getData(writable);
  // A failure before the first byte would otherwise leave the reader waiting.
  written.catch((error) => controller.error(error));
  yield* fromStream(readable);
  await written;
}
