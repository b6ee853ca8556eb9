import { useShallow } from "zustand/shallow";
import type { Paragraph } from "@/engine/notebook/document/document";
import { filtersIn } from "@/engine/notebook/explore/filter-code";
import { useNotebook, useParagraph, useSession } from "../notebook/context";
import { removeFilter } from "./actions";
import styles from "./Explore.module.css";
import { FilterChips } from "./FilterChips";

const known = new WeakMap<Paragraph, boolean>();

function hasFilters(paragraph: Paragraph): boolean {
  const has = known.get(paragraph) ?? Boolean(filtersIn(paragraph.text)?.calls.length);
  known.set(paragraph, has);
  return has;
}

/** Stays in view, so that nobody takes a filtered figure for the whole. */
export function FilterBar() {
  const ids = useNotebook(useShallow(({ notebook }) => notebook.paragraphs.filter(hasFilters).map(({ id }) => id)));
  if (ids.length === 0) return null;
  return (
    <div className={styles.bar}>
      {ids.map((id) => (
        <ParagraphChips key={id} id={id} />
      ))}
    </div>
  );
}

function ParagraphChips({ id }: { id: string }) {
  const session = useSession();
  return <FilterChips text={useParagraph(id, "text") ?? ""} onRemove={(index) => removeFilter(session, id, index)} />;
}
