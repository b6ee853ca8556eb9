import { type BackedUp, backupParts, parseBackup } from "@/engine/notebook/document/backup";
import type { Notebook } from "@/engine/notebook/document/document";
import { serializeNotebook } from "@/engine/notebook/document/file";
import { SET_ASIDE } from "@/engine/notebook/document/revision";
import { exportedNotebook } from "../notebook/stale";
import { loadFiles } from "./files";
import type { LastBackup } from "./last-backup";
import { listNotebooks, setTrashed } from "./library";
import { loadNotebook, type Stored, saveNotebook } from "./notebooks";
import { settlePartings } from "./partings";
import { addRevision, listRevisions, revisionText } from "./revisions";

/** With its stale outputs marked, since a file has no record of runs to work that out from. */
const portable = async (id: string, stored: Stored): Promise<Notebook> =>
  exportedNotebook({ ...stored, files: await loadFiles(id) });

async function backedUp(id: string): Promise<BackedUp<string>[]> {
  const stored = await loadNotebook(id);
  if (!stored) return [];
  const revisions: BackedUp<string>["revisions"][number][] = [];
  for (const { id: revision, at, name } of await listRevisions(id)) {
    const notebook = await revisionText(id, revision);
    if (notebook !== undefined) revisions.push({ id: revision, at, name, notebook });
  }
  const { savedAt, trashedAt } = stored;
  return [{ id, savedAt, trashedAt, notebook: serializeNotebook(await portable(id, stored)), revisions }];
}

/** Every notebook, with its results and revisions. It writes nothing, so it works when storage is full. */
export async function makeBackup(): Promise<{ file: Blob; held: LastBackup["held"] }> {
  await settlePartings();
  const all: BackedUp<string>[] = [];
  for (const { id } of await listNotebooks()) all.push(...(await backedUp(id)));
  const held = Object.fromEntries(all.map(({ id, savedAt }) => [id, savedAt]));
  return { file: new Blob(backupParts(all), { type: "application/json" }), held };
}

/** `kept`: this browser's notebook is newer than the backup's. */
export type Outcome = "added" | "updated" | "kept" | "same";

async function restoreNotebook({ id, savedAt, trashedAt, notebook }: BackedUp): Promise<Outcome> {
  // A backup is a file like any other, and may be someone else's.
  const incoming = { notebook: { ...notebook, foreign: true as const }, runs: new Map() };
  for (;;) {
    const stored = await loadNotebook(id);
    if (!stored) {
      if ((await saveNotebook(id, incoming, undefined, { savedAt, trashedAt })) !== "conflict") return "added";
      continue;
    }
    const revived = stored.trashedAt !== undefined && trashedAt === undefined;
    if (revived) await setTrashed(id, false);
    const here = await portable(id, stored);
    if (stored.savedAt === savedAt || serializeNotebook(here) === serializeNotebook(notebook)) {
      return revived ? "added" : "same";
    }
    if (stored.savedAt > savedAt) {
      await addRevision(id, notebook, { id: `backup-${savedAt}`, at: savedAt, name: SET_ASIDE.backup });
      return "kept";
    }
    await addRevision(id, here, { name: "Before restoring a backup" });
    const head = { savedAt, trashedAt: revived ? undefined : stored.trashedAt };
    if ((await saveNotebook(id, incoming, stored, head)) !== "conflict") return "updated";
  }
}

/**
 * The whole file is checked before anything is written. Of two versions of a notebook the newer stands, and the other
 * becomes a revision. So a restore that was cut short can simply be done again.
 */
export async function restoreBackup(text: string): Promise<Outcome[]> {
  const entries = parseBackup(text);
  await settlePartings();
  const outcomes: Outcome[] = [];
  for (const entry of entries) {
    outcomes.push(await restoreNotebook(entry));
    const known = new Set((await listRevisions(entry.id)).map(({ id }) => id));
    const missing = entry.revisions.filter(({ id }) => !known.has(id)).sort((a, b) => a.at - b.at);
    for (const { notebook, ...revision } of missing) await addRevision(entry.id, notebook, revision);
  }
  return outcomes;
}
