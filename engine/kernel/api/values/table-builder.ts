import { BlimpError } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import { field, type Schema } from "../../../core/plan/types";
import { BATCH_ROWS, type Batch } from "../../../core/vectors/vector";
import { describeValue } from "../arguments";
import type { DeclaredSchema } from "../schema";
import { Pending } from "../session/pending";
import { ColumnBuilder } from "./column-builder";
import { ownValue, wrongLength } from "./from-js";
import { Held } from "./held";

export type KernelTable = Readonly<{ schema: Schema; batches: readonly Batch[] }>;

/** So many keys are data, not names. */
const MOST_KEYS = 5000;
/** A batch is on the heap, uncounted, until it ends. */
const MOST_BATCH_CELLS = 2 ** 22;

type Shape = "object" | "array" | "value";

/** Turns rows of JavaScript (objects, arrays or single values) into columns. */
export class TableBuilder {
  readonly #declared: DeclaredSchema;
  readonly #settings: Settings;
  readonly #held: Held;
  readonly #names: string[] = [];
  readonly #known = new Set<string>();
  readonly #columns: ColumnBuilder[] = [];
  readonly #batchLengths: number[] = [];
  #shape: Shape | undefined;
  #rowsInBatch = 0;
  /** The column being written, for an error's message. */
  #at = -1;

  constructor(declared: DeclaredSchema, settings: Settings) {
    this.#declared = declared;
    this.#settings = settings;
    this.#held = new Held("table", settings);
    for (const { name, type } of declared.fields ?? []) {
      this.#names.push(name);
      this.#columns.push(new ColumnBuilder(settings, type));
    }
  }

  push(row: unknown): void {
    this.#at = -1;
    try {
      const shape = this.#declared.single ? "value" : shapeOf(row);
      if (shape !== this.#shape) this.#changeShape(shape, row);
      if (shape !== "object") this.#pushValues(shape === "array" ? (row as unknown[]) : [row]);
      else if (this.#declared.fields) this.#pushDeclared(row as object);
      else this.#pushObject(row as Record<string, unknown>);
    } catch (error) {
      if (error instanceof BlimpError && this.#at >= 0) error.message += ` The column is "${this.#names[this.#at]}".`;
      throw error;
    }
    const rows = ++this.#rowsInBatch;
    if (rows === BATCH_ROWS || rows * this.#columns.length >= MOST_BATCH_CELLS) this.#endBatch();
  }

  finish(): KernelTable {
    if (this.#rowsInBatch > 0) this.#endBatch();
    const vectors = this.#columns.map((column) => column.finish());
    const batches = this.#batchLengths.map((length, index) => ({ length, columns: vectors.map((all) => all[index]) }));
    return { schema: this.#declared.fields ?? this.#inferredSchema(), batches };
  }

  #inferredSchema(): Schema {
    if (this.#shape === undefined) {
      throw new BlimpError({
        code: "CANNOT_INFER_EMPTY_SCHEMA",
        message: "There are no rows to infer a schema from.",
        hint: 'Declare one, such as "name string, size bigint".',
      });
    }
    const { names = [] } = this.#declared;
    if (names.length > this.#names.length) throw wrongLength(this.#names.length, names.length);
    // A list of names that are the objects' own keys picks them; any other renames them in order, as in PySpark.
    const picks = names.length === this.#names.length && names.every((name) => this.#names.includes(name));
    return this.#names.map((name, index) => field(picks ? name : (names[index] ?? name), this.#columns[index].type));
  }

  #changeShape(shape: Shape, row: unknown): void {
    if (row instanceof Promise) throw Pending.missingAwait(row);
    const mixed = this.#shape !== undefined && !this.#declared.fields;
    if (mixed || (row == null && this.#columns.length > 1)) {
      throw new BlimpError({
        code: "CANNOT_INFER_SCHEMA_FOR_TYPE",
        message: `A row is ${describeValue(row)}, which is unlike the others.`,
        hint: "Make every row an object, or every row an array. To skip a line, filter it out or use flatMap.",
      });
    }
    this.#shape = shape;
    if (this.#declared.fields) return;
    if (shape === "value") this.#addColumn("value");
    if (shape === "array") for (const index of (row as unknown[]).keys()) this.#addColumn(`_${index + 1}`);
    const { names } = this.#declared;
    if (shape === "object" && names?.every((name) => Object.hasOwn(row as object, name))) {
      for (const name of names) this.#addColumn(name);
    }
  }

  #pushValues(values: readonly unknown[]): void {
    if (values.length !== this.#columns.length) throw wrongLength(values.length, this.#columns.length);
    for (this.#at = 0; this.#at < values.length; this.#at++) this.#columns[this.#at].push(values[this.#at]);
  }

  #pushDeclared(row: object): void {
    const names = this.#names;
    const values = names.map((name) => ownValue(row, name));
    if (values.includes(undefined) && !names.some((name) => Object.hasOwn(row, name)) && Object.keys(row).length > 0) {
      throw new BlimpError({
        code: "FIELD_NOT_FOUND",
        message: `A row has the keys ${Object.keys(row).join(", ")}, and the schema has none of them.`,
        hint: `Objects are matched by name: ${names.join(", ")}. Arrays are matched by position.`,
      });
    }
    this.#pushValues(values);
  }

  #pushObject(row: Record<string, unknown>): void {
    // Nearly always a row has the same keys, in the same order, as the one before.
    this.#at = 0;
    for (const key in row) {
      if (key !== this.#names[this.#at]) {
        for (const own of Object.keys(row)) if (!this.#known.has(own)) this.#addKey(own);
        break;
      }
      this.#columns[this.#at].push(row[key]);
      this.#at++;
    }
    for (; this.#at < this.#names.length; this.#at++) {
      this.#columns[this.#at].push(ownValue(row, this.#names[this.#at]));
    }
  }

  #addKey(key: string): void {
    if (this.#names.length < MOST_KEYS) {
      this.#addColumn(key);
      return;
    }
    this.#at = -1;
    throw new BlimpError({
      code: "TOO_MANY_COLUMNS",
      message: `These rows have more than ${MOST_KEYS.toLocaleString("en-US")} different keys.`,
      hint: "Put keys that are data in a Map, or give a row for each key and value.",
    });
  }

  #addColumn(name: string): void {
    this.#known.add(name);
    this.#names.push(name);
    this.#columns.push(new ColumnBuilder(this.#settings, undefined, this.#batchLengths, this.#rowsInBatch));
  }

  #endBatch(): void {
    for (const column of this.#columns) column.endBatch(this.#held);
    this.#batchLengths.push(this.#rowsInBatch);
    this.#rowsInBatch = 0;
  }
}

function shapeOf(row: unknown): Shape {
  if (typeof row !== "object" || row === null) return "value";
  if (Array.isArray(row)) return "array";
  const isValue = row instanceof Date || row instanceof Map || row instanceof Uint8Array || row instanceof Promise;
  return isValue ? "value" : "object";
}
