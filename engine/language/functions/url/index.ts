import { BlimpError } from "../../../core/plan/errors";
import { isAnsi } from "../../../core/plan/settings";
import { STRING } from "../../../core/plan/types";
import { defineScalar, type Entry } from "../entry";
import { ansiError } from "../errors";
import { firstMatch, patternsFor } from "../regex/matching";
import { fromUtf8, toUtf8 } from "../string/bytes";
import { TEXT, textParam } from "../string/params";
import { remember } from "../string/remember";
import { parseUri, type Uri } from "./uri";

const PARTS = new Map<string, (uri: Uri) => string | undefined>([
  ["PROTOCOL", (uri) => uri.scheme],
  ["AUTHORITY", (uri) => uri.authority],
  ["USERINFO", (uri) => uri.userInfo],
  ["HOST", (uri) => uri.host],
  ["PATH", (uri) => uri.path],
  ["QUERY", (uri) => uri.query],
  ["FILE", ({ path, query }) => (query === undefined ? path : `${path}?${query}`)],
  ["REF", (uri) => uri.fragment],
]);

const defineParseUrl = (name: string, doc: string, example: Entry["example"]) =>
  defineScalar({
    name,
    params: [
      textParam("url", { exact: true }),
      textParam("part", { exact: true }),
      textParam("key", { exact: true, optional: true }),
    ],
    returns: STRING,
    nullable: true,
    doc,
    example,
    row: ({ settings, span }) => {
      const strict = name === "parse_url" && isAnsi(settings);
      const patterns = patternsFor(span);
      // Spark puts the key into a regular expression as it is.
      const keyPatterns = remember((key) => patterns(`(&|^)${key}=([^&]*)`));
      return (url: string, part: string, key?: string) => {
        if (key !== undefined && part !== "QUERY") return null;
        const uri = parseUri(url);
        if (!uri && strict) throw ansiError("INVALID_URL", `"${url}" is not a valid URL.`, "try_parse_url", span);
        const text = uri && PARTS.get(part)?.(uri);
        if (text === undefined || key === undefined) return text ?? null;
        const pattern = keyPatterns(key);
        return firstMatch(pattern, text)?.[pattern.groups[2]] ?? null;
      };
    },
  });

/** Bytes that are not UTF-8 become U+FFFD, where `decodeURIComponent` would fail. */
function urlDecode(text: string): string | null {
  if (/%(?![\da-f]{2})/i.test(text)) return null;
  const decodeRun = (run: string) =>
    fromUtf8(Uint8Array.from(run.slice(1).split("%"), (pair) => Number.parseInt(pair, 16)));
  return text.replaceAll("+", " ").replace(/(?:%[\da-f]{2})+/gi, decodeRun);
}

const percentEscapes = (run: string) =>
  Array.from(toUtf8(run), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("");

export const urlFunctions: readonly Entry[] = [
  defineParseUrl(
    "parse_url",
    "One part of a URL, not decoded: `'PROTOCOL'`, `'HOST'`, `'PATH'`, `'QUERY'`, `'REF'`, `'FILE'`, `'AUTHORITY'` or `'USERINFO'`. With a key, that value of the query.",
    { sql: "parse_url('/search?q=boots&page=2', 'QUERY', 'page')", result: "2" },
  ),
  defineParseUrl("try_parse_url", "As `parse_url`, but an invalid URL gives null in ANSI mode too.", {
    sql: "try_parse_url('not a url', 'HOST')",
    result: null,
  }),
  defineScalar({
    name: "url_decode",
    params: [TEXT],
    returns: STRING,
    nullable: true,
    doc: "Undoes the encoding of forms: `+` is a space and `%XX` a byte of UTF-8. A stray `%` is an error.",
    example: { sql: "url_decode('caf%C3%A9+noir')", result: "café noir" },
    row:
      ({ span }) =>
      (text: string) => {
        const decoded = urlDecode(text);
        if (decoded !== null) return decoded;
        const message = `"${text}" has a % that two hexadecimal digits do not follow.`;
        throw new BlimpError({
          code: "CANNOT_DECODE_URL",
          message,
          hint: "Use try_url_decode to get null instead.",
          span,
        });
      },
  }),
  defineScalar({
    name: "try_url_decode",
    params: [TEXT],
    returns: STRING,
    nullable: true,
    doc: "As `url_decode`, but a stray `%` gives null.",
    example: { sql: "try_url_decode('50%')", result: null },
    row: () => urlDecode,
  }),
  defineScalar({
    name: "url_encode",
    params: [TEXT],
    returns: STRING,
    nullable: true,
    doc: "Encodes text as a form does, for use as a value in a query.",
    example: { sql: "url_encode('a&b c')", result: "a%26b+c" },
    row: () => (text: string) => text.replace(/[^\w.* -]+/g, percentEscapes).replaceAll(" ", "+"),
  }),
];
