import type { Value } from "../../plan/values";
import { grown, Scratch } from "../grow";
import { type CodedVector, type Dictionary, type NumberVector, type Vector, valueAt } from "../vector";

/** Numbers the distinct values of one type from 1, in order of first sight. Null is 0. */
export abstract class Interner implements Dictionary {
  /** Whether a null has been seen. */
  hasNull = false;
  /** One more than the id of each code met so far. Weak, so that a dictionary that the reader has left can go. */
  private readonly known = new WeakMap<Dictionary, Int32Array>();
  private readonly scratch = new Scratch();
  private readonly wideCodes = new Scratch();
  private readonly unknownRows = new Scratch();

  /** One more than the last id. */
  abstract readonly size: number;
  abstract readonly byteLength: number;
  abstract get(id: number): Value;
  abstract values(ids: Uint32Array): Vector;
  /** From now on nothing is added, and a value that is not there gets the id `size`. */
  abstract freeze(): void;
  protected abstract idOfValue(value: NonNullable<Value>): number;

  /** The id of each row. The next call overwrites them. */
  ids(vector: Vector): Uint32Array {
    const ids = this.scratch.take(vector.length);
    if (ids.length === 0) return ids;
    if (vector.encoding === "coded") this.idsOfCodes(vector, ids);
    else if (vector.encoding === "numbers") this.idsOfNumbers(vector, ids);
    else if (vector.encoding === "constant") ids.fill(this.idOf(vector.value));
    else this.idsOfRows(vector, ids);
    return ids;
  }

  idOf(value: Value): number {
    if (value !== null) return this.idOfValue(value);
    this.hasNull = true;
    return 0;
  }

  protected idsOfEntries(dictionary: Dictionary, codes: Uint32Array): Uint32Array {
    return codes.map((code) => this.idOf(dictionary.get(code)));
  }

  protected idsOfNumbers(vector: NumberVector, ids: Uint32Array): void {
    this.idsOfRows(vector, ids);
  }

  private idsOfRows(vector: Vector, ids: Uint32Array): void {
    let previous: Value | undefined;
    for (let row = 0; row < ids.length; row++) {
      const value = valueAt(vector, row);
      ids[row] = value === previous ? ids[row - 1] : this.idOf(value);
      previous = value;
    }
  }

  private idsOfCodes({ codes: narrow, dictionary }: CodedVector, ids: Uint32Array): void {
    const codes = this.wideCodes.widen(narrow);
    const known = grown(this.known.get(dictionary) ?? new Int32Array(0), dictionary.size);
    this.known.set(dictionary, known);
    const rows = this.unknownRows.take(ids.length);
    const unknown = rows.subarray(0, translate(codes, known, ids, rows));
    if (unknown.length === 0) return;
    const fresh = distinctCodes(codes, unknown, known);
    learn(fresh, this.idsOfEntries(dictionary, fresh), known);
    translateRows(codes, known, ids, unknown);
  }
}

// One loop to a function: V8 compiles a hot loop while it runs, and throws that away on reaching a loop that has not.

function learn(codes: Uint32Array, ids: Uint32Array, known: Int32Array): void {
  for (let i = 0; i < codes.length; i++) known[codes[i]] = ids[i] + 1;
}

function translateRows(codes: Uint32Array, known: Int32Array, ids: Uint32Array, rows: Uint32Array): void {
  for (let i = 0; i < rows.length; i++) ids[rows[i]] = known[codes[rows[i]]] - 1;
}

/** Writes the ids of the known codes, lists the rows of the others, and gives how many those are. */
function translate(codes: Uint32Array, known: Int32Array, ids: Uint32Array, unknownRows: Uint32Array): number {
  let count = 0;
  for (let row = 0, { length } = ids; row < length; row++) {
    const id = known[codes[row]];
    ids[row] = id - 1;
    if (id === 0) unknownRows[count++] = row;
  }
  return count;
}

function distinctCodes(codes: Uint32Array, rows: Uint32Array, known: Int32Array): Uint32Array {
  const distinct = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    if (known[code] === 0) distinct[count++] = code;
    known[code] = -1;
  }
  return distinct.subarray(0, count);
}
