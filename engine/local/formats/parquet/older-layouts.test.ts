import type { Encoding, FileMetaData, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";

// No writer of today makes these files, so they are put together here.

type Layout = Readonly<{
  /** Depth first, down to the one leaf. */
  elements: readonly SchemaElement[];
  /** One page's levels and values, in hexadecimal. */
  page: string;
  values: number;
  rows: number;
  levels?: Encoding;
  /** How many bytes fewer than it has the chunk claims. */
  understated?: number;
  footer?: Partial<FileMetaData>;
}>;

function read({ elements, page, values, rows, levels = "RLE", understated = 0, footer }: Layout) {
  const body = Buffer.from(page.replaceAll(" ", ""), "hex");
  const writer = new ByteWriter();
  writer.appendBytes(Buffer.from("PAR1"));
  writePageHeader(writer, {
    type: "DATA_PAGE",
    uncompressed_page_size: body.length,
    compressed_page_size: body.length,
    data_page_header: {
      num_values: values,
      encoding: "PLAIN",
      definition_level_encoding: levels,
      repetition_level_encoding: levels,
    },
  });
  writer.appendBytes(body);
  const size = BigInt(writer.offset - 4 - understated);
  const meta_data = {
    type: elements.at(-1)?.type ?? "INT32",
    encodings: [],
    path_in_schema: elements.map(({ name }) => name),
    codec: "UNCOMPRESSED" as const,
    num_values: BigInt(values),
    total_uncompressed_size: size,
    total_compressed_size: size,
    data_page_offset: 4n,
  };
  writeMetadata(writer, {
    version: 1,
    schema: [{ name: "root", num_children: 1 }, ...elements],
    num_rows: BigInt(rows),
    row_groups: [{ columns: [{ file_offset: 4n, meta_data }], total_byte_size: size, num_rows: BigInt(rows) }],
    metadata_length: 0,
    ...footer,
  });
  writer.appendBytes(Buffer.from("PAR1"));
  const cwd = folderWith({ "old.parquet": new Uint8Array(writer.getBuffer()) });
  return testSession({ cwd }).spark.read.parquet("old.parquet");
}

const REPEATED = { repetition_type: "REPEATED" } as const;
const REQUIRED = { repetition_type: "REQUIRED" } as const;
const INT = { name: "a", type: "INT32" } as const;
const group = (converted_type: "LIST" | "MAP") => ({ name: "a", num_children: 1, converted_type, ...REQUIRED });
const inner = (name: string) => ({ name, num_children: 1, ...REPEATED });

/** The rows [7, 8] and []: repetition levels 0 1 0, and definition levels 1 1 0. */
const LISTS = { page: "02000000 0302 02000000 0303 07000000 08000000", values: 3, rows: 2 };
const ONE = { elements: [{ ...INT, ...REQUIRED }], page: "07000000", values: 1, rows: 1 };

test.each<[string, Layout, string[]]>([
  ["a repeated field with no annotation", { ...LISTS, elements: [{ ...INT, ...REPEATED }] }, ["[7, 8]", "[]"]],
  ["a list of two levels", { ...LISTS, elements: [group("LIST"), { ...INT, ...REPEATED }] }, ["[7, 8]", "[]"]],
  [
    "a list of tuples",
    { ...LISTS, elements: [group("LIST"), inner("a_tuple"), { ...INT, ...REQUIRED }] },
    ["[{7}, {8}]", "[]"],
  ],
  [
    "a list whose items hold a repeated field",
    {
      elements: [group("LIST"), inner("list"), { ...INT, ...REPEATED }],
      page: "02000000 0200 02000000 0202 07000000",
      values: 1,
      rows: 1,
    },
    ["[{[7]}]"],
  ],
  [
    "a map with no values",
    { ...LISTS, elements: [group("MAP"), inner("key_value"), { ...INT, ...REQUIRED }] },
    ["[7, 8]", "[]"],
  ],
  [
    "levels that are packed from the highest bit",
    { ...LISTS, elements: [{ ...INT, ...REPEATED }], page: "40 c0 07000000 08000000", levels: "BIT_PACKED" },
    ["[7, 8]", "[]"],
  ],
  ["a footer that counts no rows", { ...ONE, footer: { num_rows: 0n } }, ["7"]],
  ["a chunk that understates its length", { ...ONE, understated: 9 }, ["7"]],
  [
    "a time with only its converted type",
    { ...ONE, elements: [{ ...INT, ...REQUIRED, converted_type: "TIME_MILLIS" }] },
    ["00:00:00.007"],
  ],
  [
    "an interval as the Java library marks it",
    {
      ...ONE,
      elements: [
        {
          name: "a",
          type: "FIXED_LEN_BYTE_ARRAY",
          type_length: 12,
          converted_type: "INTERVAL",
          logical_type: { type: "NULL" },
          ...REQUIRED,
        },
      ],
      page: "01000000 02000000 00000000",
    },
    ["1 months 2 days"],
  ],
])("reads %s", async (_name, layout, texts) => {
  expect((await read(layout).selectExpr("string(a) AS a").collect()).map(({ a }) => a)).toEqual(texts);
});

test.each<[string, Layout, string]>([
  ["a footer that counts other rows", { ...ONE, footer: { num_rows: 2n } }, "is damaged"],
  [
    "an Arrow schema that is none",
    { ...ONE, footer: { key_value_metadata: [{ key: "ARROW:schema", value: "AAAA" }] } },
    "Arrow schema",
  ],
  [
    "an annotation on a type that it does not suit",
    { ...ONE, elements: [{ ...INT, ...REQUIRED, converted_type: "TIMESTAMP_MILLIS" }] },
    '"a" holds INT32 of the logical type TIMESTAMP_MILLIS',
  ],
  [
    "a time outside the day",
    { ...ONE, elements: [{ ...INT, ...REQUIRED, converted_type: "TIME_MILLIS" }], page: "ffffffff" },
    '"a" holds a time of day of -1 ms',
  ],
])("refuses %s", async (_name, layout, message) => {
  await expect(read(layout).collect()).rejects.toThrow(message);
});
