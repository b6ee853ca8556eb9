import { type Chunks, startsWith } from "../files/bytes";
import type { Flaw } from "../files/members";

/** Data that ends early is a flaw, and gives all that came before the cut. Any other damage throws. */
export type Decode = (chunks: Chunks, onFlaw: (flaw: Flaw) => void) => Chunks;

type Codec = Readonly<{ name: string; matches(head: Uint8Array): boolean; load(): Promise<Decode> }>;

const ascii = (text: string) => Array.from(text, (char) => char.charCodeAt(0));

const CODECS: readonly Codec[] = [
  {
    name: "gzip",
    matches: (head) => startsWith(head, [0x1f, 0x8b]),
    // The host's own decoder mostly does the work, so this one is loaded later still.
    load: async () =>
      async function* (chunks, onFlaw) {
        yield* (await import("./gzip")).gunzip(chunks, onFlaw);
      },
  },
  {
    name: "zstd",
    // The second is a skippable frame, with which pzstd begins.
    matches: (head) =>
      startsWith(head, [0x28, 0xb5, 0x2f, 0xfd]) || (head[0] >> 4 === 5 && startsWith(head, [0x2a, 0x4d, 0x18], 1)),
    load: async () => (await import("./zstd")).unzstd,
  },
  {
    name: "bzip2",
    // "BZh" could begin a line of text, so the mark of the first block, or of the end, must follow.
    matches: (head) =>
      startsWith(head, ascii("BZh")) && (startsWith(head, ascii("1AY&SY"), 4) || startsWith(head, [0x17, 0x72], 4)),
    load: async () => (await import("./bzip2")).bunzip2,
  },
  {
    name: "xz",
    matches: (head) => startsWith(head, [0xfd, ...ascii("7zXZ"), 0]),
    load: async () => (await import("./xz")).unxz,
  },
];

export const findCodec = (head: Uint8Array) => CODECS.find((codec) => codec.matches(head));

/** The second is an archive with no files. */
export const isZip = (head: Uint8Array) => startsWith(head, [0x50, 0x4b, 3, 4]) || startsWith(head, [0x50, 0x4b, 5, 6]);

/** The oldest kind of tar has no magic word, but in every kind a header holds the sum of its own bytes. */
export function isTar(head: Uint8Array): boolean {
  if (head.length < 512 || !head.subarray(0, 512).includes(0)) return false;
  const stated = Number.parseInt(String.fromCharCode(...head.subarray(148, 156)), 8);
  return stated === head.subarray(0, 512).reduce((sum, byte, i) => sum + (i >= 148 && i < 156 ? 32 : byte), 0);
}
