import fc from "fast-check";
import lz4js from "lz4js";
import { describe, expect, test } from "vitest";
import { concat } from "../../files/bytes";
import { loadBlockCodec } from "./load";
import { lz4, lz4AnyFraming } from "./lz4";
import { lzo } from "./lzo";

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

describe("LZ4", () => {
  const pieces = fc.array(fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.nat(30)), { size: "medium" });
  const contents = pieces.map((all) => concat(all.flatMap(([bytes, times]) => Array(times).fill(bytes))));
  const lengthOf = ({ length }: Uint8Array) => Uint8Array.of(length >>> 24, length >>> 16, length >>> 8, length);

  /** Another library's compressor, which leaves what it cannot shorten to its caller. */
  function blockOf(bytes: Uint8Array): Uint8Array {
    const block = new Uint8Array(lz4js.compressBound(bytes.length));
    const length = lz4js.compressBlock(bytes, block, 0, bytes.length, new Uint32Array(1 << 16));
    if (length > 0) return block.subarray(0, length);
    const rest = bytes.length - 15;
    const header = rest < 0 ? [bytes.length << 4] : [0xf0, ...Array(Math.floor(rest / 255)).fill(255), rest % 255];
    return concat([Uint8Array.from(header), bytes]);
  }

  const halves = (bytes: Uint8Array) => [bytes.subarray(0, bytes.length >> 1), bytes.subarray(bytes.length >> 1)];
  const hadoopOf = (bytes: Uint8Array, parts = [bytes]) =>
    concat([lengthOf(bytes), ...parts.map(blockOf).flatMap((block) => [lengthOf(block), block])]);

  test.each<[string, (bytes: Uint8Array) => Uint8Array]>([
    ["a bare block", blockOf],
    ["Hadoop's frames", (bytes) => concat(halves(bytes).map((half) => hadoopOf(half)))],
    ["one of Hadoop's frames with two blocks", (bytes) => hadoopOf(bytes, halves(bytes))],
    ["the frame of the lz4 command", (bytes) => lz4js.compress(bytes)],
  ])("is read as %s", (_framing, pack) => {
    const survives = (bytes: Uint8Array) => {
      fc.pre(bytes.length > 1);
      return Buffer.from(lz4AnyFraming.decompress(pack(bytes), bytes.length)).equals(bytes);
    };
    fc.assert(fc.property(contents, survives), { seed: 1 });
  });

  test.each([
    ["ends within its literals", "306162", "ends too soon"],
    ["points before its start", "1061020000", "before its own start"],
    ["has a distance of 0", "1061000000", "before its own start"],
    ["is longer than it may be", "1f610100ff0000", "longer than"],
  ])("refuses a block that %s", (_fault, hex, message) => {
    expect(() => lz4.decompress(Buffer.from(hex, "hex"), 100)).toThrow(message);
  });
});

test("LZO refuses a block that has lost its end", () => {
  const block = Buffer.from("1361620400250400110000", "hex");
  expect(Buffer.from(lzo.decompress(block, 100)).toString()).toBe("abababababa");
  expect(() => lzo.decompress(block.subarray(0, -3), 100)).toThrow("ends too soon");
});
