// POSIX, pax and GNU tar. It is read here because modern-tar, given an archive that is cut short, also drops what it
// has buffered from before the cut.
import { unsupported } from "../../../core/plan/errors";
import { type Chunks, concat } from "../files/bytes";
import type { ArchiveEntry, Flaw } from "../files/members";
import { isTar } from "./codecs";

const BLOCK_BYTES = 512;
const MOST_METADATA_BYTES = 1 << 20;

/** Takes bytes from chunks by the count. */
class Input {
  position = 0;
  private readonly iterator: AsyncIterator<Uint8Array>;
  private chunk: Uint8Array = new Uint8Array(0);

  constructor(chunks: Chunks) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  /** The bytes before `end`, or as many as there are. */
  async *upTo(end: number): Chunks {
    while (this.position < end) {
      if (this.chunk.length === 0) {
        const { done, value } = await this.iterator.next();
        if (done) return;
        this.chunk = value;
      }
      const piece = this.chunk.subarray(0, end - this.position);
      this.chunk = this.chunk.subarray(piece.length);
      this.position += piece.length;
      yield piece;
    }
  }

  async take(count: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for await (const piece of this.upTo(this.position + count)) pieces.push(piece);
    return concat(pieces);
  }
}

export async function* tarEntries(chunks: Chunks, onFlaw: (flaw: Flaw) => void): AsyncIterable<ArchiveEntry> {
  const input = new Input(chunks);
  /** What the entries just before a file have said about it. */
  let given: { path?: string; size?: number } = {};
  let isClosed = false;
  for (;;) {
    const header = await input.take(BLOCK_BYTES);
    if (header.length < BLOCK_BYTES) return isClosed ? undefined : onFlaw("cutShort");
    // Blocks of zeros close an archive, though another may have been joined to it.
    const isBlank = header.every((byte) => byte === 0);
    if (!isBlank && !isTar(header)) {
      if (isClosed) return onFlaw("trailingBytes");
      throw new Error("A header's checksum is wrong.");
    }
    isClosed = isBlank;
    if (isBlank) continue;

    const type = String.fromCharCode(header[156]);
    const isFile = "07\0".includes(type);
    const bytes = (isFile ? given.size : undefined) ?? sizeIn(header);
    const end = input.position + Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
    if (type === "S") throw unsupported("sparse files in a tar", `Unpack "${nameIn(header)}" first.`);
    if (type === "L" || type === "x") {
      const text = textOf(await input.take(Math.min(bytes, MOST_METADATA_BYTES)));
      given = { ...given, ...(type === "L" ? { path: text } : paxRecords(text)) };
    } else {
      const name = given.path ?? nameIn(header);
      if (isFile && !name.endsWith("/")) yield { name, bytes, chunks: input.upTo(input.position + bytes) };
      given = {};
    }
    for await (const _ of input.upTo(end));
  }
}

const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes).split("\0")[0];

function nameIn(header: Uint8Array): string {
  const name = textOf(header.subarray(0, 100));
  const prefix = textOf(header.subarray(257, 263)) === "ustar" ? textOf(header.subarray(345, 500)) : "";
  return prefix === "" ? name : `${prefix}/${name}`;
}

/** In octal; or from 8 GB on, in base 256 behind a high bit. */
function sizeIn(header: Uint8Array): number {
  if (header[124] & 0x80) return header.subarray(125, 136).reduce((size, byte) => size * 256 + byte, 0);
  return Math.max(0, Number.parseInt(textOf(header.subarray(124, 136)), 8) || 0);
}

function paxRecords(text: string): { path?: string; size?: number } {
  const [path, size] = [/^\d+ path=(.*)$/m.exec(text)?.[1], /^\d+ size=(\d+)$/m.exec(text)?.[1]];
  return { path, size: size === undefined ? undefined : Number(size) };
}
