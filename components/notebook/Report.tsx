import { type CSSProperties, useState } from "react";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { GRID_COLUMNS, type Notebook, type Paragraph } from "@/engine/notebook/document/document";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { bodyOf, isProse, languageOf } from "@/engine/notebook/document/language";
import type { Output } from "@/engine/notebook/document/output";
import { shownWidths } from "@/engine/notebook/overview/folding";
import { findingsToMark } from "@/engine/notebook/overview/timeline-findings";
import { Highlighted } from "../editor/Highlighted";
import { FilterChips } from "../explore/FilterChips";
import { Outputs } from "../output/Outputs";
import { classes } from "../ui";
import styles from "./Card.module.css";
import { Forms } from "./Forms";
import { InTurn } from "./InTurn";

export const gridSpan = (width = GRID_COLUMNS) => ({ "--span": width }) as CSSProperties;

export const hasResults = ({ text, outputs, hideOutput }: Paragraph) =>
  !hideOutput && (outputs.length > 0 || languageOf(text) === "markdown");

/** A notebook's saved results, to read. Nothing here can run. */
export function Report({ notebook, showCode }: { notebook: Notebook; showCode?: boolean }) {
  const widths = shownWidths(notebook.paragraphs);
  const isStale = (id: string) => Boolean(paragraphOf(notebook, id)?.stale);
  return (
    <div className={styles.grid}>
      {notebook.paragraphs.map((paragraph) => {
        const width = widths.get(paragraph.id);
        return (
          width && (
            <Panel
              key={paragraph.id}
              paragraph={{ ...paragraph, width }}
              timeZone={notebook.timeZone}
              findings={findingsToMark(notebook, paragraph.id, isStale)}
              showCode={showCode}
            />
          )
        );
      })}
    </div>
  );
}

function shownOutputs({ text, outputs, hideOutput }: Paragraph): Output[] {
  if (hideOutput) return [];
  const asWritten = isProse(text) || (outputs.length === 0 && languageOf(text) === "markdown");
  return asWritten ? [{ kind: "markdown", text: bodyOf(text) }] : outputs;
}

type PanelProps = { paragraph: Paragraph; timeZone: string; findings?: DataOutput; showCode?: boolean };

function Panel({ paragraph, timeZone, findings, showCode }: PanelProps) {
  const { title, text, width, stale } = paragraph;
  const [outputs, setOutputs] = useState(() => shownOutputs(paragraph));
  const markdown = languageOf(text) === "markdown";
  if (text.trim() === "" && outputs.length === 0) return null;
  return (
    <article
      className={classes(
        styles.card,
        markdown && !title && styles.prose,
        paragraph.panel && styles.panel,
        outputs.length === 0 && styles.bare,
      )}
      style={gridSpan(width)}
      aria-label={labelOf(paragraph)}
    >
      <div className={styles.heading}>
        {title && <h2>{title}</h2>}
        {stale && (
          <span className={styles.stale} title="The notebook had changed since this was run">
            Stale
          </span>
        )}
      </div>
      <FilterChips text={text} timeZone={timeZone} />
      {outputs.length > 0 && (
        <InTurn className={styles.outputs} tall={outputs.some(({ kind }) => kind === "data")}>
          <Forms outputs={outputs} />
          <Outputs
            outputs={outputs}
            inPanel={paragraph.panel}
            findings={findings}
            onChange={(index, output) => setOutputs((all) => all.with(index, output))}
          />
        </InTurn>
      )}
      {!markdown && (
        <details className={styles.source} open={showCode && !paragraph.hideCode}>
          <summary>Code</summary>
          <Highlighted text={text} />
        </details>
      )}
    </article>
  );
}
