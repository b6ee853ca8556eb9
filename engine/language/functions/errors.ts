import type { ErrorCode, SubclassOf } from "../../core/plan/error-codes";
import { BlimpError, type Span } from "../../core/plan/errors";
import { ANSI } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import { typeName } from "../../core/plan/types";

/** A value that only ANSI mode refuses. `instead` is the function that gives null for it. */
export function ansiError(code: ErrorCode, message: string, instead?: string, span?: Span): BlimpError {
  const hint = instead
    ? `Use ${instead} to get null instead, or set ${ANSI} to false.`
    : `Set ${ANSI} to false to allow it.`;
  return new BlimpError({ code, message, hint, span });
}

/** `subclass` is one of Spark's for DATATYPE_MISMATCH. */
export function typeMismatch(
  subclass: SubclassOf<"DATATYPE_MISMATCH">,
  message: string,
  span?: Span,
  hint?: string,
): BlimpError {
  return new BlimpError({ code: `DATATYPE_MISMATCH.${subclass}`, message, hint, span });
}

export function unexpectedType(name: string, param: string, wanted: string, arg: Typed, span?: Span): BlimpError {
  return typeMismatch(
    "UNEXPECTED_INPUT_TYPE",
    `The "${param}" argument of ${name} must be ${wanted}, but it is ${typeName(arg.type)}.`,
    arg.span ?? span,
    "Pass another value, or convert it with CAST.",
  );
}

export function differentTypes(what: string, args: readonly Typed[], span?: Span): BlimpError {
  const names = [...new Set(args.map((arg) => typeName(arg.type)))].join(" and ");
  return typeMismatch("DATA_DIFF_TYPES", `${what} mix ${names}.`, span, "Convert them to one type with CAST.");
}

/** `expected` is a count in words, such as "1 or 2". */
export function wrongArgumentCount(name: string, expected: string, given: number, span?: Span, hint?: string) {
  const message = `${name} takes ${expected} argument${/^(at least )?1$/.test(expected) ? "" : "s"}, but was given ${given}.`;
  return new BlimpError({ code: "WRONG_NUM_ARGS.WITHOUT_SUGGESTION", message, hint, span });
}

/** A result that its type cannot hold, whatever the mode. */
export function overflow(what: string, span?: Span, code: ErrorCode = "ARITHMETIC_OVERFLOW"): BlimpError {
  return new BlimpError({ code, message: `The result is too large for ${what}.`, span });
}
