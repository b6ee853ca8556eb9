import { isBlank } from "@/engine/notebook/document/blank";
import { dependentsOf } from "@/engine/notebook/document/dependencies";
import { newParagraph, UNTITLED } from "@/engine/notebook/document/document";
import { insertParagraphs, paragraphOf } from "@/engine/notebook/document/edit";
import { tableParagraphs } from "@/engine/notebook/files/dropped";
import { firstLogName } from "@/engine/notebook/files/first-files";
import { takenNames } from "@/engine/notebook/files/placing";
import { titleOf } from "@/engine/notebook/files/titles";
import { firstParagraph } from "@/engine/notebook/overview/overview";
import { errorOf } from "../files/reads";
import { isNamedAfter } from "../files/titles";
import { explain } from "../ui/explain";
import { edit, focusParagraph } from "./actions";
import type { Session } from "./session";
import { runLoad, showErrors, sortFiles } from "./start";

/** Opens a notebook with paragraphs that read its first files, and runs them. The user goes on typing below. */
export async function readFirst(session: Session, paths: readonly string[]): Promise<void> {
  try {
    const { logs, errors, tables } = await sortFiles(session, paths);
    if (session.closed) return;
    const { notebook, editing } = session.state;
    const load = logs.length > 0 ? newParagraph(firstParagraph(firstLogName(notebook), logs)) : undefined;
    const shown = tableParagraphs(tables, takenNames(notebook)).map(newParagraph);
    const added = load ? [load, ...shown] : shown;
    session.update({ notebook: insertParagraphs(notebook, 0, ...added), unreadable: false });
    nameAfter(session, load ? logs : paths);
    if (!session.state.dialog) goOn(session, editing?.id ?? notebook.paragraphs.find(isBlank)?.id);
    if (load) await runFirst(session, load.id);
    if (session.closed) return;
    await showErrors(session, errors, added.length);
    await session.runner.run(shown.map(({ id }) => id));
    await session.runner.run(added.flatMap(({ id }) => failedWithout(session, id)));
  } catch (error) {
    session.update({ toast: { text: explain(error) } });
  }
}

/** Names a notebook after these files if it is untitled, or is named after the files that they replace. */
export function nameAfter(session: Session, paths: readonly string[], replaced: readonly string[] = []): void {
  const { notebook } = session.state;
  const isUnnamed = notebook.title === UNTITLED || isNamedAfter(notebook.title, replaced);
  if (isUnnamed) session.update({ notebook: { ...notebook, title: titleOf(paths) } });
}

async function runFirst(session: Session, id: string): Promise<void> {
  const status = await runLoad(session, id);
  const { notebook } = session.state;
  if (status === "failed") session.update({ unreadable: !notebook.onSpark });
  const hasNoRows = paragraphOf(notebook, id)?.outputs.some((each) => each.kind === "data" && each.rows.length === 0);
  if (hasNoRows) session.update({ toast: { text: "The log is empty. Add one that has requests in it." } });
}

/** The paragraphs that use what `loader` has now read, and that failed when they were run before it was there. */
function failedWithout({ state }: Session, loader: string): string[] {
  if (state.runs.get(loader)?.ended?.status !== "finished") return [];
  return [...dependentsOf(state.notebook, loader)].filter((id) => errorOf(state, id));
}

/** The button that had the focus has gone, so it moves to the blank paragraph if there is one. */
function goOn(session: Session, blank: string | undefined): void {
  if (blank) edit(session, blank);
  else requestAnimationFrame(() => focusParagraph(session.state.notebook.paragraphs[0]?.id));
}
