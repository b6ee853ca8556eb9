import { pipeline, Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import type { Unpacking } from "../../core/ports/host";
import { readFromDisk } from "./files";

export const nodeUnpacking: Unpacking = { read: readFromDisk, gunzip, pause: () => setImmediate() };

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let given = 0;
  async function* counted() {
    for await (const chunk of chunks) {
      given += chunk.length;
      yield chunk;
    }
  }
  const options = { chunkSize: 1 << 20, readableHighWaterMark: 4 << 20 };
  const inflater = createGunzip(options);
  // A failure of either stream destroys the inflater, and so reaches the loop.
  yield* pipeline(Readable.from(counted(), { highWaterMark: 1 }), inflater, () => {});
  if (inflater.bytesWritten < given) throw new Error("zlib passed over bytes after the last member.");
}
