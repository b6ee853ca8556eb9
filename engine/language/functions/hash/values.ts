import { type Span, unsupported } from "../../../core/plan/errors";
import type { DataType } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { typeMismatch } from "../errors";
import { toUtf8 } from "../string/bytes";

type Hash<Seed> = (bytes: Uint8Array, seed: Seed) => Seed;
export type ValueHash<Seed> = (value: Value, seed: Seed) => Seed;

const scratch = new DataView(new ArrayBuffer(8));
const FOUR_BYTES = new Uint8Array(scratch.buffer, 0, 4);
const EIGHT_BYTES = new Uint8Array(scratch.buffer);

/** As Java's `BigInteger.toByteArray`: the fewest big-endian bytes that keep the sign. */
function bigIntegerBytes(value: bigint): Uint8Array {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return Uint8Array.from({ length }, (_, i) => Number((value >> BigInt(8 * (length - 1 - i))) & 255n));
}

/** The bytes that Spark hashes for a value. Those of a number last only until the next call. */
function bytesOf(value: Value, type: DataType): Uint8Array {
  switch (type.kind) {
    case "string":
      return toUtf8(value as string);
    case "binary":
      return value as Uint8Array;
    // Adding zero turns -0 into 0.
    case "float":
      scratch.setFloat32(0, (value as number) + 0, true);
      if (Number.isNaN(value)) scratch.setInt32(0, 0x7fc00000, true);
      return FOUR_BYTES;
    case "double":
      scratch.setFloat64(0, (value as number) + 0, true);
      if (Number.isNaN(value)) scratch.setBigInt64(0, 0x7ff8n << 48n, true);
      return EIGHT_BYTES;
    case "decimal":
    case "bigint":
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
      if (type.kind === "decimal" && type.precision > 18) return bigIntegerBytes(value as bigint);
      scratch.setBigInt64(0, BigInt(value as Long), true);
      return EIGHT_BYTES;
    default:
      scratch.setInt32(0, Number(value), true);
      return FOUR_BYTES;
  }
}

/** Each value's hash is the seed of the next, and a null leaves the seed as it is. */
export function rowHash<Seed>(types: readonly DataType[], hash: Hash<Seed>, span?: Span): ValueHash<Seed> {
  const hashes = types.map((type) => valueHash(type, hash, span));
  return (row, seed) =>
    (row as Value[]).reduce<Seed>((next, item, i) => (item === null ? next : hashes[i](item, next)), seed);
}

function valueHash<Seed>(type: DataType, hash: Hash<Seed>, span?: Span): ValueHash<Seed> {
  if (type.kind === "map") {
    throw typeMismatch("HASH_MAP_TYPE", "A map cannot be hashed.", span, "Hash sort_array(map_entries(map)) instead.");
  }
  if (type.kind === "calendarInterval") throw unsupported("hashing an interval of months and days", undefined, span);
  if (type.kind === "struct") {
    const types = type.fields.map((field) => field.type);
    return rowHash(types, hash, span);
  }
  if (type.kind !== "array") return (value, seed) => hash(bytesOf(value, type), seed);
  const element = valueHash(type.element, hash, span);
  return (items, seed) =>
    (items as Value[]).reduce<Seed>((next, item) => (item === null ? next : element(item, next)), seed);
}
