import type { JobEvent } from "../../../../core/ports/backend";
import type { OpenRequest } from "../../format";
import { type Content, openFiles, rowsIn } from "../../testing/read";
import { openErrorLog } from "../open";

/** Reads error logs whole. `ts` comes as ISO text, to the millisecond. */
export async function readErrors(
  contents: Content | Record<string, Content>,
  options?: Record<string, string>,
  more?: Partial<OpenRequest>,
) {
  const named = typeof contents === "string" || contents instanceof Uint8Array ? { "error.log": contents } : contents;
  const table = await openFiles(openErrorLog, named, options, more);
  const events: JobEvent[] = [];
  const rows = await rowsIn(table, undefined, events);
  for (const row of rows) row.ts = new Date(Math.floor(Number(row.ts) / 1000)).toISOString();
  return {
    rows,
    rejected: await rowsIn(table.report("rejected")),
    files: await rowsIn(table.report("files")),
    warnings: events.flatMap((event) => (event.kind === "warning" ? [event.message] : [])),
  };
}
