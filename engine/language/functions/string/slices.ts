import { BlimpError } from "../../../core/plan/errors";
import { constant } from "../../../core/plan/typed";
import { BINARY, STRING } from "../../../core/plan/types";
import { implicitCast } from "../cast/convert";
import { type Call, defineScalar, type Entry } from "../entry";
import { differentTypes } from "../errors";
import { fromLatin1, toLatin1 } from "./bytes";
import { pointsOf, repeated, slicePoints } from "./code-points";
import { intDefault, intParam, TEXT, TEXT_OR_BYTES, takesBytes, textOrBytes, textParam } from "./params";

const MAX_INT = 2 ** 31 - 1;

/** A start before the beginning uses up some of the length. */
function sliceOf<T extends { length: number; slice(start: number, end: number): T }>(
  whole: T,
  position: number,
  length: number,
): T {
  const start = position > 0 ? position - 1 : position < 0 ? whole.length + position : 0;
  return whole.slice(Math.max(0, start), Math.max(0, start + length));
}

function substring(text: string, position: number, length: number): string {
  const points = pointsOf(text);
  return typeof points === "string" ? sliceOf(points, position, length) : sliceOf(points, position, length).join("");
}

function trimmed(text: string, characters: string, left: boolean, right: boolean): string {
  const points = pointsOf(text);
  let [start, end] = [0, points.length];
  while (left && start < end && characters.includes(points[start])) start++;
  while (right && end > start && characters.includes(points[end - 1])) end--;
  return typeof points === "string" ? points.slice(start, end) : points.slice(start, end).join("");
}

function defineTrim(name: string, side: "BOTH" | "LEADING" | "TRAILING", where: string, result: string): Entry {
  const [left, right] = [side !== "TRAILING", side !== "LEADING"];
  return defineScalar({
    name,
    params: [TEXT, textParam("trim", { optional: true })],
    returns: STRING,
    doc: `Removes spaces, or any of the given characters, from ${where}. In SQL, write \`trim(${side} characters FROM text)\`.`,
    example: { sql: `trim(${side} '/' FROM '/docs/')`, result },
    display: (args) => (args.length === 1 ? `${name}(${args[0]})` : `TRIM(${side} ${args[0]} FROM ${args[1]})`),
    // With two arguments, SQL has the characters first, though Spark computes the text first.
    lastFirst: () => true,
    row: ({ args }) =>
      args.length === 1
        ? (text: string) => trimmed(text, " ", left, right)
        : (characters: string, text: string) => trimmed(text, characters, left, right),
  });
}

function padding(text: string, length: number, pad: string): string | undefined {
  const missing = length - pointsOf(text).length;
  if (missing <= 0 || pad === "") return undefined;
  return slicePoints(repeated(pad, Math.ceil(missing / pointsOf(pad).length)), 0, missing);
}

/** Does to binary data what `compute` does to text, with each byte as a character. */
function overBytes<Args extends unknown[]>(call: Call, compute: (...args: Args) => string) {
  if (!takesBytes(call)) return compute;
  const asText = (arg: unknown) => (arg instanceof Uint8Array ? fromLatin1(arg) : arg);
  return (...args: Args) => toLatin1(compute(...(args.map(asText) as Args)));
}

/** Binary data stays binary only with a binary pad, or with none. */
function padArguments(name: string, call: Call) {
  const [text, length, pad = takesBytes(call) ? constant(Uint8Array.of(0), BINARY) : constant(" ", STRING)] = call.args;
  if (takesBytes(call) && pad.type.kind === "binary") return [text, length, pad];
  return [implicitCast(text, STRING, call, name, "text"), length, implicitCast(pad, STRING, call, name, "pad")];
}

function definePad(name: string, side: "left" | "right", result: string): Entry {
  return defineScalar({
    name,
    params: [TEXT_OR_BYTES, intParam("len"), { name: "pad", type: "any", optional: true, literal: true }],
    coerce: (call) => padArguments(name, call),
    display: ([text, length, pad], _, typed) =>
      `${name}(${text}, ${length}, ${pad ?? (typed?.[0].type.kind === "binary" ? "X'00'" : " ")})`,
    returns: ({ args }) => args[0].type,
    doc: `Fills the text out to a length by repeating the pad, or a space, on its ${side}. Longer text is cut to that length.`,
    example: { sql: `${name}('42', 5, '0')`, result },
    row: (call) =>
      overBytes(call, (text: string, length: number, pad: string) => {
        if (length < 0 && takesBytes(call)) {
          const message = `${name} cannot give binary data a length of ${length}.`;
          throw new BlimpError({ code: "INVALID_PARAMETER_VALUE.LENGTH", message, span: call.span });
        }
        const fill = padding(text, length, pad);
        if (fill === undefined) return slicePoints(text, 0, Math.max(0, length));
        return side === "left" ? fill + text : text + fill;
      }),
  });
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === "" || count === 0) return "";
  let at = count > 0 ? -1 : text.length;
  for (let found = 0; found < Math.abs(count); found++) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at === 0 ? -1 : text.lastIndexOf(delimiter, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

export const sliceFunctions: readonly Entry[] = [
  defineScalar({
    name: "substring",
    aliases: ["substr"],
    params: [TEXT_OR_BYTES, intParam("pos"), intParam("len", intDefault(MAX_INT))],
    coerce: textOrBytes("substring"),
    returns: ({ args }) => args[0].type,
    doc: "The characters from a position on, up to a length. Positions count from 1, or back from the end if negative.",
    example: { sql: "substring('/api/users', 2, 3)", result: "api" },
    row: (call) => (takesBytes(call) ? sliceOf : substring),
  }),
  defineScalar({
    name: "left",
    params: [TEXT_OR_BYTES, intParam("len")],
    coerce: textOrBytes("left"),
    returns: ({ args }) => args[0].type,
    doc: "The first characters of the text.",
    example: { sql: "left('HTTP/1.1', 4)", result: "HTTP" },
    row: (call) =>
      takesBytes(call)
        ? (bytes: Uint8Array, length: number) => sliceOf(bytes, 1, length)
        : (text: string, length: number) => substring(text, 1, length),
  }),
  defineScalar({
    name: "right",
    params: [TEXT, intParam("len")],
    returns: STRING,
    doc: "The last characters of the text.",
    example: { sql: "right('HTTP/1.1', 3)", result: "1.1" },
    row: () => (text: string, length: number) => (length > 0 ? slicePoints(text, -length) : ""),
  }),
  defineScalar({
    name: "substring_index",
    params: [TEXT, textParam("delimiter", { literal: true }), intParam("count")],
    returns: STRING,
    doc: "The text before the count-th delimiter. A negative count gives the text after it, counting from the end.",
    example: { sql: "substring_index('192.0.2.7', '.', 3)", result: "192.0.2" },
    row: () => substringIndex,
  }),
  defineScalar({
    name: "split_part",
    params: [TEXT, textParam("delimiter"), intParam("part")],
    returns: STRING,
    doc: "One piece of the text, cut at a plain delimiter: from 1, or from the end if negative. It is empty if there are too few.",
    example: { sql: "split_part('/api/users/7', '/', 3)", result: "users" },
    row:
      ({ span }) =>
      (text: string, delimiter: string, part: number) => {
        if (part === 0) {
          const hint = "The first part is 1, and the last is -1.";
          throw new BlimpError({ code: "INVALID_INDEX_OF_ZERO", message: "There is no part 0.", hint, span });
        }
        const parts = delimiter === "" ? [text] : text.split(delimiter, part > 0 ? part : undefined);
        return parts.at(part > 0 ? part - 1 : part) ?? "";
      },
  }),
  defineScalar({
    name: "overlay",
    params: [TEXT_OR_BYTES, { name: "replacement", type: "any" }, intParam("pos"), intParam("len", intDefault(-1))],
    coerce(call) {
      const [text, replacement] = call.args.map((arg, i) =>
        i > 1 || arg.type.kind === "binary" ? arg : implicitCast(arg, STRING, call, "overlay", "text"),
      );
      if (text.type.kind === replacement.type.kind) return [text, replacement, ...call.args.slice(2)];
      throw differentTypes("The arguments of overlay", [text, replacement], call.span);
    },
    returns: ({ args }) => args[0].type,
    doc: "Writes the replacement over the text from a position, in place of as many characters as it has, or of a length.",
    example: { sql: "overlay('192.0.2.77' PLACING 'x' FROM 9 FOR 2)", result: "192.0.2.x" },
    row: (call) =>
      overBytes(call, (text: string, replacement: string, position: number, length: number) => {
        const covered = length >= 0 ? length : pointsOf(replacement).length;
        return (
          substring(text, 1, (position - 1) | 0) + replacement + substring(text, (position + covered) | 0, MAX_INT)
        );
      }),
  }),
  defineTrim("trim", "BOTH", "both ends", "docs"),
  defineTrim("ltrim", "LEADING", "the start", "docs/"),
  defineTrim("rtrim", "TRAILING", "the end", "/docs"),
  defineScalar({
    name: "btrim",
    params: [TEXT, textParam("trim", { optional: true })],
    returns: STRING,
    doc: "Removes spaces, or any of the given characters, from both ends.",
    example: { sql: "btrim('[::1]', '[]')", result: "::1" },
    row:
      () =>
      (text: string, characters = " ") =>
        trimmed(text, characters, true, true),
  }),
  definePad("lpad", "left", "00042"),
  definePad("rpad", "right", "42000"),
];
