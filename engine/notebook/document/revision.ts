import type { Notebook } from "./document";
import { serializeNotebook } from "./file";

/** An earlier version of a notebook. One without a name is automatic, and only those expire. */
export type Revision = Readonly<{
  id: string;
  at: number;
  name?: string;
  /** Of its text, in characters. */
  size: number;
  /** It holds one side of a conflict between tabs, and the user may not know that it is here. */
  unseen?: true;
  /** It lost a conflict while it was the stored version, with this stamp. A tab that still shows it must be told. */
  lostStamp?: string;
}>;

/** The names of revisions that the notebook did not go on from. */
export const SET_ASIDE = {
  unchosen: "Edited in another tab",
  lost: "Set aside after a conflict",
  backup: "From a backup",
} as const;

export const isSetAside = ({ name }: Revision) => Object.values(SET_ASIDE).some((each) => each === name);

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const INTERVAL = 5 * MINUTE;

const RECENT = 20;
const MOST = 50;
const MOST_SIZE = 20_000_000;

/** Whether to keep `before`, which `after` is replacing, when the last automatic revision is this old. */
export function isWorthRevision(before: Notebook, after: Notebook, milliseconds: number): boolean {
  const left = new Set(after.paragraphs.map(({ id }) => id));
  if (before.paragraphs.some(({ id, text }) => !left.has(id) && text.trim() !== "")) return true;
  const source = (notebook: Notebook) => serializeNotebook(notebook, { outputs: false });
  return milliseconds >= INTERVAL && source(before) !== source(after);
}

/** The recent ones stay, then one for each day, so that a busy hour cannot push out last week. The newest always stays. */
export function expiredRevisions(revisions: readonly Revision[]): Revision[] {
  const automatic = revisions.filter(({ name }) => name === undefined).sort((a, b) => b.at - a.at);
  const days = new Set<number>();
  const expired: Revision[] = [];
  let [count, size] = [0, 0];
  for (const revision of automatic) {
    const day = Math.floor(revision.at / DAY);
    const wanted = count < RECENT || (count < MOST && !days.has(day));
    if (count > 0 && (!wanted || size + revision.size > MOST_SIZE)) {
      expired.push(revision);
      continue;
    }
    if (count >= RECENT) days.add(day);
    count++;
    size += revision.size;
  }
  return expired;
}
