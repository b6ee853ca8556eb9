import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "@/components/ui";
import type { DataOutput, TableFilter } from "@/engine/notebook/display/data-output";
import { filterWords } from "@/engine/notebook/display/table-filters";
import styles from "./Table.module.css";

type Props = {
  output: DataOutput;
  filters: readonly TableFilter[];
  /** What comes before the chips. */
  children?: ReactNode;
  /** Absent where the filters cannot be changed. */
  onChange?(filters: TableFilter[]): void;
};

/** A chip for each filter of a table, or of the chart that was made of it. */
export function TableFilters({ output, filters, children, onChange }: Props) {
  if (!children && filters.length === 0) return null;
  return (
    <div className={styles.filters}>
      {children}
      {filters.map((each, i) => {
        const { subject, text } = filterWords(each, output);
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: a filter can be given twice
          <span key={i} className={styles.chip}>
            <span>
              <b>{subject}</b> {text}
            </span>
            {onChange && (
              <IconButton
                size="small"
                icon={X}
                label={`Remove the filter on ${subject}`}
                onClick={() => onChange(filters.toSpliced(i, 1))}
              />
            )}
          </span>
        );
      })}
    </div>
  );
}
