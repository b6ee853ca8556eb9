import { dependentsOf } from "@/engine/notebook/document/dependencies";
import { newParagraph } from "@/engine/notebook/document/document";
import { insertParagraphs, paragraphOf, removeParagraph } from "@/engine/notebook/document/edit";
import type { Addition, Edit } from "@/engine/notebook/explore/click";
import { filtersIn, withoutFilter } from "@/engine/notebook/explore/filter-code";
import { countsByForwarded, filtersOnPeer, forwardedEdit } from "@/engine/notebook/explore/forwarded-switch";
import { setFields } from "../notebook/actions";
import { runResumably } from "../notebook/resume";
import type { Session } from "../notebook/session";

/** A click on a chart must not write files or start a stream. Such paragraphs are left stale. */
const HAS_EFFECTS = /\.\s*(write|writeStream|saveAs\w+|start)\b/;

/** The paragraphs that show results which follow from this one. */
function followersOf({ state }: Session, id: string): string[] {
  const dependents = dependentsOf(state.notebook, id);
  for (const each of state.notebook.paragraphs) {
    if (!dependents.has(each.id) || !HAS_EFFECTS.test(each.text)) continue;
    // Those that need it would run it too.
    for (const skipped of [each.id, ...dependentsOf(state.notebook, each.id)]) dependents.delete(skipped);
  }
  return [...dependents].filter((each) => state.runs.has(each));
}

/** A paragraph that is already queued would keep its place, and might run before the filter that has just changed. */
async function runAfterQueue(session: Session, ids: readonly string[]): Promise<void> {
  await session.runner.run([]);
  if (!session.closed) await runResumably(session, ids);
}

/** Writes a filter paragraph, and runs it and those that follow from it. */
export function applyFilter(session: Session, edit: Edit): void {
  const id = "id" in edit ? edit.id : addQuietly(session, edit);
  setFields(session, id, { text: edit.text });
  void runAfterQueue(session, [id, ...followersOf(session, id)]);
}

/** Turns the switch that counts clients by the forwarded address, which the column `header` holds. */
export function turnForwarded(session: Session, header: string): void {
  const { notebook } = session.state;
  const edit = forwardedEdit(notebook, header);
  if (!edit) return;
  if (countsByForwarded(notebook)) for (const { id, text } of filtersOnPeer(notebook)) setFields(session, id, { text });
  applyFilter(session, edit);
}

/** The reader stays at the panel that they clicked. The paragraph starts folded, since its chips say what it does. */
function addQuietly(session: Session, { index, title }: Addition): string {
  const paragraph = newParagraph({ title, hideCode: true });
  session.update(({ notebook }) => ({ notebook: insertParagraphs(notebook, index, paragraph) }));
  return paragraph.id;
}

/** Gives a filter paragraph new code. One that then does nothing goes. */
export function replaceFilters(session: Session, id: string, text: string): void {
  const filters = filtersIn(text);
  if (!filters?.isBare || filters.calls.length > 0) {
    applyFilter(session, { id, text });
    return;
  }
  const followers = followersOf(session, id);
  session.runner.dequeue(id);
  session.update(({ notebook }) => ({ notebook: removeParagraph(notebook, id) }));
  void runAfterQueue(session, followers);
}

/** Takes one filter out of a paragraph's code. */
export function removeFilter(session: Session, id: string, index: number): void {
  const text = paragraphOf(session.state.notebook, id)?.text ?? "";
  const call = filtersIn(text)?.calls[index];
  if (call) replaceFilters(session, id, withoutFilter(text, call));
}
