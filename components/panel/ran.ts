import { staleParagraphs } from "../notebook/stale";
import type { NotebookState } from "../notebook/state";

/** What the list of DataFrames follows from. */
export const ranOf = (state: NotebookState) => ({
  notebook: state.notebook,
  runs: state.runs,
  stale: staleParagraphs(state),
});
