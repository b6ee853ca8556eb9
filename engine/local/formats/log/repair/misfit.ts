// Whether a field's values can have the meaning that the user has chosen for it.
import { FIELD_VARIABLES, type FieldMeaning } from "../../../../core/plan/log-fields";
import { zoneOf } from "../../../../core/time/zone";
import { Action } from "../../reader/opcodes";
import { isPlaceholder } from "../looks";
import { usualTime } from "../time";
import { accepts } from "../values";
import { standardMeaning } from "../variables";

const UTC = zoneOf("UTC");

/** The other meanings take any text. */
const KINDS = new Map([
  [Action.Duration, "numbers"],
  [Action.Size, "whole numbers"],
  [Action.Status, "numbers of up to three digits"],
  [Action.Time, "times"],
  [Action.Address, "addresses"],
]);

/** What the values would have to be, such as "times", if none of them is. Placeholders alone show nothing. */
export function kindLacking(values: readonly string[], meaning: FieldMeaning): string | undefined {
  const action = meaning === "other" ? undefined : standardMeaning(FIELD_VARIABLES[meaning])?.action;
  const given = values.filter((value) => !isPlaceholder(value));
  if (action === undefined || given.length === 0) return undefined;
  const fits = (value: string) =>
    accepts({ action, columns: [] }, action === Action.Time ? usualTime(value) : value, UTC);
  return given.some(fits) ? undefined : KINDS.get(action);
}
