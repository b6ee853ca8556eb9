import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { classes } from "../ui";
import styles from "./Panel.module.css";

type Props = { name: string; aside?: string; startsOpen?: boolean; onInsert(): void; children: ReactNode };

/** A file, DataFrame or view. What is inside asks the engine for nothing until it is opened. */
export function Expandable({ name, aside, startsOpen = false, onInsert, children }: Props) {
  const [open = startsOpen, setOpen] = useState<boolean>();
  return (
    <div>
      <div className={styles.expandable}>
        <button
          type="button"
          className={classes(styles.row, styles.group)}
          aria-label={`Columns of ${name}`}
          title="Columns"
          aria-expanded={open}
          onClick={() => setOpen(!open)}
        >
          <ChevronRight aria-hidden />
        </button>
        <button type="button" className={styles.row} title={`Insert ${name}`} onClick={onInsert}>
          <code className={classes(styles.clipped, styles.title)}>{name}</code>
          {aside && <span className={styles.aside}>{aside}</span>}
        </button>
      </div>
      {open && <div className={styles.inside}>{children}</div>}
    </div>
  );
}
