import { BlimpError, type ErrorData } from "../../../core/plan/errors";

export function badFormat(cause: string): BlimpError {
  return new BlimpError({
    code: "INVALID_LOG_FORMAT",
    message: `The logFormat cannot be used: ${cause}.`,
    hint: "Paste the LogFormat line of Apache's configuration, or the log_format directive of nginx's.",
  });
}

const SHOWN_CHARACTERS = 200;
const NOT_TEXT = /[\p{Cc}\uFFFD]/gu;
const UNPACK_IT = "It is not text. Blimp unpacks gzip, zstd, bzip2, xz, zip and tar; unpack anything else first.";

/** Whether the error is about a file that has no lines to show or to give a format to. */
export const isNotText = (error: ErrorData | undefined) => error?.hint === UNPACK_IT;

/** `fault` is why the first line was rejected, where a declared format makes that worth saying. */
export function notALog(name: string, firstLine: string, otherFiles: number, fault?: string): BlimpError {
  const start = firstLine.slice(0, SHOWN_CHARACTERS).replaceAll("\t", " ");
  const isBinary = (start.match(NOT_TEXT)?.length ?? 0) * 8 > start.length;
  const shown = start.replace(NOT_TEXT, "\uFFFD") + (firstLine.length > SHOWN_CHARACTERS ? "…" : "");
  const others =
    otherFiles === 0 ? "" : otherFiles === 1 ? ", nor is the other file" : `, nor are the other ${otherFiles} files`;
  const verdict =
    fault === undefined ? "is not an access log that Blimp can read" : "is not an access log in the given logFormat";
  return new BlimpError({
    code: "NOT_AN_ACCESS_LOG",
    message: `"${name}" ${verdict}${others}. Its first line is: ${shown}`,
    hint: isBinary
      ? UNPACK_IT
      : fault === undefined
        ? "If it is one, give its LogFormat or log_format as the logFormat option. Read other files with spark.read.file or spark.read.text."
        : `${fault}. Compare it with the server's configuration, or leave logFormat out to have the format detected.`,
  });
}
