import { type Long, toLong } from "../plan/values";

export const MIN_LONG = -(2n ** 63n);
export const MAX_LONG = 2n ** 63n - 1n;

const SAFE = Number.MAX_SAFE_INTEGER;

export const fitsLong = (value: Long) => typeof value === "number" || (value >= MIN_LONG && value <= MAX_LONG);

/** Keeps the low 64 bits, as Java's arithmetic does. */
export const wrapLong = (value: Long): Long => (typeof value === "number" ? value : toLong(BigInt.asIntN(64, value)));

// The arithmetic below is exact, so a result may need `fitsLong` or `wrapLong`. `+ 0` turns -0 into 0.

export function addLong(a: Long, b: Long): Long {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a + b) <= SAFE) return a + b;
  return toLong(BigInt(a) + BigInt(b));
}

export function subtractLong(a: Long, b: Long): Long {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= SAFE) return a - b;
  return toLong(BigInt(a) - BigInt(b));
}

export function multiplyLong(a: Long, b: Long): Long {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a * b) <= SAFE) return a * b + 0;
  return toLong(BigInt(a) * BigInt(b));
}

/** Rounds toward zero. */
export function divideLong(a: Long, b: Long): Long {
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return toLong(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. */
export function remainderLong(a: Long, b: Long): Long {
  if (typeof a === "number" && typeof b === "number") return (a % b) + 0;
  return toLong(BigInt(a) % BigInt(b));
}

/** Rounds down. `b` is positive. */
export function floorDivideLong(a: Long, b: number): Long {
  if (typeof a === "number") return Math.floor(a / b);
  const divisor = BigInt(b);
  return toLong(a / divisor - (a % divisor < 0n ? 1n : 0n));
}

/** Java's `(long) value`: toward zero, stopping at the ends of the range, and 0 for NaN. */
export function truncateToLong(value: number): Long {
  if (Math.abs(value) <= SAFE) return Math.trunc(value) + 0;
  if (Number.isNaN(value)) return 0;
  if (value >= 2 ** 63) return MAX_LONG;
  return value <= -(2 ** 63) ? MIN_LONG : BigInt(value);
}
