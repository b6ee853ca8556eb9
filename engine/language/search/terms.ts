import { BlimpError } from "../../core/plan/errors";

// The grammar of `df.search`, which docs/explore.md describes. What a term means depends on the columns, and is
// settled in condition.ts.

export type Comparison = ">" | ">=" | "<" | "<=";

/** A term without a `name` is a word or a phrase. `start` and `end` are its place in the text, with its minus sign. */
export type Term = Readonly<{
  negated: boolean;
  name?: string;
  comparison?: Comparison;
  value: string;
  start: number;
  end: number;
}>;

/** A term as far as it has been typed. It `isOpen` if its quote is not closed. */
export type DraftTerm = Term & Readonly<{ isQuoted: boolean; isOpen: boolean }>;

/** A masked share hides what a message quotes, but not a hint. So a hint must not repeat the search. */
export const invalidSearch = (message: string, hint: string) =>
  new BlimpError({ code: "INVALID_SEARCH", message, hint });

const PLAIN_NAME = String.raw`[\p{L}_][\p{L}\p{N}_.-]*`;
const NAME = new RegExp(`^(?:(${PLAIN_NAME})|\`((?:[^\`]|\`\`)+)\`):([<>]=?)?`, "u");
const WHOLE_PLAIN_NAME = new RegExp(`^${PLAIN_NAME}$`, "u");

/** These begin as `name:value` does, but are text that was pasted from a line. */
const PASTED = [
  /^(https?|ftps?|wss?|file|ldaps?|php|gopher|android-app):\/\//i,
  // An IPv6 address.
  /^[\da-f]{1,4}:[\da-f]{0,4}:/i,
  // A host and its port.
  /^[\w-]+(\.[\w-]+)*\.(com|org|net|io|dev|edu|gov|local|internal|example|test|[a-z]{2}(?<!id|ms|ts)):\d{2,5}(?![^\s/])/i,
  /^localhost:\d/i,
];

/** A day and the time after it are one value, although a blank parts them. */
const BARE_VALUE = /^\d{4}-\d\d-\d\d \d\d?:\d\d\S*|^\S*/;

/** Word processors and phones turn straight quotes into curly ones. */
const OPENING_QUOTE = /^["“”„]/;

/** A quote closes only at the end of a term, so one inside a pasted request is text. Two in a row stand for one. */
function readQuoted(text: string): Readonly<{ value: string; length: number; isOpen: boolean }> {
  const closers = text[0] === '"' ? '"”' : '"“”';
  let value = "";
  for (let at = 1; at < text.length; at++) {
    if (text.startsWith('""', at)) at++;
    else if (closers.includes(text[at]) && !/\S/.test(text.charAt(at + 1))) {
      return { value, length: at + 1, isOpen: false };
    }
    value += text[at];
  }
  return { value, length: text.length, isOpen: true };
}

function readTerm(text: string, start: number): DraftTerm {
  // A log writes a dash for what it lacks, so dashes with nothing after them are a word.
  const negated = /^-+[^\s-]/.test(text.slice(start));
  const body = text.slice(negated ? start + 1 : start);
  const isPasted = PASTED.some((pattern) => pattern.test(body));
  const [head = "", plainName, quotedName, comparison] = (isPasted ? null : NAME.exec(body)) ?? [];
  const name = plainName ?? quotedName?.replaceAll("``", "`");
  const rest = body.slice(head.length);
  const isQuoted = OPENING_QUOTE.test(rest);
  const [bare] = (name === undefined ? /^\S*/ : BARE_VALUE).exec(rest) as RegExpExecArray;
  const { value, length, isOpen } = isQuoted ? readQuoted(rest) : { value: bare, length: bare.length, isOpen: false };
  const end = text.length - rest.length + length;
  return { negated, name, comparison: comparison as Comparison | undefined, value, start, end, isQuoted, isOpen };
}

/** The terms of any text, however unfinished. */
export function draftTerms(text: string): DraftTerm[] {
  const terms: DraftTerm[] = [];
  const nonBlank = /\S/g;
  for (let found = nonBlank.exec(text); found; found = nonBlank.exec(text)) {
    const term = readTerm(text, found.index);
    terms.push(term);
    nonBlank.lastIndex = term.end;
  }
  return terms;
}

/** Fails with `INVALID_SEARCH` if a term is unfinished. */
export function parseSearch(text: string): Term[] {
  const terms = draftTerms(text);
  for (const { name, value, isQuoted, isOpen, start } of terms) {
    if (isOpen) {
      throw invalidSearch(
        `The term at character ${start + 1} opens a quote that is never closed.`,
        "End it with a quote, and leave a space before the next term.",
      );
    }
    if (value !== "") continue;
    if (name === undefined) throw invalidSearch("A phrase is empty.", "Put text between its quotes, or remove them.");
    if (isQuoted) continue;
    throw invalidSearch(
      `"${name}" has no value after its colon.`,
      "Write the value with no space before it, as in status:404. To look for text with a colon, put it in quotes.",
    );
  }
  return terms;
}

export const searchName = (name: string) => (WHOLE_PLAIN_NAME.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);

/** Text that parses back to the term, with quotes only where they are needed. */
export function termText({ negated, name, comparison, value }: Omit<Term, "start" | "end">): string {
  const head = (negated ? "-" : "") + (name === undefined ? "" : `${searchName(name)}:${comparison ?? ""}`);
  const [read] = draftTerms(head + value);
  const isSame = read?.value === value && read.name === name && read.negated === negated && !read.isQuoted;
  return isSame && /^\S+$/.test(value) ? head + value : `${head}"${value.replaceAll('"', '""')}"`;
}

/** The text with each term that `rewrite` answers for written anew. The rest stays as it was typed. */
export function rewriteTerms(text: string, rewrite: (term: Term) => Term | undefined): string {
  return draftTerms(text).reduceRight((result, term) => {
    const rewritten = rewrite(term);
    return rewritten ? result.slice(0, term.start) + termText(rewritten) + result.slice(term.end) : result;
  }, text);
}
