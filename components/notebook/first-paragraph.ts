import { newParagraph } from "@/engine/notebook/document/document";
import { insertParagraphs } from "@/engine/notebook/document/edit";
import { tableParagraphs } from "@/engine/notebook/files/dropped";
import { firstParagraph } from "@/engine/notebook/overview/overview";
import { explain } from "../ui/explain";
import { edit, focusParagraph } from "./actions";
import type { Session } from "./session";
import { runLoad, sortFiles } from "./start";

/** Opens an empty notebook with paragraphs that read these files, and runs them. The user goes on typing below. */
export async function readFirst(session: Session, paths: readonly string[]): Promise<void> {
  try {
    const { logs, tables } = await sortFiles(session, paths);
    if (session.closed) return;
    const { notebook, editing } = session.state;
    const load = logs.length > 0 ? newParagraph(firstParagraph(notebook, logs)) : undefined;
    const shown = tableParagraphs(tables, []).map(newParagraph);
    const added = load ? [load, ...shown] : shown;
    session.update({ notebook: insertParagraphs(notebook, 0, ...added), unreadable: false });
    if (!session.state.dialog) goOn(session, editing?.id ?? notebook.paragraphs[0]?.id);
    const status = load && (await runLoad(session, load.id));
    if (status === "failed") session.update({ unreadable: !notebook.onSpark });
    if (!session.closed) await session.runner.run(shown.map(({ id }) => id));
  } catch (error) {
    session.update({ toast: { text: explain(error) } });
  }
}

/** The button that had the focus has gone, so it moves to the blank paragraph if there is one. */
function goOn(session: Session, blank: string | undefined): void {
  if (blank) edit(session, blank);
  else requestAnimationFrame(() => focusParagraph(session.state.notebook.paragraphs[0]?.id));
}
