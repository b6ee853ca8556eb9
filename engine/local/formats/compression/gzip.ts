import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from "pako";
import type { Decode } from "./codecs";

const GZIP_WINDOW = 15 + 16;
const OUTPUT_BYTES = 256 << 10;

/** Drives zlib itself: pako's `Inflate` silently stops at a member that ends just where a chunk does. */
export const gunzip: Decode = async function* (chunks, onFlaw) {
  const stream = new ZStream();
  zlibInflateInit2(stream, GZIP_WINDOW);
  let inMember = true;
  let output = new Uint8Array(0);
  for await (const chunk of chunks) {
    [stream.input, stream.next_in, stream.avail_in] = [chunk, 0, chunk.length];
    while (stream.avail_in > 0 || (inMember && stream.avail_out === 0)) {
      if (!inMember) {
        // Zeros may pad a member.
        for (; stream.avail_in > 0 && chunk[stream.next_in] === 0; stream.avail_in--) stream.next_in++;
        if (stream.avail_in === 0) break;
        if (chunk[stream.next_in] !== 0x1f) return onFlaw("trailingBytes");
        zlibInflateReset(stream);
      }
      if (stream.avail_out === 0) {
        output = new Uint8Array(OUTPUT_BYTES);
        [stream.output, stream.next_out, stream.avail_out] = [output, 0, output.length];
      }
      const from = stream.next_out;
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status !== Z_OK && status !== Z_STREAM_END && status !== Z_BUF_ERROR) throw new Error(stream.msg);
      inMember = status !== Z_STREAM_END;
      if (stream.next_out > from) yield output.subarray(from, stream.next_out);
    }
  }
  if (inMember) onFlaw("cutShort");
};
