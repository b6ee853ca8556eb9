import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parquetReadObjects } from "hyparquet";
import { describe, expect, test } from "vitest";
import { BlimpError } from "../../../core/plan/errors";
import type { Schema } from "../../../core/plan/types";
import { toLong, type Value } from "../../../core/plan/values";
import { collectRows } from "../../../core/ports/backend";
import type { Host } from "../../../core/ports/host";
import { batchOf } from "../../../core/vectors/build";
import { rowsOf } from "../../../core/vectors/vector";
import { nodeHost } from "../../../hosts/node/host";
import { parseSchema } from "../../../language/sql/parse";
import { withSparkTables } from "../../../testing/session";
import { blobFile } from "../files/blob";
import { openDataFile } from "../lake/file";
import type { ReaderRequest } from "../reader/protocol";
import { serveReader } from "../reader/serve";
import { DATA_FORMATS } from "../registry";
import { decodeHybrid, encodeHybrid } from "./hybrid";
import { parquetWriter } from "./write";

const FIXTURES = join(import.meta.dirname, "fixtures");
const { spark, backend, session } = withSparkTables({ cwd: FIXTURES });
const host = nodeHost();

async function encode(schema: Schema, rows: Value[][], options = {}) {
  const encoder = (await parquetWriter(schema, options, "UTC")).start();
  return new Uint8Array(Buffer.concat([...encoder.add(batchOf(schema, rows)), ...encoder.end()]));
}

async function decode(bytes: Uint8Array<ArrayBuffer>, reader = host) {
  const file = await openDataFile(DATA_FORMATS[0], reader, blobFile("a.parquet", new Blob([bytes]), ""));
  const rows: Value[][] = [];
  const columns = file.schema.map(({ name }) => name);
  for await (const batch of file.scan({ columns, filters: [], onSkip() {} })) rows.push(...rowsOf(batch));
  return { rows, schema: file.schema, metadata: await file.metadata() };
}

describe("reading", () => {
  test.each([
    ["edge", "edge.parquet"],
    ["logs", "logs-zstd.parquet"],
  ])("gives the %s that Spark wrote", async (table, path) => {
    const [ours, theirs] = [spark.table(table), spark.read.parquet(path)];
    expect(await theirs.dtypes()).toEqual(await ours.dtypes());
    expect(await theirs.collect()).toEqual(await ours.collect());
  });

  test("gives pyarrow's other types exactly", async () => {
    const read = { kind: "read", format: "parquet", paths: ["pyarrow-types.parquet"], options: {} } as const;
    const { rows } = await collectRows(backend, session.query(read));
    const wide = -12345678901234567890123456780123456789n;
    expect(rows).toEqual([
      [
        255,
        2 ** 32 - 1,
        2n ** 64n - 1n,
        -1000,
        -1,
        wide,
        Uint8Array.of(97, 98),
        null,
        -719162,
        [[[1, null]], null, [[]]],
      ],
      [null, 0, 0n, 253402300799999000n, 1700000000123456, null, null, null, null, []],
    ]);
  });

  test("follows pages of the second kind, in every encoding", async () => {
    const expected = Array.from({ length: 300 }, (_, i) => ({
      ...{ i, l: i % 7 === 0 ? null : i * i * -1000003, d: i / 4, s: `/page/${i}` },
      ...{ t: i % 5 === 0 ? null : "é".repeat(i % 3), b: i % 3 === 0 },
    }));
    expect(await spark.read.parquet("pyarrow-pages.parquet").collect()).toEqual(expected);
  });

  test.each(["edge.parquet", "pyarrow-pages.parquet", "../../lake/fixtures/pyarrow.parquet"])(
    "of a damaged %s gives rows, or an error that names it",
    async (name) => {
      const whole = new Uint8Array(readFileSync(join(FIXTURES, name)));
      await expect(decode(whole.slice(0, -20))).rejects.toThrow(/"a.parquet" is damaged.*cut short/);
      const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
      let failures = 0;
      for (const changes of fc.sample(damage, { seed: 7, numRuns: 200, unbiased: true })) {
        const bytes = whole.slice();
        for (const [at, byte] of changes) bytes[at] = byte;
        const error = await decode(bytes).then(
          () => undefined,
          (error) => error,
        );
        if (!error) continue;
        failures++;
        expect(error instanceof BlimpError && error.message).toContain('"a.parquet"');
      }
      expect(failures).toBeGreaterThan(20);
    },
  );
});

test("a large file gives the same rows through reader threads", async () => {
  let answers = 0;
  const startReader: Host["startReader"] = ({ onMessage }) => {
    const serve = serveReader(host, (reply, transfer) => {
      if (reply.result) answers++;
      onMessage(structuredClone(reply, { transfer }));
    });
    return { post: (request) => serve(structuredClone(request) as ReaderRequest) };
  };
  const rows = Array.from({ length: 70_000 }, (_, i) => [
    i % 9 ? i * 1e9 : null,
    `${i}`.padEnd(30),
    i % 3 ? "GET" : null,
  ]);
  const bytes = await encode(parseSchema("n bigint, token string, method string"), rows, { compression: "none" });
  const read = await decode(bytes, { ...host, readerCount: 2, startReader });
  expect([answers, JSON.stringify(read.rows) === JSON.stringify(rows)]).toEqual([3, true]);
});

describe("writing", () => {
  const orNull = (values: fc.Arbitrary<Value>) => fc.option(values, { freq: 4 });
  const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toLong);
  const digits = (count: bigint) => fc.bigInt(1n - 10n ** count, 10n ** count - 1n);
  const text = fc.oneof(fc.constantFrom("", "GET"), fc.string({ unit: "grapheme" }));
  const list = (item: fc.Arbitrary<Value>) => fc.array(orNull(item), { maxLength: 3 });
  const map = list(list(text)).map((values) => ({ keys: values.map((_, i) => i), values }));
  const COLUMNS: Record<string, fc.Arbitrary<Value>> = {
    boolean: fc.boolean(),
    tinyint: fc.integer({ min: -128, max: 127 }),
    date: fc.integer(),
    bigint: long,
    timestamp: long,
    "interval day to second": long,
    float: fc.float(),
    double: fc.oneof(fc.double(), fc.constantFrom(0, -0, Number.NaN)),
    string: text,
    binary: fc.uint8Array({ maxLength: 3 }),
    "decimal(9,2)": digits(9n),
    "decimal(18,0)": digits(18n),
    "decimal(38,10)": digits(38n),
    "array<array<bigint>>": list(list(long)),
    "array<struct<a:boolean,m:map<int,array<string>>>>": list(fc.tuple(orNull(fc.boolean()), orNull(map))),
  };
  const schema = parseSchema(
    Object.keys(COLUMNS)
      .map((type, i) => `c${i} ${type}`)
      .join(", "),
  );

  test("loses nothing of any type", async () => {
    const tables = fc.array(fc.tuple(...Object.values(COLUMNS).map(orNull)), { maxLength: 40, size: "max" });
    const compressions = fc.constantFrom("none", "snappy", "gzip", "zstd");
    const survives = async (rows: Value[][], compression: string) => {
      const read = await decode(await encode(schema, rows, { compression, "parquet.block.row.count.limit": "25" }));
      expect([read.schema, read.rows]).toEqual([schema, rows]);
    };
    await fc.assert(fc.asyncProperty(tables, compressions, survives), { seed: 3, numRuns: 25 });
  });

  test("over several pages gives what hyparquet's own reader takes, with dictionaries where they pay", async () => {
    const rows = Array.from({ length: 70_000 }, (_, i) => [i, i % 11 ? `/page/${(i * i) % 300}` : null]);
    const bytes = await encode(parseSchema("id int, path string"), rows);
    const objects = await parquetReadObjects({ file: bytes.buffer });
    expect(objects.map(Object.values).join(";")).toBe(rows.join(";"));
    expect((await decode(bytes)).metadata.columns).toMatchObject([
      { encodings: ["PLAIN", "RLE"], min: 0, max: 69_999, nulls: 0 },
      { encodings: ["RLE_DICTIONARY", "PLAIN", "RLE"], min: "/page/0", max: "/page/96", nulls: 6364 },
    ]);
  });

  test("runs and packed bits decode to what they were", () => {
    const runs = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constant(1), fc.nat(70))), { maxLength: 60, size: "max" });
    const survives = (bits: number, all: [number, number][]) => {
      const values = Uint32Array.from(all.flatMap(([value, count]) => Array(count).fill(value % 2 ** bits)));
      return (
        decodeHybrid(encodeHybrid(values, bits), bits, new Uint32Array(values.length), 2 ** bits).join() ===
        values.join()
      );
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 24 }), runs, survives), { seed: 5, numRuns: 300 });
  });
});
