import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, test } from "vitest";
import type { DataFrame } from "../../../kernel/api/dataframe";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";

// fixtures/record.py wrote these files, with the programs that they are named for.
const { spark } = testSession({ cwd: join(import.meta.dirname, "fixtures") });

const DURATION = "interval day to second";
const span = (text: string) => `INTERVAL '${text}' DAY TO SECOND`;
const SPAN = span("1 00:00:01.5");
const TIME = "13:45:01.25";
const ID = "00112233-4455-6677-8899-aabbccddeeff";

/** For each column, its type and then its values as text. */
async function columnsOf(table: DataFrame) {
  const types = await table.dtypes();
  const rows = await table.selectExpr(types.map(([name]) => `string(\`${name}\`) AS \`${name}\``)).collect();
  return Object.fromEntries(types.map(([name, type]) => [name, [type, ...rows.map((row) => row[name])]]));
}

/** Expects each of the `refused` columns to fail with its name and its cause, and gives the others. */
async function besides(table: DataFrame, refused: Readonly<Record<string, string>>) {
  for (const [name, cause] of Object.entries(refused)) {
    await expect(table.select(name).collect()).rejects.toMatchObject({
      code: "UNSUPPORTED_FEATURE",
      message: expect.stringContaining(`the column "${name}" holds ${cause}`),
      hint: expect.stringContaining(`.drop("${name}")`),
    });
  }
  return columnsOf(table.drop(...Object.keys(refused)));
}

const PANDAS = { span_us: [DURATION, SPAN], span_ns: [DURATION, span("-1 00:00:01.5")] };

test.each<[string, Record<string, unknown[]>, Record<string, string>]>([
  [
    "pyarrow.parquet",
    {
      time_s: ["string", "13:45:01", "00:00:00"],
      time_ms: ["string", "00:00:49.501", "00:00:00"],
      time_us: ["string", "00:00:00.049501", "00:00:00"],
      time_ns: ["string", "00:00:00.000049501", "00:00:00"],
      span_s: [DURATION, span("-1 01:00:01"), null],
      span_ms: [DURATION, span("-0 00:01:30.001"), null],
      span_us: [DURATION, span("-0 00:00:00.090001"), null],
      span_ns: [DURATION, span("-0 00:00:00.00009"), null],
      id: ["string", ID, null],
      flag: ["boolean", "true", "false"],
      coded: [DURATION, SPAN, null],
      deep: [`array<struct<n:bigint,span:${DURATION},at:string>>`, `[{5, ${SPAN}, ${TIME}}, null]`, null],
      pairs: [`map<${DURATION},array<${DURATION}>>`, `{${SPAN} -> [${SPAN}, null]}`, "{}"],
    },
    {},
  ],
  [
    "polars.parquet",
    {
      at: ["string", TIME],
      span_ms: [DURATION, SPAN],
      span_ns: PANDAS.span_ns,
      fixed: [`array<${DURATION}>`, `[${SPAN}]`],
      half: ["float", "1.5"],
    },
    { huge: "128-bit integers" },
  ],
  [
    "pandas.parquet",
    { ...PANDAS, span_s: [DURATION, span("1 00:00:01")], at: ["string", TIME] },
    { month: "pandas periods" },
  ],
  ["fastparquet.parquet", PANDAS, { span_s: "durations of uncertain unit" }],
  ["spark-variant.parquet", { n: ["int", "1"], at: ["string", TIME] }, { loose: "variants" }],
  ["pyarrow-encrypted.parquet", { n: ["bigint", "1"] }, { secret: "encrypted values" }],
  ["spark-encrypted.orc", { n: ["int", "1"] }, { secret: "encrypted values" }],
  [
    "pyarrow-union.orc",
    { either: ["struct<member0:bigint,member1:string>", "{7, null}", "{null, a}", "{8, null}"] },
    {},
  ],
  [
    "fastavro.avro",
    {
      time_ms: ["string", TIME],
      time_us: ["string", TIME],
      nanos: ["timestamp", "1969-12-31 23:59:59.999999"],
      local_nanos: ["timestamp", "2023-11-14 22:13:20.123456"],
      id: ["string", ID],
      id_bytes: ["string", ID],
      gaps: ["array<interval>", "[1 months 2 days 3.5 seconds]"],
      either: ["struct<member0:string,member1:bigint>", `{${TIME}, null}`],
    },
    { wide: "decimals of more than 38 digits", big: "Avro's big-decimal" },
  ],
])("each column of %s is read as it was meant, or refused by name", async (path, columns, refused) => {
  expect(await besides(spark.read.file(path), refused)).toEqual(columns);
});

test.each(["spark-lz4.parquet", "spark-lz4.orc", "spark-lzo.orc"])("%s is unpacked", async (path) => {
  const texts = Array.from({ length: 1000 }, (_, i) => `${i % 7}${"ab".repeat(i % 300)}${(i * i) % 97}`);
  expect((await spark.read.file(path).collect()).map(({ text }) => text)).toEqual(texts);
});

describe("a refused column", () => {
  const path = "pyarrow-refused.parquet";

  test("leaves the others, whether its type, a value or its name is the cause", async () => {
    const table = spark.read.parquet(path);
    const refused = { wide: "decimals of more", inner: "decimals of more", endless: `a duration of ${2n ** 62n} s` };
    expect(await besides(table.drop("twice"), refused)).toEqual({ n: ["bigint", "1"] });
    await expect(
      table
        .drop(...Object.keys(refused))
        .toDF("n", "a", "b")
        .collect(),
    ).rejects.toThrow('several columns named "twice"');
  });

  test("is given as it is stored, or without the field, where the schema says so", async () => {
    const table = spark.read.schema(`endless bigint, wide binary, inner struct<span:${DURATION}>`).parquet(path);
    const rows = await table.selectExpr("endless", "right(hex(wide), 4) AS wide", "string(inner) AS inner").collect();
    expect(rows).toEqual([{ endless: 2n ** 62n, wide: "0064", inner: `{${SPAN}}` }]);
  });

  test("stays refused if it is encrypted", async () => {
    await expect(spark.read.schema("secret int").orc("spark-encrypted.orc").collect()).rejects.toThrow("encrypted");
  });
});

test("filters and bounds go by what a column means", async () => {
  const table = spark.read.parquet("pyarrow.parquet");
  const filters = [
    "time_s > '13:00'",
    "span_s < INTERVAL -1 DAY",
    "span_ns = INTERVAL -90 MICROSECONDS",
    `id = '${ID}'`,
  ];
  expect(await Promise.all(filters.map((filter) => table.filter(filter).count()))).toEqual([1, 1, 1, 1]);
  const [bounds] = await spark.read.metadata("pyarrow.parquet").select("type", "min", "max", "codec").take(1);
  expect(bounds).toEqual({ type: "string", min: "00:00:00", max: "13:45:01", codec: "brotli" });
});

test("a duration that was read is written as one", async () => {
  const table = spark.read.parquet("pyarrow.parquet");
  const copy = join(folderWith(), "copy");
  await table.write.parquet(copy);
  expect(await columnsOf(spark.read.parquet(copy))).toEqual(await columnsOf(table));
});

test.each(["COMPRESSION lz4", "COMPRESSION brotli, PARQUET_VERSION v2"])("DuckDB's types, with %s", async (options) => {
  const path = join(folderWith(), "duck.parquet");
  const duckdb = await DuckDBInstance.create();
  const query = `
    SELECT TIME '${TIME}' AS t, TIME '24:00:00' AS midnight, TIMETZ '${TIME}+02' AS zoned,
      TIME_NS '13:45:01.123456789' AS nanos, INTERVAL '1 month 2 days 3.5 seconds' AS gap, UUID '${ID}' AS id,
      MAP {UUID '${ID}': [{t: TIME '${TIME}', gap: INTERVAL 90 MINUTES}]} AS deep, '{"a":1}'::JSON AS json,
      'b'::ENUM('a', 'b') AS choice, 'infinity'::TIMESTAMP_MS AS never, {a: 1}::VARIANT AS loose`;
  await (await duckdb.connect()).run(`COPY (${query}) TO '${path}' (${options})`);
  duckdb.closeSync();
  expect(await besides(spark.read.parquet(path), { loose: "variants" })).toEqual({
    t: ["string", TIME],
    midnight: ["string", "24:00:00"],
    zoned: ["string", "11:45:01.25+00"],
    nanos: ["string", "13:45:01.123456789"],
    gap: ["interval", "1 months 2 days 3.5 seconds"],
    id: ["string", ID],
    deep: ["map<string,array<struct<t:string,gap:interval>>>", `{${ID} -> [{${TIME}, 1 hours 30 minutes}]}`],
    json: ["string", '{"a":1}'],
    choice: ["string", "b"],
    never: ["timestamp", "+294247-01-10 04:00:54.775807"],
  });
});
