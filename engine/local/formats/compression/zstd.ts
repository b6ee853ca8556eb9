import { Decompress, ZstdErrorCode } from "fzstd";
import { inPieces } from "../files/bytes";
import type { Decode } from "./codecs";

/** Four bytes can stand for a block of 128 KB, so a piece may grow to 128 MB. */
const PIECE_BYTES = 4 << 10;

export const unzstd: Decode = async function* (chunks, onFlaw) {
  const ready: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => ready.push(chunk));
  for await (const piece of inPieces(chunks, PIECE_BYTES)) {
    decoder.push(piece);
    yield* ready.splice(0);
  }
  try {
    decoder.push(new Uint8Array(0), true);
  } catch (error) {
    if ((error as { code?: number }).code !== ZstdErrorCode.UnexpectedEOF) throw error;
    onFlaw("cutShort");
  }
  yield* ready;
};
