import { isNumeric } from "../../core/plan/types";
import { zoneOf } from "../../core/time/zone";
import { endsOf, type Searched } from "./condition";
import { findField } from "./fields";
import { searchedPeriod } from "./periods";
import { type DraftTerm, draftTerms, invalidSearch, termText } from "./terms";

// Searches that are well formed, but almost surely not what was meant. They would match nothing, which reads as "there
// were no such requests". So the search bar explains them, while `df.search` takes them as they are.

/** `text` is the stretch of the search that the slip is about. */
type Slip = Readonly<{ message: string; mend: string; text: string }>;

/** Looks at the first of `terms`, which run to the end of the search. */
type Finder = (terms: readonly DraftTerm[], text: string, searched: Searched) => Slip | undefined;

const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;

const bareWord = (term: DraftTerm | undefined) => (term && term.name === undefined && !term.isQuoted ? term.value : "");

const EITHER =
  "A line must match every term. Search for one at a time, or use a range or a star, as in status:400..599.";
const BOTH = "A line must match every term already, so leave it out.";
const OPERATOR_MENDS = new Map([
  ["OR", EITHER],
  ["||", EITHER],
  ["AND", BOTH],
  ["&&", BOTH],
  ["NOT", "Put a minus before the term, as in -status:404."],
]);

const operatorWord: Finder = ([term, next], text) => {
  const word = bareWord(term);
  const mend = OPERATOR_MENDS.get(word);
  const isFirst = text.slice(0, term.start).trim() === "";
  if (!mend || !next || term.negated || (isFirst && word !== "NOT")) return undefined;
  return { message: `A search has no ${word}.`, mend, text: word };
};

const SIGN = /^(?:[!=<>]=|<>|[=<>])/;

/** `status=404`, with or without blanks round its sign. */
const signForColon: Finder = (terms, text, { columns }) => {
  const [{ start, negated }] = terms;
  const [name] = /^[^!=<>]*/.exec(bareWord(terms[0])) as RegExpExecArray;
  if (name === "" || !findField(name, columns)) return undefined;
  const rest = text.slice(start + Number(negated) + name.length);
  const [sign] = SIGN.exec(rest.trimStart()) ?? [];
  if (!sign) return undefined;
  const [written, value] = /^\s*[!=<>]+\s*("[^"]*"|\S*)/.exec(rest) as RegExpExecArray;
  const isUnequal = sign === "!=" || sign === "<>";
  const comparison = isUnequal || sign.startsWith("=") ? "" : sign;
  return {
    message: `A name takes a colon, so ${name + written} would be looked for as text.`,
    mend: `To search the column, write ${negated === isUnequal ? "" : "-"}${name}:${comparison}${value}.`,
    text: name + written,
  };
};

const backwardsRange: Finder = ([term], text, { columns, timeZone }) => {
  const field = term.name === undefined ? undefined : findField(term.name, columns);
  const [low, high] = endsOf(term);
  if (!field || low === high) return undefined;
  const isTime = field.type.kind === "timestamp" || field.type.kind === "date";
  const [first, last] = [low, high].map((end) => (isTime ? searchedPeriod(end, zoneOf(timeZone)) : null));
  const isNumber = isNumeric(field.type) || field.role === "status";
  const isBackwards =
    first && last
      ? first.from >= last.to
      : isNumber && Number(low.replace(/x/gi, "0")) > Number(high.replace(/x/gi, "9"));
  if (!isBackwards) return undefined;
  return {
    message: `The range ${term.value} runs backwards, so nothing is in it.`,
    mend: `Write ${termText({ ...term, value: `${high}..${low}` })}.`,
    text: text.slice(term.start, term.end),
  };
};

const singleQuotes: Finder = ([term, ...later], text) => {
  const isOpener = !term.isQuoted && /^['‘]/.test(term.value) && !/.['’]$/.test(term.value);
  const closer = isOpener && later.find(({ value, isQuoted }) => !isQuoted && /['’]$/.test(value));
  if (!closer) return undefined;
  const phrase = text.slice(term.end - term.value.length, closer.end);
  return {
    message: "Single quotes do not make a phrase.",
    mend: `Write ${termText({ ...term, value: phrase.slice(1, -1) })}.`,
    text: phrase,
  };
};

/** Fails with `INVALID_SEARCH` at the first slip, and says both how to mend it and how to look for it as it is. */
export function checkSlips(text: string, searched: Searched): void {
  const terms = draftTerms(text);
  for (const at of terms.keys()) {
    for (const find of [singleQuotes, operatorWord, signForColon, backwardsRange]) {
      const slip = find(terms.slice(at), text, searched);
      if (!slip) continue;
      const asText = `To find that very text in a line, put it in double quotes: ${quoted(slip.text)}.`;
      throw invalidSearch(slip.message, `${slip.mend} ${asText}`);
    }
  }
}
