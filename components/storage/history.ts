import { describeChanges } from "@/engine/notebook/document/differences";
import type { Notebook } from "@/engine/notebook/document/document";
import { isSetAside, type Revision } from "@/engine/notebook/document/revision";
import { loadRevision } from "./revisions";

/**
 * What was done after each revision, up to the next one or to `current`, newest first. It is worked out from their
 * texts and never stored, since a revision's neighbours may expire. One that cannot be read is passed over.
 */
export async function* changesAfter(
  id: string,
  revisions: readonly Revision[],
  current: Notebook,
): AsyncIterable<[revision: string, changes: string[]]> {
  let next = current;
  for (const revision of revisions) {
    const notebook = await loadRevision(id, revision.id).catch(() => undefined);
    if (!notebook) continue;
    yield [revision.id, describeChanges(notebook, next)];
    if (!isSetAside(revision)) next = notebook;
  }
}
