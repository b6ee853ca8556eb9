import { BlimpError } from "../plan/errors";
import type { Codes, Dictionary } from "./vector";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The longest typed array that every browser allows. */
const MOST_BYTES = 2 ** 31 - 2 ** 21;
/** How many rows `getAll` remembers, so as to use their text again. */
const RECENT_ROWS = 2 ** 14;

/** Entries longer than this, on average, gain nothing from being decoded together. */
const LONG_BYTES = 512;
const MOST_JOINED_BYTES = 2 ** 26;

const tooMuchText = () =>
  new BlimpError({
    code: "MEMORY_LIMIT_EXCEEDED",
    message: "The distinct values of one column come to more than 2 GB of text.",
    hint: "Filter the rows first, or use a shorter value, such as the path without its query string.",
  });

/** Text as UTF-8 bytes, decoded only when asked for. Code 0 is null. */
export class TextDictionary implements Dictionary {
  size = 1;
  /** Entry `code` is `bytes[offsets[code] .. offsets[code + 1])`. Both arrays are replaced as the dictionary grows. */
  bytes = new Uint8Array(0);
  offsets = new Uint32Array(2);

  /** `isDistinct` is its maker's promise that no two entries will ever be equal. */
  constructor(readonly isDistinct = false) {}

  /** A dictionary of entries that lie end to end in `bytes`, which it takes over and does not copy. */
  static of(bytes: Uint8Array, ends: Uint32Array): TextDictionary {
    const dictionary = new TextDictionary();
    dictionary.bytes = bytes as Uint8Array<ArrayBuffer>;
    dictionary.offsets = new Uint32Array(ends.length + 2);
    dictionary.offsets.set(ends, 2);
    dictionary.size += ends.length;
    return dictionary;
  }

  get byteLength(): number {
    return this.bytes.byteLength + this.offsets.byteLength;
  }

  get(code: number): string | null {
    return code === 0 ? null : decoder.decode(this.bytes.subarray(this.offsets[code], this.offsets[code + 1]));
  }

  /** Decodes many entries. A call of the decoder costs as much as 100 bytes do, so they share one. */
  getAll(codes: Codes): (string | null)[] {
    const mask = Math.min(RECENT_ROWS, 2 ** (32 - Math.clz32(codes.length))) - 1;
    const recentRows = new Int32Array(mask + 1);
    /** For each row, itself or an earlier row with the same code. */
    const models = new Int32Array(codes.length);
    const wanted: number[] = [];
    for (let row = 0; row < codes.length; row++) {
      const recent = recentRows[codes[row] & mask];
      models[row] = recent < row && codes[recent] === codes[row] ? recent : row;
      if (models[row] === row) wanted.push(codes[row]);
      recentRows[codes[row] & mask] = row;
    }
    const texts = this.decodeAll(wanted);
    const values = new Array<string | null>(codes.length);
    for (let row = 0, next = 0; row < codes.length; row++) {
      values[row] = models[row] === row ? texts[next++] : values[models[row]];
    }
    return values;
  }

  /** A copy of some entries: `codes[i]` becomes `i + 1`. Nothing, if they would be most of this dictionary. */
  excerpt(codes: Codes): TextDictionary | undefined {
    const { offsets } = this;
    const ends = new Uint32Array(codes.length);
    let size = 0;
    for (let i = 0; i < codes.length; i++) ends[i] = size += offsets[codes[i] + 1] - offsets[codes[i]];
    return 2 * size < offsets[this.size] ? TextDictionary.of(this.join(codes, size).slice(), ends) : undefined;
  }

  private decodeAll(codes: readonly number[]): (string | null)[] {
    const { offsets } = this;
    const size = codes.reduce((sum, code) => sum + offsets[code + 1] - offsets[code], 0);
    const text =
      size <= Math.min(codes.length * LONG_BYTES, MOST_JOINED_BYTES) && decoder.decode(this.join(codes, size));
    // Offsets into the text are those into the bytes only when each character is one byte.
    if (text === false || text.length !== size) return codes.map((code) => this.get(code));
    let end = 0;
    return codes.map((code) => {
      const start = end;
      end += offsets[code + 1] - offsets[code];
      return code === 0 ? null : text.slice(start, end);
    });
  }

  /** The bytes of some entries, end to end. Neighbours are copied together. */
  private join(codes: ArrayLike<number>, size: number): Uint8Array {
    const { bytes, offsets } = this;
    let joined: Uint8Array | undefined;
    for (let i = 0, at = 0; i < codes.length; ) {
      const start = offsets[codes[i]];
      while (codes[i + 1] === codes[i] + 1) i++;
      const end = offsets[codes[i++] + 1];
      if (end - start === size) return bytes.subarray(start, end);
      joined ??= new Uint8Array(size);
      if (end - start > 64) joined.set(bytes.subarray(start, end), at);
      else for (let from = start; from < end; from++) joined[at + from - start] = bytes[from];
      at += end - start;
    }
    return joined ?? bytes.subarray(0, 0);
  }

  /** Orders an entry against one of `other`, by bytes, which is by code points. */
  compare(code: number, other: TextDictionary, otherCode: number): number {
    const start = this.offsets[code];
    const otherStart = other.offsets[otherCode];
    const length = this.offsets[code + 1] - start;
    const otherLength = other.offsets[otherCode + 1] - otherStart;
    for (let i = 0, shared = Math.min(length, otherLength); i < shared; i++) {
      const difference = this.bytes[start + i] - other.bytes[otherStart + i];
      if (difference !== 0) return difference;
    }
    return length - otherLength;
  }

  /** Adds entries that lie end to end in `bytes`; `ends` says where each stops. */
  append(bytes: Uint8Array, ends: Uint32Array): void {
    const used = this.offsets[this.size];
    this.reserve(used + bytes.length, this.size + ends.length + 1);
    this.bytes.set(bytes, used);
    for (let i = 0; i < ends.length; i++) this.offsets[this.size + 1 + i] = used + ends[i];
    this.size += ends.length;
  }

  /** Gives back the room to grow, once nothing more will be added. */
  trim(): void {
    this.bytes = this.bytes.slice(0, this.offsets[this.size]);
    this.offsets = this.offsets.slice(0, this.size + 1);
  }

  /** Makes room for this many bytes and offsets in all. */
  reserve(byteCount: number, offsetCount: number): void {
    if (byteCount > this.bytes.length) {
      if (byteCount > MOST_BYTES) throw tooMuchText();
      const bytes = new Uint8Array(Math.min(MOST_BYTES, Math.max(byteCount, Math.ceil(this.bytes.length * 1.5))));
      bytes.set(this.bytes);
      this.bytes = bytes;
    }
    if (offsetCount > this.offsets.length) {
      const offsets = new Uint32Array(Math.max(offsetCount, Math.ceil(this.offsets.length * 1.5)));
      offsets.set(this.offsets);
      this.offsets = offsets;
    }
  }
}
