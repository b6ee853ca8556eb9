import { BlimpError } from "../../../core/plan/errors";

export function fileChanged(path: string): BlimpError {
  return new BlimpError({
    code: "FAILED_READ_FILE",
    message: `"${path}" was changed or removed while Blimp was reading it.`,
    hint: "Run the query again. In a notebook, add the file again first: if it is a busy log, by dropping it on the page.",
  });
}

export function unreadable(path: string, cause: string, hint?: string): BlimpError {
  return new BlimpError({ code: "FAILED_READ_FILE", message: `Cannot read "${path}": ${cause}.`, hint });
}

/** What a decoder throws for valid data that it cannot unpack. The message names the feature. */
export class UnsupportedPacking extends Error {}

/** `error` is what a decoder threw. Our own errors pass through, since they come from the layers beneath it. */
export function corrupt(path: string, kind: string, error: unknown): BlimpError {
  if (error instanceof BlimpError) return error;
  if (error instanceof UnsupportedPacking) {
    return unreadable(path, `Blimp does not unpack ${error.message}`, "Unpack it first, and read what it holds.");
  }
  return new BlimpError({
    code: "CORRUPT_ARCHIVE",
    message: `"${path}" is damaged: its ${kind} data cannot be read.`,
    hint: "Copy or download it again, or leave it out.",
  });
}

export function overLimit(path: string, what: string): BlimpError {
  return new BlimpError({
    code: "ARCHIVE_LIMIT_EXCEEDED",
    message: `"${path}" ${what}.`,
    hint: "If you trust it, unpack it first and read the files inside.",
  });
}
