import { isAnsi } from "../../../core/plan/settings";
import { arrayOf, BIGINT, INT, STRING } from "../../../core/plan/types";
import type { Long } from "../../../core/plan/values";
import { implicitCast } from "../cast/convert";
import { defineScalar, type Entry } from "../entry";
import { ansiError, typeMismatch, wrongArgumentCount } from "../errors";
import { pointCount, repeated } from "./code-points";
import { intParam, ONLY_TEXT, TEXT, textDefault, textParam } from "./params";
import { remember } from "./remember";

/** The capitals of these digraphs and ligatures keep a small second half at the start of a word. */
function titleCase(letter: string): string {
  const digraph = "ǆǉǌǳ".indexOf(letter);
  if (digraph >= 0) return "ǅǈǋǲ"[digraph];
  const [first, ...rest] = letter.toUpperCase();
  return first + rest.join("").toLowerCase();
}

function translation(from: string, to: string): Map<string, string> {
  const targets = Array.from(to);
  // Reversed, so that the first mention of a character wins.
  return new Map(Array.from(from, (char, i) => [char, targets[i] ?? ""] as const).reverse());
}

export const MASKS = { upperChar: "X", lowerChar: "x", digitChar: "n", otherChar: null };
const MASKED = /(\p{Uppercase})|(\p{Lowercase})|(\p{Nd})|./gsu;

function mask(text: string | null, ...masks: (string | null)[]): string | null {
  if (text === null) return null;
  return text.replace(MASKED, (char, upper, lower, digit) => {
    // Here Spark goes by UTF-16 units, so an emoji is two other characters.
    if (char.length > 1) return masks[3]?.repeat(2) ?? char;
    return masks[upper ? 0 : lower ? 1 : digit ? 2 : 3] ?? char;
  });
}

const SOUNDEX_CODES = "01230127022455012623017202";

function soundex(text: string): string {
  const codeOf = (char: string) => (/[a-z]/i.test(char) ? SOUNDEX_CODES[char.toUpperCase().charCodeAt(0) - 65] : "0");
  if (!/^[a-z]/i.test(text)) return text;
  let sound = text[0].toUpperCase();
  let last = codeOf(text[0]);
  for (const char of text.slice(1)) {
    const code = codeOf(char);
    // H and W do not part two letters of one sound, as a vowel does.
    if (code === "7") continue;
    if (code !== "0" && code !== last) sound += code;
    last = code;
  }
  return sound.padEnd(4, "0").slice(0, 4);
}

export const rewriteFunctions: readonly Entry[] = [
  defineScalar({
    name: "lower",
    aliases: ["lcase"],
    params: [TEXT],
    returns: STRING,
    doc: "The text in lower case.",
    example: { sql: "lower('/About')", result: "/about" },
    row: () => (text: string) => text.toLowerCase(),
  }),
  defineScalar({
    name: "upper",
    aliases: ["ucase"],
    params: [TEXT],
    returns: STRING,
    doc: "The text in upper case.",
    example: { sql: "upper('get')", result: "GET" },
    row: () => (text: string) => text.toUpperCase(),
  }),
  defineScalar({
    name: "initcap",
    params: [TEXT],
    returns: STRING,
    doc: "The text in lower case, with a capital at its start and after each space.",
    example: { sql: "initcap('not FOUND')", result: "Not Found" },
    row: () => (text: string) => text.toLowerCase().replace(/(?<![^ ])[^ ]/gu, titleCase),
  }),
  defineScalar({
    name: "concat_ws",
    params: [textParam("separator", { literal: true }), { name: "values", type: "any", rest: true }],
    coerce: (call) =>
      call.args.map((arg) =>
        implicitCast(arg, arg.type.kind === "array" ? arrayOf(STRING) : STRING, call, "concat_ws", "values"),
      ),
    returns: STRING,
    nulls: "own",
    nullable: ({ args }) => args[0].nullable,
    doc: "Joins strings, and the items of arrays, with a separator. Nulls are left out.",
    example: { sql: "concat_ws(' ', 'GET', NULL, '/')", result: "GET /" },
    row:
      () =>
      (separator: string | null, ...values: (string | null | (string | null)[])[]) => {
        if (separator === null) return null;
        const parts: string[] = [];
        for (const value of values) {
          if (typeof value === "string") parts.push(value);
          else if (value) for (const item of value) if (item !== null) parts.push(item);
        }
        return parts.join(separator);
      },
  }),
  defineScalar({
    name: "replace",
    params: [TEXT, textParam("search"), textParam("replace", textDefault(""))],
    returns: STRING,
    doc: "Replaces every occurrence of a plain string, or removes it.",
    example: { sql: "replace('red+shoes', '+', ' ')", result: "red shoes" },
    row: () => (text: string, search: string, replacement: string) =>
      search === "" ? text : text.split(search).join(replacement),
  }),
  defineScalar({
    name: "translate",
    params: [TEXT, textParam("from", { literal: true }), textParam("to", { literal: true })],
    returns: STRING,
    doc: "Swaps each character of `from` for the one at the same place in `to`, or removes it if `to` is too short.",
    example: { sql: "translate('/a-b', '-/', '_')", result: "a_b" },
    row: () => {
      const tables = remember((from) => remember((to) => translation(from, to)));
      return (text: string, from: string, to: string) => {
        const table = tables(from)(to);
        let result = "";
        for (const char of text) result += table.get(char) ?? char;
        return result;
      };
    },
  }),
  defineScalar({
    name: "repeat",
    params: [TEXT, intParam("count")],
    returns: STRING,
    doc: "The text, a number of times over.",
    example: { sql: "repeat('#', 4)", result: "####" },
    row: () => repeated,
  }),
  defineScalar({
    name: "space",
    params: [intParam("count")],
    returns: STRING,
    doc: "A number of spaces.",
    example: { sql: "'a' || space(2) || 'b'", result: "a  b" },
    row: () => (count: number) => repeated(" ", count),
  }),
  defineScalar({
    name: "quote",
    params: [textParam("col")],
    returns: STRING,
    nullable: true,
    doc: "The text in single quotes, with a backslash before each single quote inside it. Its own backslashes stay as they are.",
    example: { sql: `quote("it's")`, result: String.raw`'it\'s'` },
    row: () => (text: string) => `'${text.replaceAll("'", "\\'")}'`,
  }),
  defineScalar({
    name: "mask",
    params: [
      ONLY_TEXT,
      ...Object.entries(MASKS).map(([name, mask]) =>
        textParam(name, { ...textDefault(mask), exact: true, constant: true }),
      ),
    ],
    coerce: ({ args, span }) => {
      const isWrong = (mask: unknown) => typeof mask === "string" && pointCount(mask) !== 1;
      if (!args.slice(1).some((arg) => arg.kind === "literal" && isWrong(arg.value))) return args;
      throw typeMismatch("INPUT_SIZE_NOT_ONE", "Each mask must be one character, or NULL to keep the text.", span);
    },
    returns: STRING,
    nulls: "own",
    doc: "Hides capitals, small letters, digits and other characters, each behind its own character. A null mask keeps them.",
    example: { sql: "mask('Bob-17')", result: "Xxx-nn" },
    row: () => mask,
  }),
  defineScalar({
    name: "elt",
    params: [intParam("index"), textParam("choices", { rest: true })],
    coerce: ({ args, span }) => {
      if (args.length < 2) throw wrongArgumentCount("elt", "at least 2", args.length, span);
      return args;
    },
    returns: STRING,
    nulls: "own",
    doc: "The choice at an index, from 1.",
    example: { sql: "elt(2, 'info', 'success', 'redirect')", result: "success" },
    row:
      ({ settings, span }) =>
      (index: number | null, ...choices: (string | null)[]) => {
        if (index === null) return null;
        if (index >= 1 && index <= choices.length) return choices[index - 1];
        if (!isAnsi(settings)) return null;
        throw ansiError("INVALID_ARRAY_INDEX", `There is no choice ${index} among ${choices.length}.`, undefined, span);
      },
  }),
  defineScalar({
    name: "ascii",
    params: [TEXT],
    returns: INT,
    doc: "The code point of the first character, or 0 for empty text.",
    example: { sql: "ascii('/')", result: "47" },
    row: () => (text: string) => text.codePointAt(0) ?? 0,
  }),
  defineScalar({
    name: "chr",
    aliases: ["char"],
    params: [{ name: "code", type: BIGINT }],
    returns: STRING,
    doc: "The character with a code, taken modulo 256.",
    example: { sql: "chr(47)", result: "/" },
    row: () => (code: Long) => (code < 0 ? "" : String.fromCharCode(Number(BigInt(code) & 255n))),
  }),
  defineScalar({
    name: "soundex",
    params: [ONLY_TEXT],
    returns: STRING,
    doc: "A four-character code that English words which sound alike share.",
    example: { sql: "soundex('Robert')", result: "R163" },
    row: () => soundex,
  }),
];
