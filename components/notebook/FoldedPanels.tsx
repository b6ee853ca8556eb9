import { useShallow } from "zustand/shallow";
import { labelOf } from "@/engine/notebook/document/edit";
import { isFolded } from "@/engine/notebook/overview/folding";
import { Button } from "../ui";
import { goTo } from "./actions";
import styles from "./Card.module.css";
import { useNotebook, useSession } from "./context";

/** Names the panels that have folded away, so that nobody wonders where one went, and leads to their code. */
export function FoldedPanels() {
  const session = useSession();
  const folded = useNotebook(useShallow(({ notebook }) => notebook.paragraphs.filter(isFolded)));
  if (folded.length === 0) return null;
  return (
    <section className={styles.folded} aria-label="Panels with nothing to show">
      Nothing to show for these requests:
      {folded.map((paragraph) => (
        <Button
          key={paragraph.id}
          variant="ghost"
          size="small"
          title="Show its code"
          onClick={() => goTo(session, paragraph.id)}
        >
          {labelOf(paragraph)}
        </Button>
      ))}
    </section>
  );
}
