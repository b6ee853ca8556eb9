import type { OpenDataFile } from "./format";

/** `groups` is what the format calls the runs of rows that a filter can skip. */
export type DataFormat = Readonly<{ name: string; title: string; groups: string; load(): Promise<OpenDataFile> }>;

/** The formats whose files describe themselves. A format's code is loaded when it is first used. */
export const DATA_FORMATS: readonly DataFormat[] = [
  {
    name: "parquet",
    title: "Parquet",
    groups: "row groups",
    load: async () => (await import("../parquet/read")).openParquetFile,
  },
  { name: "orc", title: "ORC", groups: "stripes", load: async () => (await import("../orc/read")).openOrcFile },
  { name: "avro", title: "Avro", groups: "blocks", load: async () => (await import("../avro/read")).openAvroFile },
];
