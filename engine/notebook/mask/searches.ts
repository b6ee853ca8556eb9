import { parseExpressionAt } from "acorn";
import { originByName } from "../../core/plan/origin";
import { draftTerms, rewriteTerms, type Term } from "../../language/search/terms";
import { isCommonWord, type Pseudonyms } from "./pseudonyms";
import { withoutQueryValues } from "./urls";

// The text of `.search("…")`. People search for whom they are after, so a term stays only if it is known to be harmless.

const SEARCH_CALL = /(\.\s*search\s*\(\s*)("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`)/gs;

/** The columns that a masked table shows as they are. */
const PLAIN_NAME = /^(status|response_code|method|protocol|agent|user_agent|host|ts|date_time|path|route)$/i;
const NUMBER_OR_TIME = /^([+-]?\d{1,9}(\.\d+)?|\d{4}-\d\d[\dTZ:. +-]*|[1-5]xx|true|false)$/i;

function maskedValue({ name, value }: Term, names: Pseudonyms): string {
  if (name === undefined) return names.value(value);
  if (PLAIN_NAME.test(name) || /^\*+$/.test(value)) return value;
  switch (originByName(name, !NUMBER_OR_TIME.test(value))) {
    case "address":
      return names.address(value);
    case "user":
      return names.user(value);
    case "url": {
      // What follows a star may lie in the query.
      const isPathFirst = /^(\/|https?:)[^*?]*(\?|\**$)/.test(value);
      return isPathFirst ? withoutQueryValues(value) : names.value(value);
    }
    default:
      return NUMBER_OR_TIME.test(value) && !originByName(name, true) ? value : names.value(value);
  }
}

function maskSearch(text: string, names: Pseudonyms): string {
  return rewriteTerms(text, (term) => {
    const value = maskedValue(term, names);
    if (value === term.value) return undefined;
    if (term.value.length > 2 && !isCommonWord(term.value)) names.searched.add(term.value, value);
    return { ...term, value };
  });
}

/** Undefined if the string is not valid JavaScript. */
export function textOfLiteral(literal: string): string | undefined {
  try {
    const node = parseExpressionAt(literal, 0, { ecmaVersion: "latest" });
    return node.type === "Literal" ? String(node.value) : undefined;
  } catch {
    return undefined;
  }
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
