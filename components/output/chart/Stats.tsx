import type { Figure } from "@/engine/notebook/display/figures";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { Sparkline } from "./Sparkline";
import styles from "./Stats.module.css";

type OnPick = (picked: Picked) => void;

function Tile({ figure, onPick }: { figure: Figure; onPick?: OnPick }) {
  const { name, text, exact, percent, trend, picked } = figure;
  return (
    <div>
      <dt>{name}</dt>
      <dd className={exact ? undefined : styles.words} title={exact}>
        {onPick ? (
          <button type="button" aria-label={`${name}: ${text}. Show its rows`} onClick={() => onPick(picked)}>
            {text}
          </button>
        ) : (
          text
        )}
      </dd>
      {percent && <dd className={styles.percent}>{percent}</dd>}
      {trend && (
        <dd className={styles.trend}>
          <Sparkline values={trend} />
        </dd>
      )}
    </div>
  );
}

/** One row, as large figures. */
export function Stats({ figures, onPick }: { figures: readonly Figure[]; onPick?: OnPick }) {
  return (
    <dl className={styles.stats}>
      {figures.map((figure, i) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: names can repeat, and tiles never move
        <Tile key={i} figure={figure} onPick={onPick} />
      ))}
    </dl>
  );
}
