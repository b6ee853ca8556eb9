import type { Effects, ValueKind } from "./effects";

/** What the text shows of a value that a key held at some point. */
export type Value = {
  /** Its `object` key. */
  readonly key: string;
  readonly kind: ValueKind;
  /** The places in the notebook of the paragraphs that made it, last changed it and first cached it. */
  readonly madeAt: number;
  changedAt: number;
  cachedAt?: number;
  /** What the functions that it holds do. */
  readonly effects: Effects[];
  /** The values that it may hold, or be. */
  readonly holds: Set<Value>;
  /** A function whose result holds none of its code. */
  readonly isPlainFunction: boolean;
};

export const readsOf = ({ effects }: Value) => effects.flatMap(({ reads }) => [...reads]);

export const isChangeable = ({ kind }: Value) => kind === "result" || kind === "container" || kind === "unknown";

/** The functions in a DataFrame or an RDD see its rows, and cannot hand out the objects that they read. */
export const isOpen = ({ kind }: Value) => kind !== "lazy";

/** Most DataFrames hold no function and no object, so nothing done elsewhere can change what they give. */
export const isInert = (value: Value) => !isChangeable(value) && value.kind !== "function" && isEmpty(value);

export const isEmpty = ({ effects, holds }: Value) => effects.length === 0 && holds.size === 0;

/** The rows that a cache has kept count as an object of their own. */
export const cacheKeyOf = ({ key }: Value) => `${key} cache`;
