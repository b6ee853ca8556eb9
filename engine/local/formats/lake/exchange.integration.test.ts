import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { WriteOptions } from "../../../kernel/api/writer";
import { withSparkTables } from "../../../testing/session";
import { sparkPython } from "../../../testing/spark-python";

type Row = Record<string, unknown>;
type Case = Readonly<{
  name: string;
  table: keyof typeof TABLES;
  format: string;
  options: WriteOptions;
  readers: string[];
}>;
type Answer = Readonly<{
  tables: Record<string, Row[]>;
  /** By case, and then by reader: the rows, or the error. */
  read: Record<string, Record<string, Row[] | string>>;
  filtered: Record<string, number[]>;
}>;

const numbered = (rows: number) => `
  SELECT id, CAST(pmod(id * 7919, 1000) - 500 AS int) AS i, if(id % 13 = 0, NULL, id / 8) AS d, id % 3 = 0 AS b,
    if(id % 17 = 0, NULL, concat('/é/', pmod(id * 31, 997))) AS path, CAST(id * 2654435761 AS string) AS token,
    timestamp_micros(1400000000000000 + id * 1000003) AS ts, CAST(id * 1.01 AS decimal(20, 2)) AS amount,
    array(id, NULL) AS list
  FROM range(${rows})`;

/** Both sides make each of these from the same SQL. */
const TABLES = {
  logs: "SELECT * FROM logs",
  edge: "SELECT * FROM edge",
  // CSV has no nested types.
  flat: "SELECT * EXCEPT (arr, tags, m, st) FROM edge",
  lines: "SELECT concat(id, ' é') AS value FROM edge",
  none: "SELECT * FROM edge LIMIT 0",
  exact: `
    SELECT -9223372036854775807L + id AS big, CAST('-1234567890123456789012345678.0123456789' AS decimal(38, 10)) AS wide,
      timestamp_micros(1700000000123456 - id * 1700000000000000) AS micros, X'00FF' AS bytes, CAST(id - 128 AS tinyint) AS tiny,
      array(named_struct('m', map('k', array(id, NULL))), NULL) AS deep, CAST(0.5 AS float) AS half
    FROM range(3)`,
  sorted: numbered(3000),
};

const CODECS = {
  parquet: ["none", "snappy", "gzip", "zstd"],
  orc: ["none", "snappy", "zlib", "zstd"],
  avro: ["none", "deflate", "snappy"],
  csv: ["none", "gzip"],
  json: ["none", "gzip"],
  text: ["none", "gzip"],
};

function caseOf(table: Case["table"], format: string, compression: string, options: WriteOptions = {}): Case {
  // pyarrow takes neither NaN nor decimals as Spark spells them in text.
  const isForArrow = format === "parquet" || format === "orc" || table === "logs";
  const readers = ["Spark", ...(format === "avro" ? ["fastavro"] : isForArrow ? ["pyarrow"] : [])];
  const csv = format === "csv" && { header: true, ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
  const name = [table, format, compression, ...Object.keys(options)].join("-");
  return { name, table, format, readers, options: { compression, ...csv, ...options } };
}

const FILTERED = [
  caseOf("sorted", "parquet", "snappy", { "parquet.block.row.count.limit": 500 }),
  caseOf("sorted", "orc", "zstd", { "orc.stripe.size": 8192 }),
];
const FILTERS = [
  "id = 1234",
  "i < -499",
  "d IS NULL",
  "d > 370",
  "path = '/é/5'",
  "amount >= 3000",
  "ts < TIMESTAMP '2014-05-13 17:00:00'",
];

const CASES: Case[] = [
  ...Object.entries(CODECS).flatMap(([format, codecs]) => {
    const tables = format === "text" ? (["lines"] as const) : (["logs", format === "csv" ? "flat" : "edge"] as const);
    return tables.flatMap((table) => codecs.map((codec) => caseOf(table, format, codec)));
  }),
  ...["parquet", "orc", "avro"].flatMap((format) => [
    caseOf("exact", format, "snappy"),
    caseOf("none", format, "snappy"),
  ]),
  ...["parquet", "orc"].map((format) => caseOf("logs", format, "snappy", { partitionBy: ["method", "response_code"] })),
  ...FILTERED,
];

const LARGE = numbered(1_000_000);
const folder = mkdtempSync(join(tmpdir(), "blimp-exchange-"));
const { spark } = withSparkTables({ cwd: folder });
let answer: Answer;

beforeAll(async () => {
  for (const { name, table, format, options } of CASES)
    await spark.sql(TABLES[table]).write.format(format).save(name, options);
  const request = {
    tables: TABLES,
    cases: CASES,
    large: LARGE,
    filters: FILTERS,
    filtered: FILTERED.map(({ name }) => name),
  };
  writeFileSync(join(folder, "request.json"), JSON.stringify(request));
  const { python, env } = sparkPython();
  await promisify(execFile)(python, [join(import.meta.dirname, "fixtures/exchange.py"), folder], { env, cwd: folder });
  answer = JSON.parse(readFileSync(join(folder, "answer.json"), "utf8"));
});

afterAll(() => rmSync(folder, { recursive: true }));

/** A row, but for what Spark loses in its own files too. */
function kept(row: Row, format: string): Row {
  const cells = Object.entries(row).map(([name, value]) => {
    if (format === "csv" && value === "") return [name, null];
    // ORC cannot tell the last second before 1970 from the one after it.
    if (format === "orc" && value === "1969-12-31 23:59:59.500000") return [name, "1970-01-01 00:00:00.500000"];
    return [name, value];
  });
  return Object.fromEntries(cells.sort(([a], [b]) => (String(a) < String(b) ? -1 : 1)));
}

describe("what Blimp writes", () => {
  test.each(CASES.flatMap((each) => each.readers.map((reader) => ({ ...each, reader }))))(
    "as $name is read by $reader",
    ({ name, table, format, options, reader }) => {
      const found = answer.read[name][reader];
      if (typeof found === "string") throw new Error(found);
      const tidy = (rows: Row[]) => {
        const all = rows.map((row) => kept(row, format));
        return options.partitionBy ? all.map((row) => JSON.stringify(row)).sort() : all;
      };
      expect(tidy(found)).toEqual(tidy(answer.tables[table]));
    },
  );

  test.each(FILTERED)("as $name has statistics that lose Spark no row", async ({ name }) => {
    const counts = await Promise.all(FILTERS.map((filter) => spark.sql(TABLES.sorted).filter(filter).count()));
    expect(counts).not.toContain(0);
    expect(answer.filtered[name]).toEqual(counts);
  });
});

describe("a million rows", () => {
  const digest = ["sum(CAST(hash(*) AS bigint))", "count(*)"];
  const made = spark.sql(LARGE);
  let expected: unknown;

  beforeAll(async () => {
    expected = await made.selectExpr(digest).collect();
  });

  test.each(["spark.parquet", "spark.orc", "pyarrow.parquet", "pyarrow.orc"])("are read from %s", async (path) => {
    const stored = spark.read.format(path.split(".")[1]).load(path);
    expect(await stored.dtypes()).toEqual(await made.dtypes());
    expect(await stored.selectExpr(digest).collect()).toEqual(expected);
    expect((await spark.read.metadata(path).first())?.row_groups).toBeGreaterThan(5);
    const few = "id BETWEEN 654321 AND 654400 AND d > 0";
    expect(await stored.filter(few).collect()).toEqual(await made.filter(few).collect());
  });
});
