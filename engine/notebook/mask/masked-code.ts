// What masking leaves in code. A pseudonym is in no log, so code that looks for one runs, and finds nothing.

import type { FormValues, Notebook, Paragraph } from "../document/document";
import { labelOf, removeParagraph, updateParagraph } from "../document/edit";
import { languageOf, needsRewrite } from "../document/language";
import { filtersIn, withoutFilter } from "../explore/filter-code";
import { STRING_OR_COMMENT } from "./patterns";
import { PSEUDONYM } from "./pseudonyms";
import { REMOVED } from "./urls";

/** Not the dots that end a sentence, such as "Counting…". */
const REMOVED_VALUE = new RegExp(`(?:^|[=?&#/"'\`]|%3[DF])${REMOVED}`, "i");

const isMasked = (text: string) => PSEUDONYM.test(text) || REMOVED_VALUE.test(text);

const hasMaskedForm = (forms: FormValues) => forms.some(({ value }) => [value].flat().some(isMasked));

/** Comments do not count, and neither does a file's name, since the recipient's file takes its place. */
function hasMaskedLiteral(code: string, { files }: Notebook): boolean {
  const literals = (code.match(STRING_OR_COMMENT) ?? []).filter((part) => !/^[/-]/.test(part));
  return literals.some((literal) => isMasked(literal) && !files.some(({ path }) => path === literal.slice(1, -1)));
}

const maskedFilters = (text: string, notebook: Notebook) =>
  filtersIn(text)?.calls.filter(({ start, end }) => hasMaskedLiteral(text.slice(start, end), notebook)) ?? [];

/** `filters` counts those of its masked values that are chips, which can be taken out without harm to the rest. */
export type MaskedPlace = Readonly<{ paragraph: Paragraph; filters: number }>;

/** The paragraphs that would run on a masked value, in their code or in a form. */
export function maskedInCode(notebook: Notebook): MaskedPlace[] {
  const sharedForms = notebook.forms.filter((form) => hasMaskedForm([form]));
  return notebook.paragraphs.flatMap((paragraph) => {
    const { text, forms } = paragraph;
    if (languageOf(text) === "markdown" || needsRewrite(text)) return [];
    const usesSharedForm = /\$\$\{|\.note/.test(text) && sharedForms.some(({ name }) => text.includes(name));
    const isAffected = hasMaskedLiteral(text, notebook) || hasMaskedForm(forms) || usesSharedForm;
    return isAffected ? { paragraph, filters: maskedFilters(text, notebook).length } : [];
  });
}

export function placesText([first, ...others]: readonly MaskedPlace[]): string {
  const rest = others.length === 1 ? "1 other paragraph" : `${others.length} other paragraphs`;
  return `“${labelOf(first.paragraph)}”${others.length > 0 ? ` and ${rest}` : ""}`;
}

/** What the recipient is told, in three parts, so that a page can stress the places. */
export function maskedWarning(places: readonly MaskedPlace[]): readonly [string, string, string] {
  return [
    `The sender masked ${places.some(({ filters }) => filters > 0) ? "a filter" : "a value"} in `,
    placesText(places),
    ". A masked value matches nothing in any log, so a run may give zeros. Remove it, or put in a value of your own.",
  ];
}

/** The other filters stay. A paragraph that is left with nothing to do goes too. */
export function withoutMaskedFilters(given: Notebook): Notebook {
  let notebook = given;
  for (const { id, text } of given.paragraphs) {
    const [filters, masked] = [filtersIn(text), maskedFilters(text, given)];
    if (!filters || masked.length === 0) continue;
    const isSpent = filters.isBare && masked.length === filters.calls.length;
    notebook = isSpent
      ? removeParagraph(notebook, id)
      : updateParagraph(notebook, id, { text: masked.reduceRight(withoutFilter, text) });
  }
  return notebook;
}
