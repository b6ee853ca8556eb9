// nginx copies what an application wrote into its log as it is, so a stack trace spreads one message over many lines,
// with the client and the request at the end of the last.

import { type Chunks, concat } from "../files/bytes";
import { LF, lineBlocks, splitLines } from "../files/lines";

const RELAYED = ' sent in stderr: "';
const ENDING = ", client: ";
const START = /^\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d \[/;
const CR = 13;

/** More than nginx ever writes at once. What comes after so much is not part of the message. */
const MOST_BYTES = 8 << 10;

const decoder = new TextDecoder();
const NEWLINE = Uint8Array.of(LF);
/** A line break is written as Apache writes one in its own messages. */
const BREAK = new TextEncoder().encode("\\n");

/** Joins each such message onto its first line, and leaves its other lines blank. */
export async function* joinRelayed(chunks: Chunks): Chunks {
  /** The lines so far of a message that has not ended. */
  let open: Uint8Array[] = [];
  let openBytes = 0;
  function close(): Uint8Array {
    const text = open.flatMap((line, at) => (at === 0 ? [line] : [BREAK, line]));
    const joined = concat([...text, ...open.map(() => NEWLINE)]);
    open = [];
    openBytes = 0;
    return joined;
  }
  for await (const block of lineBlocks(chunks, 1 << 20)) {
    if (open.length === 0 && !decoder.decode(block).includes(RELAYED)) {
      yield block;
      continue;
    }
    const pieces: Uint8Array[] = [];
    for (const line of splitLines(block)) {
      const text = decoder.decode(line);
      const isStart = START.test(text);
      if (open.length > 0 && (isStart || openBytes + line.length > MOST_BYTES)) pieces.push(close());
      if (open.length === 0 && !(isStart && text.includes(RELAYED))) {
        pieces.push(line, NEWLINE);
        continue;
      }
      open.push(line.at(-1) === CR ? line.subarray(0, -1) : line);
      openBytes += line.length + 1;
      if (text.includes(ENDING)) pieces.push(close());
    }
    yield concat(pieces);
  }
  if (open.length > 0) yield close();
}
