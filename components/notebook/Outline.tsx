import { memo } from "react";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { classes } from "../ui";
import { focusParagraph } from "./actions";
import { useNotebook, useParagraph, useParagraphIds } from "./context";
import styles from "./NotebookPage.module.css";
import { staleParagraphs } from "./stale";
import type { NotebookState } from "./state";

export function Outline() {
  return (
    <nav className={styles.outline} aria-label="Outline">
      <h2>Outline</h2>
      {useParagraphIds().map((id) => (
        <Entry key={id} id={id} />
      ))}
    </nav>
  );
}

function markOf(state: NotebookState, id: string): string | undefined {
  if (state.running?.id === id) return "running";
  if (state.queue.includes(id)) return "queued";
  if (staleParagraphs(state).has(id)) return "stale";
  return state.runs.get(id)?.ended?.status === "failed" ? "failed" : undefined;
}

const Entry = memo(function Entry({ id }: { id: string }) {
  const paragraph = useNotebook((state) => paragraphOf(state.notebook, id));
  const selected = useNotebook((state) => state.selected === id);
  const mark = useNotebook((state) => markOf(state, id));
  const heading = /^\s*%md\s+#/.test(useParagraph(id, "text") ?? "");
  if (!paragraph) return null;
  return (
    <button type="button" aria-current={selected} onClick={() => focusParagraph(id, "start")}>
      <span className={classes(styles.entry, heading && styles.heading)}>{labelOf(paragraph)}</span>
      {mark && <span className={styles.mark}>{mark}</span>}
    </button>
  );
});
