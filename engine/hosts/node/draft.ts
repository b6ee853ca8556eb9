import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, statSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { BlimpError } from "../../core/plan/errors";
import type { FolderDraft } from "../../core/ports/host";
import { DRAFT_PREFIX } from "../../local/formats/write/destination";
import { clearIfAbandoned } from "./janitor";

const HINTS = new Map([
  ["EEXIST", "This disk may ignore case: partition by a column in upper or lower case."],
  ["ENAMETOOLONG", "Partition by a column with shorter values."],
  ["ENOSPC", "Free some disk space."],
  ["EACCES", "Choose a folder that you may write to."],
]);

/**
 * A hidden folder on the same disk as `location`, so that renaming puts its files in place: inside it, or if there is
 * nothing there yet, in the nearest folder above. `path` is how the user wrote it.
 */
export async function diskDraft(path: string, location: string): Promise<FolderDraft> {
  let home = location;
  while (!existsSync(home)) home = dirname(home);
  const root = join(home, DRAFT_PREFIX + randomUUID());
  const [fresh, old] = [join(root, "new"), join(root, "old")];
  const fail = (error: NodeJS.ErrnoException): never => {
    if (!error.syscall) throw error;
    const message = `"${path}" cannot be written (${error.message.replaceAll(fresh, location)}).`;
    throw new BlimpError({ code: "CANNOT_WRITE", message, hint: HINTS.get(error.code ?? "") });
  };
  await mkdir(fresh, { recursive: true }).catch(fail);
  const callOff = clearIfAbandoned(root);
  const names = new Set<string>();
  let isCommitted = false;
  return {
    async append(name, chunks) {
      // Where the disk ignores case, `method=GET` and `method=get` are one folder: two files must not become one.
      const isNew = !names.has(name);
      names.add(name);
      if (isNew) await mkdir(dirname(join(fresh, name)), { recursive: true }).catch(fail);
      await writeFile(join(fresh, name), chunks, { flag: isNew ? "wx" : "a" }).catch(fail);
    },
    async commit(replaced) {
      try {
        await uninterrupted(() => swap(fresh, location, replaced, old));
        isCommitted = true;
      } catch (error) {
        fail(error as NodeJS.ErrnoException);
      }
    },
    async close() {
      // If even undoing failed, `old` has the only copy of what it holds.
      if (!isCommitted && existsSync(old) && readdirSync(old).length > 0) return;
      await rm(root, { recursive: true, force: true });
      callOff();
    },
  };
}

/** Holds a Ctrl+C back, and then ends the process as it would have, unless something else is there to handle it. */
async function uninterrupted(work: () => void): Promise<void> {
  const interrupt = () => process.listenerCount("SIGINT") === 0 && process.kill(process.pid, "SIGINT");
  process.once("SIGINT", interrupt);
  try {
    work();
  } finally {
    // A signal is heard only when the event loop polls, which the first of these may come before.
    await setImmediate();
    await setImmediate();
    process.off("SIGINT", interrupt);
  }
}

/** It never awaits, so that no query comes between its renames. If one fails, the others are undone. */
function swap(fresh: string, location: string, replaced: readonly string[], old: string): void {
  const undo: (() => void)[] = [];
  const move = (from: string, to: string) => {
    renameSync(from, to);
    undo.push(() => renameSync(to, from));
  };
  const setAside = (path: string) => move(path, join(old, String(undo.length)));
  const merge = (from: string, to: string): void => {
    if (existsSync(to) && statSync(from).isDirectory()) {
      for (const name of readdirSync(from)) merge(join(from, name), join(to, name));
      return;
    }
    if (existsSync(to)) setAside(to);
    move(from, to);
  };
  const makeFolder = (folder: string): void => {
    if (existsSync(folder)) return;
    makeFolder(dirname(folder));
    mkdirSync(folder);
    undo.push(() => rmdirSync(folder));
  };
  try {
    mkdirSync(old);
    makeFolder(dirname(location));
    for (const name of replaced) if (existsSync(join(location, name))) setAside(join(location, name));
    merge(fresh, location);
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
}
