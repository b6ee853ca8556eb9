import type { SampleOptions } from "../api/sample";

/** Numbers in [0, 1) from a seed, by mixing a counter with MurmurHash3's finaliser. */
function seeded(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Says how many times the next record is in the sample: with replacement, a Poisson number of times. */
export function sampler({ withReplacement, fraction, seed }: Required<SampleOptions>): () => number {
  const random = seeded(seed);
  if (!withReplacement) return () => (random() < fraction ? 1 : 0);
  const floor = Math.exp(-fraction);
  return () => {
    let copies = 0;
    for (let product = random(); product > floor; product *= random()) copies++;
    return copies;
  };
}
