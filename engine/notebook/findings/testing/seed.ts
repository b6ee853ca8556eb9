/** `BLIMP_SEED` makes other logs, to try a change of the method on traffic that it was not fitted to. */
export const SEED = Number(process.env.BLIMP_SEED ?? 1) * 1000;

/** Every other case, to keep the tests quick; or all of them, if a seed was asked for. */
export const quickSample = <Case>(cases: readonly Case[]): Case[] =>
  cases.filter((_, index) => process.env.BLIMP_SEED !== undefined || index % 2 === 1);
