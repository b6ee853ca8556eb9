import { BlimpError } from "@/engine/core/plan/errors";
import { type Notebook, randomId } from "@/engine/notebook/document/document";
import { parseSavedNotebook, serializeNotebook } from "@/engine/notebook/document/file";
import { expiredRevisions, type Revision } from "@/engine/notebook/document/revision";
import { announceChange } from "./changes";
import { allOrNothing, database, keysOf } from "./database";

const newestFirst = (revisions: readonly (Revision & { notebook: string })[]): Revision[] =>
  revisions.map(({ notebook: _, ...revision }) => revision).sort((a, b) => b.at - a.at);

export const listRevisions = async (id: string) =>
  newestFirst(await (await database()).getAll("revisions", keysOf(id)));

export const revisionText = async (id: string, revision: string) =>
  (await database()).get("revisionTexts", [id, revision]);

export async function loadRevision(id: string, revision: string): Promise<Notebook> {
  const text = await revisionText(id, revision);
  if (text !== undefined) return parseSavedNotebook(text);
  throw new BlimpError({ code: "NO_REVISION", message: "This revision has been deleted.", hint: "Choose another." });
}

/** One without a name is left out if the newest revision is the same. One with the id of another replaces it. */
export async function addRevision(id: string, notebook: Notebook, fields: Partial<Revision> = {}): Promise<void> {
  const text = serializeNotebook(notebook);
  const revision = { id: randomId(), at: Date.now(), ...fields, size: text.length };
  const transaction = (await database()).transaction(["revisions", "revisionTexts"], "readwrite");
  const [revisions, texts] = [transaction.objectStore("revisions"), transaction.objectStore("revisionTexts")];
  await allOrNothing(transaction, async () => {
    const others = newestFirst(await revisions.getAll(keysOf(id))).filter((other) => other.id !== revision.id);
    const [newest] = others;
    const mayRepeat = revision.name === undefined && newest?.size === text.length;
    if (mayRepeat && (await texts.get([id, newest.id])) === text) return;
    await revisions.put({ ...revision, notebook: id });
    await texts.put(text, [id, revision.id]);
    for (const old of expiredRevisions([revision, ...others])) {
      await Promise.all([revisions.delete([id, old.id]), texts.delete([id, old.id])]);
    }
  });
}

export async function deleteRevision(id: string, revision: string): Promise<void> {
  const transaction = (await database()).transaction(["revisions", "revisionTexts"], "readwrite");
  await allOrNothing(transaction, () =>
    Promise.all([...transaction.objectStoreNames].map((name) => transaction.objectStore(name).delete([id, revision]))),
  );
  announceChange(id);
}

/** Notes that the user has been shown the revisions, and so knows of any that a conflict left. */
export async function markRevisionsSeen(id: string): Promise<void> {
  const transaction = (await database()).transaction("revisions", "readwrite");
  await allOrNothing(transaction, async () => {
    const unseen = (await transaction.store.getAll(keysOf(id))).filter((revision) => revision.unseen);
    await Promise.all(unseen.map(({ unseen: _, ...revision }) => transaction.store.put(revision)));
  });
}
