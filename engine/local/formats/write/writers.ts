import { BlimpError } from "../../../core/plan/errors";
import { type Settings, timeZoneOf } from "../../../core/plan/settings";
import { suggest } from "../../../core/plan/suggest";
import type { Schema } from "../../../core/plan/types";
import type { WriteTarget } from "../../../core/ports/backend";
import { formatName } from "../format";
import type { CreateWriter, FileWriter } from "../lake/format";

const loadText = async () => (await import("../text/write")).textWriter;

/** A format's code is loaded when it is first used. */
const WRITERS = new Map<string, () => Promise<CreateWriter>>([
  ["csv", async () => (await import("../csv/write")).csvWriter],
  ["json", async () => (await import("../json/write")).jsonLinesWriter],
  ["text", loadText],
  ["parquet", async () => (await import("../parquet/write")).parquetWriter],
  ["orc", async () => (await import("../orc/write")).orcWriter],
  ["avro", async () => (await import("../avro/write")).avroWriter],
]);

/** The options that concern the folder, and so no format. */
const FOLDER_OPTIONS = ["maxrecordsperfile", "partitionoverwritemode"];

export async function writerOf(target: WriteTarget, schema: Schema, settings: Settings): Promise<FileWriter> {
  const format = formatName(target.format);
  const load = format === "lines" ? loadText : WRITERS.get(format);
  if (!load) {
    throw new BlimpError({
      code: "DATA_SOURCE_NOT_FOUND",
      message: `There is no format "${target.format}" to write.`,
      hint: suggest(target.format, [...WRITERS.keys()]),
    });
  }
  const compression = settings[`spark.sql.${format}.compression.codec`];
  const given = Object.entries(target.options ?? {}).filter(([key]) => !FOLDER_OPTIONS.includes(key));
  const options = { ...(compression === undefined ? {} : { compression }), ...Object.fromEntries(given) };
  return (await load())(schema, options, timeZoneOf(settings));
}
