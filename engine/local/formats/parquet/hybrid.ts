import { readVarInt } from "hyparquet/src/thrift.js";
import { cursorAt, viewOf } from "./cursor";

// Levels and dictionary codes lie in runs, of one repeated number or of packed bits. Nearly every value passes through
// here, so these loops stand in for the libraries' own, which go a byte at a time and trust a run's length.

type Numbers = Uint8Array | Uint32Array;

export const bitsFor = (greatest: number) => 32 - Math.clz32(greatest);

/** Whether the bytes are one run of at least `count` times this small number, as the levels of a page without nulls are. */
export function isOneRun(bytes: Uint8Array, count: number, value: number): boolean {
  if (bytes.length === 0) return false;
  const cursor = cursorAt(bytes);
  const header = readVarInt(cursor);
  return (header & 1) === 0 && header >>> 1 >= count && bytes[cursor.offset] === value;
}

/** Each number must be below `limit`, and is stored with `base` added. */
export function decodeHybrid<T extends Numbers>(bytes: Uint8Array, bits: number, out: T, limit = 256, base = 0): T {
  if (bits > 32) throw new Error("a page has codes of an impossible width");
  // Room to read a whole word at the last byte.
  const padded = new Uint8Array(bytes.length + 8);
  padded.set(bytes);
  const view = viewOf(padded);
  const cursor = cursorAt(bytes);
  const mask = bits === 0 ? 0 : -1 >>> (32 - bits);
  for (let done = 0; done < out.length; ) {
    const header = bits === 0 ? 2 * out.length : readVarInt(cursor) >>> 0;
    const start = cursor.offset;
    const isPacked = (header & 1) === 1;
    const end = Math.min(out.length, done + (header >>> 1) * (isPacked ? 8 : 1));
    cursor.offset += Math.ceil(((isPacked ? end - done : 1) * bits) / 8);
    if (cursor.offset > bytes.length) throw new Error("a page ends early");
    const greatest = isPacked
      ? unpack(view, start, bits, out, done, end, base)
      : (view.getInt32(start, true) & mask) >>> 0;
    if (greatest >= limit) throw new Error("a page has a code that is not in its dictionary");
    if (!isPacked) out.fill(greatest + base, done, end);
    done = end;
  }
  return out;
}

/** Gives the greatest of the numbers. */
function unpack(
  view: DataView,
  start: number,
  bits: number,
  out: Numbers,
  from: number,
  to: number,
  base: number,
): number {
  const mask = (-1 >>> (32 - bits)) | 0;
  let greatest = 0;
  for (let i = from, at = start, shift = 0; i < to; i++) {
    let word = view.getInt32(at, true) >>> shift;
    if (shift + bits > 32) word |= view.getUint8(at + 4) << (32 - shift);
    const value = (word & mask) >>> 0;
    if (value > greatest) greatest = value;
    out[i] = value + base;
    shift += bits;
    at += shift >> 3;
    shift &= 7;
  }
  return greatest;
}

/** A shorter run costs more, with its two headers, than it saves. */
const LEAST_RUN_BITS = 48;

/** `bits` is from 1 to 24. */
export function encodeHybrid(values: Numbers, bits: number): Uint8Array {
  const { length } = values;
  const leastRun = Math.max(8, Math.ceil(LEAST_RUN_BITS / bits));
  const out = new Uint8Array(Math.ceil((length * (bits + 2)) / 8) + 64);
  let [at, packedFrom] = [0, 0];
  for (let i = 0; i < length; ) {
    let end = i + 1;
    while (end < length && values[end] === values[i]) end++;
    if (end - i < leastRun) {
      i += 8;
      continue;
    }
    at = putVarint(out, pack(values, packedFrom, i, bits, out, at), (end - i) * 2);
    for (let shift = 0; shift < bits; shift += 8) out[at++] = values[i] >>> shift;
    packedFrom = end;
    i = end;
  }
  return out.subarray(0, pack(values, packedFrom, length, bits, out, at));
}

function putVarint(out: Uint8Array, start: number, value: number): number {
  let [at, rest] = [start, value];
  for (; rest > 0x7f; rest >>>= 7) out[at++] = rest | 0x80;
  out[at] = rest;
  return at + 1;
}

/** Writes whole groups of eight, and gives where they end. */
function pack(values: Numbers, from: number, to: number, bits: number, out: Uint8Array, start: number): number {
  const groups = Math.ceil((to - from) / 8);
  if (groups === 0) return start;
  const first = putVarint(out, start, groups * 2 + 1);
  let [at, word, held] = [first, 0, 0];
  for (let i = from; i < to; i++) {
    word |= values[i] << held;
    for (held += bits; held >= 8; held -= 8) {
      out[at++] = word;
      word >>>= 8;
    }
  }
  if (held > 0) out[at] = word;
  return first + groups * bits;
}
