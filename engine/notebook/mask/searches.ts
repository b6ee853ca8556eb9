import { originByName } from "../../core/plan/origin";
import { draftTerms, rewriteTerms, type Term } from "../../language/search/terms";
import { textOfLiteral } from "./literals";
import { isCommonWord, type Pseudonyms } from "./pseudonyms";
import { withoutQueryValues } from "./urls";

// The text of `.search("…")`. People search for whom they are after, so a term stays only if it is known to be harmless.

const SEARCH_CALL = /(\.\s*search\s*\(\s*)("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`)/gs;

/** The columns that a masked table shows as they are. */
const PLAIN_NAME =
  /^(status|response_code|method|protocol|agent|user_agent|host|ts|date_time|country|cdn|bot|purpose|probe)$/i;
/** Unlike other numbers, that of a network tells where someone is. */
const NETWORK_NAME = /^asn$/i;
const PATH_NAME = /^(path|route)$/i;
/** Without a folder, as the notebook's list of files gives it. */
const FILE_NAME = /^[^\\/*]+\.\w+$/;
const NUMBER_OR_TIME = /^([+-]?\d{1,9}(\.\d+)?|\d{4}-\d\d[\dTZ:. +-]*|[1-5]xx|true|false)$/i;

/** `value` is the term's without the stars at its ends. */
function maskedValue({ name, value: whole }: Term, value: string, names: Pseudonyms): string {
  if (name === undefined) return names.value(value);
  if (PLAIN_NAME.test(name) || (name === "_file" && FILE_NAME.test(whole))) return value;
  if (NETWORK_NAME.test(name)) return names.value(value);
  if (PATH_NAME.test(name)) return withoutQueryValues(value);
  switch (originByName(name, !NUMBER_OR_TIME.test(whole))) {
    case "address":
      return names.address(value);
    case "user":
      return names.user(value);
    case "url": {
      // What follows a star may lie in the query.
      const isPathFirst = /^(\/|https?:)[^*?]*(\?|\**$)/.test(whole);
      return isPathFirst ? withoutQueryValues(value) : names.value(value);
    }
    default:
      return NUMBER_OR_TIME.test(whole) && !originByName(name, true) ? value : names.value(value);
  }
}

function maskSearch(text: string, names: Pseudonyms): string {
  return rewriteTerms(text, (term) => {
    // The stars say how the value is matched, and tell of no one.
    const [, opening, value, closing] = /^(\**)(.*[^*]|)(\**)$/s.exec(term.value) as string[];
    const masked = maskedValue(term, value, names);
    if (masked === value) return undefined;
    if (value.length > 2 && !isCommonWord(value)) names.searched.add(value, masked);
    return { ...term, value: opening + masked + closing };
  });
}

/** The holes of a template are code, so the terms that hold them stay. */
function maskTemplate(inner: string, names: Pseudonyms): string {
  const holes = [...inner.matchAll(/\$\{[^}]*\}/g)];
  const blanked = inner.replace(/\$\{[^}]*\}/g, (hole) => "x".repeat(hole.length));
  return draftTerms(blanked).reduceRight((text, { start, end }) => {
    if (holes.some(({ index }) => start <= index && index < end)) return text;
    return text.slice(0, start) + maskSearch(text.slice(start, end), names) + text.slice(end);
  }, inner);
}

/** Masks the searches in code, or in any text that quotes code. */
export function maskSearches(code: string, names: Pseudonyms): string {
  return code.replace(SEARCH_CALL, (all, start: string, literal: string) => {
    const inner = literal.slice(1, -1);
    if (literal[0] === "`") return `${start}\`${maskTemplate(inner, names)}\``;
    const text = textOfLiteral(literal) ?? inner;
    const masked = maskSearch(text, names);
    return masked === text ? all : start + JSON.stringify(masked);
  });
}
