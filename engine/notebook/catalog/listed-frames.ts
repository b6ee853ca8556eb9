import { flowsOf } from "../document/dependencies";
import { indexOf } from "../document/edit";
import { framesGivenBy, type NamedFrame, type Ran } from "../explore/named-frames";

/**
 * A DataFrame or view of the notebook. It has no `plan` until its paragraph has run, and it `isCurrent` if that run
 * finished and nothing has changed since.
 */
export type ListedFrame = Omit<NamedFrame, "plan"> &
  Partial<Pick<NamedFrame, "plan">> &
  Readonly<{ isCurrent: boolean }>;

/** `stale` has the ids of the stale paragraphs. */
export type RanWithStale = Ran & Readonly<{ stale: Readonly<{ has(id: string): boolean }> }>;

export const isCurrent = ({ runs, stale }: RanWithStale, id: string) =>
  runs.get(id)?.ended?.status === "finished" && !stale.has(id);

/**
 * Each name once, in the order in which they first appear. A name that several paragraphs give is listed as the
 * paragraph `at` leaves it, or by default as the last one does.
 */
export function listedFrames(ran: RanWithStale, at?: string): ListedFrame[] {
  const place = at === undefined ? -1 : indexOf(ran.notebook, at);
  const listed = new Map<string, ListedFrame>();
  for (const [index, paragraph] of ran.notebook.paragraphs.entries()) {
    const frames = framesGivenBy(ran, paragraph.id);
    const current = isCurrent(ran, paragraph.id);
    for (const key of flowsOf(ran.notebook).get(paragraph.id)?.gives ?? []) {
      const kind = (["name", "view"] as const).find((each) => key.startsWith(`${each} `));
      if (!kind || (place >= 0 && index > place && listed.has(key))) continue;
      const name = key.slice(kind.length + 1);
      const plan = frames.find((frame) => frame.kind === kind && frame.name === name)?.plan;
      // Only a run tells whether a variable holds a DataFrame. Until then, one that did is taken to do so still.
      const isExpected = !current && (kind === "view" || listed.has(key));
      if (plan || isExpected) listed.set(key, { kind, name, paragraph: paragraph.id, plan, isCurrent: current });
      else listed.delete(key);
    }
  }
  return [...listed.values()];
}
