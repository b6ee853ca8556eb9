/** The last step of MurmurHash3, after which each bit depends on all the bits of `word`. */
export function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/**
 * Numbers in [0, 1), each of 32 bits, made by scrambling a counter. The low 32 bits of `seed` choose the sequence.
 * Users' seeded samples depend on it, so it must stay the same from release to release.
 */
export function seededRandom(seed: number): () => number {
  let counter = seed | 0;
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return (scramble(counter) >>> 0) / 2 ** 32;
  };
}
