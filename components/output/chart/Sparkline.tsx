import styles from "./Stats.module.css";

const HEIGHT = 24;

/** The outline of a bar for each value, each one unit wide, on a scale from zero to `top`. */
export function barsPath(values: readonly (number | null)[], top: number, fullHeight: number): string {
  const bars = values.map((value, at) => {
    // The least amount must not look like none.
    const height = value && value > 0 ? Math.max(1.5, (fullHeight * value) / top) : 0;
    return `M${at} ${fullHeight}v${-height}h1V${fullHeight}z`;
  });
  return bars.join("");
}

/** A bar for each value, from zero. It shows only a shape, so it has no axis and says nothing to a screen reader. */
export function Sparkline({ values }: { values: readonly (number | null)[] }) {
  const top = Math.max(0, ...values.map((value) => value ?? 0));
  if (values.length < 2 || top === 0) return null;
  return (
    <svg className={styles.sparkline} viewBox={`0 0 ${values.length} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden>
      <path d={barsPath(values, top, HEIGHT)} />
    </svg>
  );
}
