import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BIGINT, field, STRING } from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { fileOf, TYPES_SQL, writeRows } from "../testing/data-files";
import { watchSkips } from "../testing/skips";
import { BitReader, ByteRunReader, encodeBits, encodeBytes } from "./byte-runs";
import { IntegerReader } from "./integer-reader";
import { IntegerWriter } from "./integer-writer";
import { openOrcFile } from "./read";
import { orcWriter } from "./write";

const FIXTURES = fileURLToPath(new URL("fixtures", import.meta.url));
const steps = (length: number, start: number, step: number) => Array.from({ length }, (_, i) => start + i * step);

describe("run length encoding", () => {
  // The specification's examples.
  test.each([
    [1, "61ff64", steps(100, 100, -1)],
    [1, "fb020306070b", [2, 3, 6, 7, 11]],
    [2, "0a2710", steps(5, 10000, 0)],
    [2, "5e035ca1ab1edeadbeef", [23713, 43806, 57005, 48879]],
    [2, "8e132b2107d01e00147028323c46505a646e78828c96a0aab4befce8", [2030, 2000, 2020, 1e6, ...steps(16, 2040, 10)]],
    [2, "c609020222424246", [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]],
  ] as const)("reads version %i's %s", (version, hex, values) => {
    expect([...new IntegerReader(Buffer.from(hex, "hex"), version, false).read(values.length)]).toEqual(values);
  });

  test("gives back any runs of integers, however they are asked for", () => {
    const start = fc.oneof(fc.bigInt(-9n, 9n), fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(-(2n ** 63n), 2n ** 63n));
    const run = fc.tuple(
      start,
      fc.array(fc.bigInt(-1n, 300n), { minLength: 1, maxLength: 3 }),
      fc.nat(1100),
      fc.boolean(),
    );
    const survives = fc.property(fc.array(run), fc.nat(700), (runs, cut) => {
      const values: Long[] = [];
      for (const [first, deltas, length, falls] of runs) {
        for (let i = 0, value = first; i < length; value += deltas[i++ % deltas.length]) {
          values.push(toLong(BigInt.asIntN(64, falls ? -value : value)));
        }
      }
      const writer = new IntegerWriter(true);
      for (const value of values) writer.add(value);
      const reader = new IntegerReader(writer.finish(), 2, true);
      const head = Math.min(cut, values.length);
      return [...reader.read(head), ...reader.read(values.length - head)].every((value, i) => value === values[i]);
    });
    fc.assert(survives, { seed: 1 });
  });

  test("gives back any bytes and bits", () => {
    const runs = fc.array(fc.tuple(fc.nat(255), fc.constantFrom(1, 1, 1, 2, 3, 131, 1100)), { size: "medium" });
    const survives = fc.property(runs, (pairs) => {
      const bytes = Uint8Array.from(pairs.flatMap(([byte, length]) => steps(length, byte, 0)));
      const bits = bytes.map((byte) => byte & 1);
      const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;
      const read = new ByteRunReader(encodeBytes(bytes)).read(bytes.length);
      return same(read, bytes) && same(new BitReader(encodeBits(bits)).read(bits.length), bits);
    });
    fc.assert(survives, { seed: 1, numRuns: 50 });
  });

  test("allocates nothing for more values than a stream can hold", () => {
    expect(() => new IntegerReader(new Uint8Array(9), 2, true).read(2 ** 40)).toThrow("too few values");
    expect(() => new BitReader(new Uint8Array(9)).read(2 ** 40)).toThrow("too few values");
  });
});

test("reads dates from the Julian calendar, and timestamps without a zone", async () => {
  const stored = testSession({ cwd: FIXTURES }).spark.read.orc("spark-julian.orc");
  expect(await stored.selectExpr("string(d) d", "string(t) t", "string(n) n").collect()).toEqual([
    { d: "1000-01-01", t: "1000-01-01 00:00:00", n: "2020-01-01 01:02:03.456789" },
    { d: "0001-01-01", t: "1850-06-01 00:00:00", n: "1960-01-01 01:02:03.456789" },
  ]);
});

test("writes the statistics that Spark does, in about as many bytes", async () => {
  const theirs = readFileSync(`${FIXTURES}/spark-los-angeles.orc`);
  const { spark } = testSession({ cwd: folderWith({ "theirs.orc": theirs }) });
  await spark.sql(TYPES_SQL).write.option("compression", "zlib").orc("ours");
  const describeFile = (path: string) =>
    spark.read.metadata(path).select("column", "type", "nulls", "min", "max", "codec");
  const expected = await describeFile("theirs.orc").collect();
  expect(expected).toContainEqual({
    column: "many",
    type: "string",
    nulls: 67,
    min: "/p/1",
    max: "/p/98",
    codec: "zlib",
  });
  // A bound before 1900 in Spark's file depends on Java's old calendar, and is left out.
  const filled = expected.map((row) => (row.column === "moment" ? { ...row, min: "1897-03-26 11:50:03.703801" } : row));
  expect(await describeFile("ours").collect()).toEqual(filled);
  const [{ file_bytes }] = await spark.read.metadata("ours").take(1);
  expect(file_bytes).toBeLessThan(theirs.length * 1.2);
});

test("skips the stripes that a filter rules out, and no others", async () => {
  const { spark, session } = testSession({ cwd: folderWith() });
  const rows = spark.sql(`
    SELECT id, concat(id + 100, repeat('/', 300)) s, timestamp_micros(id + 5000000) ts, if(id = 5, double('NaN'), id) d,
      CAST(id AS decimal(9, 2)) price, date_add(DATE '2020-01-01', int(id)) day, if(id < 90, NULL, id > 94) b FROM range(100)`);
  await rows.write.option("orc.stripe.row.count", 10).orc("out");
  const skips = watchSkips(session);
  const cases = {
    "id = 19": 9,
    "s = concat(119, repeat('/', 300))": 9,
    "ts >= timestamp_micros(5000089)": 8,
    "d > 1000": 0,
    "price < 10.01BD": 8,
    "day = DATE '2020-01-10'": 9,
    "b IS NULL": 1,
    b: 9,
  };
  for (const [condition, skipped] of Object.entries(cases)) {
    const found = spark.read.orc("out").filter(condition);
    expect(await found.collect()).toEqual(await rows.filter(condition).collect());
    expect([condition, skips.splice(0)]).toEqual([condition, [`Skipped ${skipped} of 10 stripes`]]);
  }
});

test("reads only the streams of the columns that are asked for", async () => {
  const schema = [field("text", STRING), field("id", BIGINT)];
  const rows = steps(1000, 0, 1).map((id) => [`${id}`.padEnd(100), id]);
  const file = fileOf(await writeRows(orcWriter, { schema, rows }, { compression: "none" }));
  let bytesRead = 0;
  const read = (start: number, end: number) => {
    bytesRead += end - start;
    return file.read(start, end);
  };
  const lengths: number[] = [];
  const stored = await openOrcFile({ ...file, read });
  for await (const batch of stored.scan({ columns: ["id"], filters: [], onSkip() {} })) lengths.push(batch.length);
  expect([lengths, file.size > 100_000, bytesRead < 1000]).toEqual([[1000], true, true]);
});
