import type { Value } from "../../../core/plan/values";
import type { JobEvent } from "../../../core/ports/backend";
import type { FileInfo } from "../../../core/ports/host";
import type { Table } from "../../../core/ports/table";
import { rowsOf } from "../../../core/vectors/vector";
import { nodeHost } from "../../../hosts/node/host";
import { blobFile } from "../files/blob";
import type { OpenRequest, OpenTable } from "../format";
import { openAccessLog } from "../log/open";

export type Row = Record<string, Value>;
export type Content = string | Uint8Array;

export function memoryFiles(contents: Content | Record<string, Content>): FileInfo[] {
  const named = typeof contents === "string" || contents instanceof Uint8Array ? { "access.log": contents } : contents;
  return Object.entries(named).map(([path, content]) => blobFile(path, new Blob([content as string]), "1"));
}

/** Opens files that are held in memory. */
export function openFiles(
  open: OpenTable,
  contents: Content | Record<string, Content>,
  options: Record<string, string> = {},
  more: Partial<OpenRequest> = {},
): Promise<Table> {
  const lowered = Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toLowerCase(), value]));
  const files = memoryFiles(contents);
  return open({ host: nodeHost(), files, options: lowered, timeZone: "UTC", label: "test", version: "1", ...more });
}

/** Every row, as an object. `events` collects what the scan reports. */
export async function rowsIn(table: Table, columns = table.schema.map(({ name }) => name), events: JobEvent[] = []) {
  const rows: Row[] = [];
  for await (const batch of table.scan({ columns, filters: [] }, { report: (event) => events.push(event) })) {
    for (const row of rowsOf(batch)) rows.push(Object.fromEntries(columns.map((name, i) => [name, row[i]])));
  }
  return rows;
}

/** Reads logs whole. `ts` comes as ISO text, to the millisecond. */
export async function readLog(
  contents: Content | Record<string, Content>,
  options?: Record<string, string>,
  more?: Partial<OpenRequest>,
) {
  const table = await openFiles(openAccessLog, contents, options, more);
  const events: JobEvent[] = [];
  const rows = await rowsIn(table, undefined, events);
  for (const row of rows) if (typeof row.ts === "number") row.ts = new Date(Math.floor(row.ts / 1000)).toISOString();
  return {
    table,
    rows,
    rejected: await rowsIn(table.report("rejected")),
    files: await rowsIn(table.report("files")),
    warnings: events.flatMap((event) => (event.kind === "warning" ? [event.message] : [])),
  };
}

export { requestLine, requestLines } from "./lines";
