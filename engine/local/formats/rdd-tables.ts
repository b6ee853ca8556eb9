import type { Read } from "../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import type { Host } from "../../core/ports/host";
import type { Table } from "../../core/ports/table";
import { type Batch, valuesOf } from "../../core/vectors/vector";
import { findReader } from "./catalog";
import { blobFile } from "./files/blob";

/** Each holds all its text, and a stream makes one for every batch. */
const MOST_REMEMBERED = 3;

/** Opens the lines of an RDD as if they were a file. */
export class RddTables {
  private readonly tables = new Map<string, Table>();

  constructor(private readonly host: Host) {}

  async open(read: Read, settings: Settings, lines: () => AsyncIterable<Batch>): Promise<Table> {
    const { format, paths, options, schema, closure } = read;
    const timeZone = timeZoneOf(settings);
    const version = JSON.stringify([format, closure?.id, options, timeZone]);
    const known = this.tables.get(version);
    if (known) return known;
    const parts: Blob[] = [];
    for await (const { length, columns } of lines()) {
      if (length > 0) parts.push(new Blob([`${valuesOf(columns[0]).join("\n")}\n`]));
    }
    const files = [blobFile(paths[0], new Blob(parts), version)];
    const request = { host: this.host, files, options, schema, timeZone, version, isExcerpt: true };
    const table = await findReader(format).open({ ...request, label: `${format} ${paths[0]}` });
    this.tables.set(version, table);
    const [oldest] = this.tables.keys();
    if (this.tables.size > MOST_REMEMBERED) this.tables.delete(oldest);
    return table;
  }
}
