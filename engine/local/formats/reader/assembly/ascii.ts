export const TAB: u8 = 9;
export const LF: u8 = 10;
export const CR: u8 = 13;
export const ESCAPE: u8 = 27;
export const SPACE: u8 = 32;
export const QUOTE: u8 = 34;
export const HASH: u8 = 35;
export const PLUS: u8 = 43;
export const COMMA: u8 = 44;
export const DASH: u8 = 45;
export const DOT: u8 = 46;
export const SLASH: u8 = 47;
export const ZERO: u8 = 48;
export const COLON: u8 = 58;
export const QUESTION: u8 = 63;
export const LETTER_A: u8 = 65;
export const LETTER_T: u8 = 84;
export const LETTER_Z: u8 = 90;
export const BRACKET: u8 = 91;
export const BACKSLASH: u8 = 92;
export const BOM_START: u8 = 0xef;

export function isDigit(at: usize): bool {
  return <u32>load<u8>(at) - ZERO < 10;
}

/** The first of either byte in `[start, end)`, or else `end`. It looks at 16 bytes at a time. */
export function findEither(start: usize, end: usize, one: u8, other: u8): usize {
  const ones = i8x16.splat(one);
  const others = i8x16.splat(other);
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, ones), i8x16.eq(bytes, others)));
    if (found) return min<usize>(at + ctz(found), end);
  }
  return end;
}

export function find(start: usize, end: usize, byte: u8): usize {
  return findEither(start, end, byte, byte);
}

/** By the table of well-formed sequences in the Unicode standard, section 3.9. */
export function isUtf8(start: usize, end: usize): bool {
  let at = start;
  while (at < end) {
    const high = i8x16.bitmask(v128.load(at));
    at += ctz(high | 0x10000);
    if (!high || at >= end) continue;
    const lead = load<u8>(at);
    const size: usize = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc2 || lead > 0xf4 || at + size > end) return false;
    const second = load<u8>(at, 1);
    if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return false;
    if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return false;
    for (let i: usize = 2; i < size; i++) if ((load<u8>(at + i) & 0xc0) !== 0x80) return false;
    at += size;
  }
  return true;
}
