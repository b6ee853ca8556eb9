import type { Plan } from "../../core/plan/plan";
import { nodesOf } from "../../core/plan/walk";
import { draftTerms } from "./terms";

/** The words and phrases that the `search` steps of a plan look for in lines, without the negated ones. They match in any case. */
export function searchedWords(plan: Plan): string[] {
  const terms = nodesOf(plan).flatMap((node) =>
    node.kind === "filter" && node.condition.kind === "search" ? draftTerms(node.condition.text) : [],
  );
  const words = terms.filter(({ name, negated, value }) => name === undefined && !negated && value !== "");
  return [...new Set(words.map(({ value }) => value))];
}
