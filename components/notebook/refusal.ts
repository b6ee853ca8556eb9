import { awaitingRewrite } from "@/engine/notebook/document/awaiting-rewrite";
import { flowsOf } from "@/engine/notebook/document/dependencies";
import type { Paragraph } from "@/engine/notebook/document/document";
import { labelOf } from "@/engine/notebook/document/edit";
import { isWildcard, kindOf, nameIn } from "@/engine/notebook/document/flow/effects";
import { languageOf, needsRewrite } from "@/engine/notebook/document/language";
import { staleParagraphs } from "./stale";
import type { NotebookState } from "./state";

/** Why a paragraph is not to be run. Imported results cannot be made again, so an error must not take their place. */
export function refusalOf(state: NotebookState, paragraph: Paragraph): string | undefined {
  const hasResults = paragraph.outputs.some(({ kind }) => kind !== "error" && kind !== "form");
  if (needsRewrite(paragraph.text) && hasResults)
    return `“${labelOf(paragraph)}” needs rewriting in TypeScript: remove its % line, and rewrite the code.`;
  const awaited = awaitingRewrite(state.notebook).get(paragraph.id);
  if (awaited)
    return `Paragraphs that use ${awaited.name} did not run: it comes from “${labelOf(awaited.paragraph)}”, which needs rewriting in TypeScript.`;
  const view = hasResults && isImportedSql(state, paragraph) ? missingView(state, paragraph) : undefined;
  return (
    view &&
    `Paragraphs that use the table ${view} did not run: nothing above makes it. Add its file, and press Read it.`
  );
}

/** Whether it is as it arrived. On a cluster, its tables may be in the catalog. */
function isImportedSql(state: NotebookState, { id, text }: Paragraph): boolean {
  const isAsItCame = !state.runs.get(id)?.ended && staleParagraphs(state).get(id) !== "code";
  return isAsItCame && languageOf(text) === "sql" && !state.notebook.onSpark;
}

function missingView({ notebook }: NotebookState, { id }: Paragraph): string | undefined {
  const flow = flowsOf(notebook).get(id);
  const lacking = [...(flow?.takes ?? [])].filter(([key, provider]) => !provider && !flow?.gives.has(key));
  const view = lacking.find(([key]) => kindOf(key) === "view" && !isWildcard(key));
  return view && nameIn(view[0]);
}
