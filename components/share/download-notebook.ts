import type { Notebook } from "@/engine/notebook/document/document";
import { notebookFileName, serializeNotebook } from "@/engine/notebook/document/file";
import type { Session } from "../notebook/session";
import { exportedNotebook } from "../notebook/stale";
import { isRunning } from "../notebook/state";
import { download } from "../ui";

export function downloadNotebook(notebook: Notebook, options?: { outputs: boolean }): void {
  const text = serializeNotebook(notebook, options);
  download(notebookFileName(notebook.title), new Blob([text], { type: "application/json" }));
}

/** During a run it waits for the results, unless the user will not. */
export function downloadOwnCopy(session: Session): void {
  const save = () => downloadNotebook(exportedNotebook(session.state));
  if (!isRunning(session.state)) {
    save();
    return;
  }
  const stopWatching = session.store.subscribe((state) => isRunning(state) || finish());
  const toast = {
    text: "The download will start when the run ends.",
    action: { label: "Download now", onSelect: finish },
  };
  function finish() {
    stopWatching();
    if (session.state.toast === toast) session.update({ toast: undefined });
    if (!session.closed) save();
  }
  session.update({ toast });
}
