import type { MapValue, Value } from "../plan/values";
import type { Dictionary } from "./vector";

/** A dictionary of values on the JavaScript heap. Its owner may append to `values`. */
export class ValueDictionary implements Dictionary {
  private measured = 0;
  private bytes = 0;

  constructor(readonly values: Value[] = []) {}

  get size(): number {
    return this.values.length;
  }

  get byteLength(): number {
    while (this.measured < this.values.length) this.bytes += sizeOfValue(this.values[this.measured++]);
    return this.bytes;
  }

  get(code: number): Value {
    return this.values[code];
  }
}

/** Running out of heap ends the tab, and the heap is smaller than the default budget: so its bytes count double. */
export const HEAP_WEIGHT = 2;

/** What a value on the heap counts for in the memory budget. */
export const sizeOfValue = (value: Value): number => HEAP_WEIGHT * heapBytes(value);

function heapBytes(value: Value): number {
  if (typeof value === "string") return 24 + value.length;
  if (value === null || typeof value === "boolean") return 8;
  if (typeof value !== "object") return 24;
  if (value instanceof Uint8Array) return 96 + value.length;
  if (!Array.isArray(value)) {
    const map = value as MapValue;
    return 32 + heapBytes(map.keys) + heapBytes(map.values);
  }
  let bytes = 40;
  for (const item of value as readonly Value[]) bytes += heapBytes(item);
  return bytes;
}
