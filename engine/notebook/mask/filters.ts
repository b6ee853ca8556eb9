import { originByFunction, originByName } from "../../core/plan/origin";
import { EARLIER_ITEMS, lastChain, maskArgument } from "./column-calls";
import { maskComparisons, maskOperandValue } from "./comparisons";
import { maskErrorPattern } from "./error-patterns";
import { rewriteSqlStrings, rewriteString } from "./literals";
import { isCommonWord, isUniversal, type Pseudonyms } from "./pseudonyms";
import { CODE_NOT_VALUE, REMOVED, withoutQueryValues } from "./urls";

// The values that code looks for, such as those that Keep and Exclude write into `.filter("…")`. They take any field of
// a viewed line, and a table's search, so the value may be in no output from which it could be learnt.

const FILTER_CALL = /(\.filter\()("(?:[^"\\\n]|\\.)*")/g;

const COMPARISON = String.raw`\s*(?:==?|<=?>|!=|\bIS (?:NOT )?DISTINCT FROM|\b(?:NOT )?IN\s*\(${EARLIER_ITEMS})\s*$`;

/** What stands before a literal that is a column's whole value, or its start. An expression has no name. */
const BEFORE_VALUE = new RegExp(`(?:(?<![\\w-])([\\w-]+)\`?|\\))${COMPARISON}|startswith\\(\`?([\\w-]+)\`?, $`, "is");
const BEFORE_PARAMETER = new RegExp(String.raw`url_param\([^()]*\)${COMPARISON}`, "is");
/** The same for text that is looked for anywhere in a column. */
const BEFORE_PART = /contains\(lower\((?:CAST\()?`?([\w-]+)`?(?: AS STRING\))?\), $/;
/** The same in TypeScript. */
const BEFORE_ARGUMENT = new RegExp(
  String.raw`(?:(\w{0,40})\(["']([\w-]+)["'])?\)\s*\.(?:eq|neq|equalTo|notEqual|eqNullSafe|startsWith|isin)\(\[?${EARLIER_ITEMS}\s*$`,
);

const URL_START = /^(?:[A-Z]+ )?(?:\/|https?:\/\/)/;
const WHOLE_PARAMETER = /([?&][\w.%[\]-]{1,40}=)([^&]+)/g;

/** A machine on the server's own network is logged without a domain, and so has no shape to be known by. */
const BARE_HOST = /^[a-z][\w-]*$/i;

const textBefore = (code: string, start: number) => code.slice(Math.max(0, start - 400), start);

/** A value that a column is compared with. Addresses are left to the patterns that know their shapes. */
function maskCompared(column: string, text: string, names: Pseudonyms): string {
  if (isCommonWord(text)) return text;
  const origin = originByName(column, true);
  if (origin === "private" || origin === "line") return names.value(text);
  if (origin === "pattern") return maskErrorPattern(text);
  if (origin === "user") return names.user(text);
  if (origin === "address" && /["'\\]/.test(text)) return names.address(text);
  if (column === "ip_address" && BARE_HOST.test(text) && !isUniversal(text)) return names.soughtHost(text);
  return origin === "url" || URL_START.test(text) ? withoutQueryValues(text) : (names.ofString(text) ?? text);
}

/** Any other string may be a pattern or hold a form, and what makes it so must stay. */
function maskLoose(text: string, names: Pseudonyms): string {
  if (!URL_START.test(text) && !/^[%?&]\S*=/.test(text)) return names.ofString(text) ?? text;
  return text.replace(WHOLE_PARAMETER, (all, name: string, value: string) =>
    CODE_NOT_VALUE.test(value) || value.includes("${") ? all : name + REMOVED + (value.endsWith("%") ? "%" : ""),
  );
}

/** If it `hasHoles`, as `%sql` and a template have, then `${…}` in it is code. Elsewhere it is text that someone sent. */
export function maskSql(sql: string, names: Pseudonyms, hasHoles: boolean): string {
  const searchedFor = new Set<string>();
  const masked = rewriteSqlStrings(sql, (text, start) => {
    if (hasHoles && text.includes("${")) return maskLoose(text, names);
    const before = textBefore(sql, start);
    const searched = originByName(BEFORE_PART.exec(before)?.[1] ?? "", true);
    if (searched && searched !== "plain" && !isCommonWord(text)) {
      searchedFor.add(text);
      return text;
    }
    if (BEFORE_PARAMETER.test(before)) return names.value(text);
    const compared = BEFORE_VALUE.exec(before);
    if (!compared) return maskLoose(text, names);
    const column = compared[1] ?? compared[2];
    if (column !== undefined) return maskCompared(column, text, names);
    const operand = lastChain(before.slice(0, compared.index + 1));
    return maskOperandValue(operand, text, names) ?? maskCompared("", text, names);
  });
  // A search repeats its text for every column, the harmless ones too.
  const searched = rewriteSqlStrings(masked, (text) => (searchedFor.has(text) ? names.value(text) : text));
  return maskComparisons(searched, names, hasHoles);
}

/** The text of the TypeScript string at `start`, which may be one value, or SQL with many. */
export function maskStringText(text: string, code: string, start: number, names: Pseudonyms): string {
  const hasHoles = code[start] === "`" && text.includes("${");
  const compared = hasHoles ? null : BEFORE_ARGUMENT.exec(textBefore(code, start));
  const [, called = "", column = ""] = compared ?? [];
  const fixed = originByFunction(called);
  if (fixed) return fixed === "plain" ? text : names.seek(text);
  const masked = compared ? maskCompared(column, text, names) : maskSql(maskLoose(text, names), names, hasHoles);
  return hasHoles ? masked : maskArgument(masked, textBefore(code, start), names);
}

/** Masks the filters in code, or in any text that quotes code. */
export function maskFilters(code: string, names: Pseudonyms): string {
  return code.replace(
    FILTER_CALL,
    (_, start: string, literal: string) =>
      start + (rewriteString(literal, (sql) => maskSql(sql, names, false)) ?? literal),
  );
}
