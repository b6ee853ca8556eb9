import type { Notebook } from "../document/document";

/** Results that are hidden stay behind, since no preview shows them. */
export function withVisibleResults(notebook: Notebook, results = true): Notebook {
  const paragraphs = notebook.paragraphs.map((each) =>
    results && !each.hideOutput ? each : { ...each, outputs: [], stale: false },
  );
  return { ...notebook, paragraphs };
}
