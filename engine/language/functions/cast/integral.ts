import type { DataType } from "../../../core/plan/types";
import type { Long } from "../../../core/plan/values";
import { fitsLong, wrapLong } from "../../../core/values/long";
import { bitsOf } from "./rules";

/** Keeps the bits that an integral type has room for. */
export function wrapper(type: DataType): (value: Long) => Long {
  if (type.kind === "bigint") return wrapLong;
  const bits = bitsOf(type);
  const spare = 32 - bits;
  return (value) => (typeof value === "number" ? (value << spare) >> spare : Number(BigInt.asIntN(bits, value)));
}

/** Whether a whole number is within an integral type's range. */
export function rangeCheck(type: DataType): (value: Long) => boolean {
  if (type.kind === "bigint") return fitsLong;
  const limit = 2 ** (bitsOf(type) - 1);
  return (value) => value >= -limit && value < limit;
}

/** The largest value of an integral type that a number vector can hold. */
export const largestNumber = (type: DataType) =>
  type.kind === "bigint" ? Number.MAX_SAFE_INTEGER : 2 ** (bitsOf(type) - 1) - 1;
