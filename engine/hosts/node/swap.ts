// Putting new files among a folder's old ones takes many renames. They are listed in a journal before the first is
// made, so that any process can finish them. The journal lies in the swap's workspace, beside the new files in `new`
// and those that they have replaced in `old`.

import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Replaced } from "../../core/ports/host";
import { SUCCESS_FILE } from "../../local/formats/files/between-writes";
import { isPartOfTable } from "../../local/formats/write/destination";

export type Swap = Readonly<{ folder: string; workspace: string }>;

const JOURNAL_FILE = "journal.json";

/** The files and folders to take out and to put in, in order. Their names are paths within the folder. */
const JournalSchema = v.object({
  version: v.literal(1),
  outgoing: v.array(v.pipe(v.string(), v.check(isPartOfTable))),
  incoming: v.array(v.string()),
});

type Move = Readonly<{ from: string; to: string; isDone(): boolean }>;

/** Unlike `existsSync`, it sees a link that leads nowhere, as a relative one does once it has been moved. */
export function isThere(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
}

/** `_SUCCESS` is the first to go and the last to come, so that it never marks a part of a table. */
export function writeJournal({ folder, workspace }: Swap, replaced: Replaced): void {
  const unwanted = replaced === "all" ? readdirSync(folder).filter(isPartOfTable) : replaced;
  const outgoing = new Set([SUCCESS_FILE, ...unwanted].filter((name) => isThere(join(folder, name))));
  const incoming: string[] = [];
  const add = (name: string): void => {
    const staged = join(workspace, "new", name);
    const isTaken = replaced !== "all" && !outgoing.has(name) && isThere(join(folder, name));
    if (isTaken && lstatSync(staged).isDirectory()) {
      for (const inner of readdirSync(staged)) add(`${name}/${inner}`);
      return;
    }
    if (isTaken) outgoing.add(name);
    incoming.push(name);
  };
  const names = readdirSync(join(workspace, "new"));
  for (const name of names.sort((a, b) => Number(a === SUCCESS_FILE) - Number(b === SUCCESS_FILE))) add(name);
  for (const name of outgoing) makeParents(workspace, `old/${name}`);

  const journal: v.InferInput<typeof JournalSchema> = { version: 1, outgoing: [...outgoing], incoming };
  const path = join(workspace, JOURNAL_FILE);
  writeFileSync(`${path}.tmp`, JSON.stringify(journal), { flush: true });
  renameSync(`${path}.tmp`, path);
}

/** A recursive `mkdir` would not do: it would bring back a workspace that another process has taken over. */
function makeParents(workspace: string, name: string): void {
  let parent = workspace;
  for (const part of name.split("/").slice(0, -1)) {
    parent = join(parent, part);
    if (!isThere(parent)) mkdirSync(parent);
  }
}

/** A swap that has no journal has not begun, and so has no moves. */
export function movesOf({ folder, workspace }: Swap): Move[] {
  const path = join(workspace, JOURNAL_FILE);
  if (!isThere(path)) return [];
  const journal = v.safeParse(JournalSchema, JSON.parse(readFileSync(path, "utf8")));
  if (!journal.success) throw new Error("its journal is not one that this version of Blimp writes");
  const takeOut = (name: string): Move => {
    const to = join(workspace, "old", name);
    return { from: join(folder, name), to, isDone: () => isThere(to) };
  };
  const putIn = (name: string): Move => {
    const from = join(workspace, "new", name);
    return { from, to: join(folder, name), isDone: () => !isThere(from) };
  };
  return [...journal.output.outgoing.map(takeOut), ...journal.output.incoming.map(putIn)];
}

/** Moves are made in order, so one that seems done out of its turn has had its files deleted. */
export function hasLostFiles(moves: readonly Move[]): boolean {
  const done = moves.filter(({ isDone }) => isDone()).length;
  return moves.some(({ from, to, isDone }, at) => isDone() !== at < done || !isThere(at < done ? to : from));
}

/**
 * Makes the moves that remain. If one fails, it undoes them all and gives the failure. It throws only if the undoing
 * fails too, and the workspace must then stay, since it has the only copy of some files.
 */
export function makeMoves(moves: readonly Move[], rename: (from: string, to: string) => void = renameSync): unknown {
  try {
    for (const { from, to, isDone } of moves) if (!isDone()) rename(from, to);
    return undefined;
  } catch (error) {
    for (const { from, to, isDone } of [...moves].reverse()) if (isDone()) rename(to, from);
    return error;
  }
}
