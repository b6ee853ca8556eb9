import { Funnel, X } from "lucide-react";
import { useMemo } from "react";
import { filterLabel, filtersIn } from "@/engine/notebook/explore/filter-code";
import { IconButton } from "../ui";
import styles from "./Explore.module.css";

type Props = { text: string; onRemove?(index: number): void };

/** The filters in a paragraph's code, if it is a filter paragraph. */
export function FilterChips({ text, onRemove }: Props) {
  const filters = useMemo(() => filtersIn(text), [text]);
  if (!filters?.calls.length) return null;
  return (
    <section className={styles.filters} aria-label={`Filters on ${filters.name}`}>
      <span className={styles.name}>
        <Funnel aria-hidden /> Filters on {filters.name}
      </span>
      <ul>
        {filters.calls.map((call, index) => {
          const label = filterLabel(call);
          return (
            <li key={call.start} className={styles.chip}>
              <span title={label}>{label}</span>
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
