import { Plus } from "lucide-react";
import { memo } from "react";
import { indexOf, labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { languageOf } from "@/engine/notebook/document/language";
import { formatBytes } from "../../engine/core/values/byte-size";
import { ParagraphEditor } from "../editor/ParagraphEditor";
import { classes, formatCount, IconButton } from "../ui";
import { addParagraph, paragraphElementId, showsCode } from "./actions";
import styles from "./Card.module.css";
import { useActivity, useNotebook, useSession } from "./context";
import { ParagraphHeader } from "./ParagraphHeader";
import { RedeclaredNotice } from "./ParagraphMarks";
import { ParagraphOutputs } from "./ParagraphOutputs";
import { gridSpan, hasResults } from "./Report";
import { useDropTarget } from "./reorder";
import type { NotebookState } from "./state";

/** How the card is drawn: Markdown reads as part of the page, and a report leaves out what has nothing to show. */
function lookOf(state: NotebookState, id: string): "card" | "panel" | "prose" | "absent" {
  const paragraph = paragraphOf(state.notebook, id);
  if (!paragraph || (state.report && !hasResults(paragraph))) return "absent";
  const plain = languageOf(paragraph.text) === "markdown" && !paragraph.title && state.editing?.id !== id;
  if (plain) return "prose";
  return paragraph.panel && paragraph.hideCode ? "panel" : "card";
}

export const ParagraphCard = memo(function ParagraphCard({ id, width }: { id: string; width: number }) {
  const session = useSession();
  const look = useNotebook((state) => lookOf(state, id));
  const label = useNotebook(({ notebook }) => {
    const paragraph = paragraphOf(notebook, id);
    return paragraph && labelOf(paragraph);
  });
  const code = useNotebook((state) => showsCode(state, id));
  const report = useNotebook((state) => state.report);
  const ended = useNotebook((state) => state.runs.get(id)?.ended?.status);
  const activity = useActivity(id);
  const dropTarget = useDropTarget(id);
  if (look === "absent") return null;
  return (
    <article
      id={paragraphElementId(id)}
      className={classes(styles.card, look === "prose" && styles.prose, look === "panel" && styles.panel)}
      style={gridSpan(width)}
      aria-label={label}
      data-paragraph={id}
      data-status={activity ?? ended ?? "idle"}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: single keys act on the paragraph that has the focus
      tabIndex={0}
      onFocus={() => session.state.selected !== id && session.update({ selected: id })}
      {...dropTarget}
    >
      <ParagraphHeader id={id} />
      {code && <ParagraphEditor id={id} />}
      {!report && <RedeclaredNotice id={id} />}
      {activity === "running" && <RunProgress />}
      <ParagraphOutputs id={id} />
      {!report && (
        <IconButton
          className={styles.insert}
          variant="default"
          size="small"
          icon={Plus}
          label="Insert a paragraph after this one"
          tabIndex={-1}
          once
          onClick={() => addParagraph(session, indexOf(session.state.notebook, id) + 1)}
        />
      )}
    </article>
  );
});

function RunProgress() {
  const progress = useNotebook((state) => state.running?.progress);
  const empty = useNotebook(({ notebook, running }) => paragraphOf(notebook, running?.id ?? "")?.outputs.length === 0);
  const amount = progress?.unit === "bytes" ? formatBytes : formatCount;
  const text =
    progress &&
    `${progress.label}: ${amount(progress.done)} of ${amount(progress.total)}${progress.unit === "bytes" ? "" : ` ${progress.unit}`}`;
  return (
    <>
      <progress
        className={styles.progress}
        aria-label="Progress"
        title={text}
        max={progress?.total}
        value={progress?.done}
      />
      {empty && text && <p className={styles.hint}>{text}</p>}
    </>
  );
}
