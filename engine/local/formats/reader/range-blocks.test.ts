import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { nodeHost } from "../../../hosts/node/host";
import { memoryFiles } from "../testing/read";
import { rangeBlocks } from "./range-blocks";

const lengths = fc.array(fc.oneof({ weight: 9, arbitrary: fc.nat(300) }, fc.nat(40_000)), {
  minLength: 1,
  maxLength: 30,
});

test("ranges, read in pieces, give each line once and say where it is", async () => {
  const sizes = fc.integer({ min: 100, max: 30_000 });
  const property = fc.asyncProperty(lengths, sizes, sizes, async (lines, rangeBytes, pieceBytes) => {
    const text = lines.map((length, i) => String(i % 10).repeat(length)).join("\n");
    const [file] = memoryFiles(text);
    const spares: ArrayBuffer[] = [];
    let read = "";
    for (let start = 0; start < file.size; start += rangeBytes) {
      const range = [start, Math.min(file.size, start + rangeBytes)] as const;
      for await (const { block, offset } of rangeBlocks(nodeHost(), file, range, spares, pieceBytes)) {
        if (block.length > 0) expect([offset, text[offset - 1] ?? "\n"]).toEqual([read.length, "\n"]);
        read += Buffer.from(block).toString();
      }
    }
    expect(read).toBe(text);
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test("the next piece is asked for before this one is worked on", async () => {
  const host = { read: vi.fn(async (_file, start: number, end: number) => new Uint8Array(end - start).fill(10)) };
  const file = { path: "log", source: "log", size: 300, version: "1" };
  const reads: number[] = [];
  for await (const _ of rangeBlocks(host, file, [0, 300], [], 100)) reads.push(host.read.mock.calls.length);
  expect(reads).toEqual([2, 3, 3]);
});

test("a blob that ends early has changed", async () => {
  const [file] = memoryFiles("line\n".repeat(100));
  const readAll = async () => {
    for await (const _ of rangeBlocks(nodeHost(), { ...file, size: 900 }, [0, 900], [], 100));
  };
  await expect(readAll()).rejects.toThrow(/changed/);
});
