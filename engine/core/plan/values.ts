/**
 * One value inside the engine. Its data type says how to read it:
 *
 * | Type | Held as |
 * | --- | --- |
 * | tinyint, smallint, int, float, double | `number` |
 * | bigint | `Long` |
 * | decimal | `bigint`, unscaled |
 * | date | `number`: days since 1970 |
 * | timestamp, day-time interval | `Long`: microseconds (since 1970, UTC) |
 * | timestamp_ntz | `Long`: microseconds since its clock read 1970-01-01 00:00 |
 * | year-month interval | `number`: months |
 * | calendar interval | `[months, days, microseconds]` |
 * | binary | `Uint8Array` |
 * | array, struct | an array; a struct's fields are in order |
 * | map | `MapValue` |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[] | MapValue;

export type MapValue = Readonly<{ keys: readonly Value[]; values: readonly Value[] }>;

/** A 64-bit integer: a `number` whenever it is a safe integer, and only otherwise a `bigint`, so `===` compares it. */
export type Long = number | bigint;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export const toLong = (value: bigint): Long => (value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value);
