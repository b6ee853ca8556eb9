import { grown } from "../grow";
import { PREFETCH_KEYS, prefetched } from "./prefetch";

/** A table with fewer slots stays in the processor's cache. */
const MANY_SLOTS = 2 ** 16;
const GROWTH_STEP = 32;
/** Up to this many possible pairs each have a place in a grid, and need no hashing. */
const MOST_GRID_CELLS = 2 ** 16;

/** Numbers pairs of 32-bit integers from 1, in order of first sight. */
export class PairTable {
  /** One more than the last id. */
  size = 1;
  /** Once set, nothing is added, and a pair that is not there gets the id `size`. */
  frozen = false;
  /** The pair with the id `n` is at `2n` and `2n + 1`. */
  pairs = new Int32Array(64);
  /** An id, under the bits of its hash that the slot's place does not tell. So few other pairs need be looked at. */
  private slots = new Int32Array(256);
  /** Larger slots, which so far hold the ids before `moved`. */
  private next: Int32Array<ArrayBuffer> | undefined;
  private moved = 1;
  /** The ids of some pairs, at `first << gridShift | second`. */
  private grid = new Int32Array(0);
  private gridShift = 0;

  get byteLength(): number {
    return this.pairs.byteLength + this.slots.byteLength + this.grid.byteLength + (this.next?.byteLength ?? 0);
  }

  idOf(first: number, second: number): number {
    const { slots, pairs } = this;
    const mask = slots.length - 1;
    const hash = hashPair(first, second);
    const tag = hash & ~mask;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot];
      if (entry === 0) return this.frozen ? this.size : this.add(slot, tag, first, second);
      const id = entry & mask;
      if ((entry ^ id) === tag && pairs[2 * id] === first && pairs[2 * id + 1] === second) return id;
    }
  }

  /** Replaces each of `firsts` by the id of its pair. None of either list may be above its `most`. */
  pairUp(firsts: Uint32Array, seconds: Uint32Array, mostFirst: number, mostSecond: number): void {
    const shift = 32 - Math.clz32(mostSecond);
    const cells = (mostFirst + 1) * 2 ** shift;
    if (cells > MOST_GRID_CELLS) {
      this.pairByHash(firsts, seconds);
      return;
    }
    this.grid = shift === this.gridShift ? grown(this.grid, cells) : new Int32Array(cells);
    this.gridShift = shift;
    this.pairByGrid(firsts, seconds);
  }

  private pairByGrid(firsts: Uint32Array, seconds: Uint32Array): void {
    const { grid, gridShift } = this;
    for (let row = 0, { length } = firsts; row < length; row++) {
      const cell = (firsts[row] << gridShift) | seconds[row];
      let id = grid[cell];
      if (id === 0) id = grid[cell] = this.idOf(firsts[row] | 0, seconds[row] | 0);
      firsts[row] = id;
    }
  }

  private pairByHash(firsts: Uint32Array, seconds: Uint32Array): void {
    for (let start = 0; start < firsts.length; start += PREFETCH_KEYS) {
      const end = Math.min(firsts.length, start + PREFETCH_KEYS);
      if (this.slots.length > MANY_SLOTS) this.prefetch(firsts, seconds, start, end);
      this.lookUp(firsts, seconds, start, end);
    }
  }

  /** A client's requests come in bursts, so a pair is often the same as the one before. */
  private lookUp(firsts: Uint32Array, seconds: Uint32Array, start: number, end: number): void {
    for (let row = start, first = -1, second = -1, id = 0; row < end; row++) {
      if (firsts[row] !== first || seconds[row] !== second) {
        first = firsts[row] | 0;
        second = seconds[row] | 0;
        id = this.idOf(first, second);
      }
      firsts[row] = id;
    }
  }

  private prefetch(firsts: Uint32Array, seconds: Uint32Array, start: number, end: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let read = 0;
    for (let row = start; row < end; row++) read ^= slots[hashPair(firsts[row] | 0, seconds[row] | 0) & mask];
    prefetched[0] = read;
  }

  private add(slot: number, tag: number, first: number, second: number): number {
    const id = this.size++;
    if (2 * id + 2 > this.pairs.length) this.pairs = grown(this.pairs, 2 * id + 2);
    this.pairs[2 * id] = first;
    this.pairs[2 * id + 1] = second;
    this.slots[slot] = tag | id;
    if (id % GROWTH_STEP === 0 && 8 * id > 3 * this.slots.length) this.grow();
    return id;
  }

  /**
   * Fills larger slots a little at a time, since doing millions at once would keep a Stop waiting. It starts when the
   * slots are 3/8 full, and at this pace is done before they are half full.
   */
  private grow(): void {
    this.next ??= new Int32Array(this.slots.length * (this.size < 2 ** 21 ? 4 : 2));
    const end = Math.min(this.size, this.moved + 5 * GROWTH_STEP);
    place(this.pairs, this.moved, end, this.next);
    this.moved = end;
    if (end < this.size) return;
    this.slots = this.next;
    this.next = undefined;
    this.moved = 1;
  }
}

function place(pairs: Int32Array, start: number, end: number, slots: Int32Array): void {
  const mask = slots.length - 1;
  for (let id = start; id < end; id++) {
    const hash = hashPair(pairs[2 * id], pairs[2 * id + 1]);
    let slot = hash & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = (hash & ~mask) | id;
  }
}

function hashPair(first: number, second: number): number {
  let hash = Math.imul(first, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15) ^ second, 0x85ebca6b);
  return hash ^ (hash >>> 15);
}
