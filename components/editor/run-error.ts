import type { ErrorData } from "@/engine/core/plan/errors";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { staleParagraphs } from "../notebook/stale";
import type { NotebookState } from "../notebook/state";

/** The last run's error, while its position still points into this paragraph's text. */
export function runError(state: NotebookState, id: string): ErrorData | undefined {
  const output = paragraphOf(state.notebook, id)?.outputs.findLast(({ kind }) => kind === "error");
  if (output?.kind !== "error" || (output.error.position?.paragraph ?? id) !== id) return undefined;
  return staleParagraphs(state).get(id) === "code" ? undefined : output.error;
}
