import { shallow } from "zustand/vanilla/shallow";
import { hasClosures } from "@/engine/core/plan/walk";
import { basesOf, type StaleReason, staleReason } from "@/engine/notebook/document/basis";
import { flowsOf } from "@/engine/notebook/document/dependencies";
import type { Notebook } from "@/engine/notebook/document/document";
import { isProse, needsRewrite } from "@/engine/notebook/document/language";
import { NO_RUN } from "./run-state";
import type { Change, NotebookState } from "./state";

type Inputs = Pick<NotebookState, "notebook" | "files" | "runs" | "lookups">;

let last: { inputs: Inputs; stale: ReadonlyMap<string, StaleReason> } | undefined;

/** Why each stale paragraph is so, in the notebook's order. Every paragraph's selector asks, so the answer is kept. */
export function staleParagraphs({ notebook, files, runs, lookups }: Inputs): ReadonlyMap<string, StaleReason> {
  const inputs = { notebook, files, runs, lookups };
  if (last && shallow(last.inputs, inputs)) return last.stale;
  const stale = new Map<string, StaleReason>();
  const bases = basesOf(notebook, files, lookups);
  for (const { id, text } of notebook.paragraphs) {
    const [run, basis] = [runs.get(id), bases.get(id)];
    const reason = run && basis && !isProse(text) && !needsRewrite(text) ? staleReason(run.basis, basis) : undefined;
    if (reason) stale.set(id, reason);
  }
  last = { inputs, stale };
  return stale;
}

/** Stale paragraphs that are not already on their way to being mended. */
export function staleIds(state: NotebookState): string[] {
  return [...staleParagraphs(state).keys()].filter((id) => id !== state.running?.id && !state.queue.includes(id));
}

/** Whether a paragraph's queries would still give the rows that it saved, so that paging and sorting can use them. */
export function queriesHold(state: Inputs, id: string): boolean {
  const reason = staleParagraphs(state).get(id);
  if (functionsSeeOtherValues(state, id)) return false;
  if (reason === undefined) return true;
  if (reason === "backend") return false;
  const versions = new Set(state.files.map(({ version }) => version));
  return reason !== "files" && (state.runs.get(id)?.fileVersions ?? []).every((version) => versions.has(version));
}

/** A function in a query reads variables as they are when it is called, which a later run may have changed. */
function functionsSeeOtherValues({ notebook, runs }: Inputs, id: string): boolean {
  const flows = flowsOf(notebook);
  const { ended, queries = [] } = runs.get(id) ?? {};
  const lateReads = [...(flows.get(id)?.lateReads ?? [])];
  if (!ended || lateReads.length === 0) return false;
  /** Whose value a paragraph leaves in place, if it touches the key at all. */
  const giverAfter = (paragraph: string, key: string) => {
    const flow = flows.get(paragraph);
    return flow?.gives.has(key) ? paragraph : flow?.takes.get(key);
  };
  const later = [...flows.keys()].filter((other) => (runs.get(other)?.ended?.at ?? 0) > ended.at);
  const isReplaced = (key: string) =>
    later.some((other) => ![undefined, giverAfter(id, key)].includes(giverAfter(other, key)));
  return lateReads.some(isReplaced) && queries.some((query) => query && hasClosures(query.plan));
}

/** Outputs that came in a file are taken to follow from the notebook as it arrived, unless the file says otherwise. */
export function adoptOutputs({ notebook, files, runs, lookups }: Inputs): Change {
  const bases = basesOf(notebook, files, lookups);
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
