import { BlimpError } from "@/engine/core/plan/errors";
import { announceChange } from "./changes";
import { deleteCheckpoints } from "./checkpoints";
import { allOrNothing, database, keysOf, type NotebookRecord, storageProblem } from "./database";
import { copyFiles, loadFiles, removeAllFiles } from "./files";
import { loadNotebook, newNotebookId, saveNotebook } from "./notebooks";
import { settlePartings } from "./partings";
import { changeWritten } from "./written";

export type NotebookSummary = Readonly<{
  id: string;
  title: string;
  files: readonly string[];
  savedAt: number;
  trashedAt?: number;
  /** Its title, file names and paragraphs, in lower case. */
  words: string;
}>;

function summaryOf({ id, savedAt, trashedAt, notebook }: NotebookRecord): NotebookSummary {
  const files = notebook.files.map(({ path }) => path);
  const texts = [notebook.title, ...files, ...notebook.paragraphs.flatMap(({ title, text }) => [title, text])];
  return { id, title: notebook.title, files, savedAt, trashedAt, words: texts.join("\n").toLowerCase() };
}

/** The most recently changed first, with those in the trash. */
export async function listNotebooks(): Promise<NotebookSummary[]> {
  return (await (await database()).getAll("notebooks")).map(summaryOf).sort((a, b) => b.savedAt - a.savedAt);
}

/** Those that have every word. Matches in the title come first. */
export function searchNotebooks(notebooks: readonly NotebookSummary[], query: string): NotebookSummary[] {
  const wanted = query.toLowerCase().split(/\s+/);
  const has = (text: string) => wanted.every((word) => text.includes(word));
  const rank = ({ title }: NotebookSummary) => (has(title.toLowerCase()) ? 0 : 1);
  return notebooks.filter(({ words }) => has(words)).sort((a, b) => rank(a) - rank(b));
}

const gone = () => new BlimpError({ code: "NO_NOTEBOOK", message: "That notebook has been deleted in another tab." });

export async function renameNotebook(id: string, title: string): Promise<void> {
  await settlePartings();
  for (;;) {
    const stored = await loadNotebook(id);
    if (!stored) throw gone();
    const renamed = { ...stored, notebook: { ...stored.notebook, title } };
    if ((await saveNotebook(id, renamed, stored)) !== "conflict") return;
  }
}

/** The copy has the results and the files, but not the revisions. */
export async function duplicateNotebook(id: string): Promise<string> {
  await settlePartings();
  const [stored, files, written] = await Promise.all([loadNotebook(id), loadFiles(id), loadFiles(id, "written")]);
  if (!stored) throw gone();
  const copy = newNotebookId();
  await saveNotebook(copy, { ...stored, notebook: { ...stored.notebook, title: `${stored.notebook.title} (copy)` } });
  await Promise.all([copyFiles(copy, files).stored, changeWritten(copy, written, [])]).catch((error) => {
    const message = `The notebook was copied, but not its files. ${storageProblem(error)}`;
    throw new BlimpError({ code: "STORAGE_FAILED", message, hint: "Open the copy and choose them again." });
  });
  return copy;
}

/** It leaves the stamp alone: a tab that has the notebook open goes on saving, which takes it out of the trash. */
export async function setTrashed(id: string, trashed: boolean): Promise<void> {
  await settlePartings();
  const transaction = (await database()).transaction("notebooks", "readwrite");
  await allOrNothing(transaction, async () => {
    const record = await transaction.store.get(id);
    if (!record) throw gone();
    await transaction.store.put({ ...record, trashedAt: trashed ? Date.now() : undefined });
  });
  announceChange(id);
}

/** Deletes all that is kept of a notebook, unless it has been changed, trashed or restored since it was listed. */
export async function deleteForGood({
  id,
  savedAt,
  trashedAt,
}: Pick<NotebookSummary, "id" | "savedAt" | "trashedAt">): Promise<boolean> {
  const db = await database();
  if ((await db.get("notebooks", id))?.savedAt !== savedAt) return false;
  // Keys that were typed since it went to the trash take it out again. Earlier ones are deleted with it.
  await settlePartings();
  const settled = await db.get("notebooks", id);
  if (!settled || settled.trashedAt !== trashedAt) return false;
  // Files go first, so that a crash leaves none that nothing names.
  await Promise.all([removeAllFiles(id), deleteCheckpoints(id)]);
  const parts = ["results", "partings", "revisions", "revisionTexts"] as const;
  const transaction = db.transaction(["notebooks", ...parts], "readwrite");
  const deleted = await allOrNothing(transaction, async () => {
    const notebooks = transaction.objectStore("notebooks");
    const record = await notebooks.get(id);
    if (record?.stamp !== settled.stamp || record.trashedAt !== trashedAt) return false;
    await Promise.all([notebooks.delete(id), ...parts.map((name) => transaction.objectStore(name).delete(keysOf(id)))]);
    return true;
  });
  announceChange(id);
  return deleted;
}
