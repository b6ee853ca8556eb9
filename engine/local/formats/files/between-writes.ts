import type { FileSystem } from "../../../core/ports/host";
import { fileChanged } from "./errors";

/** The empty file that marks a written table as whole. Each write makes a new one. */
export const SUCCESS_FILE = "_SUCCESS";

const MOST_TRIES = 10;
const LAST_PARTITION = /[^/]*=[^/]*\/$/;

export type Listable = Pick<FileSystem, "isWindows" | "find" | "list">;

/**
 * If another process writes to a table while `search` goes through its folders, the result has a part of that write.
 * The table then has a new `_SUCCESS`, and the search is made again. `path` is what the user asked for.
 */
export async function betweenWrites<T>(
  system: Listable,
  path: string,
  search: (system: Listable) => Promise<T>,
): Promise<T> {
  const lastWriteTo = async (prefix: string) => {
    const marker = await system.find(prefix + SUCCESS_FILE);
    return marker === "folder" ? undefined : marker?.version;
  };
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const writes = new Map<string, Promise<string | undefined>>();
    const result = await search({
      isWindows: system.isWindows,
      find: (each) => system.find(each),
      async list(folder) {
        for (const table of tablesAround(folder)) {
          if (!writes.has(table)) writes.set(table, lastWriteTo(table));
          await writes.get(table);
        }
        return system.list(folder);
      },
    });
    const changes = [...writes].map(async ([table, before]) => (await before) !== (await lastWriteTo(table)));
    if (!(await Promise.all(changes)).includes(true)) return result;
  }
  throw fileChanged(path);
}

/** A folder may be a table, or a partition of one. Each is given as the prefix of its files' paths, outermost first. */
function tablesAround(folder: string): string[] {
  const prefix = folder === "" || folder.endsWith("/") ? folder : `${folder}/`;
  return LAST_PARTITION.test(prefix) ? [...tablesAround(prefix.replace(LAST_PARTITION, "")), prefix] : [prefix];
}
