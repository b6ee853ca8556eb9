import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { bytesToHex, concatBytes, hexToBytes, randomBytes } from "@noble/ciphers/utils.js";
import { BlimpError } from "../../core/plan/errors";
import { ENVELOPE_MAGIC, isEnvelope } from "./envelope";

/*
 * A sealed notebook is "BLMP", a version byte, a 24-byte nonce, then the gzipped `.blimp.json` text under
 * XChaCha20-Poly1305 with the first five bytes as associated data. The cipher is a library's because
 * `crypto.subtle` is absent over plain http.
 */
const VERSION = 1;
const HEADER = Uint8Array.of(...ENVELOPE_MAGIC, VERSION);
const NONCE_BYTES = 24;
const KEY_BYTES = 32;

/** A few megabytes of gzip can hold gigabytes, which would crash the recipient's tab. */
const MAX_TEXT_BYTES = 100_000_000;

/** `key` is in hexadecimal, which no chat or mail program cuts short or takes for formatting. */
export async function sealNotebook(fileText: string): Promise<{ sealed: Uint8Array<ArrayBuffer>; key: string }> {
  const text = new Blob([fileText]);
  if (text.size > MAX_TEXT_BYTES) throw tooLarge();
  const packed = await new Response(text.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const [key, nonce] = [randomBytes(KEY_BYTES), randomBytes(NONCE_BYTES)];
  const ciphertext = xchacha20poly1305(key, nonce, HEADER).encrypt(new Uint8Array(packed));
  return { sealed: new Uint8Array(concatBytes(HEADER, nonce, ciphertext)), key: bytesToHex(key) };
}

/** Gives the text of the `.blimp.json` file. */
export async function unsealNotebook(sealed: Uint8Array, key: string): Promise<string> {
  if (isEnvelope(sealed) && sealed[ENVELOPE_MAGIC.length] > VERSION) {
    throw new BlimpError({
      code: "NOTEBOOK_TOO_NEW",
      message: "This link was made by a newer Blimp.",
      hint: "Update Blimp to open it.",
    });
  }
  return unpack(decrypt(sealed, key));
}

function decrypt(sealed: Uint8Array, key: string): Uint8Array<ArrayBuffer> {
  const body = HEADER.length + NONCE_BYTES;
  try {
    const cipher = xchacha20poly1305(
      hexToBytes(key),
      sealed.subarray(HEADER.length, body),
      sealed.subarray(0, HEADER.length),
    );
    return new Uint8Array(cipher.decrypt(sealed.subarray(body)));
  } catch {
    throw new BlimpError({
      code: "SHARE_KEY_WRONG",
      message: "The key in this link is missing or does not fit.",
      hint: "Ask the sender for the whole link, including the part after #.",
    });
  }
}

function unpack(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  let size = 0;
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const collect = new WritableStream<Uint8Array<ArrayBuffer>>({
    write(chunk) {
      size += chunk.length;
      if (size > MAX_TEXT_BYTES) throw tooLarge();
      chunks.push(chunk);
    },
  });
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return stream.pipeTo(collect).then(() => new Blob(chunks).text());
}

export const tooLarge = () =>
  new BlimpError({
    code: "SHARE_TOO_LARGE",
    message: "This notebook is too large for a link.",
    hint: "Leave the data out, clear some outputs, or send the notebook file.",
  });
