import { seededRandom } from "../../core/values/random";
import type { SampleOptions } from "../api/sample";

/** Says how many times the next record is in the sample: with replacement, a Poisson number of times. */
export function sampler({ withReplacement, fraction, seed }: Required<SampleOptions>): () => number {
  const random = seededRandom(seed);
  if (!withReplacement) return () => (random() < fraction ? 1 : 0);
  const floor = Math.exp(-fraction);
  return () => {
    let copies = 0;
    for (let product = random(); product > floor; product *= random()) copies++;
    return copies;
  };
}
