import { codedVector } from "../../../core/vectors/build";
import { codesFor, grown } from "../../../core/vectors/grow";
import { encode, TextTable } from "../../../core/vectors/keys/text-table";
import { sequence } from "../../../core/vectors/take";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import type { Vector } from "../../../core/vectors/vector";

/** A column's next batch starts a new dictionary beyond this, long before one could outgrow a typed array. */
const MOST_DICTIONARY_BYTES = 2 ** 28;
const MOST_WAITING_BYTES = 2 ** 13;

/**
 * Codes a column of text. Each string is copied out as it comes, so that it dies young. It then waits to be looked up
 * with others, since a lookup in a large table is mostly a wait for memory, and those waits can overlap.
 */
export class TextCoder {
  private table = new TextTable();
  private readonly waiting = new TextDictionary();
  /** Up to `settled` these are the table's codes, and from there on those of `waiting`. */
  private codes = new Uint32Array(16);
  private settled = 0;
  private length = 0;
  private lastText: string | null = null;
  private lastCode = 0;

  push(text: string | null): void {
    if (text !== this.lastText) {
      this.lastCode = text === null ? 0 : this.setAside(text);
      this.lastText = text;
    }
    if (this.length === this.codes.length) this.codes = grown(this.codes, this.length + 1);
    this.codes[this.length++] = this.lastCode;
  }

  /** The rows since the last call. */
  take(): Vector {
    this.settle();
    const { dictionary } = this.table;
    const codes = new (codesFor(dictionary.size))(this.codes.subarray(0, this.length));
    [this.length, this.settled] = [0, 0];
    if (dictionary.byteLength > MOST_DICTIONARY_BYTES) this.table = new TextTable();
    return codedVector(codes, dictionary);
  }

  private setAside(text: string): number {
    const { waiting } = this;
    if (waiting.offsets[waiting.size] > MOST_WAITING_BYTES) this.settle();
    const code = waiting.size;
    const at = waiting.offsets[code];
    const room = at + 3 * text.length;
    if (room > waiting.bytes.length || code + 2 > waiting.offsets.length) waiting.reserve(room, code + 2);
    waiting.offsets[++waiting.size] = at + encode(text, waiting.bytes, at);
    return code;
  }

  private settle(): void {
    const { codes, length, waiting } = this;
    const found = this.table.codesOfEntries(waiting, sequence(waiting.size));
    for (let row = this.settled; row < length; row++) codes[row] = found[codes[row]];
    [this.settled, this.lastText, this.lastCode, waiting.size] = [length, null, 0, 1];
  }
}
