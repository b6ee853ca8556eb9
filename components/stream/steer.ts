import type { Runtime } from "@/engine/hosts/browser/runtime";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { NotebookState } from "../notebook/state";

/** Running streams keep the charts that the user chooses, and end with a paragraph that is deleted. */
export function steerStreams(runtime: Runtime, state: NotebookState, before: NotebookState): void {
  if (state.streams.length === 0 || state.notebook === before.notebook) return;
  for (const { id, views } of before.notebook.paragraphs) {
    const now = paragraphOf(state.notebook, id);
    if (!now) runtime.stopStreams(id);
    else if (now.views !== views) runtime.setViews(id, now.views);
  }
}
