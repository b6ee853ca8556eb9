import { SET_ASIDE } from "@/engine/notebook/document/revision";
import { database, type Parting } from "./database";
import { loadNotebook, saveNotebook } from "./notebooks";
import { takeTexts } from "./parting-text";
import { addRevision } from "./revisions";

export const FROM_ANOTHER_TAB = { name: SET_ASIDE.unchosen, unseen: true } as const;

/**
 * A page that is closing does not live to hear the answer to a read, so it cannot check for a conflict. It leaves
 * its last changes beside the notebook instead, and the next page to open makes the check.
 */
export async function leaveParting(parting: Parting): Promise<void> {
  const transaction = (await database()).transaction("partings", "readwrite");
  const written = transaction.store.put(parting);
  transaction.commit();
  await Promise.all([written, transaction.done]);
}

async function settle({ id, writer, base, at, saved }: Parting): Promise<void> {
  for (;;) {
    const stored = await loadNotebook(id);
    // The writer's own last save may have been on its way when it left. One that it began later has all this.
    const isOwn = stored?.writer === writer;
    if (isOwn && stored.savedAt > at) break;
    if (stored && !isOwn && stored.stamp !== base) {
      await addRevision(id, saved.notebook, { id: writer, at, ...FROM_ANOTHER_TAB });
      break;
    }
    if ((await saveNotebook(id, saved, stored, { writer, savedAt: at })) !== "conflict") return;
  }
  await (await database()).delete("partings", [id, writer]);
}

/** It never rejects: what there is no room for stays where it is, until the next time. */
export async function settlePartings(): Promise<void> {
  const partings = await database()
    .then((db) => db.getAll("partings"))
    .catch(() => []);
  for (const parting of partings) await settle(parting).catch(() => {});
  await takeTexts(async (text) => {
    // A whole parting has the newest outputs too, so the text counts only if it came later.
    if (!partings.some(({ writer, at }) => writer === text.writer && at >= text.at)) await settle(text);
  });
}
