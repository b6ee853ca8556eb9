import type { Notebook } from "@/engine/notebook/document/document";
import { languageOf, needsRewrite } from "@/engine/notebook/document/language";
import type { Output } from "@/engine/notebook/document/output";
import { exportedNotebook } from "../notebook/stale";
import type { NotebookState } from "../notebook/state";

const NOT_RUN: Output = {
  kind: "warning",
  code: "NOT_RUN",
  message: "This paragraph had not run to its end when the notebook was shared.",
};

/**
 * The notebook as it is shared. A paragraph that is empty only because its run was still to come, or was stopped, says
 * so and is stale: a bare panel would pass for one with nothing to report.
 */
export function snapshotOf(state: NotebookState): Notebook {
  const { runs, queue, running } = state;
  const notebook = exportedNotebook(state);
  // Where nothing has been run in this browser, there is no telling which paragraphs would show something.
  const hasRunHere = running !== undefined || [...runs.values()].some(({ ended }) => ended);
  const paragraphs = notebook.paragraphs.map((each) => {
    const { id, text, outputs } = each;
    const isCode = text.trim() !== "" && languageOf(text) !== "markdown" && !needsRewrite(text);
    const isDue = hasRunHere || queue.includes(id);
    const isUnrun = isCode && isDue && outputs.length === 0 && runs.get(id)?.ended?.status !== "finished";
    return isUnrun ? { ...each, outputs: [NOT_RUN], stale: true } : each;
  });
  return { ...notebook, paragraphs };
}
