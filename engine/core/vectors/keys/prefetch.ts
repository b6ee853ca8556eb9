/**
 * A look-up in a large hash table waits on memory two or three times, and the next cannot start meanwhile. So tables
 * take keys this many at a time, and first read all the places that those will need, in a loop whose reads overlap.
 */
export const PREFETCH_KEYS = 128;

/** What such a loop read is put here, or the compiler would drop it. */
export const prefetched = new Int32Array(1);
