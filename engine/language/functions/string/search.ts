import { editDistance } from "../../../core/plan/suggest";
import { BOOLEAN, INT } from "../../../core/plan/types";
import { defineScalar, type Entry } from "../entry";
import { toUtf8 } from "./bytes";
import { indexAfter, pointCount, pointsOf, positionAt } from "./code-points";
import { intDefault, intParam, TEXT, TEXT_OR_BYTES, textOrBytes, textParam } from "./params";

const byteLength = (data: string | Uint8Array) => (typeof data === "string" ? toUtf8(data) : data).length;

/** Spark finds an empty part at 1, wherever the search starts. */
function locate(part: string | null, text: string | null, start: number | null): number | null {
  if (start === null) return 0;
  if (part === null || text === null) return null;
  if (start < 1) return 0;
  return part === "" ? 1 : positionAt(text, text.indexOf(part, indexAfter(text, start - 1)));
}

const defineLocate = (name: string, literal: true | undefined, sql: string) =>
  defineScalar({
    name,
    params: [textParam("part", { literal }), TEXT, intParam(name === "locate" ? "pos" : "start", intDefault(1))],
    returns: INT,
    nulls: "own",
    nullable: ({ args }) => args[0].nullable || args[1].nullable,
    doc: "Where the part first occurs in the text, at or after a start. Positions count from 1, and 0 means nowhere.",
    example: { sql, result: "5" },
    row: () => locate,
  });

export const searchFunctions: readonly Entry[] = [
  defineScalar({
    name: "length",
    aliases: ["len", "char_length", "character_length"],
    params: [TEXT_OR_BYTES],
    coerce: textOrBytes("length"),
    returns: INT,
    doc: "The number of characters in text, or of bytes in binary data.",
    example: { sql: "length('café')", result: "4" },
    row: () => (data: string | Uint8Array) => (typeof data === "string" ? pointCount(data) : data.length),
  }),
  defineScalar({
    name: "octet_length",
    params: [TEXT_OR_BYTES],
    coerce: textOrBytes("octet_length"),
    returns: INT,
    doc: "The number of bytes, with text as UTF-8.",
    example: { sql: "octet_length('café')", result: "5" },
    row: () => byteLength,
  }),
  defineScalar({
    name: "bit_length",
    params: [TEXT_OR_BYTES],
    coerce: textOrBytes("bit_length"),
    returns: INT,
    doc: "The number of bits, with text as UTF-8.",
    example: { sql: "bit_length('GET')", result: "24" },
    row: () => (data: string | Uint8Array) => 8 * byteLength(data),
  }),
  defineScalar({
    name: "contains",
    params: [TEXT, textParam("part")],
    returns: BOOLEAN,
    doc: "Whether the part occurs anywhere in the text.",
    example: { sql: "contains('Googlebot/2.1', 'bot')", result: "true" },
    row: () => (text: string, part: string) => text.includes(part),
  }),
  defineScalar({
    name: "startswith",
    params: [TEXT, textParam("prefix")],
    returns: BOOLEAN,
    doc: "Whether the text begins with the prefix.",
    example: { sql: "startswith('/api/users', '/api/')", result: "true" },
    row: () => (text: string, prefix: string) => text.startsWith(prefix),
  }),
  defineScalar({
    name: "endswith",
    params: [TEXT, textParam("suffix")],
    returns: BOOLEAN,
    doc: "Whether the text ends with the suffix.",
    example: { sql: "endswith('/logo.png', '.css')", result: "false" },
    row: () => (text: string, suffix: string) => text.endsWith(suffix),
  }),
  defineScalar({
    name: "instr",
    params: [TEXT, textParam("part", { literal: true })],
    returns: INT,
    doc: "Where the part first occurs in the text. Positions count from 1, and 0 means nowhere.",
    example: { sql: "instr('/find?q=1', '?')", result: "6" },
    row: () => (text: string, part: string) => positionAt(text, text.indexOf(part)),
  }),
  defineLocate("locate", true, "locate('/', '/api/users', 2)"),
  defineLocate("position", undefined, "position('/' IN 'HTTP/2')"),
  defineScalar({
    name: "find_in_set",
    params: [TEXT, textParam("list")],
    returns: INT,
    doc: "Which item of a comma-separated list equals the text, from 1; 0 if none does.",
    example: { sql: "find_in_set('PUT', 'GET,PUT,POST')", result: "2" },
    row: () => (text: string, list: string) => list.split(",").indexOf(text) + 1,
  }),
  defineScalar({
    name: "levenshtein",
    params: [textParam("left"), textParam("right"), intParam("threshold", { optional: true })],
    returns: INT,
    doc: "How many characters must be added, removed or changed to turn one text into the other; -1 if more than a threshold.",
    example: { sql: "levenshtein('/login', '/logon')", result: "1" },
    row:
      () =>
      (left: string, right: string, threshold = Number.POSITIVE_INFINITY) => {
        const distance = editDistance(pointsOf(left), pointsOf(right));
        return distance > threshold ? -1 : distance;
      },
  }),
];
