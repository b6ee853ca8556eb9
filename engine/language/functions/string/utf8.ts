import { BlimpError, type Span } from "../../../core/plan/errors";
import { BOOLEAN, type DataType, STRING } from "../../../core/plan/types";
import { hexBytes } from "../../../core/values/text";
import { type Call, defineScalar, type Entry, type Signature } from "../entry";
import { decodeStrictly, fromUtf8 } from "./bytes";
import { textOrBytes } from "./params";

// A string in Spark can hold any bytes, and one in Blimp is always valid. So these functions judge binary data.

const LONGEST_QUOTE = 40;

/** A cast to string has already replaced the bad bytes, so the functions look at what it was given. */
const bytesOrText = (name: string) => (call: Call) => {
  const [arg] = call.args;
  return arg.kind === "cast" && arg.type.kind === "string" && arg.input.type.kind === "binary"
    ? [arg.input]
    : textOrBytes(name)(call);
};

type Validator = Pick<Signature, "name" | "doc" | "example"> &
  Readonly<{
    returns: DataType;
    ofValid(text: string): string | boolean;
    ofInvalid(bytes: Uint8Array, span?: Span): string | boolean | null;
  }>;

function defineValidator({ ofValid, ofInvalid, ...entry }: Validator) {
  return defineScalar({
    ...entry,
    params: [{ name: "str", type: "any" }],
    coerce: bytesOrText(entry.name),
    nullable: true,
    row:
      ({ span }) =>
      (value: string | Uint8Array) => {
        if (typeof value === "string") return ofValid(value);
        const text = decodeStrictly("utf-8", value);
        return text === undefined ? ofInvalid(value, span) : ofValid(text);
      },
  });
}

function notUtf8(bytes: Uint8Array, span?: Span): never {
  const start = hexBytes(bytes.subarray(0, LONGEST_QUOTE)).join(" ");
  throw new BlimpError({
    code: "INVALID_UTF8_STRING",
    message: `The bytes ${start}${bytes.length > LONGEST_QUOTE ? " …" : ""} are not valid UTF-8.`,
    hint: "Use try_validate_utf8 to get null instead, or make_valid_utf8 to replace the bad bytes.",
    span,
  });
}

const GIVES_TEXT = { returns: STRING, ofValid: (text: string) => text };

export const utf8Functions: readonly Entry[] = [
  defineValidator({
    name: "is_valid_utf8",
    doc: "Whether binary data is valid UTF-8. A string column always is, since bad bytes became U+FFFD when it was read: `contains(text, '\\uFFFD')` finds those.",
    example: { sql: "is_valid_utf8(unhex('636166E9'))", result: "false" },
    returns: BOOLEAN,
    ofValid: () => true,
    ofInvalid: () => false,
  }),
  defineValidator({
    ...GIVES_TEXT,
    name: "make_valid_utf8",
    doc: "Binary data as text, with U+FFFD in place of each sequence that is not valid UTF-8.",
    example: { sql: "hex(make_valid_utf8(unhex('41FF')))", result: "41EFBFBD" },
    ofInvalid: fromUtf8,
  }),
  defineValidator({
    ...GIVES_TEXT,
    name: "validate_utf8",
    doc: "Binary data as text. It fails if the data is not valid UTF-8.",
    example: { sql: "validate_utf8(unhex('636166C3A9'))", result: "café" },
    ofInvalid: notUtf8,
  }),
  defineValidator({
    ...GIVES_TEXT,
    name: "try_validate_utf8",
    doc: "As `validate_utf8`, but data that is not valid gives null.",
    example: { sql: "try_validate_utf8(unhex('636166E9'))", result: null },
    ofInvalid: () => null,
  }),
];
