import type { FileInfo, Unpacking } from "../../../core/ports/host";
import { type Decode, findCodec, isTar, isZip } from "../compression/codecs";
import { blobFile } from "./blob";
import { type Chunks, peek } from "./bytes";
import { chunksOf } from "./chunks";
import { corrupt, overLimit } from "./errors";
import { FREE_EXPANSION, MAX_EXPANSION_RATIO, MAX_INNER_ZIP_BYTES, MAX_MEMBERS, MAX_NESTING } from "./limits";

/** A file with its compression taken off, or one of the files in an archive. */
export type Member = Readonly<{
  /** The file's path; within an archive, `logs.zip/2024/access.log`. */
  name: string;
  /** Its size as stored, or as its archive lists it. */
  bytes: number;
  /** Whether the content is the file itself, so that any range of it can be read. */
  isPlain: boolean;
  /** The first `HEAD_BYTES` of the content. */
  head: Uint8Array;
  /** The whole content. It can be read once, and only until the next member is asked for. */
  chunks: Chunks;
}>;

/** Something odd that did not stop the reading. */
export type Flaw = "cutShort" | "trailingBytes";

export type ArchiveEntry = Readonly<{ name: string; bytes: number; chunks: Chunks }>;

export const HEAD_BYTES = 64 << 10;

/** Takes off every layer of compression and archiving. Each is known by its content, whatever the file's name. */
export function membersOf(
  host: Unpacking,
  file: FileInfo,
  onFlaw: (flaw: Flaw) => void = () => {},
): AsyncIterable<Member> {
  return new Unpacker(host, file, onFlaw).open({ name: file.path, bytes: file.size, chunks: chunksOf(host, file) }, 0);
}

/** What macOS and editors leave in archives. */
const isLitter = (name: string) => /(^|\/)(__MACOSX\/|\.[^./]|_SUCCESS$)/.test(name);

class Unpacker {
  private expanded = 0;
  private readonly names = new Map<string, number>();
  private entryCount = 0;

  constructor(
    private readonly host: Unpacking,
    private readonly file: FileInfo,
    private readonly onFlaw: (flaw: Flaw) => void,
  ) {}

  async *open({ name, bytes, chunks: source }: ArchiveEntry, depth: number): AsyncIterable<Member> {
    if (depth > MAX_NESTING) throw overLimit(this.file.path, `is packed more than ${MAX_NESTING} layers deep`);
    const { head, chunks, close } = await peek(source, HEAD_BYTES);
    try {
      const codec = findCodec(head);
      if (codec) {
        const decoded = this.decode(await codec.load(), chunks, codec.name === "gzip" && depth === 0);
        yield* this.open({ name, bytes, chunks: this.guard(decoded, name, codec.name) }, depth + 1);
      } else if (isZip(head)) {
        const { zipEntries } = await import("../compression/zip");
        const file = depth === 0 ? this.file : await this.hold(name, chunks);
        yield* this.openEach(zipEntries(this.host, file), name, "zip", depth);
      } else if (isTar(head)) {
        const { tarEntries } = await import("../compression/tar");
        yield* this.openEach(tarEntries(chunks, this.onFlaw), name, "tar", depth);
      } else {
        yield { name, bytes, isPlain: depth === 0, head, chunks };
      }
    } finally {
      await close();
    }
  }

  private async *openEach(entries: AsyncIterable<ArchiveEntry>, archive: string, kind: string, depth: number) {
    for await (const entry of naming(entries, archive, kind)) {
      if (++this.entryCount > MAX_MEMBERS) {
        throw overLimit(this.file.path, `holds more than ${MAX_MEMBERS.toLocaleString("en-US")} files`);
      }
      if (isLitter(entry.name)) continue;
      const name = this.uniqueName(`${archive}/${entry.name.replace(/^\.?\//, "")}`);
      yield* this.open({ name, bytes: entry.bytes, chunks: this.guard(entry.chunks, name, kind) }, depth + 1);
    }
  }

  /** An archive may hold a name twice, and `_file` must tell the two apart. */
  private uniqueName(name: string): string {
    const count = (this.names.get(name) ?? 0) + 1;
    this.names.set(name, count);
    return count === 1 ? name : `${name} (${count})`;
  }

  /** The host's gzip decoder goes first where the file can be read again, should that decoder give up. */
  private async *decode(decode: Decode, chunks: Chunks, mayUseHost: boolean): Chunks {
    if (!mayUseHost || !this.host.gunzip) return yield* decode(chunks, this.onFlaw);
    let given = 0;
    try {
      for await (const chunk of this.host.gunzip(chunks)) {
        given += chunk.length;
        yield chunk;
      }
    } catch {
      for await (const chunk of decode(chunksOf(this.host, this.file), this.onFlaw)) {
        if (chunk.length > given) yield chunk.subarray(given);
        given = Math.max(0, given - chunk.length);
      }
    }
  }

  /** Holds a decoder to the limit on expansion, and keeps it from shutting out a cancel. */
  private async *guard(chunks: Chunks, name: string, kind: string): Chunks {
    const limit = Math.max(FREE_EXPANSION, this.file.size * MAX_EXPANSION_RATIO);
    let pausedAt = performance.now();
    for await (const chunk of naming(chunks, name, kind)) {
      this.expanded += chunk.length;
      if (this.expanded > limit) {
        throw overLimit(
          this.file.path,
          `unpacks to over ${MAX_EXPANSION_RATIO.toLocaleString("en-US")} times its size`,
        );
      }
      yield chunk;
      if (performance.now() - pausedAt < 20) continue;
      await this.host.pause();
      pausedAt = performance.now();
    }
  }

  private async hold(name: string, chunks: Chunks): Promise<FileInfo> {
    const pieces: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > MAX_INNER_ZIP_BYTES) {
        throw overLimit(name, `is a zip of over ${MAX_INNER_ZIP_BYTES >> 20} MB inside another archive`);
      }
      pieces.push(chunk as Uint8Array<ArrayBuffer>);
    }
    return blobFile(name, new Blob(pieces), "");
  }
}

/** Turns a decoder's failure into an error that names the file. */
async function* naming<Item>(items: AsyncIterable<Item>, name: string, kind: string): AsyncIterable<Item> {
  try {
    yield* items;
  } catch (error) {
    throw corrupt(name, kind, error);
  }
}
