// A batch's columns. Text is interned in an open-addressed table, and a row holds its code; code 0 is null.
// A number is a double, and NaN is null.

/** Every buffer has this much to spare, so that its last bytes can be loaded 16 at a time. */
export const PADDING: u32 = 32;

/** A slot holds a hash, a code (0 while empty), and the offset and length of the entry's bytes. */
const SLOT_BYTES: u32 = 16;
const FIRST_SLOTS: u32 = 64;

/** A table with more entries than this no longer lies in the processor's caches. */
const CACHED_ENTRIES: u32 = 512;
const QUEUE_BYTES: u32 = 64 * 16;

@unmanaged
export class Column {
  /** A code or a double for each row. */
  cells: usize;
  isText: bool;
  /** Null for text that is not worth looking up, since it hardly ever repeats. */
  slots: usize;
  mask: u32;
  /** Entries lie end to end in `bytes`, and `ends` has where each stops. */
  bytes: usize;
  used: u32;
  capacity: u32;
  ends: usize;
  count: u32;
  endsCapacity: u32;
  /** The entry that was asked for last. */
  lastCode: u32;
  lastOffset: u32;
  lastLength: u32;
  /** Texts that wait to be looked up together: each is a start, a length, a row and a hash. */
  queue: usize;
  queueEnd: usize;
}

function zeroed(size: usize): usize {
  const block = heap.alloc(size);
  memory.fill(block, 0, size);
  return block;
}

export function newColumn(rows: u32, isText: bool, repeats: bool): Column {
  const column = changetype<Column>(zeroed(offsetof<Column>()));
  column.cells = heap.alloc(rows * (isText ? 4 : 8) + PADDING);
  column.isText = isText;
  column.capacity = 1024;
  column.bytes = heap.alloc(column.capacity + PADDING);
  column.endsCapacity = FIRST_SLOTS;
  column.ends = heap.alloc(FIRST_SLOTS * 4);
  column.mask = FIRST_SLOTS - 1;
  if (isText && repeats) column.slots = zeroed(FIRST_SLOTS * SLOT_BYTES);
  column.queue = heap.alloc(QUEUE_BYTES);
  column.queueEnd = column.queue;
  return column;
}

export function cellsOf(column: Column): usize {
  return column.cells;
}

export function entryBytesOf(column: Column): usize {
  return column.bytes;
}

export function entryEndsOf(column: Column): usize {
  return column.ends;
}

export function entryCountOf(column: Column): u32 {
  return column.count;
}

export function forgetEntries(column: Column): void {
  if (column.slots) memory.fill(column.slots, 0, (column.mask + 1) * SLOT_BYTES);
  column.used = 0;
  column.count = 0;
  column.lastCode = 0;
}

export function fillWithNulls(column: Column, rows: u32): void {
  // All ones is a NaN.
  memory.fill(column.cells, column.isText ? 0 : 0xff, rows * (column.isText ? 4 : 8));
}

/** Whether every row is the same as the one before it. */
export function isUniform(column: Column, rows: u32): bool {
  const width: usize = column.isText ? 4 : 8;
  return sameBytes(column.cells, column.cells + width, (rows - 1) * <u32>width);
}

export function sameBytes(a: usize, b: usize, length: u32): bool {
  let at: u32 = 0;
  for (; at + 16 <= length; at += 16) {
    if (v128.any_true(v128.xor(v128.load(a + at), v128.load(b + at)))) return false;
  }
  const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
  return (differing & ((1 << (length - at)) - 1)) === 0;
}

const GOLDEN: u64 = 0x9e3779b97f4a7c15;
const MIXER: u64 = 0xff51afd7ed558ccd;

/** Two lanes of eight bytes, so that their multiplications overlap. */
function hashOf(start: usize, length: u32): u32 {
  let a: u64 = length;
  let b: u64 = GOLDEN;
  let at = start;
  for (const last = start + length - 16; <isize>(last - at) > 0; at += 16) {
    a = rotl<u64>((a ^ load<u64>(at)) * GOLDEN, 29);
    b = rotl<u64>((b ^ load<u64>(at, 8)) * MIXER, 31);
  }
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const tail = v128.and(v128.load(at), i8x16.lt_s(lanes, i8x16.splat(<i8>(start + length - at))));
  a = (a ^ i64x2.extract_lane(tail, 0)) * GOLDEN;
  b = (b ^ i64x2.extract_lane(tail, 1)) * MIXER;
  a ^= rotl<u64>(b, 32);
  return <u32>(((a ^ (a >> 29)) * MIXER) >> 32);
}

/** Gives a row the code of some valid UTF-8, at once or at the next `flush`. */
export function putText(column: Column | null, row: u32, start: usize, end: usize): void {
  if (!column) return;
  const length = <u32>(end - start);
  if (column.count < CACHED_ENTRIES || !column.slots) {
    store<u32>(column.cells + row * 4, intern(column, start, length));
    return;
  }
  v128.store(column.queueEnd, i32x4(<i32>start, length, row, hashOf(start, length)));
  column.queueEnd += 16;
  if (column.queueEnd - column.queue === QUEUE_BYTES) flush(column);
}

/** Replaces each of `count` ends by the code of its text. The texts lie end to end, after the last of the ends. */
export function internAll(column: Column, ends: usize, count: u32): void {
  const texts = ends + count * 4;
  const cells = column.cells;
  column.cells = ends;
  for (let row: u32 = 0, start = texts; row < count; row++) {
    const end = texts + load<u32>(ends + row * 4);
    putText(column, row, start, end);
    start = end;
  }
  flush(column);
  column.cells = cells;
}

/** Only keeps the loads in `flush` from being optimised away. */
const TOUCHED = memory.data(4);

/**
 * A lookup in a large table waits twice for memory. WebAssembly cannot prefetch, but loads that do not depend on each
 * other do overlap: so all the slots are touched first, and then all the entries.
 */
export function flush(column: Column | null): void {
  if (!column || column.queueEnd === column.queue) return;
  const end = column.queueEnd;
  const slots = column.slots;
  const mask = column.mask;
  let touched = 0;
  for (let at = column.queue; at < end; at += 16) touched |= load<u32>(slots + (load<u32>(at, 12) & mask) * SLOT_BYTES);
  for (let at = column.queue; at < end; at += 16) {
    const slot = slots + (load<u32>(at, 12) & mask) * SLOT_BYTES;
    const entry = column.bytes + load<u32>(slot, 8);
    touched |= load<u32>(entry) | load<u32>(entry + load<u32>(slot, 12));
  }
  store<u32>(TOUCHED, touched);
  for (let at = column.queue; at < end; at += 16) {
    store<u32>(column.cells + load<u32>(at, 8) * 4, lookUp(column, load<u32>(at), load<u32>(at, 4), load<u32>(at, 12)));
  }
  column.queueEnd = column.queue;
}

export function intern(column: Column, start: usize, length: u32): u32 {
  if (!column.slots) return append(column, start, length);
  const isRepeat = length === column.lastLength && sameBytes(column.bytes + column.lastOffset, start, length);
  return isRepeat && column.lastCode ? column.lastCode : lookUp(column, start, length, hashOf(start, length));
}

function lookUp(column: Column, start: usize, length: u32, hash: u32): u32 {
  let index = hash & column.mask;
  let slot = column.slots + index * SLOT_BYTES;
  for (; load<u32>(slot, 4); slot = column.slots + index * SLOT_BYTES) {
    if (load<u32>(slot) === hash && load<u32>(slot, 12) === length) {
      const offset = load<u32>(slot, 8);
      if (sameBytes(column.bytes + offset, start, length)) {
        column.lastOffset = offset;
        column.lastLength = length;
        column.lastCode = load<u32>(slot, 4);
        return column.lastCode;
      }
    }
    index = (index + 1) & column.mask;
  }
  return insert(column, slot, hash, start, length);
}

function insert(column: Column, slot: usize, hash: u32, start: usize, length: u32): u32 {
  const offset = column.used;
  const code = append(column, start, length);
  v128.store(slot, i32x4(hash, code, offset, length));
  column.lastOffset = offset;
  column.lastLength = length;
  column.lastCode = code;
  if (code * 2 > column.mask) growSlots(column);
  return code;
}

function append(column: Column, start: usize, length: u32): u32 {
  if (column.used + length > column.capacity) {
    column.capacity = (column.used + length) * 2;
    column.bytes = heap.realloc(column.bytes, column.capacity + PADDING);
  }
  if (column.count === column.endsCapacity) {
    column.endsCapacity *= 2;
    column.ends = heap.realloc(column.ends, column.endsCapacity * 4);
  }
  const target = column.bytes + column.used;
  for (let at: u32 = 0; at < length; at += 16) v128.store(target + at, v128.load(start + at));
  column.used += length;
  store<u32>(column.ends + column.count * 4, column.used);
  return ++column.count;
}

function growSlots(column: Column): void {
  const old = column.slots;
  const oldEnd = old + (column.mask + 1) * SLOT_BYTES;
  const mask = column.mask * 2 + 1;
  const slots = zeroed((mask + 1) * SLOT_BYTES);
  for (let slot = old; slot < oldEnd; slot += SLOT_BYTES) {
    if (!load<u32>(slot, 4)) continue;
    let index = load<u32>(slot) & mask;
    while (load<u32>(slots + index * SLOT_BYTES, 4)) index = (index + 1) & mask;
    v128.store(slots + index * SLOT_BYTES, v128.load(slot));
  }
  heap.free(old);
  column.slots = slots;
  column.mask = mask;
}
