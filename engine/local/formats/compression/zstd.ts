import { Decompress, ZstdErrorCode } from "fzstd";
import { inPieces } from "../files/bytes";
import { UnsupportedPacking } from "../files/errors";
import type { Decode } from "./codecs";

/** Four bytes can stand for a block of 128 KB, so a piece may grow to 128 MB. */
const PIECE_BYTES = 4 << 10;

export const unzstd: Decode = async function* (chunks, onFlaw) {
  const ready: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => ready.push(chunk));
  try {
    for await (const piece of inPieces(chunks, PIECE_BYTES)) {
      decoder.push(piece);
      yield* ready.splice(0);
    }
    decoder.push(new Uint8Array(0), true);
  } catch (error) {
    const { code } = error as { code?: unknown };
    // The library's own check overflows at 2 GB, so that it fails to allocate the window instead.
    if (code === ZstdErrorCode.WindowSizeTooLarge || /^RangeError: invalid .*array length/i.test(String(error))) {
      throw new UnsupportedPacking("zstd with a window of 2 GB or more");
    }
    if (code !== ZstdErrorCode.UnexpectedEOF) throw error;
    onFlaw("cutShort");
  }
  yield* ready;
};
