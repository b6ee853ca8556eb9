import { randomUUID } from "node:crypto";
import { existsSync, renameSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { setImmediate } from "node:timers/promises";
import { BlimpError } from "../../core/plan/errors";
import type { FolderDraft, Replaced } from "../../core/ports/host";
import { DRAFT_PREFIX } from "../../local/formats/write/destination";
import { clearIfAbandoned } from "./janitor";
import { isThere, makeMoves, movesOf, type Swap, writeJournal } from "./swap";
import { awaitWholeTable, lock, remainsOf, unlock } from "./swap-lock";

const HINTS = new Map([
  ["EEXIST", "This disk may ignore case: partition by a column in upper or lower case."],
  ["ENAMETOOLONG", "Partition by a column with shorter values."],
  ["ENOSPC", "Free some disk space."],
  ["EACCES", "Choose a folder that you may write to."],
]);

/** A disk serves flushes that wait together in one go. */
const FLUSHES_AT_ONCE = 32;
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * A hidden folder on the same disk as `location`, so that renaming puts its files in place: inside it, or if there is
 * nothing there yet, in the nearest folder above. `path` is how the user wrote it.
 */
export async function diskDraft(path: string, location: string): Promise<FolderDraft> {
  let home = location;
  while (!existsSync(home)) home = dirname(home);
  const root = join(home, DRAFT_PREFIX + randomUUID());
  const stagedAt = (folder: string) => join(root, "new", relative(home, folder));
  const staged = stagedAt(location);
  const fail = (error: NodeJS.ErrnoException): never => {
    if (!error.syscall) throw error;
    const message = `"${path}" cannot be written (${error.message.replaceAll(staged, location)}).`;
    throw new BlimpError({ code: "CANNOT_WRITE", message, hint: HINTS.get(error.code ?? "") });
  };
  const names = new Set<string>();
  const leftovers = [root];
  const callOffs = [clearIfAbandoned(root)];

  /** A folder that is not there yet appears in one rename, with any that are missing above it. */
  function create(): boolean {
    for (let missing = location; !existsSync(location); missing = location) {
      while (!existsSync(dirname(missing))) missing = dirname(missing);
      try {
        renameSync(stagedAt(missing), missing);
        return true;
      } catch (error) {
        // Another write may have made it first.
        if (!existsSync(missing)) throw error;
      }
    }
    return false;
  }

  async function swapIn(replaced: Replaced): Promise<void> {
    const swap = await lock(location, staged, join(root, "lock"), (each) => callOffs.push(clearIfAbandoned(each)));
    leftovers.push(remainsOf(swap));
    // The draft is empty now, and whoever finished the swap after a crash would not know of it.
    await rm(root, { recursive: true, force: true }).catch(() => {});
    try {
      await uninterrupted(() => runSwap(swap, replaced));
    } catch (error) {
      if (isThere(swap.workspace) || isThere(remainsOf(swap))) throw error;
      // This process was held up for so long that another took the swap over.
      await awaitWholeTable(location);
      if (![...names].every((name) => isThere(join(location, name)))) throw error;
    }
  }

  const draft: FolderDraft = {
    async append(name, chunks) {
      // Where the disk ignores case, `method=GET` and `method=get` are one folder: two files must not become one.
      const isNew = !names.has(name);
      names.add(name);
      if (isNew) await mkdir(dirname(join(staged, name)), { recursive: true }).catch(fail);
      await writeFile(join(staged, name), chunks, { flag: isNew ? "wx" : "a" }).catch(fail);
    },
    async flush() {
      const waiting = names.values();
      const flushEach = async () => {
        for (const name of waiting) await writeFile(join(staged, name), "", { flag: "r+", flush: true });
      };
      await Promise.all(Array.from({ length: FLUSHES_AT_ONCE }, flushEach)).catch(fail);
    },
    async commit(replaced) {
      try {
        if (!create()) await swapIn(replaced);
      } catch (error) {
        fail(error as NodeJS.ErrnoException);
      }
    },
    async close() {
      for (const folder of leftovers) await rm(folder, { recursive: true, force: true });
      for (const callOff of callOffs) callOff();
    },
  };
  await mkdir(staged, { recursive: true }).catch(async (error) => {
    await draft.close().catch(() => {});
    fail(error);
  });
  return draft;
}

/** It never awaits, so that no query of this process comes between its renames. */
function runSwap(swap: Swap, replaced: Replaced): void {
  try {
    writeJournal(swap, replaced);
  } catch (error) {
    unlock(swap);
    throw error;
  }
  const failure = makeMoves(movesOf(swap));
  unlock(swap);
  if (failure) throw failure;
}

/** Holds back a signal to end, and then ends the process as it would have, unless something else is there to handle it. */
async function uninterrupted(work: () => void): Promise<void> {
  const end = (signal: NodeJS.Signals) => process.listenerCount(signal) === 0 && process.kill(process.pid, signal);
  for (const signal of ENDING_SIGNALS) process.once(signal, end);
  try {
    work();
  } finally {
    // A signal is heard only when the event loop polls, which the first of these may come before.
    await setImmediate();
    await setImmediate();
    for (const signal of ENDING_SIGNALS) process.off(signal, end);
  }
}
