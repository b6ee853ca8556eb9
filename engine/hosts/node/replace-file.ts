import { rename, rm, writeFile } from "node:fs/promises";

/**
 * Writes `draft`, which must be on the same disk, and renames it to `path`. Whenever the process or the machine stops,
 * `path` is therefore as it was or has all the new content.
 */
export async function replaceFile(path: string, draft: string, content: string | Uint8Array, mode?: number) {
  try {
    await writeFile(draft, content, { mode, flush: true });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
