import { checkEncoding } from "../../../language/functions/format-options";
import { type Chunks, startsWith } from "./bytes";
import type { Member } from "./members";

const [LF, CR] = [10, 13];

/** A member's content as UTF-8, with lines that end in LF or CRLF. `isPlain`: that is the file as it stands. */
export type Utf8 = Readonly<{ chunks: Chunks; isPlain: boolean }>;

/** Without an `encoding`, text is UTF-8 unless it shows itself to be UTF-16. */
export function asUtf8({ head, chunks, isPlain }: Member, encoding?: string): Utf8 {
  const given = encoding === undefined ? undefined : checkEncoding(encoding);
  const name = given === undefined || given.startsWith("utf-16") ? (utf16Of(head) ?? given ?? "utf-8") : given;
  // Classic Mac OS, and Excel for Mac long after it, end lines with CR alone.
  const crOnly = !head.includes(LF) && head.subarray(0, -2).includes(CR);
  const utf8 = name === "utf-8" ? chunks : transcode(chunks, name);
  return { chunks: crOnly ? crToLf(utf8) : utf8, isPlain: isPlain && name === "utf-8" && !crOnly };
}

/** By the byte-order mark; or, as Latin text in UTF-16 has a zero in every other byte, by those. */
export function utf16Of(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(head, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(head, [0xfe, 0xff])) return "utf-16be";
  const pairs = Math.min(head.length >> 1, 256);
  let [little, big] = [0, 0];
  for (let i = 0; i < pairs; i++) {
    if (head[2 * i] !== 0 && head[2 * i + 1] === 0) little++;
    if (head[2 * i] === 0 && head[2 * i + 1] !== 0) big++;
  }
  if (pairs < 4 || Math.max(little, big) < pairs * 0.8) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

async function* transcode(chunks: Chunks, encoding: string): Chunks {
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}

async function* crToLf(chunks: Chunks): Chunks {
  let previous = 0;
  for await (const chunk of chunks) {
    const out = new Uint8Array(chunk.length);
    let length = 0;
    for (const byte of chunk) {
      if (byte !== LF || previous !== CR) out[length++] = byte === CR ? LF : byte;
      previous = byte;
    }
    yield out.subarray(0, length);
  }
}
