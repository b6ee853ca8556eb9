import { MultiLineSplitter } from "../csv/splitter";
import { concat, peek } from "../files/bytes";
import { asUtf8 } from "../files/encoding";
import { HEAD_BYTES, type Member } from "../files/members";
import { LineSplitter, MAX_RECORD_CHARACTERS, type Splitter } from "../records/splitter";
import { binaryKindOf } from "./binary";
import { dialectOf, SEPARATORS } from "./layout";
import type { FileOptions } from "./options";

/** A member whose `head` is long enough to judge it by. `text` is that head, and `isWhole` if the file ends there. */
export type Sample = Member & Readonly<{ text: string; isWhole: boolean }>;

/** A header and two rows are the least that shows a table. More are worth having while they come cheap. */
const LEAST_RECORDS = 3;
const USUAL_RECORDS = 32;
const CHEAP_BYTES = 4 << 20;

/** An array of objects is known by its first characters, and is often a whole file on one line. */
export const JSON_ARRAY = /^\s*\[\s*\{/;

/** Reads the beginning of a file, and further if its records are long. Use the sample's `chunks` from then on. */
export async function sampleOf(member: Member, options: Partial<FileOptions> = {}): Promise<Sample> {
  let { head, chunks } = member;
  for (let length = HEAD_BYTES; ; ) {
    const text = await textOf({ ...member, head }, options.encoding);
    const isWhole = head.length < length;
    const isLast = isWhole || length >= MAX_RECORD_CHARACTERS || binaryKindOf(head) || JSON_ARRAY.test(text);
    const wanted = (options.skipLines ?? 0) + (length < CHEAP_BYTES ? USUAL_RECORDS : LEAST_RECORDS);
    if (isLast || splittersFor(text, options).every((splitter) => holdsRecords(text, splitter, wanted))) {
      return { ...member, head, chunks, text, isWhole };
    }
    length *= 4;
    ({ head, chunks } = await peek(chunks, length));
  }
}

/** A line break within quotes ends no record, and the separator, which says where a quote may open, is not yet known. */
function splittersFor(text: string, { separator }: Partial<FileOptions>): Splitter[] {
  if (!text.includes('"') || text.startsWith("{")) return [new LineSplitter()];
  return (separator ? [separator] : SEPARATORS).map((each) => new MultiLineSplitter(dialectOf(text, each)));
}

/** Short titles may lie above a long header, so the record that is cut off must not be most of the text either. */
function holdsRecords(text: string, splitter: Splitter, wanted: number): boolean {
  const records = splitter.push(text).filter((record) => /[^\s,;|]/.test(record.text));
  const unfinished = splitter.end().reduce((sum, record) => sum + record.text.length + 1, 0);
  return records.length >= wanted && unfinished * 2 < text.length;
}

export async function* once(bytes: Uint8Array) {
  yield bytes;
}

async function textOf(member: Member, encoding: string | undefined): Promise<string> {
  const pieces: Uint8Array[] = [];
  for await (const piece of asUtf8({ ...member, chunks: once(member.head) }, encoding).chunks) pieces.push(piece);
  return new TextDecoder().decode(concat(pieces));
}
