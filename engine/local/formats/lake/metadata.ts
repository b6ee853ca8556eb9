import { BIGINT, field, type Schema, STRING, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { FileInfo } from "../../../core/ports/host";
import type { Table } from "../../../core/ports/table";
import { displayText } from "../../../core/values/text";
import { batchOf, constantVector } from "../../../core/vectors/build";
import { valueAt } from "../../../core/vectors/vector";
import { checkOptions } from "../../../language/functions/format-options";
import { findCodec } from "../compression/codecs";
import { binaryKindOf } from "../detect/binary";
import { openKinds } from "../detect/kinds";
import { openFile } from "../detect/open";
import type { OpenRequest, OpenTable } from "../format";
import { reportOn } from "../reader/reports";
import { DATA_FORMATS } from "../registry";
import { openDataFile } from "./file";
import type { DataFormat } from "./format";
import { type Reading, readingOf } from "./meaning";

const SCHEMA: Schema = Object.entries({
  file: STRING,
  column: STRING,
  type: STRING,
  bytes: BIGINT,
  uncompressed_bytes: BIGINT,
  encodings: STRING,
  codec: STRING,
  nulls: BIGINT,
  min: STRING,
  max: STRING,
  format: STRING,
  file_bytes: BIGINT,
  rows: BIGINT,
  row_groups: BIGINT,
  writer: STRING,
}).map(([name, type]) => field(name, type));

type Facts = Readonly<Record<string, Value | undefined>>;

const HEAD_BYTES = 512;
const QUIET = { report() {} };

/** `spark.read.metadata`: a row for each column of each file. */
export const openMetadata: OpenTable = async (request) => {
  checkOptions("metadata", request.options, []);
  const table: Table = {
    label: request.label,
    version: request.version,
    schema: SCHEMA,
    hidden: [],
    async *scan({ columns }) {
      const schema = columns.flatMap((wanted) => SCHEMA.filter(({ name }) => name === wanted));
      for (const info of request.files) {
        const all = (await factsOf(info, request)).map(
          (facts): Facts => ({ ...facts, file: info.path, file_bytes: info.size }),
        );
        const rows = all.map((facts) => columns.map((name) => facts[name] ?? null));
        yield batchOf(schema, rows);
      }
    },
    report: (kind) => reportOn(table, kind, async () => []),
    rawLines: async ({ length }) => constantVector(null, length),
  };
  return table;
};

async function factsOf(info: FileInfo, request: OpenRequest): Promise<Facts[]> {
  const head = await request.host.read(info, 0, Math.min(info.size, HEAD_BYTES));
  const kind = binaryKindOf(head);
  // A damaged file is still known by its name, and so gets its own format's error.
  const format =
    DATA_FORMATS.find(({ name }) => name === kind) ?? DATA_FORMATS.find(({ name }) => info.path.endsWith(`.${name}`));
  return format ? describedFacts(format, info, request) : detectedFacts(info, findCodec(head)?.name ?? "none", request);
}

async function describedFacts(format: DataFormat, info: FileInfo, { host, timeZone }: OpenRequest): Promise<Facts[]> {
  const file = await openDataFile(format, host, info);
  const { rows, groups, writer, columns } = await file.metadata();
  return file.schema.map((column, place) => {
    const { bytes, uncompressedBytes, encodings, codec, nulls, min, max } = columns[place];
    const reading = readingOf(column, info.path);
    const textOf = (bound: Value = null) => boundText(bound, reading, timeZone);
    return {
      ...{ column: column.name, type: typeName(reading.type), codec, encodings: encodings.join(", ") || null },
      ...{ bytes, uncompressed_bytes: uncompressedBytes, nulls, min: textOf(min), max: textOf(max) },
      ...{ format: format.name, rows, row_groups: groups, writer },
    };
  });
}

function boundText(bound: Value, { type, convert = (value) => value, refusal }: Reading, timeZone: string): Value {
  if (bound === null || refusal) return null;
  try {
    return displayText(type, timeZone)(convert(bound));
  } catch {
    // A bound need not be one of the values, so it may be cut short or out of range.
    return null;
  }
}

/** Text records nothing of itself, so its columns are those that `spark.read.file` finds. */
async function detectedFacts(info: FileInfo, codec: string, request: OpenRequest): Promise<Facts[]> {
  const alone = { ...request, files: [info], schema: undefined };
  let format: Value = null;
  for await (const { columns } of (await openKinds(alone)).scan({ columns: ["format"], filters: [] }, QUIET)) {
    format ??= valueAt(columns[0], 0);
  }
  const { schema } = format === "binary" || format === "empty" ? { schema: [] } : await openFile(alone);
  const columns = schema.map(({ name, type }) => ({ column: name, type: typeName(type), format, codec }));
  return columns.length > 0 ? columns : [{ format, codec }];
}
