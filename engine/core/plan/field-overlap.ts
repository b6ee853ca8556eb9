import type { FieldMeaning } from "./log-fields";

/** The standard columns that a field of this meaning fills. */
export function columnsFilledBy(meaning: FieldMeaning): string[] {
  if (meaning === "other") return [];
  return meaning === "request" ? ["method", "endpoint", "protocol"] : [meaning.split(" ")[0]];
}

/** Whether two fields with these meanings would fill the same column. */
export const overlaps = (a: FieldMeaning, b: FieldMeaning) =>
  columnsFilledBy(a).some((column) => columnsFilledBy(b).includes(column));
