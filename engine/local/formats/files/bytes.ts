/** Bytes that come a piece at a time. A piece is the receiver's to keep, but not to change. */
export type Chunks = AsyncIterable<Uint8Array>;

export function concat(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const all = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}

export const startsWith = (bytes: Uint8Array, magic: readonly number[], at = 0) =>
  magic.every((byte, i) => bytes[at + i] === byte);

/** `chunks` still gives every byte. `close` frees the source, whether or not `chunks` was read. */
export type Peeked = Readonly<{ head: Uint8Array; chunks: Chunks; close(): Promise<unknown> }>;

/** Looks at the first `length` bytes, or at all there are. */
export async function peek(source: Chunks, length: number): Promise<Peeked> {
  const iterator = source[Symbol.asyncIterator]();
  const seen: Uint8Array[] = [];
  for (let size = 0; size < length; ) {
    const { done, value } = await iterator.next();
    if (done) break;
    seen.push(value);
    size += value.length;
  }
  async function* chunks() {
    yield* seen.splice(0);
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  const head = (seen.length === 1 ? seen[0] : concat(seen)).subarray(0, length);
  return { head, chunks: chunks(), close: async () => iterator.return?.() };
}

/** Cuts chunks small, for decoders that turn all they are given into output at once. */
export async function* inPieces(chunks: Chunks, size: number): Chunks {
  for await (const chunk of chunks) for (let at = 0; at < chunk.length; at += size) yield chunk.subarray(at, at + size);
}

export function toStream(chunks: Chunks): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await iterator.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await iterator.return?.()),
    },
    { highWaterMark: 0 },
  );
}

/** Safari cannot iterate a stream itself. */
export async function* fromStream<Item>(stream: ReadableStream<Item>): AsyncIterable<Item> {
  const reader = stream.getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } finally {
    await reader.cancel().catch(() => {});
  }
}
