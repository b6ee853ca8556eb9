import { ByteInput } from "../../bytes/input";
import type { BlockDecoder } from "./codec";
import { Lz77Output } from "./lz77";

/** A far match whose distance is just this ends the block. */
const FAR = 16 << 10;
/** What a code below 16 means depends on how many literals came before it: none, a few, or at least this many. */
const MANY_LITERALS = 4;

/** A length of 0 in the code's low bits goes on in further bytes, where each zero adds 255. */
function lengthOf(code: number, mask: number, input: ByteInput): number {
  if (code & mask) return code & mask;
  let length = mask;
  let byte = input.byte();
  for (; byte === 0; byte = input.byte()) length += 255;
  return length + byte;
}

/** A bare block of LZO1X, as in ORC. The low two bits of each match count the literals that follow it. */
export const lzo: BlockDecoder = {
  decompress(bytes, most) {
    const input = new ByteInput(bytes);
    const output = new Lz77Output(bytes.length, most);
    let literals = bytes[0] > 17 ? input.byte() - 17 : 0;
    for (;;) {
      output.add(bytes, input.skip(literals), literals);
      const code = input.byte();
      if (code >= 64) {
        output.repeat(1 + ((code >> 2) & 7) + (input.byte() << 3), 1 + (code >> 5));
        literals = code & 3;
      } else if (code >= 16) {
        const length = 2 + lengthOf(code, code >= 32 ? 31 : 7, input);
        const word = input.byte() | (input.byte() << 8);
        const distance = (word >> 2) + (code >= 32 ? 1 : FAR + ((code & 8) << 11));
        if (code < 32 && distance === FAR) return output.written;
        output.repeat(distance, length);
        literals = word & 3;
      } else if (literals === 0) {
        literals = 3 + lengthOf(code, 15, input);
      } else {
        const distance = 1 + (code >> 2) + (input.byte() << 2);
        if (literals < MANY_LITERALS) output.repeat(distance, 2);
        else output.repeat(distance + 2048, 3);
        literals = code & 3;
      }
    }
  },
};
