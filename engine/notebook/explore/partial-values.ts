import { limit, search } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import { findField } from "../../language/search/fields";
import { type DraftTerm, draftTerms, termText } from "../../language/search/terms";
import type { Runner } from "../display/source";
import type { Completion } from "./search-completions";

// A value must match whole, so `agent:googlebot` finds nothing. The search bar says so, and offers `agent:*googlebot*`.

/** What the bar offers in the place of a term. */
export type Offer = Readonly<{ term: DraftTerm; completion: Completion }>;

const starred = (term: DraftTerm) => ({ ...term, value: `*${term.value}*` });

export class PartialValue extends BlimpError {
  readonly offer: Offer;

  constructor(term: DraftTerm) {
    const wider = termText(starred(term));
    super({
      code: "INVALID_SEARCH",
      message: `No ${term.name} is exactly "${term.value}", but some contain it.`,
      hint: `Write ${wider} for those. To search for the whole value all the same, put it in double quotes.`,
    });
    this.offer = { term, completion: { label: wider, term: wider, isFinished: true } };
  }
}

/** Fails with a `PartialValue` if a term's text is the whole value of no row, but a part of some. */
export async function checkWholeValues(text: string, rows: Plan, runner: Runner): Promise<void> {
  const columns = await runner.schema(rows);
  const isFound = async (term: DraftTerm) =>
    (await runner.count(limit(search(rows, termText({ ...term, negated: false })), 1))) > 0;
  for (const term of draftTerms(text)) {
    if (term.name === undefined || term.isQuoted || term.comparison || term.value.includes("*")) continue;
    const field = findField(term.name, columns);
    // An address that is part of another is still a different client.
    if (field?.type.kind !== "string" || field.role === "address") continue;
    if (!(await isFound(term)) && (await isFound(starred(term)))) throw new PartialValue(term);
  }
}
