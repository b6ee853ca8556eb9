import { Funnel, X } from "lucide-react";
import { useMemo } from "react";
import { filterLabel } from "@/engine/notebook/explore/chips";
import { type FilterCall, filtersIn } from "@/engine/notebook/explore/filter-code";
import { classes, IconButton } from "../ui";
import styles from "./Explore.module.css";

type Props = {
  text: string;
  timeZone: string;
  /** Leaves out whose filters they are, for where that goes without saying. */
  isBrief?: boolean;
  /** The code of the filter that is being edited. */
  edited?: string;
  onEdit?(call: FilterCall): void;
  onRemove?(index: number): void;
};

/** The filters in a paragraph's code, if it is a filter paragraph. */
export function FilterChips({ text, timeZone, isBrief, edited, onEdit, onRemove }: Props) {
  const filters = useMemo(() => filtersIn(text), [text]);
  if (!filters?.calls.length) return null;
  return (
    <section className={styles.filters} aria-label={`Filters on ${filters.name}`}>
      {!isBrief && (
        <span className={styles.name}>
          <Funnel aria-hidden /> Filters on {filters.name}
        </span>
      )}
      <ul>
        {filters.calls.map((call, index) => {
          const label = filterLabel(call, timeZone);
          const title = `${label}\n${call.search ?? call.sql ?? ""}`.trim();
          return (
            <li key={call.start} className={classes(styles.chip, call.code === edited && styles.edited)}>
              {onEdit ? (
                <button
                  type="button"
                  className={styles.label}
                  title={title}
                  aria-label={`Edit the filter ${label}`}
                  onClick={() => onEdit(call)}
                >
                  {label}
                </button>
              ) : (
                <span className={styles.label} title={title}>
                  {label}
                </span>
              )}
              {onRemove && (
                <IconButton
                  size="small"
                  icon={X}
                  label={`Remove the filter ${label}`}
                  onClick={() => onRemove(index)}
                />
              )}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
