import { BlimpError } from "../../../core/plan/errors";
import { FORMAT_NAMES, findFormat, formatName } from "../../../core/plan/file-formats";
import { type Settings, timeZoneOf } from "../../../core/plan/settings";
import { suggest } from "../../../core/plan/suggest";
import type { Schema } from "../../../core/plan/types";
import type { WriteTarget } from "../../../core/ports/backend";
import type { FileWriter } from "../lake/format";
import { FORMAT_CODE } from "../registry";

/** The options that concern the folder, and so no format. */
const FOLDER_OPTIONS = ["maxrecordsperfile", "partitionoverwritemode"];

export async function writerOf(target: WriteTarget, schema: Schema, settings: Settings): Promise<FileWriter> {
  const format = formatName(target.format);
  const known = format === "lines" ? "text" : findFormat(format);
  const load = known && FORMAT_CODE[known].writer;
  if (!load) {
    const writable = FORMAT_NAMES.filter((name) => FORMAT_CODE[name].writer);
    throw new BlimpError({
      code: "DATA_SOURCE_NOT_FOUND",
      message: `There is no format "${target.format}" to write.`,
      hint: suggest(target.format, writable),
    });
  }
  const compression = settings[`spark.sql.${format}.compression.codec`];
  const given = Object.entries(target.options ?? {}).filter(([key]) => !FOLDER_OPTIONS.includes(key));
  const options = { ...(compression === undefined ? {} : { compression }), ...Object.fromEntries(given) };
  return (await load())(schema, options, timeZoneOf(settings));
}
