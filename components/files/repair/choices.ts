import { overlaps } from "@/engine/core/plan/field-overlap";
import type { FieldMeaning } from "@/engine/core/plan/log-fields";

/** What the user has picked for the field at a place. The latest is last. */
export type Choices = readonly Readonly<{ at: number; meaning: FieldMeaning }>[];

export const withChoice = (choices: Choices, at: number, meaning: FieldMeaning): Choices => [
  ...choices.filter((choice) => choice.at !== at),
  { at, meaning },
];

/**
 * A choice takes its meaning from any field that had it. They are replayed on the guesses, so that field gets it back
 * when the choice changes: arrow keys pick every meaning on the way through a menu.
 */
export function meaningsAfter(guesses: readonly FieldMeaning[], choices: Choices): FieldMeaning[] {
  let meanings = [...guesses];
  for (const { at, meaning } of choices) {
    if (meanings[at] === meaning) continue;
    meanings = meanings.map((each) => (overlaps(each, meaning) ? "other" : each));
    meanings[at] = meaning;
  }
  return meanings;
}

const OF_A_REQUEST: readonly FieldMeaning[] = ["request", "endpoint", "response_code"];

/** Without one of these, any line at all would count as a request. */
export const namesRequest = (meanings: readonly FieldMeaning[]) => meanings.some((each) => OF_A_REQUEST.includes(each));
