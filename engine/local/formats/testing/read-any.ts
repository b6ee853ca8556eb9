import { typeName } from "../../../core/plan/types";
import type { JobEvent } from "../../../core/ports/backend";
import { castText } from "../../../core/values/text";
import { openFile } from "../detect/open";
import type { OpenRequest, OpenTable } from "../format";
import { type Content, openFiles, rowsIn } from "./read";

/** Reads files whole, by default as `spark.read.file` does. Values come as a cast to string would give them. */
export async function readAny(
  contents: Record<string, Content>,
  options?: Record<string, string>,
  open: OpenTable = openFile,
  more?: Partial<OpenRequest>,
) {
  const table = await openFiles(open, contents, options, more);
  const events: JobEvent[] = [];
  const rows = await rowsIn(table, undefined, events);
  const texts = table.schema.map(({ type }) => castText(type, "UTC", false));
  return {
    table,
    columns: table.schema.map(({ name, type }) => `${name} ${typeName(type)}`).join(", "),
    rows: rows.map((row) => table.schema.map(({ name }, i) => (row[name] === null ? null : texts[i](row[name])))),
    rejected: await rowsIn(table.report("rejected")),
    files: await rowsIn(table.report("files")),
    warnings: events.flatMap((event) => (event.kind === "warning" ? [event.message] : [])),
  };
}
