import { readFileSync } from "node:fs";
import fc from "fast-check";
import {
  arrayOf,
  type DataType,
  decimalOf,
  field,
  mapOf,
  type Schema,
  STRING,
  structOf,
} from "../../../core/plan/types";
import { toLong, type Value } from "../../../core/plan/values";
import { batchOf } from "../../../core/vectors/build";
import { rowsOf } from "../../../core/vectors/vector";
import { concat } from "../files/bytes";
import type { ByteFile, Chunk, CreateWriter, OpenDataFile } from "../lake/format";

/** The query whose rows are in the files that Spark wrote. */
export const TYPES_SQL = readFileSync(new URL("../bytes/fixtures/types.sql", import.meta.url), "utf8");

export function fileOf(bytes: Uint8Array): ByteFile {
  async function read(start: number, end: number) {
    if (!(start >= 0 && start <= end && end <= bytes.length)) throw new Error("it points beyond its own end");
    return new Uint8Array(bytes.subarray(start, end));
  }
  return { path: "test", size: bytes.length, read };
}

export async function readRows(open: OpenDataFile, bytes: Uint8Array): Promise<Value[][]> {
  const file = await open(fileOf(bytes));
  const batches: Value[][][] = [];
  const columns = file.schema.map(({ name }) => name);
  for await (const batch of file.scan({ columns, filters: [], onSkip() {} })) batches.push(rowsOf(batch));
  return batches.flat();
}

export async function writeRows(create: CreateWriter, { schema, rows }: Table, options = {}): Promise<Chunk> {
  const encoder = (await create(schema, options, "UTC")).start();
  const half = rows.length >> 1;
  const chunks = [rows.slice(0, half), rows.slice(half)].flatMap((part) => encoder.add(batchOf(schema, part)));
  return concat([...chunks, ...encoder.end()]);
}

export type Table = Readonly<{ schema: Schema; rows: Value[][] }>;

const longs = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.maxSafeInteger(),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toLong),
);
const texts = fc.oneof(fc.constantFrom("", "GET", "\uFEFFé"), fc.string({ unit: "binary", maxLength: 6 }));

const SIMPLE: readonly (readonly [DataType, fc.Arbitrary<Value>])[] = [
  [{ kind: "boolean" }, fc.boolean()],
  [{ kind: "tinyint" }, fc.integer({ min: -128, max: 127 })],
  [{ kind: "int" }, fc.integer()],
  [{ kind: "date" }, fc.integer()],
  [{ kind: "bigint" }, longs],
  [{ kind: "timestamp" }, fc.oneof(longs, fc.integer({ min: -2e6, max: 2e6 }))],
  [{ kind: "dayTimeInterval", start: "hour", end: "second" }, longs],
  [{ kind: "float" }, fc.float()],
  [{ kind: "double" }, fc.double()],
  [STRING, texts],
  [{ kind: "binary" }, fc.uint8Array({ maxLength: 5 })],
  [decimalOf(38, 7), fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n)],
  [decimalOf(2, 0), fc.bigInt(-99n, 99n)],
];

const named = (types: readonly DataType[]) => types.map((type, index) => field(`c${index}`, type));

const { type: types } = fc.letrec<{ type: DataType }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 2 },
    { weight: 6, arbitrary: fc.constantFrom(...SIMPLE.map(([type]) => type)) },
    tie("type").map((type) => arrayOf(type)),
    tie("type").map((type) => mapOf(STRING, type)),
    fc.array(tie("type"), { maxLength: 3 }).map((parts) => structOf(named(parts))),
  ),
}));

const rowOf = (schema: Schema) => fc.tuple(...schema.map(({ type }) => fc.option(valueOfType(type))));

function valueOfType(type: DataType): fc.Arbitrary<Value> {
  if (type.kind === "struct") return rowOf(type.fields);
  if (type.kind === "array") return fc.array(fc.option(valueOfType(type.element)), { maxLength: 3 });
  if (type.kind !== "map") return SIMPLE.find(([simple]) => simple === type)?.[1] ?? fc.constant(null);
  const values = fc.array(fc.option(valueOfType(type.value)), { maxLength: 3 });
  return values.map((items) => ({ keys: items.map((_, index) => `key ${index}`), values: items }));
}

/** Tables of any types that both ORC and Avro can store. */
export const tables: fc.Arbitrary<Table> = fc
  .array(types, { minLength: 1, maxLength: 5 })
  .map(named)
  .chain((schema) => fc.array(rowOf(schema), { maxLength: 30, size: "max" }).map((rows) => ({ schema, rows })));

/** Copies of a file, each with a few bytes overwritten: some by the largest varints. */
export function mutantsOf(bytes: Uint8Array, count: number): Uint8Array[] {
  const patches = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
    fc
      .integer({ min: 2, max: 9 })
      .map((length) => new Uint8Array(length).fill(0xfe, 0, 1).fill(0xff, 1).fill(0x3f, -1)),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), patches), { minLength: 1, maxLength: 3 });
  return fc.sample(edits, { seed: 7, numRuns: count }).map((changes) => {
    const mutant = new Uint8Array(bytes);
    for (const [at, patch] of changes) mutant.set(patch.subarray(0, bytes.length - at), at);
    return mutant;
  });
}
