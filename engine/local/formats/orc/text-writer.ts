import { grown } from "../../../core/vectors/grow";
import { TextInterner } from "../../../core/vectors/keys/text-interners";
import type { TextDictionary } from "../../../core/vectors/text-dictionary";
import type { Vector } from "../../../core/vectors/vector";
import { ByteOutput } from "../bytes/output";
import type { Encoded, ValueWriter } from "./column-writer";
import { IntegerWriter } from "./integer-writer";
import { StreamKind } from "./spec";
import type { Tally } from "./statistics-writer";

/** With more distinct values than this share of all, a dictionary does not pay. */
const MOST_DISTINCT = 0.8;

/** Holds a stripe's text as codes, and chooses its encoding at the end. */
export class TextWriter implements ValueWriter {
  private readonly interner = new TextInterner();
  private codes = new Uint32Array(0);
  private count = 0;

  constructor(private readonly tally: Tally) {}

  get byteLength(): number {
    const { offsets, size } = this.interner.dictionary;
    return offsets[size] + 4 * this.count;
  }

  add(vector: Vector): void {
    this.codes = grown(this.codes, this.count + vector.length);
    this.codes.set(this.interner.ids(vector), this.count);
    this.count += vector.length;
  }

  finish(): Encoded {
    const { dictionary } = this.interner;
    const codes = this.codes.subarray(0, this.count);
    const entries = Uint32Array.from({ length: dictionary.size - 1 }, (_, index) => index + 1);
    const compare = (a: number, b: number) => dictionary.compare(a, dictionary, b);
    if (entries.length > 0) {
      this.tally.addText(dictionary.get(entries.reduce((a, b) => (compare(a, b) < 0 ? a : b))) as string);
      this.tally.addText(dictionary.get(entries.reduce((a, b) => (compare(a, b) > 0 ? a : b))) as string);
    }
    if (entries.length >= MOST_DISTINCT * codes.length) {
      return { encoding: "DIRECT_V2", streams: textStreams(dictionary, codes, StreamKind.DATA) };
    }
    entries.sort(compare);
    const ranks = new Uint32Array(dictionary.size);
    for (let rank = 0; rank < entries.length; rank++) ranks[entries[rank]] = rank;
    const data = new IntegerWriter(false);
    for (let row = 0; row < codes.length; row++) data.add(ranks[codes[row]]);
    return {
      encoding: "DICTIONARY_V2",
      dictionarySize: entries.length,
      streams: [[StreamKind.DATA, data.finish()], ...textStreams(dictionary, entries, StreamKind.DICTIONARY_DATA)],
    };
  }
}

function textStreams({ bytes, offsets }: TextDictionary, codes: Uint32Array, kind: number): Encoded["streams"] {
  const data = new ByteOutput();
  const lengths = new IntegerWriter(false);
  for (const code of codes) {
    data.bytes(bytes, offsets[code], offsets[code + 1]);
    lengths.add(offsets[code + 1] - offsets[code]);
  }
  return [
    [StreamKind.LENGTH, lengths.finish()],
    [kind, data.written],
  ];
}
