/** The numbers and names of the ORC v1 specification: its enums, and the fields of its Protocol Buffers messages. */

export const MAGIC = "ORC";

export const COMPRESSIONS = ["none", "zlib", "snappy", "lzo", "lz4", "zstd", "brotli"] as const;
export const ENCODINGS = ["DIRECT", "DICTIONARY", "DIRECT_V2", "DICTIONARY_V2"] as const;
export type Encoding = (typeof ENCODINGS)[number];

export const KINDS = [
  ...["BOOLEAN", "BYTE", "SHORT", "INT", "LONG", "FLOAT", "DOUBLE", "STRING", "BINARY", "TIMESTAMP"],
  ...[
    "LIST",
    "MAP",
    "STRUCT",
    "UNION",
    "DECIMAL",
    "DATE",
    "VARCHAR",
    "CHAR",
    "TIMESTAMP_INSTANT",
    "GEOMETRY",
    "GEOGRAPHY",
  ],
] as const;
export type Kind = (typeof KINDS)[number];

export const StreamKind = { PRESENT: 0, DATA: 1, LENGTH: 2, DICTIONARY_DATA: 3, SECONDARY: 5 } as const;
export const Calendar = { UNKNOWN: 0, JULIAN_GREGORIAN: 1, PROLEPTIC_GREGORIAN: 2 } as const;
export const Writer = { ORC_JAVA: 0 } as const;
/** Each is named for the fault that it mended. */
export const WriterVersion = { HIVE_8732: 1, ORC_517: 7, ORC_14: 9 } as const;

/** The trial of ORC 2, which differs from 0.12 only in its short decimals. */
export const TRIAL_VERSION = "1.9999";

export const PostScript = {
  footerLength: 1,
  compression: 2,
  compressionBlockSize: 3,
  version: 4,
  metadataLength: 5,
  writerVersion: 6,
  magic: 8000,
} as const;

export const Footer = {
  headerLength: 1,
  contentLength: 2,
  stripes: 3,
  types: 4,
  numberOfRows: 6,
  statistics: 7,
  rowIndexStride: 8,
  writer: 9,
  encryption: 10,
  calendar: 11,
  softwareVersion: 12,
} as const;

export const Encryption = { variants: 3 } as const;
export const EncryptionVariant = { root: 1 } as const;

export const StripeInformation = {
  offset: 1,
  indexLength: 2,
  dataLength: 3,
  footerLength: 4,
  numberOfRows: 5,
} as const;
export const StripeFooter = { streams: 1, columns: 2, writerTimezone: 3 } as const;
export const Stream = { kind: 1, column: 2, length: 3 } as const;
export const ColumnEncoding = { kind: 1, dictionarySize: 2 } as const;
export const Type = { kind: 1, subtypes: 2, fieldNames: 3, precision: 5, scale: 6, attributes: 7 } as const;
export const StringPair = { key: 1, value: 2 } as const;
export const Metadata = { stripeStats: 1 } as const;
export const StripeStatistics = { colStats: 1 } as const;

export const ColumnStatistics = {
  numberOfValues: 1,
  intStatistics: 2,
  doubleStatistics: 3,
  stringStatistics: 4,
  bucketStatistics: 5,
  decimalStatistics: 6,
  dateStatistics: 7,
  timestampStatistics: 9,
  hasNull: 10,
} as const;

/** The statistics of integers, doubles, strings, decimals and dates number their fields alike. */
export const Range = { minimum: 1, maximum: 2, sum: 3, lowerBound: 4, upperBound: 5 } as const;
export const BucketStatistics = { count: 1 } as const;
export const TimestampStatistics = { minimumUtc: 3, maximumUtc: 4, minimumNanos: 5, maximumNanos: 6 } as const;

/** The sub-encodings of integer run length encoding, version 2. */
export const Run = { SHORT_REPEAT: 0, DIRECT: 1, PATCHED_BASE: 2, DELTA: 3 } as const;
export const LONGEST_RUN = 512;
export const SHORTEST_REPEAT = 3;

/** The width in bits for each 5-bit code. */
export const WIDTHS = [...Array.from({ length: 24 }, (_, code) => code + 1), 26, 28, 30, 32, 40, 48, 56, 64];
