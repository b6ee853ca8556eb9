import xz from "xz-decompress";
import { fromStream, toStream } from "../files/bytes";
import { UnsupportedPacking } from "../files/errors";
import type { Decode } from "./codecs";

// The library lets only one stream be open at a time, to spare memory. A join of two xz files, or an xz inside an xz,
// would wait for ever; and each stream has a context of its own, so the lock can go.
Object.assign(xz.XzReadableStream, { _contextMutex: { acquire() {}, release() {} } });

/** The decoder's codes for an unsupported check, a dictionary beyond its limit, and unsupported options. */
const UNSUPPORTED = /error code [246]$/;

export const unxz: Decode = async function* (chunks, onFlaw) {
  let exhausted = false;
  async function* watched() {
    yield* chunks;
    exhausted = true;
  }
  try {
    yield* fromStream(new xz.XzReadableStream(toStream(watched())));
  } catch (error) {
    if (UNSUPPORTED.test(String(error))) {
      throw new UnsupportedPacking("xz with extra filters, a SHA-256 check or a dictionary this large");
    }
    if (!exhausted) throw error;
    onFlaw("cutShort");
  }
};
