import { cancelled } from "../../../core/plan/errors";
import type { Unpacking } from "../../../core/ports/host";
import { type Block, lineBlocks } from "../files/lines";
import type { Flaw } from "../files/members";
import { contentsOf, type Source } from "../reader/source";

/** `part` is an index into the source's parts, and `done` how many bytes of its file have been read. */
export type Unpacked = Readonly<{ part: number; block: Block; isFirst: boolean; done: number } | { flaw: Flaw }>;

export type UnpackJob = Readonly<{ source: Source; blockBytes: number }>;

/** The first request about a stream has its `job`. `spare` is a block's buffer that may be used again. */
export type UnpackRequest = Readonly<{ stream: number; job?: UnpackJob; spare?: ArrayBuffer; end?: true }>;

/** The lines of a file that cannot be read in ranges: one that is compressed, an archive, or not UTF-8. */
export async function* unpack(
  host: Unpacking,
  { source, blockBytes }: UnpackJob,
  spares: ArrayBuffer[],
  isEnded: () => boolean,
): AsyncGenerator<Unpacked, undefined> {
  let bytesRead = 0;
  const watched: Unpacking = {
    gunzip: host.gunzip,
    read(file, start, end) {
      bytesRead += end - start;
      return host.read(file, start, end);
    },
    // A decoder may give a great deal without ending a line.
    async pause() {
      await host.pause();
      if (isEnded()) throw cancelled();
    },
  };
  const allocate = (size: number): Block => {
    const spare = size === blockBytes ? spares.pop() : undefined;
    return spare ? new Uint8Array(spare) : new Uint8Array(size);
  };
  const flaws: Flaw[] = [];
  let part = 0;
  for await (const { chunks } of contentsOf(watched, source, (flaw) => flaws.push(flaw))) {
    let isFirst = true;
    for await (const block of lineBlocks(chunks, blockBytes, allocate)) {
      yield { part, block, isFirst, done: Math.min(bytesRead, source.file.size) };
      isFirst = false;
    }
    part++;
  }
  for (const flaw of flaws) yield { flaw };
}

/** A thread's side of `Unpackers`: each request gives a stream's next item, or nothing at its end. */
export function serveUnpacking(host: Unpacking): (request: UnpackRequest) => Promise<Unpacked | undefined> {
  const streams = new Map<number, { items: AsyncGenerator<Unpacked, undefined>; spares: ArrayBuffer[] }>();
  return async ({ stream, job, spare, end }) => {
    if (job) {
      const spares: ArrayBuffer[] = [];
      streams.set(stream, { items: unpack(host, job, spares, () => !streams.has(stream)), spares });
    }
    const open = streams.get(stream);
    if (spare) open?.spares.push(spare);
    if (end) streams.delete(stream);
    return (await (end ? open?.items.return(undefined) : open?.items.next()))?.value;
  };
}
