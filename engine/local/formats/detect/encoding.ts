import { BlimpError } from "../../../core/plan/errors";
import { utf16Of } from "../files/encoding";
import type { Member } from "../files/members";

const countOf = (text: string, pattern: RegExp) => text.length - text.replace(pattern, "").length;

/**
 * Whether a file is in Windows-1252, which is so if most of what is not ASCII in it is not UTF-8 either. The first
 * accent may come on the last line, so all of it is read.
 */
export async function isWindows1252({ name, head, chunks }: Member, pause: () => Promise<void>): Promise<boolean> {
  if (utf16Of(head)) return false;
  const decoder = new TextDecoder();
  let [foreign, invalid, inRuns] = [0, 0, 0];
  for await (const chunk of chunks) {
    const text = decoder.decode(chunk, { stream: true });
    foreign += countOf(text, /[\u0080-\uffff]+/g);
    if (text.includes("\ufffd")) {
      invalid += countOf(text, /\ufffd+/g) - countOf(latin1(chunk), /\xef\xbf\xbd/g) / 3;
      inRuns += countOf(latin1(chunk), /[\x80-\xff]{4,}/g);
    }
    await pause();
  }
  const cutShort = decoder.decode().length;
  if ((invalid + cutShort) * 2 <= foreign + cutShort) return false;
  // Western languages have an accent here and there. Whole words of such bytes are Cyrillic, Greek or East Asian.
  if (inRuns * 2 > invalid) throw unknownEncoding(name);
  return true;
}

function latin1(bytes: Uint8Array): string {
  return new TextDecoder("utf-16le").decode(Uint16Array.from(bytes));
}

function unknownEncoding(file: string): BlimpError {
  return new BlimpError({
    code: "UNKNOWN_ENCODING",
    message: `"${file}" is not in UTF-8, UTF-16 or Windows-1252, and its encoding cannot be told.`,
    hint: 'Name it, as in { encoding: "windows-1251" } for Cyrillic, or "shift_jis", "gbk" or "euc-kr".',
  });
}
