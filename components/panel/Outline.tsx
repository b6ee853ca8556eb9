import { memo } from "react";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { goTo } from "../notebook/actions";
import { useNotebook, useParagraph, useParagraphIds, useSession } from "../notebook/context";
import { staleParagraphs } from "../notebook/stale";
import type { NotebookState } from "../notebook/state";
import { classes } from "../ui";
import styles from "./Panel.module.css";

export function Outline() {
  return (
    <nav className={styles.list} aria-label="Outline">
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
  const session = useSession();
  const paragraph = useNotebook((state) => paragraphOf(state.notebook, id));
  const selected = useNotebook((state) => state.selected === id);
  const mark = useNotebook((state) => markOf(state, id));
  const heading = /^\s*%md\s+#/.test(useParagraph(id, "text") ?? "");
  if (!paragraph) return null;
  return (
    <button type="button" className={styles.row} aria-current={selected} onClick={() => goTo(session, id)}>
      <span className={classes(styles.clipped, heading && styles.heading)}>{labelOf(paragraph)}</span>
      {mark && <span className={styles.aside}>{mark}</span>}
    </button>
  );
});
