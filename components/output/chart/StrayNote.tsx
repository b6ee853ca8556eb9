import { Button, plural } from "@/components/ui";
import { type Picked, pickStrays } from "@/engine/notebook/display/plot/describe";
import type { Model } from "@/engine/notebook/display/plot/model";
import styles from "./Chart.module.css";

/** Says that a chart has set stray times aside, and leads to their lines where there is an engine to find them. */
export function StrayNote({ model, onPick }: { model: Model; onPick?(picked: Picked): void }) {
  const strays = pickStrays(model);
  if (!strays) return null;
  return (
    <p className={styles.strays}>
      {plural(strays.count, "stray time")} set aside, far from the rest
      {onPick && (
        <Button variant="ghost" size="small" aria-label="Show the stray lines" onClick={() => onPick(strays)}>
          Show
        </Button>
      )}
    </p>
  );
}
