import { limit } from "../../core/plan/build";
import type { Query } from "../../core/plan/plan";
import { TIME_ZONE } from "../../core/plan/settings";
import { type Backend, collectRows } from "../../core/ports/backend";
import { displayText } from "../../core/values/text";

export const EXAMPLE_ROWS = 100;
const MOST_EXAMPLES = 3;
const MOST_CHARACTERS = 200;

/** For each column, its first few different values in the first rows. Nulls are left out. */
export async function exampleValues(backend: Backend, query: Query, signal?: AbortSignal): Promise<string[][]> {
  const { schema, rows } = await collectRows(backend, { ...query, plan: limit(query.plan, EXAMPLE_ROWS) }, { signal });
  return schema.map(({ type }, column) => {
    const print = displayText(type, query.settings[TIME_ZONE]);
    const values = rows.map((row) => row[column]).filter((value) => value !== null);
    const texts = values.map((value) => print(value).slice(0, MOST_CHARACTERS) || '""');
    return [...new Set(texts)].slice(0, MOST_EXAMPLES);
  });
}
