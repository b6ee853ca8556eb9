// Each file format is one entry here, which SQL, detection, dropped files and the files panel all read. The code that
// reads and writes it belongs to the local backend, whose registry does not compile until it has every format.

export type FileFormat = Readonly<{
  /** Its name at the head of a line, and within a sentence. */
  title: string;
  phrase: string;
  /** The endings of its files' names, if such a file is a table. A dropped table gets a paragraph of its own. */
  tableEndings: readonly string[];
  /** Whether it takes columns from folders such as `method=GET`. */
  partitioned: boolean;
  /** A file that describes itself begins with `magic`. `group` names the run of rows that a filter can skip. */
  binary?: Readonly<{ magic: string; group: string }>;
}>;

const FORMATS = {
  accessLog: { title: "Access log", phrase: "an access log", tableEndings: [], partitioned: false },
  errorLog: { title: "Error log", phrase: "an error log", tableEndings: [], partitioned: false },
  csv: { title: "CSV", phrase: "CSV", tableEndings: ["csv", "tsv"], partitioned: true },
  json: { title: "JSON", phrase: "JSON", tableEndings: ["json", "jsonl", "ndjson"], partitioned: true },
  text: { title: "Text", phrase: "plain text", tableEndings: [], partitioned: true },
  parquet: {
    title: "Parquet",
    phrase: "Parquet",
    tableEndings: ["parquet"],
    partitioned: true,
    binary: { magic: "PAR1", group: "row group" },
  },
  orc: {
    title: "ORC",
    phrase: "ORC",
    tableEndings: ["orc"],
    partitioned: true,
    binary: { magic: "ORC", group: "stripe" },
  },
  avro: {
    title: "Avro",
    phrase: "Avro",
    tableEndings: ["avro"],
    partitioned: true,
    binary: { magic: "Obj\x01", group: "block" },
  },
} satisfies Record<string, FileFormat>;

export type FormatName = keyof typeof FORMATS;

/** The formats whose files describe themselves. */
export type BinaryFormatName = {
  [Name in FormatName]: (typeof FORMATS)[Name] extends { binary: object } ? Name : never;
}[FormatName];

export const FILE_FORMATS: Readonly<Record<FormatName, FileFormat> & Record<BinaryFormatName, Required<FileFormat>>> =
  FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

export const isBinaryFormat = (name: FormatName): name is BinaryFormatName => "binary" in FORMATS[name];

export const BINARY_FORMAT_NAMES: readonly BinaryFormatName[] = FORMAT_NAMES.filter(isBinaryFormat);

/** Formats are named in any case, and Avro also by the package that it came from. */
export const formatName = (name: string) => name.toLowerCase().replace(/^com\.databricks\.spark\.(?=avro$|csv$)/, "");

/** The format that a user or a plan names, if it is one of these. */
export const findFormat = (name: string): FormatName | undefined =>
  FORMAT_NAMES.find((known) => known.toLowerCase() === formatName(name));
