import { BIGINT, DOUBLE, STRING } from "../../../core/plan/types";
import { seededRandom } from "../../../core/values/random";
import { type Call, defineScalar, type Param } from "../entry";

const SEED: Param = { name: "seed", type: "integral", optional: true, constant: true };

/** Numbers from 0 up to 1. A seed repeats its sequence, though not the one that Spark gives for it. */
function generator({ args: [seed] }: Call): () => number {
  if (seed?.kind !== "literal") return Math.random;
  const bits = BigInt((seed.value ?? 0) as number | bigint);
  const random = seededRandom(Number(BigInt.asIntN(32, bits ^ (bits >> 32n))));
  // A double has 53 bits: 21 come from one number, and 32 from the next.
  return () => (Math.floor(random() * 2 ** 21) + random()) / 2 ** 21;
}

function uuid(random: () => number): string {
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (slot) =>
    Math.floor(slot === "x" ? random() * 16 : 8 + random() * 4).toString(16),
  );
}

const VOLATILE = { volatile: true, nulls: "own", nullable: false } as const;

export const randomFunctions = [
  defineScalar({
    ...VOLATILE,
    name: "rand",
    aliases: ["random"],
    params: [SEED],
    doc: "A random number from 0 up to, but not including, 1. With a seed the numbers are the same on each run.",
    example: { sql: "floor(rand(7))", result: "0" },
    returns: DOUBLE,
    row: generator,
  }),
  defineScalar({
    ...VOLATILE,
    name: "randn",
    params: [SEED],
    doc: "A random number from the normal distribution with mean 0 and standard deviation 1.",
    example: { sql: "abs(randn(7)) < 10", result: "true" },
    returns: DOUBLE,
    row(call) {
      const random = generator(call);
      // The Box-Muller transform.
      return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    },
  }),
  defineScalar({
    ...VOLATILE,
    name: "uuid",
    params: [SEED],
    doc: "A random UUID, as text. It is not fit to be a secret.",
    example: { sql: "length(uuid())", result: "36" },
    returns: STRING,
    row(call) {
      const random = generator(call);
      return () => uuid(random);
    },
  }),
  defineScalar({
    ...VOLATILE,
    name: "monotonically_increasing_id",
    params: [],
    doc: "A number that grows from each row to the next, starting at 0.",
    example: { sql: "monotonically_increasing_id()", result: "0" },
    returns: BIGINT,
    row() {
      let count = 0;
      return () => count++;
    },
  }),
];
