import { type DataType, isFloating } from "../../plan/types";
import { type Long, toLong, type Value } from "../../plan/values";
import { keyer } from "../../values/compare";
import { codedVector, numberArrayOf, vectorOf } from "../build";
import { ValueDictionary } from "../value-dictionary";
import type { NumberArray, NumberVector, Vector } from "../vector";
import { Interner } from "./interner";
import { PairTable } from "./pair-table";
import { BorrowingInterner } from "./text-interners";
import { TextTable } from "./text-table";

export function internerOf(type: DataType): Interner {
  if (type.kind === "string") return new BorrowingInterner();
  return type.kind === "boolean" || numberArrayOf(type) ? new NumberInterner(type) : new ValueInterner(type);
}

const WORD = 2 ** 32;
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** Status codes, hours and dates are all below this, and are looked up without hashing. */
const SMALL = 2 ** 15;

/** Keys a number by its 64 bits: those of a double, or of an integer. */
class NumberInterner extends Interner {
  private readonly table = new PairTable();
  private readonly floating: boolean;
  private small: Int32Array | undefined;

  constructor(private readonly type: DataType) {
    super();
    this.floating = isFloating(type);
  }

  get size(): number {
    return this.table.size;
  }

  get byteLength(): number {
    return this.table.byteLength;
  }

  get(id: number): Value {
    if (id === 0) return null;
    const low = this.table.pairs[2 * id];
    const high = this.table.pairs[2 * id + 1];
    if (this.type.kind === "boolean") return low === 1;
    if (this.floating) {
      doubleWords[0] = low;
      doubleWords[1] = high;
      return double[0];
    }
    return Math.abs(high) < 2 ** 20 ? high * WORD + (low >>> 0) : toLong((BigInt(high) << 32n) + BigInt(low >>> 0));
  }

  values(ids: Uint32Array): Vector {
    const values = new Array<Value>(ids.length);
    for (let i = 0; i < ids.length; i++) values[i] = this.get(ids[i]);
    return vectorOf(this.type, values);
  }

  freeze(): void {
    this.table.frozen = true;
  }

  protected idOfValue(value: NonNullable<Value>): number {
    const key = value as Long | boolean;
    if (typeof key !== "bigint") return this.idOfNumber(Number(key));
    return this.table.idOf(Number(BigInt.asIntN(32, key)), Number(BigInt.asIntN(32, key >> 32n)));
  }

  protected override idsOfNumbers({ values, nulls }: NumberVector, ids: Uint32Array): void {
    this.small ??= new Int32Array(SMALL);
    const { small } = this;
    let previous = Number.NaN;
    let previousId = 0;
    const whole = nulls || values instanceof Float64Array ? undefined : asIndexes(values, ids);
    for (let row = 0; row < ids.length; row++) {
      if (whole) row = translateSmall(whole, small, row);
      if (row === ids.length) break;
      const value = values[row];
      const index = value & (SMALL - 1);
      if (nulls !== null && nulls[row] !== 0) {
        ids[row] = this.idOf(null);
      } else if (index === value) {
        if (small[index] === 0) small[index] = this.idOfNumber(value);
        ids[row] = small[index];
      } else {
        if (value !== previous) previousId = this.idOfNumber(value);
        previous = value;
        ids[row] = previousId;
      }
    }
  }

  private idOfNumber(value: number): number {
    if (!this.floating) return this.table.idOf(value | 0, Math.floor(value / WORD) | 0);
    // All NaNs are one group, and so are the two zeros.
    double[0] = Number.isNaN(value) ? Number.NaN : value + 0;
    return this.table.idOf(doubleWords[0], doubleWords[1]);
  }
}

/** Copies integers, so that the next loop meets only one kind of array. */
function asIndexes(values: NumberArray, ids: Uint32Array): Int32Array {
  const indexes = new Int32Array(ids.buffer, ids.byteOffset, ids.length);
  indexes.set(values);
  return indexes;
}

/** Replaces integers by their ids for as long as they are small and known, and gives how far it came. */
function translateSmall(values: Int32Array, small: Int32Array, start: number): number {
  const { length } = values;
  for (let row = start; row < length; row++) {
    const value = values[row];
    const id = (value & -SMALL) === 0 ? small[value] : 0;
    if (id === 0) return row;
    values[row] = id;
  }
  return length;
}

/** For decimals, binary and nested types: keyed by text, with the values themselves on the heap. */
class ValueInterner extends Interner {
  private readonly table = new TextTable();
  private readonly dictionary = new ValueDictionary([null]);
  private readonly keyOf: (value: Value) => unknown;

  constructor(type: DataType) {
    super();
    this.keyOf = keyer(type);
  }

  get size(): number {
    return this.dictionary.size;
  }

  get byteLength(): number {
    return this.table.byteLength + this.dictionary.byteLength;
  }

  get(id: number): Value {
    return this.dictionary.get(id);
  }

  values(ids: Uint32Array): Vector {
    return codedVector(ids, this.dictionary);
  }

  freeze(): void {
    this.table.frozen = true;
  }

  protected idOfValue(value: NonNullable<Value>): number {
    const id = this.table.codeOf(String(this.keyOf(value)));
    if (this.table.dictionary.size > this.size) this.dictionary.values.push(value);
    return id;
  }
}
