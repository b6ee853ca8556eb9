import { originByName } from "../../core/plan/origin";
import { parseAddress } from "../../language/functions/log/address";
import { headerOf } from "../document/header";
import { learnColumns, maskNetworkNumbers } from "./column-calls";
import { maskFilters, maskSql, maskStringText } from "./filters";
import { rewriteString } from "./literals";
import { isCommonWord, isUniversal, type Pseudonyms } from "./pseudonyms";
import { maskSearches } from "./searches";
import { CODE_NOT_VALUE, REMOVED, withoutQueryValues } from "./urls";

// Masking by pattern, for text that no plan explains. Logs hold whatever strangers sent, so every repeat that could
// be tried from many places is bounded.

const IPV4 = /(?<!\d|\d\.)\d{1,3}(?:\.\d{1,3}){3}(?!\d|\.\d)/g;
/** `show()` can cut a value in the middle of an address. */
const CUT_IPV4 = /(?<![\d.])\d{1,3}(?:\.\d{1,3}){2}\.?(?=\.\.\.$)/;
const IPV6 =
  /(?<![\da-z])(?::(?=:))?(?:[\da-f]{0,4}:){2,7}(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{1,4}|(?<=::)|:)(?![\da-z])/gi;
/** Providers name their customers' machines after their addresses. */
const DASHED_HOST = /(?<![\w.-])[a-z-]{0,30}\d{1,3}(?:-\d{1,3}){3}[\w-]{0,40}(?:\.[a-z\d-]{1,63}){1,6}(?<=[a-z])/gi;
/** `Chrome/120.0.0.0` and `rv:1.9.2.28`, but not `/lookup/192.0.2.1`. */
const BEFORE_VERSION = /(?:(?:^|[\s(;,|"'`])[a-z][\w.-]*\/|\b(?:v|rv:|version ))$/i;
const WIDE_NETWORK = /^\/(?:\d|1[0-6])(?!\d)/;

const EMAIL = /(?<![\w.+-])[\w.+-]{1,64}(?:@|%40)[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63}){1,6}(?<=[a-z])/gi;
const PICTURE = /\.(png|jpe?g|gif|webp|avif|svg)$/i;

const LINE_START =
  /(?<![^\s"'`|>])([^\s"'`|<>]{1,255}) ([^\s"]{1,100}) ([^\s"]{1,100}(?: [^\s"[]{1,100})?)(?= \[\d\d\/\w{3}\/\d{4}:)/g;

/** `user_id: "ann"`, `"user":"ann"`, `user_id = 'ann'` and `col("user_id").eq("ann")`. */
const NAMED_VALUE =
  /(?<!\w)(\w{2,40})((?:\\?["'`])?(?:\s?:|\s?(?:={1,3}|!==?|<=?>)| IS DISTINCT FROM|\)\.(?:eq|neq|equalTo|notEqual)\()\s?)(\\?["'])([^"'\\\n]{1,300})(?=\3)/g;
/** `password: "…"` and `apiToken = '…'`, as in a Kafka source's settings; but not the end of the string `"token="`. */
const CREDENTIAL =
  /((?:password|passphrase|secret|token)(?:["']?\s?:\s?| = ))(?:"(?:[^"\\\n]|\\.){1,2000}"|'(?:[^'\\\n]|\\.){1,2000}'|`[^`]{1,2000}`)/gi;
const PRIVATE_KEY = /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)(?:[^-]|-(?!-)){1,20000}/g;
/** `url_param(endpoint, 'q') = 'kites'`, and the same with `.eq`. */
const COMPARED_PARAMETER =
  /(url_param\([^()\n]{1,100}\)(?:\s?(?:==?|!=|<=?>)\s?|\.(?:eq|neq|equalTo|notEqual)\()(\\?["']))([^"'\\\n$]{1,300})(?=\2)/g;
/** `out/user_id=ann/part-00000.parquet`. */
const PARTITION = /(\/(\w{2,40})=)([^/\n"'`*{]{1,300})(?=\/)/g;
const FORM_DEFAULT = /(\$\{(\w{2,40})=)([^{},|\n]{1,300})(?=[,}])/g;

const PARAMETER = /((?:[?&]|&amp;|%3F|;(?=\w{0,20}(?:sess|sid)))[\w.%[\]-]{1,40}(?:=|%3D))([^\s&"'`<>|]+)/gi;
const BARE_QUERY = /\?(?<=\/[\w.~%-]{0,100}\?)[\w%][^\s=&"'`<>|()[\]]*(?![^\s&"'`<>|()[\]]|\[[\w.%[\]-]{0,40}=)/g;

export const STRING_OR_COMMENT =
  /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`|\/\/.*|-- .*|\/\*[\s\S]*?\*\/|\$\{[^{}\n]*\}/g;

function maskAddresses(text: string, names: Pseudonyms): string {
  const masked = (found: string, at: number, all: string) => {
    const isWide = WIDE_NETWORK.test(all.slice(at + found.length, at + found.length + 4));
    return isWide || isUniversal(found) || !/\d/.test(found) || !parseAddress(found) ? found : names.address(found);
  };
  return text
    .replace(DASHED_HOST, (host) => (/\..+\./.test(host) ? names.address(host) : host))
    .replace(IPV6, masked)
    .replace(IPV4, (found, at: number, all: string) => (isVersion(found, at, all) ? found : masked(found, at, all)))
    .replace(CUT_IPV4, (found, at: number, all: string) => (isVersion(found, at, all) ? found : names.value(found)));
}

function isVersion(found: string, at: number, all: string): boolean {
  const isPath = /^(\/|\.[a-z])/.test(all.slice(at + found.length, at + found.length + 2));
  return !isPath && BEFORE_VERSION.test(all.slice(Math.max(0, at - 60), at));
}

/** A value that is known only by the name of its field or form. */
export function maskNamed(name: string, value: string, names: Pseudonyms): string {
  const origin = originByName(name, true);
  if (value.includes("${") || isCommonWord(value)) return value;
  if (origin === "url" && /^(\/|https?:)/.test(value)) return withoutQueryValues(value);
  if (origin === "user") return names.user(value);
  const isHost = origin === "address" && /[a-z]\.[a-z]|\d\.[a-z]/i.test(value);
  return isHost ? names.address(value) : (names.ofString(value) ?? value);
}

const maskEmails = (text: string, names: Pseudonyms) =>
  text.replace(EMAIL, (email) => (PICTURE.test(email) ? email : names.user(email)));

function maskIdentities(text: string, names: Pseudonyms): string {
  const named = maskFilters(maskSearches(text, names), names)
    // Its own quotes stay, since it may stand inside a string of the other kind.
    .replace(CREDENTIAL, (all, start: string) => start + all.at(-1) + REMOVED + all.at(-1))
    .replace(PRIVATE_KEY, `$1${REMOVED}`)
    .replace(LINE_START, (all, host: string, ident: string, user: string) =>
      ident === "-" || /[.:]/.test(host) ? `${names.address(host)} ${names.user(ident)} ${names.user(user)}` : all,
    )
    .replace(NAMED_VALUE, (_, name, sign, quote, value) => name + sign + quote + maskNamed(name, value, names))
    .replace(COMPARED_PARAMETER, (_, start, _quote, value) => start + names.value(value))
    .replace(FORM_DEFAULT, (_, start, name, value) => start + maskNamed(name, value, names))
    .replace(PARTITION, (_, start, name, value) => start + maskNamed(name, value, names));
  return maskAddresses(maskEmails(named, names), names);
}

/** The backslash of an escaped quote that follows a value is not part of it. */
function lastEscape(value: string): string {
  let count = 0;
  while (value[value.length - 1 - count] === "\\") count++;
  return "\\".repeat(count % 2);
}

function maskQueries(text: string, isCode: boolean): string {
  return text
    .replace(PARAMETER, (all, name: string, value: string) => {
      if (isCode && CODE_NOT_VALUE.test(value)) return all;
      // What closes a Markdown link or a sentence, or is a wildcard, is not part of the value.
      return name + REMOVED + (/[)\]}.,;%*]*$/.exec(value.slice(-4))?.[0] ?? "") + lastEscape(value);
    })
    .replace(BARE_QUERY, (query) => `?${REMOVED}${lastEscape(query)}`);
}

export function maskText(text: string, names: Pseudonyms): string {
  return names.known.replace(maskIdentities(maskQueries(text, false), names));
}

/** Masks each string as the value that it spells. The text of a search has its own grammar, and is masked by that. */
function maskStrings(given: string, names: Pseudonyms): string {
  const code = maskSearches(given, names);
  learnColumns(code, names);
  return code.replace(STRING_OR_COMMENT, (part, start: number) => {
    const isSearch = /\.\s*search\s*\(\s*$/.test(code.slice(Math.max(0, start - 60), start));
    const mask = (text: string) => maskEmails(isSearch ? text : maskStringText(text, code, start, names), names);
    return rewriteString(part, mask) ?? part;
  });
}

/** The recipient will run it, so a word is replaced only where it is data: in a string or a comment. */
export function maskCode(text: string, names: Pseudonyms): string {
  const { language } = headerOf(text);
  if (language === "markdown") return maskText(text, names);
  const maskData = (data: string) => names.known.replace(maskQueries(data, true));
  if (language === "sql") return maskIdentities(maskSql(text, names, true), names).replace(STRING_OR_COMMENT, maskData);
  const code = maskIdentities(maskNetworkNumbers(maskStrings(text, names), names), names);
  return code.replace(STRING_OR_COMMENT, (part) => rewriteString(part, maskData) ?? maskData(part));
}
