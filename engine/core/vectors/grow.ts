import type { Codes, NumberArray } from "./vector";

/** Fresh memory costs a fault for each page that is touched, so arrays below this size grow in few, large steps. */
const SMALL_BYTES = 2 ** 21;

/** `array` if it has `length` items, or else a longer copy with room to spare, ending in zeros. */
export function grown<T extends NumberArray | Codes>(array: T, length: number): T {
  if (array.length >= length) return array;
  const roomy = Math.ceil(array.length * (array.byteLength < SMALL_BYTES ? 4 : 1.5));
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, roomy));
  longer.set(array);
  return longer;
}

/** The narrowest array that holds the codes of a dictionary of this size. */
export const codesFor = (size: number) => (size <= 2 ** 8 ? Uint8Array : size <= 2 ** 16 ? Uint16Array : Uint32Array);

/** Memory for one batch's worth of row numbers or ids, used again for the next batch. */
export class Scratch {
  private array = new Uint32Array(0);

  take(length: number): Uint32Array {
    if (this.array.length < length) this.array = new Uint32Array(length);
    return this.array.subarray(0, length);
  }

  /** The same codes in 32 bits. Copying them is far quicker than a loop that V8 has seen with several kinds of array. */
  widen(codes: Codes): Uint32Array {
    if (codes instanceof Uint32Array) return codes;
    const wide = this.take(codes.length);
    wide.set(codes);
    return wide;
  }
}
