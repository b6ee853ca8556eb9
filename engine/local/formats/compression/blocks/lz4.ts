// The JavaScript libraries for LZ4 check no bounds, so they turn a damaged block into wrong bytes. Telling Parquet's
// framings apart also takes a decoder that fails on the wrong one.
import { ByteInput } from "../../bytes/input";
import { startsWith } from "../../files/bytes";
import type { BlockDecoder } from "./codec";
import { Lz77Output } from "./lz77";

const SHORTEST_MATCH = 4;
const FRAME_MAGIC = [0x04, 0x22, 0x4d, 0x18];
const FrameFlag = { DICTIONARY: 1, CONTENT_SIZE: 8, BLOCK_CHECKSUMS: 16 } as const;

type Unpack = (input: ByteInput, output: Lz77Output) => void;

/** A length of 15 goes on in further bytes. */
function lengthOf(nibble: number, input: ByteInput): number {
  let length = nibble;
  for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = input.byte();
  return length;
}

/** Literals and matches take turns, and literals come last. */
const unpackBlock: Unpack = (input, output) => {
  for (;;) {
    const token = input.byte();
    const literals = lengthOf(token >> 4, input);
    output.add(input.bytes, input.skip(literals), literals);
    if (input.remaining === 0) return;
    const distance = input.byte() | (input.byte() << 8);
    output.repeat(distance, lengthOf(token & 15, input) + SHORTEST_MATCH);
  }
};

/** Each of Hadoop's frames states its unpacked length, and then has blocks, each after its own length. */
const unpackHadoop: Unpack = (input, output) => {
  const nextLength = () => input.view.getUint32(input.skip(4));
  while (input.remaining > 0) {
    const end = output.length + nextLength();
    while (output.length < end) unpackBlock(new ByteInput(input.take(nextLength())), output);
    if (output.length > end) throw new Error("an LZ4 block is not of the length that it states");
  }
};

/** The frame of the `lz4` command. */
const unpackFrame: Unpack = (input, output) => {
  input.skip(FRAME_MAGIC.length);
  const flags = input.byte();
  input.skip(2 + (flags & FrameFlag.CONTENT_SIZE ? 8 : 0) + (flags & FrameFlag.DICTIONARY ? 4 : 0));
  const nextHeader = () => input.view.getInt32(input.skip(4), true);
  for (let header = nextHeader(); header !== 0; header = nextHeader()) {
    const block = input.take(header & 0x7fffffff);
    // The highest bit marks a block that was left as it was.
    if (header < 0) output.add(block, 0, block.length);
    else unpackBlock(new ByteInput(block), output);
    if (flags & FrameFlag.BLOCK_CHECKSUMS) input.skip(4);
  }
};

function unpacked(unpack: Unpack, bytes: Uint8Array, most: number) {
  const output = new Lz77Output(bytes.length, most);
  unpack(new ByteInput(bytes), output);
  return output.written;
}

/** A bare block, as in ORC and in Parquet's LZ4_RAW. */
export const lz4: BlockDecoder = { decompress: (bytes, most) => unpacked(unpackBlock, bytes, most) };

/** A whole frame, as in Kafka. */
export const lz4Frame: BlockDecoder = { decompress: (bytes, most) => unpacked(unpackFrame, bytes, most) };

/** Writers took Parquet's older codec LZ4 to mean different things, and a file does not say which. */
export const lz4AnyFraming: BlockDecoder = {
  decompress(bytes, most) {
    try {
      return unpacked(startsWith(bytes, FRAME_MAGIC) ? unpackFrame : unpackHadoop, bytes, most);
    } catch {
      return lz4.decompress(bytes, most);
    }
  },
};
