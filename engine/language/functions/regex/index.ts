import { BlimpError, type Span } from "../../../core/plan/errors";
import { arrayOf, BOOLEAN, INT, STRING } from "../../../core/plan/types";
import { defineScalar, type Entry } from "../entry";
import { typeMismatch } from "../errors";
import { withoutHalves } from "../string/code-points";
import { intDefault, intParam, TEXT, textParam } from "../string/params";
import { remember } from "../string/remember";
import { likeFunctions } from "./like";
import { allMatches, firstMatch, hasMatch, nextMatch, patternsFor, replacementPieces, splittersFor } from "./matching";
import type { JavaPattern } from "./translate";

const PATTERN = textParam("pattern");
const LITERAL_PATTERN = textParam("pattern", { literal: true });
const GROUP = intParam("idx", intDefault(1));

/** As in Spark, a wrong group is an error only once something matches. */
function groupText(match: RegExpExecArray, { groups }: JavaPattern, group: number, span?: Span): string {
  if (group >= 0 && group < groups.length) return match[groups[group]] ?? "";
  throw new BlimpError({
    code: "INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX",
    message: `There is no group ${group}: the pattern has ${groups.length - 1}.`,
    hint: "Groups count from 1, by their opening brackets. Pass 0 for the whole match.",
    span,
  });
}

function characters(text: string, limit: number): string[] {
  const chars = Array.from(text);
  return limit > 0 && limit < chars.length ? [...chars.slice(0, limit - 1), chars.slice(limit - 1).join("")] : chars;
}

export const regexFunctions: readonly Entry[] = [
  ...likeFunctions,
  defineScalar({
    name: "rlike",
    aliases: ["regexp", "regexp_like"],
    params: [TEXT, PATTERN],
    returns: BOOLEAN,
    doc: "Whether a regular expression, in Java's dialect, matches anywhere in the text.",
    example: { sql: "'curl/8.5' RLIKE '(?i)bot|curl'", result: "true" },
    display: (args, name) => `${name.toUpperCase()}(${args.join(", ")})`,
    row: ({ span }) => {
      const patterns = patternsFor(span);
      return (text: string, source: string) => hasMatch(patterns(source), text);
    },
  }),
  defineScalar({
    name: "regexp_extract",
    params: [TEXT, LITERAL_PATTERN, GROUP],
    returns: STRING,
    doc: "A group of the first match, or the whole match for group 0. It is empty if nothing matches.",
    example: { sql: "regexp_extract('/users/42', '/([0-9]+)', 1)", result: "42" },
    row: ({ span }) => {
      const patterns = patternsFor(span);
      return (text: string, source: string, group: number) => {
        const pattern = patterns(source);
        const match = firstMatch(pattern, text);
        return match ? groupText(match, pattern, group, span) : "";
      };
    },
  }),
  defineScalar({
    name: "regexp_extract_all",
    params: [TEXT, PATTERN, GROUP],
    returns: arrayOf(STRING),
    doc: "A group of every match.",
    example: { sql: "regexp_extract_all('a=1&b=2', '([a-z])=')", result: "[a, b]" },
    row: ({ span }) => {
      const patterns = patternsFor(span);
      return (text: string, source: string, group: number) => {
        const pattern = patterns(source);
        return allMatches(pattern, text).map((match) => withoutHalves(groupText(match, pattern, group, span)));
      };
    },
  }),
  defineScalar({
    name: "regexp_replace",
    params: [
      TEXT,
      LITERAL_PATTERN,
      textParam("replacement", { literal: true }),
      intParam("position", { ...intDefault(1), constant: true }),
    ],
    coerce: ({ args, span }) => {
      if (args[3].kind !== "literal" || args[3].value === null || Number(args[3].value) > 0) return args;
      throw typeMismatch("VALUE_OUT_OF_RANGE", "The position of regexp_replace counts from 1.", span);
    },
    returns: STRING,
    doc: "Replaces every match, from a position on. In the replacement, `$1` is the first group.",
    example: { sql: "regexp_replace('/users/42/posts/7', '[0-9]+', ':id')", result: "/users/:id/posts/:id" },
    row: ({ span }) => {
      const patterns = patternsFor(span);
      const replacements = remember((source) => remember((text) => replacementPieces(text, patterns(source), span)));
      return (whole: string, source: string, replacement: string, position: number) => {
        const pattern = patterns(source);
        if (position > 1 && position > whole.length) return whole;
        const text = whole.slice(position - 1);
        let result = whole.slice(0, position - 1);
        let start = 0;
        for (let match = firstMatch(pattern, text); match; match = nextMatch(pattern, text, match)) {
          result += text.slice(start, match.index);
          for (const piece of replacements(source)(replacement)) {
            result += typeof piece === "string" ? piece : (match[piece] ?? "");
          }
          start = match.index + match[0].length;
        }
        return withoutHalves(result + text.slice(start));
      };
    },
  }),
  defineScalar({
    name: "regexp_count",
    params: [TEXT, PATTERN],
    returns: INT,
    doc: "The number of matches.",
    example: { sql: "regexp_count('/a/b/c', '/')", result: "3" },
    row: ({ span }) => {
      const patterns = patternsFor(span);
      return (text: string, source: string) => allMatches(patterns(source), text).length;
    },
  }),
  defineScalar({
    name: "regexp_substr",
    params: [TEXT, PATTERN],
    returns: STRING,
    nullable: true,
    doc: "The first match, or null if there is none or it is empty.",
    example: { sql: "regexp_substr('Firefox/128.0', '[0-9.]+')", result: "128.0" },
    row: ({ span }) => {
      const patterns = patternsFor(span);
      return (text: string, source: string) => firstMatch(patterns(source), text)?.[0] || null;
    },
  }),
  defineScalar({
    name: "regexp_instr",
    params: [TEXT, PATTERN, intParam("idx", intDefault(0))],
    returns: INT,
    doc: "Where the first match starts, from 1, or 0 if there is none. As in Spark, `idx` makes no difference.",
    example: { sql: "regexp_instr('/users/42', '[0-9]')", result: "8" },
    row: ({ span }) => {
      const patterns = patternsFor(span);
      return (text: string, source: string) => (firstMatch(patterns(source), text)?.index ?? -1) + 1;
    },
  }),
  defineScalar({
    name: "split",
    params: [TEXT, LITERAL_PATTERN, intParam("limit", intDefault(-1))],
    returns: arrayOf(STRING, false),
    doc: "Cuts the text at each match of a regular expression, into at most `limit` pieces if that is positive.",
    example: { sql: "split('GET /home HTTP/1.1', ' ')", result: "[GET, /home, HTTP/1.1]" },
    row: ({ span }) => {
      const splitters = splittersFor(span);
      return (text: string, source: string, limit: number) =>
        source === "" && text !== "" ? characters(text, limit) : splitters(source)(text, limit);
    },
  }),
];
