import type { Plan, Query } from "../../../core/plan/plan";
import { DEFAULT_SETTINGS, type Settings } from "../../../core/plan/settings";
import type { DataType, Schema } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { type Closures, collectRows, type Job, type JobEvent } from "../../../core/ports/backend";
import { codedVector, constantVector, valueVector, vectorOf } from "../../../core/vectors/build";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import { ValueDictionary } from "../../../core/vectors/value-dictionary";
import { type Batch, rowsOf, type Vector } from "../../../core/vectors/vector";
import { nodeHost } from "../../../hosts/node/host";
import { parseSchema, parseStatement } from "../../../language/sql/parse";
import { LocalBackend } from "../../local-backend";

export type Rows = readonly (readonly Value[])[];
export type TestTable = Readonly<{ schema: string; rows: Rows }>;

/**
 * `shared` has two growing dictionaries that take turns, as the reader's workers give. `fresh` has one for each batch,
 * and so has `computed`, but of a kind that the executor does not know.
 */
export const CODINGS = ["packed", "values", "shared", "fresh", "computed", "mixed"] as const;
export type Coding = (typeof CODINGS)[number];

export type Options = Readonly<{ batchRows?: number; coding?: Coding; settings?: Settings; signal?: AbortSignal }>;

type Udf = Readonly<{ returns: DataType; apply(...args: Value[]): Value }>;

/** A backend whose tables arrive in the batches and encodings that a test chooses. `cached_t` is `t`, cached. */
export class Harness {
  readonly backend = new LocalBackend(nodeHost());
  readonly events: JobEvent[] = [];
  readonly udfs = new Map<string, Udf>();
  /** How often each table has been read from its start. */
  readonly scans: Record<string, number> = {};
  /** Is called before each batch of any table. */
  beforeBatch: (index: number) => void | Promise<void> = () => {};

  constructor(private readonly tables: Readonly<Record<string, TestTable>>) {}

  async rows(sql: string, options: Options = {}): Promise<Value[][]> {
    return (await collectRows(this.backend, this.query(sql, options), this.job(options))).rows;
  }

  query(sql: string, { batchRows, settings }: Options = {}): Query {
    const statement = parseStatement(sql, {
      view: (name) => this.plan(name),
      viewNames: () => Object.keys(this.tables),
      udf: (id) => {
        const udf = this.udfs.get(id);
        return udf && { closure: { id, paragraph: "test" }, returns: udf.returns };
      },
    });
    if (statement.kind !== "query") throw new Error(`Not a query: ${sql}`);
    const cut: Settings = batchRows ? { "spark.blimp.batchRows": String(batchRows) } : {};
    return { plan: statement.plan, settings: { ...DEFAULT_SETTINGS, ...cut, ...settings } };
  }

  plan(name: string): Plan | undefined {
    const id = name.replace(/^cached_/, "");
    if (!Object.hasOwn(this.tables, id)) return undefined;
    const input: Plan = { kind: "kernelRows", closure: { id, paragraph: "test" } };
    return id === name ? input : { kind: "cache", input };
  }

  job(options: Options = {}): Job {
    const closures: Closures = {
      schema: async ({ id }) => parseSchema(this.tables[id].schema),
      rows: ({ id }) => this.batches(id, options),
      call: async ({ id }, args) => valueVector(rowsOf(args).map((row) => this.udfs.get(id)?.apply(...row) ?? null)),
    };
    return { closures, signal: options.signal, report: (event) => this.events.push(event) };
  }

  private async *batches(id: string, { batchRows = 65_536, coding = "packed" }: Options): AsyncIterable<Batch> {
    const { schema, rows } = this.tables[id];
    const encoders = encodersOf(parseSchema(schema), coding);
    this.scans[id] = (this.scans[id] ?? 0) + 1;
    for (let index = 0; index * batchRows < rows.length; index++) {
      await this.beforeBatch(index);
      const part = rows.slice(index * batchRows, (index + 1) * batchRows);
      const column = (i: number) => part.map((row) => row[i]);
      yield { length: part.length, columns: encoders.map((encode, i) => encode(column(i), index)) };
    }
  }
}

function encodersOf(schema: Schema, coding: Coding) {
  return schema.map(({ type }, column) => {
    const shared = [coder(type), coder(type)];
    return (values: Value[], index: number): Vector => {
      const chosen = coding === "mixed" ? CODINGS[(index + column) % 5] : coding;
      if (coding === "mixed" && values.every((value) => Object.is(value, values[0]))) {
        return constantVector(values[0], values.length);
      }
      if (chosen === "packed") return vectorOf(type, values);
      if (chosen === "computed") {
        const dictionary = { size: values.length, byteLength: 0, get: (code: number) => values[code] };
        return codedVector(Uint32Array.from(values.keys()), dictionary);
      }
      if (chosen === "values") return valueVector(values);
      return (chosen === "shared" ? shared[index % 2] : coder(type))(values);
    };
  });
}

/** Its dictionary has entries that repeat, and one that no row uses, as dictionaries may. */
function coder(type: DataType): (values: Value[]) => Vector {
  const dictionary = type.kind === "string" ? new TextDictionary() : new ValueDictionary();
  const codes = new Map<Value, number>();
  const add = (value: Value) => {
    if (dictionary instanceof ValueDictionary) return dictionary.values.push(value) - 1;
    if (value === null) return 0;
    const bytes = new TextEncoder().encode(value as string);
    dictionary.append(bytes, Uint32Array.of(bytes.length));
    return dictionary.size - 1;
  };
  add(type.kind === "string" ? "unused" : null);
  const codeOf = (value: Value, row: number) => {
    if (row % 5 === 4 || value === 0) return add(value);
    if (!codes.has(value)) codes.set(value, add(value));
    return codes.get(value) as number;
  };
  return (values) => codedVector(Uint32Array.from(values, codeOf), dictionary);
}
