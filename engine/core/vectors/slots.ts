import type { DataType } from "../plan/types";
import type { Value } from "../plan/values";
import { comparator } from "../values/compare";
import { codedVector, vectorOf } from "./build";
import { isText } from "./flat";
import { grown } from "./grow";
import { TextTable } from "./keys/text-table";
import { sizeOfValue } from "./value-dictionary";
import { type Vector, valueAt } from "./vector";

const NULL = 0;
export const NUMBER = 1;
const TEXT = 2;
const OTHER = 3;

/** Values of one type that can be overwritten, all null at first. Numbers and text stay off the heap. */
export class Slots {
  kinds = new Uint8Array(0);
  /** The number itself, or the code of the text. */
  numbers = new Float64Array(0);
  private readonly others: Value[] = [];
  private readonly text = new TextTable();
  private heapBytes = 0;
  private order: ((a: Value, b: Value) => number) | undefined;

  constructor(private readonly type: DataType) {}

  get byteLength(): number {
    return this.kinds.byteLength + this.numbers.byteLength + this.text.byteLength + this.heapBytes;
  }

  reserve(count: number): void {
    this.kinds = grown(this.kinds, count);
    this.numbers = grown(this.numbers, count);
  }

  isNull(slot: number): boolean {
    return this.kinds[slot] === NULL;
  }

  get(slot: number): Value {
    const kind = this.kinds[slot];
    if (kind === NUMBER) return this.type.kind === "boolean" ? this.numbers[slot] === 1 : this.numbers[slot];
    if (kind === TEXT) return this.text.dictionary.get(this.numbers[slot]);
    return kind === OTHER ? this.others[slot] : null;
  }

  put(slot: number, value: Value): void {
    if (value === null) this.store(slot, NULL, 0);
    else if (typeof value === "number" || typeof value === "boolean") this.store(slot, NUMBER, Number(value));
    else if (typeof value === "string") this.store(slot, TEXT, this.text.codeOf(value));
    else this.putOther(slot, value);
  }

  putRow(slot: number, vector: Vector, row: number): void {
    if (!isText(vector) || vector.codes[row] === 0) this.put(slot, valueAt(vector, row));
    else this.store(slot, TEXT, this.text.codeOfEntry(vector.dictionary, vector.codes[row]));
  }

  copy(into: number, from: number): void {
    if (this.kinds[from] === OTHER) this.putOther(into, this.others[from]);
    else this.store(into, this.kinds[from], this.numbers[from]);
  }

  /** Orders a row against a slot. Neither may be null. */
  compareRow(vector: Vector, row: number, slot: number): number {
    if (isText(vector)) return vector.dictionary.compare(vector.codes[row], this.text.dictionary, this.numbers[slot]);
    return this.compareValues(valueAt(vector, row), this.get(slot));
  }

  /** Orders two slots. Neither may be null. */
  compare(a: number, b: number): number {
    const { dictionary } = this.text;
    if (this.kinds[a] === TEXT) return dictionary.compare(this.numbers[a], dictionary, this.numbers[b]);
    return this.compareValues(this.get(a), this.get(b));
  }

  /** The slots from `start` to before `end`, as they are now. */
  vector(start: number, end: number): Vector {
    if (this.type.kind === "string") {
      return codedVector(new Uint32Array(this.numbers.subarray(start, end)), this.text.dictionary);
    }
    const values = new Array<Value>(end - start);
    for (let slot = start; slot < end; slot++) values[slot - start] = this.get(slot);
    return vectorOf(this.type, values);
  }

  private compareValues(a: Value, b: Value): number {
    this.order ??= comparator(this.type);
    return this.order(a, b);
  }

  private store(slot: number, kind: number, number: number): void {
    this.kinds[slot] = kind;
    this.numbers[slot] = number;
  }

  private putOther(slot: number, value: Value): void {
    while (this.others.length <= slot) this.others.push(null);
    this.heapBytes += sizeOfValue(value) - sizeOfValue(this.others[slot]);
    this.others[slot] = value;
    this.kinds[slot] = OTHER;
  }
}
