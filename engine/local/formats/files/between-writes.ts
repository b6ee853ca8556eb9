// If another process writes to a table while its folders are listed, the list has only a part of that write. The table
// then has a new `_SUCCESS`, which is how that is found out.

import type { FileInfo, FileSystem } from "../../../core/ports/host";
import { fileChanged } from "./errors";

/** The empty file that marks a written table as whole. Each write makes a new one. */
export const SUCCESS_FILE = "_SUCCESS";

const MOST_TRIES = 10;
const LAST_PARTITION = /[^/]*=[^/]*\/$/;
/** In Blimp's part files and in Spark's, the id of the write comes between the numbers of the part and the piece. */
const WRITE_ID = /(?:^|\/)part-\d+-([\w-]+)[-.]c\d+[^/]*$/;

export type Listable = Pick<FileSystem, "isWindows" | "find" | "list">;

type Search = (system: Listable) => Promise<FileInfo[]>;

/** What `search` finds, with every write in it whole. `path` is what the user asked for. */
export async function betweenWrites(system: Listable, path: string, search: Search): Promise<FileInfo[]> {
  let last: FileInfo[] = [];
  let growths = 0;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const { files, wasWritten } = await watched(system, search);
    if (!wasWritten) return files;
    const paths = new Set(files.map((file) => file.path));
    growths = last.length > 0 && last.every((file) => paths.has(file.path)) ? growths + 1 : 0;
    if (growths === 2) {
      // A stream that appends may never pause for long enough. The writes that the last list saw begin are whole now.
      const begun = new Set(last.map(writeOf));
      return files.filter((file) => begun.has(writeOf(file)));
    }
    last = files;
  }
  throw fileChanged(path);
}

const writeOf = ({ path }: FileInfo) => WRITE_ID.exec(path)?.[1] ?? path;

async function watched(system: Listable, search: Search): Promise<{ files: FileInfo[]; wasWritten: boolean }> {
  const markerOf = async (table: string) => {
    const marker = await system.find(table + SUCCESS_FILE);
    return marker === "folder" ? undefined : marker?.version;
  };
  const markers = new Map<string, Promise<string | undefined>>();
  const files = await search({
    isWindows: system.isWindows,
    find: (path) => system.find(path),
    async list(folder) {
      for (const table of tablesAround(folder)) {
        if (!markers.has(table)) markers.set(table, markerOf(table));
        await markers.get(table);
      }
      return system.list(folder);
    },
  });
  const changes = [...markers].map(async ([table, before]) => (await before) !== (await markerOf(table)));
  return { files, wasWritten: (await Promise.all(changes)).includes(true) };
}

/** A folder may be a table, or a partition of one. Each is given as the prefix of its files' paths, outermost first. */
function tablesAround(folder: string): string[] {
  const prefix = folder === "" || folder.endsWith("/") ? folder : `${folder}/`;
  return LAST_PARTITION.test(prefix) ? [...tablesAround(prefix.replace(LAST_PARTITION, "")), prefix] : [prefix];
}
