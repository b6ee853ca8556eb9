import type { FileInfo } from "../../../core/ports/host";
import { fileChanged } from "./errors";

/** A file that is held in memory, or by the browser. */
export function blobFile(path: string, blob: Blob, version: string): FileInfo {
  return { path, size: blob.size, version: `${blob.size}:${version}`, source: blob };
}

export async function readBlob(path: string, blob: Blob, start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
  const part = blob.slice(start, end);
  const buffer = await part.arrayBuffer().catch((error) => {
    throw error instanceof DOMException ? fileChanged(path) : error;
  });
  // Of a file that has been cut short since it was picked, as by logrotate, Firefox gives what is left.
  if (buffer.byteLength < part.size) throw fileChanged(path);
  return new Uint8Array(buffer);
}

/** Chromium collects a blob's stream that only a pending read refers to, and that read then never ends. */
const openStreams = new Set<ReadableStreamBYOBReader>();

/**
 * Reads forward through part of a blob, into buffers that are used again. A browser sets up a pipe for each read of a
 * blob and gives a fresh buffer, which together cost as much as the copying does.
 */
export class BlobCursor {
  /** The bytes of the last read, which end at `position`. */
  private last: Uint8Array = new Uint8Array(0);

  private constructor(
    private readonly path: string,
    private readonly stream: ReadableStreamBYOBReader,
    private position: number,
  ) {
    openStreams.add(stream);
  }

  /** Gives nothing for a file on disk, or in a browser whose blobs cannot be read in this way. */
  static open({ path, source }: FileInfo, start: number, end: number): BlobCursor | undefined {
    if (typeof source === "string") return undefined;
    try {
      return new BlobCursor(path, source.slice(start, end).stream().getReader({ mode: "byob" }), start);
    } catch {
      return undefined;
    }
  }

  /** A read must begin within the one before, or where that ended, and `spare` must not be that one's buffer. */
  async read(start: number, end: number, spare?: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
    const length = end - start;
    let buffer = spare && spare.byteLength >= length ? spare : new ArrayBuffer(length);
    new Uint8Array(buffer).set(this.last.subarray(this.last.length - (this.position - start)));
    while (this.position < end) {
      const room = new Uint8Array(buffer, this.position - start, end - this.position);
      const { done, value } = await this.stream.read(room).catch(() => ({ done: true, value: undefined }) as const);
      if (done) throw fileChanged(this.path);
      buffer = value.buffer;
      this.position += value.length;
    }
    const bytes = new Uint8Array(buffer, 0, length);
    this.last = bytes;
    return bytes;
  }

  close(): void {
    openStreams.delete(this.stream);
    this.stream.cancel().catch(() => {});
  }
}
