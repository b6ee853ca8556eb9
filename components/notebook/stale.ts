import { basesOf, type StaleReason, staleReason } from "@/engine/notebook/document/basis";
import type { Notebook } from "@/engine/notebook/document/document";
import { isProse, needsPort } from "@/engine/notebook/document/language";
import { NO_RUN } from "./run-state";
import type { Change, NotebookState } from "./state";

type Inputs = Pick<NotebookState, "notebook" | "files" | "runs">;

let last: { inputs: Inputs; stale: ReadonlyMap<string, StaleReason> } | undefined;

/** Why each stale paragraph is so, in the notebook's order. Every paragraph's selector asks, so the answer is kept. */
export function staleParagraphs({ notebook, files, runs }: Inputs): ReadonlyMap<string, StaleReason> {
  if (last?.inputs.notebook === notebook && last.inputs.files === files && last.inputs.runs === runs) return last.stale;
  const stale = new Map<string, StaleReason>();
  const bases = basesOf(notebook, files);
  for (const { id, text } of notebook.paragraphs) {
    const [run, basis] = [runs.get(id), bases.get(id)];
    const reason = run && basis && !isProse(text) && !needsPort(text) ? staleReason(run.basis, basis) : undefined;
    if (reason) stale.set(id, reason);
  }
  last = { inputs: { notebook, files, runs }, stale };
  return stale;
}

/** Stale paragraphs that are not already on their way to being mended. */
export function staleIds(state: NotebookState): string[] {
  return [...staleParagraphs(state).keys()].filter((id) => id !== state.running?.id && !state.queue.includes(id));
}

/** Whether a paragraph's queries would still give the rows that it saved, so that paging and sorting can use them. */
export function queriesHold(state: Inputs, id: string): boolean {
  const reason = staleParagraphs(state).get(id);
  if (reason === undefined) return true;
  if (reason === "backend") return false;
  const versions = new Set(state.files.map(({ version }) => version));
  return reason !== "files" && (state.runs.get(id)?.fileVersions ?? []).every((version) => versions.has(version));
}

/** Outputs that came in a file are taken to follow from the notebook as it arrived, unless the file says otherwise. */
export function adoptOutputs({ notebook, files, runs }: Inputs): Change {
  const bases = basesOf(notebook, files);
  const adopted = notebook.paragraphs
    .filter(({ id, outputs }) => outputs.length > 0 && !runs.has(id))
    .map(({ id, stale }) => [id, { ...NO_RUN, basis: stale ? undefined : bases.get(id) }] as const);
  return adopted.length > 0 ? { runs: new Map([...runs, ...adopted]) } : {};
}

/** The notebook as it leaves this browser. */
export function exportedNotebook(state: Inputs): Notebook {
  const stale = staleParagraphs(state);
  return {
    ...state.notebook,
    paragraphs: state.notebook.paragraphs.map((each) => ({ ...each, stale: stale.has(each.id) })),
  };
}
