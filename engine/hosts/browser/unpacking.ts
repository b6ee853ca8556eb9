import type { Unpacking } from "../../core/ports/host";
import { readFromBlob } from "./files";

export function browserUnpacking(): Unpacking & { close(): void } {
  // A message to oneself is the only quick way to yield that lets other messages in: `scheduler.yield` does not.
  const ping = new MessageChannel();
  const paused: (() => void)[] = [];
  ping.port1.onmessage = () => paused.shift()?.();
  return {
    read: readFromBlob,
    gunzip,
    pause: () =>
      new Promise((resolve) => {
        paused.push(resolve);
        ping.port2.postMessage(null);
      }),
    close: () => ping.port1.close(),
  };
}

/** `DecompressionStream` inflates all of a chunk at once, and a chunk can grow a thousandfold. */
const GUNZIP_STEP = 64 << 10;

/** Fails at a second gzip member, which `DecompressionStream` does not read. */
async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const { readable, writable } = new DecompressionStream("gzip");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async () => {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += GUNZIP_STEP) {
        await writer.write(chunk.subarray(at, at + GUNZIP_STEP) as Uint8Array<ArrayBuffer>);
      }
    }
    await writer.close();
  };
  // Whichever side fails, the reader hears of it.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } finally {
    await reader.cancel().catch(() => {});
  }
}
