import type { FieldMeaning } from "@/engine/core/plan/log-fields";
import type { CutField } from "@/engine/local/formats/log/repair/cut";
import { kindLacking } from "@/engine/local/formats/log/repair/misfit";

/** A sentence for each choice that gives no values. A format may read its own fields in ways that no choice does. */
export function objectionsTo(fields: readonly CutField[], meanings: readonly FieldMeaning[]): string[] {
  return fields.flatMap(({ name, values, meaning }, at) => {
    const kind = meanings[at] !== meaning && kindLacking(values, meanings[at]);
    return kind ? [`"${name}" gives no values: these are not ${kind}. Choose another meaning for it.`] : [];
  });
}
