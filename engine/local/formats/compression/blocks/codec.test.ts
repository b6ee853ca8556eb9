import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadBlockCodec } from "./load";

describe.each(["snappy", "gzip", "deflate", "zstd"] as const)("%s", (name) => {
  const zeros = new Uint8Array(3 << 20);

  test("gives back what it was given", async () => {
    const { compress, decompress } = await loadBlockCodec(name);
    const survives = (bytes: Uint8Array) => Buffer.from(decompress(compress(bytes), bytes.length)).equals(bytes);
    fc.assert(fc.property(fc.uint8Array({ maxLength: 300, max: 3 }), survives), { seed: 1 });
    expect([new Uint8Array(0), zeros].map(survives)).toEqual([true, true]);
  });

  test("refuses a block that is too long, or cut short", async () => {
    const { compress, decompress } = await loadBlockCodec(name);
    const packed = compress(zeros.subarray(0, 100_000));
    expect(() => decompress(packed, 99_999)).toThrow("longer than");
    expect(() => decompress(packed.subarray(0, -3), 100_000)).toThrow("block");
  });
});
