import { TextDictionary } from "../text-dictionary";

import { PREFETCH_KEYS, prefetched } from "./prefetch";

const encoder = new TextEncoder();
const hashes = new Int32Array(PREFETCH_KEYS);

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** A dictionary without repeats, whose entries are found by their bytes. */
export class TextTable {
  readonly dictionary = new TextDictionary(true);
  /** Once set, nothing is added, and text that is not there gets the code `dictionary.size`. */
  frozen = false;
  /** A hash, then a code, for each slot. */
  private slots = new Int32Array(2 * 64);
  private own = viewOf(this.dictionary.bytes);
  private sourceBytes: Uint8Array = this.dictionary.bytes;
  private source = this.own;
  private encoded = new Uint8Array(0);
  private encodedView = viewOf(this.encoded);

  get byteLength(): number {
    return this.dictionary.byteLength + this.slots.byteLength;
  }

  /** The code here of another dictionary's entry, which is not decoded. */
  codeOfEntry({ bytes, offsets }: TextDictionary, code: number): number {
    if (code === 0) return 0;
    return this.codeOfBytes(this.sourceView(bytes), offsets[code] | 0, (offsets[code + 1] - offsets[code]) | 0);
  }

  /** A faster way to `codeOfEntry` of many. */
  codesOfEntries({ bytes, offsets }: TextDictionary, codes: Uint32Array): Uint32Array {
    const source = this.sourceView(bytes);
    const found = new Uint32Array(codes.length);
    for (let first = 0; first < codes.length; first += PREFETCH_KEYS) {
      const count = Math.min(PREFETCH_KEYS, codes.length - first);
      for (let i = 0; i < count; i++) {
        const code = codes[first + i];
        hashes[i] = hashBytes(source, offsets[code] | 0, (offsets[code + 1] - offsets[code]) | 0);
      }
      this.prefetch(count);
      for (let i = 0; i < count; i++) {
        const code = codes[first + i];
        if (code === 0) continue;
        found[first + i] = this.find(hashes[i], source, offsets[code] | 0, (offsets[code + 1] - offsets[code]) | 0);
      }
    }
    return found;
  }

  codeOf(text: string): number {
    if (this.encoded.length < 3 * text.length) {
      this.encoded = new Uint8Array(4 * text.length);
      this.encodedView = viewOf(this.encoded);
    }
    return this.codeOfBytes(this.encodedView, 0, encode(text, this.encoded));
  }

  codeOfBytes(source: DataView, start: number, length: number): number {
    return this.find(hashBytes(source, start, length), source, start, length);
  }

  private sourceView(bytes: Uint8Array): DataView {
    if (bytes !== this.sourceBytes) {
      this.sourceBytes = bytes;
      this.source = viewOf(bytes);
    }
    return this.source;
  }

  private prefetch(count: number): void {
    const { slots } = this;
    const { bytes, offsets } = this.dictionary;
    if (bytes.length === 0) return;
    const mask = slots.length - 2;
    let read = 0;
    for (let i = 0; i < count; i++) read ^= bytes[offsets[slots[((hashes[i] << 1) & mask) + 1]]];
    prefetched[0] = read;
  }

  private find(hash: number, source: DataView, start: number, length: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const code = slots[slot + 1];
      if (code === 0) return this.frozen ? this.dictionary.size : this.add(slot, hash, source, start, length);
      if (slots[slot] === hash && this.holds(code, source, start, length)) return code;
    }
  }

  private holds(code: number, source: DataView, start: number, length: number): boolean {
    const { own } = this;
    const { offsets } = this.dictionary;
    const at = offsets[code] | 0;
    if (offsets[code + 1] - at !== length) return false;
    let i = 0;
    for (; i + 4 <= length; i += 4) if (own.getInt32(at + i, true) !== source.getInt32(start + i, true)) return false;
    for (; i < length; i++) if (own.getUint8(at + i) !== source.getUint8(start + i)) return false;
    return true;
  }

  private add(slot: number, hash: number, source: DataView, start: number, length: number): number {
    const { dictionary } = this;
    const code = dictionary.size;
    const at = dictionary.offsets[code] | 0;
    if (at + length > dictionary.bytes.length || code + 2 > dictionary.offsets.length) {
      dictionary.reserve(at + length, code + 2);
      this.own = viewOf(dictionary.bytes);
    }
    const { own } = this;
    let i = 0;
    for (; i + 4 <= length; i += 4) own.setInt32(at + i, source.getInt32(start + i, true), true);
    for (; i < length; i++) own.setUint8(at + i, source.getUint8(start + i));
    dictionary.offsets[++dictionary.size] = at + length;
    this.slots[slot] = hash;
    this.slots[slot + 1] = code;
    if (4 * code > this.slots.length) this.rehash();
    return code;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * (old.length < 2 ** 20 ? 4 : 2));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** Writes UTF-8, and gives its length. Short ASCII is quicker to copy than to hand to the encoder. */
export function encode(text: string, into: Uint8Array, at = 0): number {
  if (text.length > 64) return encoder.encodeInto(text, into.subarray(at)).written;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return encoder.encodeInto(text, into.subarray(at)).written;
    into[at + i] = unit;
  }
  return text.length;
}

function hashBytes(source: DataView, start: number, length: number): number {
  let hash = length;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    hash = Math.imul(hash ^ source.getInt32(start + i, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  let tail = 0;
  for (; i < length; i++) tail = (tail << 8) | source.getUint8(start + i);
  hash = Math.imul(hash ^ tail, 0x85ebca6b);
  return hash ^ (hash >>> 15);
}
