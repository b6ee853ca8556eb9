import { aggregate, column, descending, filter, limit, sort } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import { DEFAULT_SETTINGS } from "../../core/plan/settings";
import { type Backend, collectRows } from "../../core/ports/backend";
import { parseExpression } from "../../language/sql/parse";

/** The start of a log is enough to tell, and is read in a moment whatever its size. */
const LINES_READ = 20_000;

const OFFSET = String.raw`regexp_extract(date_time, ':\\d\\d(?:[.,]\\d+)? ?([+-]\\d\\d:?\\d\\d)$', 1) AS zone`;

/** The offsets that these logs write their times with, such as `+02:00`, the commonest first. None if they are not logs. */
export async function logOffsets(paths: readonly string[], backend: Backend, signal?: AbortSignal): Promise<string[]> {
  const lines = limit({ kind: "read", format: "accessLog", paths, options: {} }, LINES_READ);
  const counts = aggregate(lines, [parseExpression(OFFSET)], [parseExpression("count(*) AS lines")]);
  const plan: Plan = sort(filter(counts, parseExpression("zone <> ''")), [descending(column("lines"))]);
  try {
    const { rows } = await collectRows(backend, { plan, settings: DEFAULT_SETTINGS }, { signal });
    const offsets = rows.map(([zone]) => String(zone).replace(/:?(\d\d)$/, ":$1"));
    return [...new Set(offsets.map((offset) => (offset.endsWith("00:00") ? "UTC" : offset)))];
  } catch (error) {
    if (error instanceof BlimpError) return [];
    throw error;
  }
}
