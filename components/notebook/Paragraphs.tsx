import { Plus } from "lucide-react";
import { useShallow } from "zustand/shallow";
import { isEmpty } from "@/engine/notebook/document/blank";
import { shownWidths } from "@/engine/notebook/overview/folding";
import { Button, Spinner } from "../ui";
import { addParagraph } from "./actions";
import styles from "./Card.module.css";
import { useNotebook, useParagraphIds, useSession } from "./context";
import { EmptyNotebook } from "./EmptyNotebook";
import { FoldedPanels } from "./FoldedPanels";
import { ParagraphCard } from "./ParagraphCard";

const LANGUAGES = [
  ["typescript", "TypeScript"],
  ["sql", "SQL"],
  ["markdown", "Markdown"],
] as const;

export function Paragraphs() {
  const session = useSession();
  const ids = useParagraphIds();
  const widths = useNotebook(useShallow(({ notebook }) => shownWidths(notebook.paragraphs)));
  const report = useNotebook((state) => state.report);
  const empty = useNotebook((state) => isEmpty(state.notebook));
  const starting = useNotebook((state) => state.start === "overview");
  const busy = useNotebook(
    (state) => state.start !== undefined || state.running !== undefined || state.queue.length > 0,
  );
  return (
    <>
      <div className={styles.grid} aria-busy={busy} data-testid="paragraphs">
        {ids.map((id) => {
          const width = widths.get(id);
          return width && <ParagraphCard key={id} id={id} width={width} />;
        })}
      </div>
      {!report && <FoldedPanels />}
      {starting && (
        <p className={styles.add} role="status">
          <Spinner /> The overview follows once the log has been read.
        </p>
      )}
      {!starting && !report && (
        <div className={styles.add}>
          {LANGUAGES.map(([language, name]) => (
            <Button
              key={language}
              icon={Plus}
              aria-label={`Add ${name}`}
              once
              onClick={() => addParagraph(session, ids.length, language)}
            >
              {name}
            </Button>
          ))}
        </div>
      )}
      {!starting && empty && <EmptyNotebook />}
    </>
  );
}
