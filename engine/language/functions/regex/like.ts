import { BlimpError, type Span } from "../../../core/plan/errors";
import { BOOLEAN } from "../../../core/plan/types";
import { defineScalar, type Entry } from "../entry";
import { TEXT, textParam } from "../string/params";
import { remember } from "../string/remember";
import { escaped } from "./characters";

type Test = (text: string) => boolean;

/** The characters between one `%` and the next; null is `_`. */
type Segment = (string | null)[];

function segmentsOf(pattern: string, escaper: string, span?: Span): Segment[] {
  const segments: Segment[] = [[]];
  const chars = Array.from(pattern);
  for (let i = 0; i < chars.length; i++) {
    const segment = segments[segments.length - 1];
    if (chars[i] === escaper) {
      if (![escaper, "%", "_"].includes(chars[++i])) {
        throw new BlimpError({
          code: `INVALID_FORMAT.${i < chars.length ? "ESC_IN_THE_MIDDLE" : "ESC_AT_THE_END"}`,
          message: `In the pattern "${pattern}", ${escaper} must come before %, _ or another ${escaper}.`,
          hint: "For a regular expression, use RLIKE.",
          span,
        });
      }
      segment.push(chars[i]);
    } else if (chars[i] === "%") segments.push([]);
    else segment.push(chars[i] === "_" ? null : chars[i]);
  }
  return segments;
}

// Taking each middle segment at its earliest place is always right, so neither way backtracks.

function plainTest(parts: readonly string[]): Test {
  const [prefix, suffix, middle] = [parts[0], parts[parts.length - 1], parts.slice(1, -1)];
  if (parts.length === 1) return (text) => text === prefix;
  if (parts.length === 2 && suffix === "") return (text) => text.startsWith(prefix);
  if (parts.length === 2 && prefix === "") return (text) => text.endsWith(suffix);
  if (parts.length === 3 && prefix === "" && suffix === "") return (text) => text.includes(middle[0]);
  return (text) => {
    if (!text.startsWith(prefix)) return false;
    let at = prefix.length;
    for (const part of middle) {
      at = text.indexOf(part, at);
      if (at < 0) return false;
      at += part.length;
    }
    return at <= text.length - suffix.length && text.endsWith(suffix);
  };
}

function wildcardTest(segments: readonly Segment[]): Test {
  const sources = segments.map((segment, i) => {
    const source = segment.map((char) => (char === null ? "." : escaped(char.codePointAt(0) as number))).join("");
    if (i === 0) return source;
    return i === segments.length - 1 ? `.*${source}` : `(?=(.*?${source}))\\${i}`;
  });
  const regex = new RegExp(`^${sources.join("")}$`, "su");
  return (text) => regex.test(text);
}

function likeTest(pattern: string, escaper: string, span?: Span): Test {
  const segments = segmentsOf(pattern, escaper, span);
  const isPlain = segments.every((segment) => !segment.includes(null));
  return isPlain ? plainTest(segments.map((segment) => segment.join(""))) : wildcardTest(segments);
}

function defineLike(name: "like" | "ilike", doc: string, sql: string): Entry {
  return defineScalar({
    name,
    params: [TEXT, textParam("pattern"), textParam("escapeChar", { optional: true, constant: true })],
    coerce: ({ args, span }) => {
      if (args[2]?.kind !== "literal" || String(args[2].value).length === 1) return args;
      throw new BlimpError({ code: "INVALID_ESC", message: "The escape of LIKE must be one character.", span });
    },
    returns: BOOLEAN,
    doc,
    example: { sql, result: "true" },
    display: ([text, pattern, escaper]) =>
      name === "ilike"
        ? `ilike(${text}, ${pattern})`
        : `${text} LIKE ${pattern}${escaper && escaper !== "\\" ? ` ESCAPE '${escaper}'` : ""}`,
    row: ({ args, span }) => {
      const escaper = args[2]?.kind === "literal" ? String(args[2].value) : "\\";
      const tests = remember((pattern) => likeTest(name === "ilike" ? pattern.toLowerCase() : pattern, escaper, span));
      if (name === "ilike") return (text: string, pattern: string) => tests(pattern)(text.toLowerCase());
      return (text: string, pattern: string) => tests(pattern)(text);
    },
  });
}

export const likeFunctions = [
  defineLike(
    "like",
    "Whether the whole text fits a pattern in which `%` is any characters and `_` is one. A backslash, or `escapeChar`, makes them plain.",
    "'/img/logo.png' LIKE '/img/%.png'",
  ),
  defineLike("ilike", "As `like`, in any case.", "'GoogleBot/2.1' ILIKE '%bot%'"),
];
