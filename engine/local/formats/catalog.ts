import { BlimpError } from "../../core/plan/errors";
import { FILE_FORMATS, FORMAT_NAMES, formatName } from "../../core/plan/file-formats";
import type { Read } from "../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import { suggest } from "../../core/plan/suggest";
import type { Host } from "../../core/ports/host";
import type { Table } from "../../core/ports/table";
import { listFiles } from "./files/list";
import { withSlashes } from "./files/windows-paths";
import type { OpenTable } from "./format";
import { openPartitioned } from "./partitions/table";
import { openFormat } from "./registry";

/** What `spark.read.format` can name. `partitioned` is as for a file format. */
type Reader = Readonly<{ name: string; partitioned: boolean; open: OpenTable }>;

const READERS: readonly Reader[] = [
  ...FORMAT_NAMES.map(
    (name): Reader => ({
      name,
      partitioned: FILE_FORMATS[name].partitioned,
      open: (request) => openFormat(name, request),
    }),
  ),
  // These three take files of any format, and find out which it is.
  { name: "file", partitioned: true, open: async (request) => (await import("./detect/open")).openFile(request) },
  { name: "detect", partitioned: false, open: async (request) => (await import("./detect/kinds")).openKinds(request) },
  {
    name: "metadata",
    partitioned: false,
    open: async (request) => (await import("./lake/metadata")).openMetadata(request),
  },
];

const MOST_REMEMBERED = 32;

/** Opens tables, and remembers them: a table knows its schema, and after one scan its counts and rejected lines. */
export class TableCatalog {
  private readonly tables = new Map<string, Promise<Table>>();

  constructor(private readonly host: Host) {}

  async open({ format, paths, options, schema }: Read, settings: Settings): Promise<Table> {
    const { name, partitioned, open } = findReader(format);
    const files = await listFiles(this.host.files, paths);
    const timeZone = timeZoneOf(settings);
    const states = files.map(({ path, version }) => [path, version]);
    // Which folders are partitions depends on how the files were named.
    const roots = partitioned ? paths.map((path) => withSlashes(this.host.files, path)) : [];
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
    const table =
      this.tables.get(version) ?? (partitioned ? openPartitioned(open, request, roots, settings) : open(request));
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

export function findReader(format: string): Reader {
  const reader = READERS.find(({ name }) => name.toLowerCase() === formatName(format));
  if (reader) return reader;
  const names = READERS.map(({ name }) => name);
  throw new BlimpError({
    code: "DATA_SOURCE_NOT_FOUND",
    message: `There is no format "${format}".`,
    hint: suggest(format, names),
  });
}
