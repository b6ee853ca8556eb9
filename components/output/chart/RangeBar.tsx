import { Rows3, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton, reveal } from "@/components/ui";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import styles from "./Chart.module.css";

type Props = { picked: Picked; children: ReactNode; onPick(picked: Picked): void; onClear?(): void };

/** What can be done with a stretch of a chart: one that is selected, or the one that the notebook is zoomed to. */
export function RangeBar({ picked, children, onPick, onClear }: Props) {
  return (
    <fieldset
      ref={onClear && reveal}
      className={styles.brushBar}
      aria-label={picked.range?.isZoom ? "Zoomed range" : "Selected range"}
    >
      <span>{picked.label}</span>
      {children}
      <Button size="small" icon={Rows3} onClick={() => onPick(picked)}>
        Source rows
      </Button>
      {onClear && <IconButton size="small" icon={X} label="Clear the range" onClick={onClear} />}
    </fieldset>
  );
}
