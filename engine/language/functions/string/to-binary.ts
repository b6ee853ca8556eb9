import { BlimpError } from "../../../core/plan/errors";
import { BINARY } from "../../../core/plan/types";
import { defineScalar, type Entry, type Signature } from "../entry";
import { typeMismatch } from "../errors";
import { unhex } from "../math/bits";
import { literalOf } from "../options";
import { fromBase64, toUtf8 } from "./bytes";
import { textParam } from "./params";

const LONGEST_QUOTE = 100;

/** Java's white space, which leaves out the spaces that do not break. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: Java counts the four separators as white space.
const WHITE_SPACE = /(?![\u00a0\u2007\u202f])[\p{Z}\t-\r\x1c-\x1f]/gu;

/** Stricter than `unbase64`: only white space is passed over, and only before the padding, which must be exact. */
function fromStrictBase64(text: string): Uint8Array | null {
  const end = text.includes("=") ? text.indexOf("=") : text.length;
  const digits = text.slice(0, end).replace(WHITE_SPACE, "");
  const padding = text.slice(end);
  const isPadded = padding === "" || padding === "=".repeat(-digits.length & 3);
  return isPadded && !/[^A-Za-z\d+/]/.test(digits) ? (fromBase64(digits) ?? null) : null;
}

const READERS = new Map<string, (text: string) => Uint8Array | null>([
  ["hex", unhex],
  ["base64", fromStrictBase64],
  ["utf-8", toUtf8],
  ["utf8", toUtf8],
]);

function defineToBinary(name: string, doc: string, example: Signature["example"]) {
  const safe = name.startsWith("try_");
  return defineScalar({
    name,
    params: [textParam("col"), textParam("format", { optional: true, constant: true })],
    coerce({ args, span }) {
      const format = literalOf(args[1]);
      if (safe || format === null || READERS.has(String(format).toLowerCase())) return args;
      const message = `The format of ${name} is 'hex', 'base64' or 'utf-8', not '${format}'.`;
      throw typeMismatch("INVALID_ARG_VALUE", message, span);
    },
    returns: BINARY,
    nullable: true,
    doc,
    example,
    row:
      ({ span }) =>
      (text: string, format = "hex") => {
        const bytes = READERS.get(format.toLowerCase())?.(text) ?? null;
        if (bytes || safe) return bytes;
        const message = `"${text.slice(0, LONGEST_QUOTE)}" is not valid ${format}.`;
        const hint = "Use try_to_binary to get null instead.";
        throw new BlimpError({ code: "CONVERSION_INVALID_INPUT", message, hint, span });
      },
  });
}

export const toBinaryFunctions: readonly Entry[] = [
  defineToBinary(
    "to_binary",
    "The bytes that text stands for in the format `'hex'` (the default), `'base64'` or `'utf-8'`. Text that is not in the format is an error.",
    { sql: "to_binary('R0VU', 'base64')", result: "GET" },
  ),
  defineToBinary("try_to_binary", "As `to_binary`, but text that is not in the format gives null.", {
    sql: "try_to_binary('R0VU!', 'base64')",
    result: null,
  }),
];
