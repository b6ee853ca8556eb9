import type { Settings } from "../../../core/plan/settings";
import { BIGINT, type DataType, DOUBLE, STRING, sameType, TIMESTAMP, VOID } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { constantVector, vectorOf } from "../../../core/vectors/build";
import { Footprint } from "../../../core/vectors/footprint";
import { HEAP_WEIGHT } from "../../../core/vectors/value-dictionary";
import type { Vector } from "../../../core/vectors/vector";
import { type FromJs, fromJs } from "./from-js";
import type { Held } from "./held";
import { inferType, widen } from "./infer";
import { TextCoder } from "./text-coder";
import { jsValuesOf } from "./to-js";

/** One batch of a column: packed, if its values have a simple type, and otherwise as they were given. */
type Part = Readonly<{ type: DataType; vector: Vector } | { raw: readonly unknown[] }>;

/** Gathers a column batch by batch. Without a declared type, its type is known only once all rows are in. */
export class ColumnBuilder {
  type: DataType;
  readonly #settings: Settings;
  readonly #isDeclared: boolean;
  readonly #parts: Part[] = [];
  readonly #footprint = new Footprint();
  #convert: FromJs;
  /** The batch so far is here if it is text, which never widens to another type, and otherwise in `#values`. */
  readonly #text = new TextCoder();
  #values: unknown[] = [];

  /** A column that first appears in a late row starts with nulls: whole batches of them, then `rowsBefore`. */
  constructor(settings: Settings, declared?: DataType, batchesBefore: readonly number[] = [], rowsBefore = 0) {
    this.#settings = settings;
    this.#isDeclared = declared !== undefined;
    this.type = declared ?? VOID;
    this.#convert = fromJs(this.type, settings);
    for (const length of batchesBefore) this.#parts.push({ type: VOID, vector: constantVector(null, length) });
    for (let row = 0; row < rowsBefore; row++) this.push(null);
  }

  push(value: unknown): void {
    if (!this.#isDeclared && !(this.type === STRING && typeof value === "string")) this.#widen(inferType(value));
    if (this.type.kind === "string") this.#pushText(value);
    else if (this.#isDeclared) this.#values.push(this.#convert(value));
    // An object is copied, in case the user's function goes on to change it.
    else this.#values.push(snapshot(value));
  }

  endBatch(held: Held): void {
    const part = this.#partOf(this.#values);
    this.#values = [];
    this.#parts.push(part);
    const before = this.#footprint.bytes;
    if ("raw" in part) for (const value of part.raw) held.keep(value);
    else this.#footprint.add({ length: part.vector.length, columns: [part.vector] });
    // Typed arrays lie outside the heap, and may have the whole budget.
    held.add(0, (this.#footprint.bytes - before) / HEAP_WEIGHT);
  }

  /** One vector for each batch, all of the final type. */
  finish(): Vector[] {
    return this.#parts.map((part) => {
      if ("raw" in part) return this.#pack(part.raw);
      if (part.type === VOID || sameType(part.type, this.type)) return part.vector;
      return this.#pack(jsValuesOf(part.vector, part.type));
    });
  }

  #partOf(values: unknown[]): Part {
    const { type } = this;
    if (type.kind === "string") return { type, vector: this.#text.take() };
    if (this.#isDeclared) return { type, vector: vectorOf(type, values as Value[]) };
    return isPackable(type, values) ? { type, vector: this.#pack(values) } : { raw: values };
  }

  #widen(other: DataType): void {
    const type = widen(this.type, other);
    if (type === this.type) return;
    this.type = type;
    // A nested type is a new object each time, and its converter is seldom needed before the end.
    let convert: FromJs | undefined;
    this.#convert = (value) => {
      convert ??= fromJs(type, this.#settings);
      return convert(value);
    };
    if (type === STRING) for (const value of this.#values.splice(0)) this.#pushText(value);
  }

  #pushText(value: unknown): void {
    this.#text.push(typeof value === "string" ? value : (this.#convert(value) as string | null));
  }

  #pack(values: readonly unknown[]): Vector {
    if (this.type === VOID) return constantVector(null, values.length);
    if (this.type !== STRING) return vectorOf(this.type, values.map(this.#convert));
    for (const value of values) this.#pushText(value);
    return this.#text.take();
  }
}

/** Whether packing loses nothing that a wider type would have kept. */
function isPackable(type: DataType, values: readonly unknown[]): boolean {
  if (type === DOUBLE) return values.every((value) => typeof value !== "bigint");
  return type === BIGINT || type === TIMESTAMP || type === VOID || type.kind === "boolean";
}

function snapshot(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value);
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [snapshot(key), snapshot(item)]));
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, snapshot);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, snapshot(item)]));
}
