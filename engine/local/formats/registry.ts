import {
  BINARY_FORMAT_NAMES,
  type BinaryFormatName,
  FILE_FORMATS,
  type FormatName,
  isBinaryFormat,
} from "../../core/plan/file-formats";
import type { Table } from "../../core/ports/table";
import type { OpenRequest, OpenTable } from "./format";
import type { CreateWriter, DataFormat, OpenDataFile } from "./lake/format";

/** A binary format reads one file, and `lake/table.ts` makes a table of many. Any other format opens the table itself. */
type Code<Name extends FormatName> = Readonly<{
  reader(): Promise<Name extends BinaryFormatName ? OpenDataFile : OpenTable>;
  writer?(): Promise<CreateWriter>;
}>;

/** The code of each format, which is loaded when it is first used. */
export const FORMAT_CODE: { readonly [Name in FormatName]: Code<Name> } = {
  accessLog: { reader: async () => (await import("./log/open")).openAccessLog },
  errorLog: { reader: async () => (await import("./error-log/open")).openErrorLog },
  csv: {
    reader: async () => (await import("./csv/open")).openCsv,
    writer: async () => (await import("./csv/write")).csvWriter,
  },
  json: {
    reader: async () => (await import("./json/open")).openJson,
    writer: async () => (await import("./json/write")).jsonLinesWriter,
  },
  text: {
    reader: async () => (await import("./text/open")).openText,
    writer: async () => (await import("./text/write")).textWriter,
  },
  parquet: {
    reader: async () => (await import("./parquet/read")).openParquetFile,
    writer: async () => (await import("./parquet/write")).parquetWriter,
  },
  orc: {
    reader: async () => (await import("./orc/read")).openOrcFile,
    writer: async () => (await import("./orc/write")).orcWriter,
  },
  avro: {
    reader: async () => (await import("./avro/read")).openAvroFile,
    writer: async () => (await import("./avro/write")).avroWriter,
  },
};

function dataFormat(name: BinaryFormatName): DataFormat {
  const { title, binary } = FILE_FORMATS[name];
  return { name, title, groups: `${binary.group}s`, load: FORMAT_CODE[name].reader };
}

export const DATA_FORMATS: readonly DataFormat[] = BINARY_FORMAT_NAMES.map(dataFormat);

export async function openFormat(name: FormatName, request: OpenRequest): Promise<Table> {
  if (isBinaryFormat(name)) return (await import("./lake/table")).openDataTable(dataFormat(name), request);
  const open = await FORMAT_CODE[name].reader();
  return open(request);
}
