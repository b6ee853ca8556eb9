// A folder has one swap at a time, whose workspace is the only entry of its `.blimp-swap`. Whoever meets one waits for
// it, and takes it over if it does not end. Taking over renames the workspace, and every step of a swap names a path
// within it. So an owner that was only slow can do no more, and nobody has to know whether it is alive.

import { randomUUID } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, renameSync, rmdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { setTimeout } from "node:timers/promises";
import { BlimpError } from "../../core/plan/errors";
import { isPartition } from "../../local/formats/files/list";
import { DRAFT_PREFIX } from "../../local/formats/write/destination";
import { hasLostFiles, isThere, makeMoves, movesOf, type Swap } from "./swap";

const LOCK = `${DRAFT_PREFIX}swap`;
/** A workspace is named for the time at which its owner got it. */
const WORKSPACE_NAME = /^\d+-[\da-f-]{36}$/;
export const PATIENCE_MILLISECONDS = 3000;
const POLL_MILLISECONDS = 20;
const MOST_TRIES = 50;

const newSwap = (folder: string): Swap => ({ folder, workspace: join(folder, LOCK, `${Date.now()}-${randomUUID()}`) });

/** Where the workspace of a swap that has ended waits to be deleted. */
export const remainsOf = ({ folder, workspace }: Swap) => join(folder, DRAFT_PREFIX + basename(workspace));

/**
 * Waits for the folder's turn, and starts a swap whose new files are those in `staged`. `scratch` is a path on the
 * same disk that it may use. `announce` hears of the swap before it exists.
 */
export async function lock(folder: string, staged: string, scratch: string, announce: (swap: Swap) => void) {
  let files = staged;
  for (let tries = 1; ; tries++) {
    await awaitSwap(folder);
    const swap = newSwap(folder);
    announce(swap);
    const prepared = join(scratch, String(tries));
    const workspace = join(prepared, basename(swap.workspace));
    mkdirSync(workspace, { recursive: true });
    renameSync(files, join(workspace, "new"));
    files = join(workspace, "new");
    try {
      // Windows will not rename over an empty folder, and no system will rename over a full one.
      removeIfEmpty(join(folder, LOCK));
      renameSync(prepared, join(folder, LOCK));
      return swap;
    } catch (error) {
      if (tries === MOST_TRIES) throw error;
    }
  }
}

/** Ends a swap, and leaves its remains to be deleted. */
export function unlock(swap: Swap): void {
  renameSync(swap.workspace, remainsOf(swap));
  removeIfEmpty(dirname(swap.workspace));
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It is absent, or another write has it.
  }
}

/** Resolves once no table that `path` is a part of is half swapped. */
export async function awaitWholeTable(path: string): Promise<void> {
  const folders = [path, dirname(path)];
  for (let folder = dirname(path); isPartition(basename(folder)); folder = dirname(folder)) {
    folders.push(dirname(folder));
  }
  for (const folder of folders.reverse()) if (existsSync(join(folder, LOCK))) await awaitSwap(folder);
}

async function awaitSwap(folder: string): Promise<void> {
  for (let swap = swapIn(folder); swap; swap = swapIn(folder)) {
    const age = Date.now() - Number.parseInt(basename(swap.workspace), 10);
    // The owner's clock may be ahead of this one.
    if (Math.abs(age) < PATIENCE_MILLISECONDS) await setTimeout(POLL_MILLISECONDS);
    else await takeOver(swap);
  }
}

function swapIn(folder: string): Swap | undefined {
  const lock = join(folder, LOCK);
  try {
    const entries = lstatSync(lock).isDirectory() ? readdirSync(lock, { withFileTypes: true }) : [];
    const entry = entries.find((each) => each.isDirectory() && WORKSPACE_NAME.test(each.name));
    return entry && { folder, workspace: join(lock, entry.name) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw unfinished(folder, error);
  }
}

async function takeOver({ folder, workspace }: Swap): Promise<void> {
  const swap = newSwap(folder);
  try {
    renameSync(workspace, swap.workspace);
    const moves = movesOf(swap);
    if (hasLostFiles(moves)) throw new Error("some of its files have been removed since");
    makeMoves(moves, renameWithin(folder));
    unlock(swap);
  } catch (error) {
    // If both are gone, yet another process has taken over.
    if (isThere(workspace) || isThere(swap.workspace)) throw unfinished(folder, error);
  }
  await rm(remainsOf(swap), { recursive: true, force: true });
}

/**
 * A journal may have come with a folder from anywhere, or have lain there while other programs wrote. Reading that
 * folder must neither move what is outside it nor write over a file.
 */
function renameWithin(folder: string): (from: string, to: string) => void {
  const root = join(realpathSync.native(folder), sep);
  return (from, to) => {
    const isOutside = [from, to].some((path) => !join(realpathSync.native(dirname(path)), sep).startsWith(root));
    if (isOutside) throw new Error("its journal leads outside the folder");
    if (isThere(to)) throw new Error(`"${to}" has been made since`);
    renameSync(from, to);
  };
}

function unfinished(folder: string, error: unknown): BlimpError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const isForbidden = ["EACCES", "EPERM", "EROFS"].includes(code);
  const cause = isForbidden ? "this user may not write there" : message;
  return new BlimpError({
    code: "UNFINISHED_WRITE",
    message: `"${folder}" may hold only a part of a table: a write to it was cut short, and cannot be finished, since ${cause}.`,
    hint: isForbidden
      ? "Read it once as a user who may, or read a copy of the whole folder, hidden files included."
      : `The rest is in "${join(folder, LOCK)}". Delete that to use the folder as it is.`,
  });
}
