import { BlimpError, unsupported } from "../../core/plan/errors";
import { closest } from "../../core/plan/suggest";
import type { Schema } from "../../core/plan/types";

// Checks and reads the options of file formats. `from_csv` takes the same options as the CSV reader, so they are here.

/** With lower-case keys. */
export type Options = Readonly<Record<string, string | undefined>>;

/** Refuses an option that a format does not have. `known` is spelled as users write it, and `options` in lower case. */
export function checkOptions(
  format: string,
  options: Readonly<Record<string, string>>,
  known: readonly string[],
): void {
  const unknown = Object.keys(options).find((key) => !known.some((name) => name.toLowerCase() === key));
  if (unknown === undefined) return;
  const guess = closest(unknown, known);
  throw new BlimpError({
    code: "UNKNOWN_OPTION",
    message: `The ${format} format has no option "${unknown}".`,
    hint: guess ? `Try "${guess}".` : `Its options are ${known.join(", ")}.`,
  });
}

export function badOption(name: string, value: string, expected: string): BlimpError {
  return new BlimpError({
    code: "INVALID_OPTION_VALUE",
    message: `The option "${name}" cannot be ${JSON.stringify(value)}.`,
    hint: `Give ${expected}.`,
  });
}

export function flagOf(options: Options, name: string, fallback = false): boolean {
  const value = options[name.toLowerCase()];
  if (value === undefined) return fallback;
  if (!/^(true|false)$/i.test(value)) throw badOption(name, value, "true or false");
  return value.toLowerCase() === "true";
}

/** Takes an option, whose key is in lower case, or a setting, whose key is not. */
export function countOf(options: Options, name: string, fallback: number): number {
  const text = options[name] ?? options[name.toLowerCase()];
  if (text !== undefined && !/^\d{1,15}$/.test(text)) throw badOption(name, text, "a whole number");
  return Number(text ?? fallback);
}

/** One character, or none. */
export function characterOf(options: Options, name: string, fallback = ""): string {
  const value = options[name.toLowerCase()] ?? fallback;
  if (value.length > 1) throw badOption(name, value, "a single character");
  return value === "\0" ? "" : value;
}

/** Spark's options that Blimp has only at one value, their default. Null stands for an option with no such value. */
export type FixedOptions = Readonly<Record<string, string | null>>;

export function checkFixedOptions(options: Options, fixed: FixedOptions): void {
  for (const [name, only] of Object.entries(fixed)) {
    const value = options[name.toLowerCase()];
    if (value === undefined || value.toLowerCase() === only?.toLowerCase()) continue;
    throw unsupported(`the option "${name}"${only === null ? "" : ` with any value but ${only}`}`, "Leave it out.");
  }
}

/** Undefined for any ordinary line ending. */
export function lineSeparatorOf({ linesep }: Options): string | undefined {
  if (linesep === "") throw badOption("lineSep", linesep, "at least one character");
  return linesep === "\n" || linesep === "\r\n" ? undefined : linesep;
}

/** Gives the encoding's standard name. */
export function checkEncoding(encoding: string): string {
  try {
    return new TextDecoder(encoding).encoding;
  } catch {
    throw new BlimpError({
      code: "INVALID_PARAMETER_VALUE.CHARSET",
      message: `"${encoding}" is not an encoding that Blimp knows.`,
      hint: 'Try "UTF-8", "UTF-16" or "windows-1252".',
    });
  }
}

const MODES = ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"] as const;

/** What becomes of a malformed record. `corruptColumn` is the name of the column that may take its text. */
export type Tolerance = Readonly<{ mode: (typeof MODES)[number]; corruptColumn?: string }>;

export function toleranceOf(options: Options, schema?: Schema): Required<Tolerance> {
  const { mode: given = "PERMISSIVE", columnnameofcorruptrecord: corruptColumn = "_corrupt_record" } = options;
  const mode = MODES.find((name) => name === given.toUpperCase());
  if (!mode) throw badOption("mode", given, "PERMISSIVE, DROPMALFORMED or FAILFAST");
  if (schema?.some(({ name, type }) => name === corruptColumn && type.kind !== "string")) {
    throw new BlimpError({
      code: "INVALID_CORRUPT_RECORD_TYPE",
      message: `The column "${corruptColumn}" takes the text of malformed records, so it must be a string.`,
      hint: "Declare it as a string, or name another with columnNameOfCorruptRecord.",
    });
  }
  return { mode, corruptColumn };
}

export function noSchema(format: string): BlimpError {
  return new BlimpError({
    code: "UNABLE_TO_INFER_SCHEMA",
    message: `There is no file to take the columns of the ${format} from.`,
    hint: "Check the path, or declare the columns with .schema().",
  });
}
