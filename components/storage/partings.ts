import { SET_ASIDE } from "@/engine/notebook/document/revision";
import { announceChange, onChange } from "./changes";
import { database, type Parting } from "./database";
import { loadNotebook, saveNotebook } from "./notebooks";
import { onTextAbandoned, takeTexts, textOf } from "./parting-text";
import { addRevision } from "./revisions";

export const FROM_ANOTHER_TAB = { name: SET_ASIDE.unchosen, unseen: true } as const;

/**
 * A page that is closing does not live to hear the answer to a read, so it cannot check for a conflict. It leaves
 * its last changes beside the notebook instead, and another page makes the check.
 */
export async function leaveParting(parting: Parting): Promise<void> {
  const transaction = (await database()).transaction("partings", "readwrite");
  const written = transaction.store.put(parting);
  transaction.commit();
  announceChange();
  await Promise.all([written, transaction.done]);
}

async function settle({ id, writer, base, at, saved }: Parting): Promise<void> {
  for (;;) {
    const stored = await loadNotebook(id);
    // The writer's own last save may have been on its way when it left. One that it began later has all this.
    const isOwn = stored?.writer === writer;
    if (isOwn && stored.savedAt > at) break;
    const hasText = stored && textOf(stored.notebook) === textOf(saved.notebook);
    // Several pages may take in one parting. A second write would put a tab that followed the first in conflict.
    if (isOwn && stored.savedAt === at && hasText) break;
    if (stored && !isOwn && stored.stamp !== base) {
      if (!hasText) await addRevision(id, saved.notebook, { id: writer, at, ...FROM_ANOTHER_TAB });
      break;
    }
    if ((await saveNotebook(id, saved, stored, { writer, savedAt: at, isLate: true })) !== "conflict") return;
  }
  await (await database()).delete("partings", [id, writer]);
}

/**
 * Takes in what other tabs have left. Whatever opens, copies or changes a stored notebook does this first. It never
 * rejects: what there is no room for stays where it is, until the next time.
 */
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

/** Hears other tabs' changes, with the last ones of a tab that has gone. Without an id, anything may have changed. */
export function followOtherTabs(listener: (id?: string) => void, signal: AbortSignal): void {
  const takeIn = () => void settlePartings().then(() => signal.aborted || listener());
  onChange((id) => (id === undefined ? takeIn() : listener(id)), signal);
  onTextAbandoned(() => document.hidden || takeIn(), signal);
}
