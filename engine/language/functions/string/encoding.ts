import { BlimpError, type Span } from "../../../core/plan/errors";
import { BINARY, STRING } from "../../../core/plan/types";
import { implicitCast } from "../cast/convert";
import { resolveCase } from "../conditional/case";
import { defineMacro, defineScalar, type Entry } from "../entry";
import { decodeStrictly, fromBase64, fromLatin1, toBase64, toUtf8 } from "./bytes";
import { BYTES, TEXT, textParam } from "./params";
import { remember } from "./remember";

/** Each way gives undefined for what the character set cannot hold. */
type Charset = Readonly<{
  encode(text: string): Uint8Array | undefined;
  decode(bytes: Uint8Array): string | undefined;
}>;

const singleByte = (highest: number): Charset => ({
  encode: (text) => {
    const codes = Array.from(text, (char) => char.charCodeAt(0));
    return codes.every((code) => code <= highest) ? Uint8Array.from(codes) : undefined;
  },
  decode: (bytes) => (bytes.every((byte) => byte <= highest) ? fromLatin1(bytes) : undefined),
});

function toUtf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), littleEndian);
  return new Uint8Array(view.buffer);
}

const CHARSETS = new Map<string, Charset>([
  ["utf-8", { encode: toUtf8, decode: (bytes) => decodeStrictly("utf-8", bytes) }],
  ["us-ascii", singleByte(0x7f)],
  ["iso-8859-1", singleByte(0xff)],
  ["utf-16be", { encode: (text) => toUtf16(text, false), decode: (bytes) => decodeStrictly("utf-16be", bytes) }],
  ["utf-16le", { encode: (text) => toUtf16(text, true), decode: (bytes) => decodeStrictly("utf-16le", bytes) }],
  [
    "utf-16",
    {
      encode: (text) => toUtf16(text && `\ufeff${text}`, false),
      decode: (bytes) =>
        decodeStrictly(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-16be", bytes)?.replace(/^\ufeff/, ""),
    },
  ],
]);

function charsets(span?: Span): (name: string) => Charset {
  return remember((name) => {
    const charset = CHARSETS.get(name.toLowerCase());
    if (charset) return charset;
    const hint = `Pick one of: ${[...CHARSETS.keys()].join(", ")}.`;
    const message = `Blimp has no character set "${name}".`;
    throw new BlimpError({ code: "INVALID_PARAMETER_VALUE.CHARSET", message, hint, span });
  });
}

function malformed(charset: string, span?: Span): never {
  throw new BlimpError({ code: "MALFORMED_CHARACTER_CODING", message: `A value is not valid ${charset}.`, span });
}

const CHARSET = textParam("charset", { literal: true });

export const encodingFunctions: readonly Entry[] = [
  defineScalar({
    name: "base64",
    params: [BYTES],
    returns: STRING,
    doc: "The data in Base64, with a line break after every 76 characters.",
    example: { sql: "base64('user:pw')", result: "dXNlcjpwdw==" },
    row: () => (bytes: Uint8Array) => toBase64(bytes).replace(/.{76}(?=.)/g, "$&\r\n"),
  }),
  defineScalar({
    name: "unbase64",
    params: [TEXT],
    returns: BINARY,
    doc: "The bytes that Base64 text stands for. Cast them to a string to read them.",
    example: { sql: "unbase64('dXNlcjpwdw==')", result: "user:pw" },
    row:
      ({ span }) =>
      (text: string) => {
        const bytes = fromBase64(text);
        if (bytes) return bytes;
        throw new BlimpError({ code: "CONVERSION_INVALID_INPUT", message: `"${text}" is not Base64.`, span });
      },
  }),
  defineScalar({
    name: "encode",
    params: [TEXT, CHARSET],
    returns: BINARY,
    nullable: true,
    doc: "The bytes of the text in UTF-8, UTF-16, UTF-16BE, UTF-16LE, ISO-8859-1 or US-ASCII.",
    example: { sql: "hex(encode('é', 'ISO-8859-1'))", result: "E9" },
    row: ({ span }) => {
      const charset = charsets(span);
      return (text: string, name: string) => charset(name).encode(text) ?? malformed(name, span);
    },
  }),
  defineScalar({
    name: "decode_bytes",
    internal: true,
    params: [BYTES, CHARSET],
    returns: STRING,
    nullable: true,
    doc: "The form of decode that takes a character set.",
    row: ({ span }) => {
      const charset = charsets(span);
      return (bytes: Uint8Array, name: string) => charset(name).decode(bytes) ?? malformed(name, span);
    },
  }),
  defineMacro({
    name: "decode",
    params: [
      { name: "data", type: "any" },
      { name: "charset", type: "any", literal: true },
      { name: "more", type: "any", rest: true },
    ],
    doc: "Reads bytes as text in a character set. With more arguments, `decode(value, match, result, …, default)` gives the result of the first match.",
    example: { sql: "decode(X'E9', 'ISO-8859-1')", result: "é" },
    expand: (call) => {
      const { args, settings, span } = call;
      if (args.length === 2) {
        return call.apply("decode_bytes", implicitCast(args[0], BINARY, call, "decode", "data"), args[1]);
      }
      const branches = Array.from({ length: (args.length - 1) >> 1 }, (_, i) => ({
        when: call.apply("<=>", args[0], args[2 * i + 1]),
        value: args[2 * i + 2],
      }));
      return resolveCase(branches, args.length % 2 === 0 ? args.at(-1) : undefined, settings, span);
    },
  }),
];
