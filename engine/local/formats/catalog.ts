import { BlimpError } from "../../core/plan/errors";
import type { Read } from "../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import { suggest } from "../../core/plan/suggest";
import type { Host } from "../../core/ports/host";
import type { Table } from "../../core/ports/table";
import { listFiles } from "./files/list";
import { formatName, type OpenRequest, type OpenTable } from "./format";
import { DATA_FORMATS } from "./lake/readers";
import { openPartitioned } from "./partitions/table";

/** A format's code is loaded when it is first used. */
const FORMATS = new Map<string, () => Promise<OpenTable>>([
  ["accessLog", async () => (await import("./log/open")).openAccessLog],
  ["text", async () => (await import("./text/open")).openText],
  ["csv", async () => (await import("./csv/open")).openCsv],
  ["json", async () => (await import("./json/open")).openJson],
  ["file", async () => (await import("./detect/open")).openFile],
  ["detect", async () => (await import("./detect/kinds")).openKinds],
  ["metadata", async () => (await import("./lake/metadata")).openMetadata],
  ...DATA_FORMATS.map(
    (format) => [format.name, async () => (await import("./lake/table")).openDataTable.bind(null, format)] as const,
  ),
]);

/** The formats that take columns from folders such as `method=GET`. */
const PARTITIONED = ["csv", "json", "text", "file", ...DATA_FORMATS.map(({ name }) => name)];

const MOST_REMEMBERED = 32;

/** Opens tables, and remembers them: a table knows its schema, and after one scan its counts and rejected lines. */
export class TableCatalog {
  private readonly tables = new Map<string, Promise<Table>>();

  constructor(private readonly host: Host) {}

  async open({ format, paths, options, schema }: Read, settings: Settings): Promise<Table> {
    const [name, load] = findFormat(format);
    const files = await listFiles(this.host.files, paths);
    const timeZone = timeZoneOf(settings);
    const states = files.map(({ path, version }) => [path, version]);
    // Which folders are partitions depends on how the files were named.
    const roots = PARTITIONED.includes(name) ? paths : [];
    const content = JSON.stringify([name, Object.entries(options).sort(), schema, roots, states]);
    const version = (await this.zoneFreeVersion(content)) ?? content + timeZone;
    const request = {
      host: this.host,
      files,
      options,
      schema,
      timeZone,
      label: `${name} ${paths.join(", ")}`,
      version,
    };
    const openWith = (open: OpenTable) =>
      PARTITIONED.includes(name) ? openPartitioned(open, request, paths, settings) : open(request);
    const table = this.tables.get(version) ?? load().then(openWith);
    this.remember(version, table);
    try {
      return await table;
    } catch (error) {
      this.tables.delete(version);
      throw error;
    }
  }

  /** A change of zone should not load again a log whose times all name their own. */
  private async zoneFreeVersion(content: string): Promise<string | undefined> {
    for (const [version, table] of [...this.tables]) {
      if (version.startsWith(content) && (await table.catch(() => undefined))?.ignoresTimeZone) return version;
    }
    return undefined;
  }

  private remember(version: string, table: Promise<Table>): void {
    this.tables.delete(version);
    this.tables.set(version, table);
    const [oldest] = this.tables.keys();
    if (this.tables.size > MOST_REMEMBERED) this.tables.delete(oldest);
  }
}

/** For a format that hands its files on to another. */
export async function openFormat(format: string, request: OpenRequest): Promise<Table> {
  const [, load] = findFormat(format);
  return (await load())(request);
}

function findFormat(format: string): [string, () => Promise<OpenTable>] {
  const entry = [...FORMATS].find(([name]) => name.toLowerCase() === formatName(format));
  if (entry) return entry;
  throw new BlimpError({
    code: "DATA_SOURCE_NOT_FOUND",
    message: `There is no format "${format}".`,
    hint: suggest(format, [...FORMATS.keys()]),
  });
}
