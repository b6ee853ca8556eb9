import { type Finding, peakOf, stretchesOf } from "@/engine/notebook/display/findings";
import { amountText } from "@/engine/notebook/display/format";
import { rangeWords } from "@/engine/notebook/explore/time-words";
import type { Evidence } from "@/engine/notebook/findings/columns";
import { barsPath } from "../chart/Sparkline";
import styles from "./Findings.module.css";

const HEIGHT = 32;

/** A level for each bucket, joined to the one before unless that has no amount. */
function stepsPath(amounts: Evidence["expected"], peak: number): string {
  const steps = amounts.map((amount, at) => {
    if (amount === null) return "";
    const y = HEIGHT - (HEIGHT * amount) / peak;
    return (amounts[at - 1] ?? null) === null ? `M${at} ${y}h1` : `V${y}h1`;
  });
  return steps.join("");
}

type Props = { finding: Finding; evidence: Evidence; timeZone: string };

/** What happened, as bars, against what was expected, as a line. The finding's own stretches stand out. */
export function EvidenceChart({ finding, evidence, timeZone }: Props) {
  const { from, to, actual, expected } = evidence;
  const { label, unit } = finding.measure;
  const peak = peakOf(evidence) || 1;
  const placeOf = (time: number) => Math.max(0, Math.min(1, (time - from) / (to - from))) * actual.length;
  const stretches = stretchesOf(finding).map((each) => ({ left: placeOf(each.from), right: placeOf(each.to) }));
  const isInside = (at: number) => stretches.some(({ left, right }) => left < at + 1 && at < right);
  const bars = (inside: boolean) =>
    barsPath(
      actual.map((amount, at) => (isInside(at) === inside ? amount : null)),
      peak,
      HEIGHT,
    );
  const most = (amounts: Evidence["actual"]) => amountText(Math.max(...amounts.map((amount) => amount ?? 0)), unit);
  const range = rangeWords(Math.round(from), Math.round(to), timeZone);
  return (
    <svg className={styles.evidence} viewBox={`0 0 ${actual.length} ${HEIGHT}`} preserveAspectRatio="none" role="img">
      <title>{`${range}: ${label} up to ${most(actual)}, and expected up to ${most(expected)}`}</title>
      <path
        className={styles.stretch}
        d={stretches.map(({ left, right }) => `M${left} 0H${right}V${HEIGHT}H${left}z`).join("")}
      />
      <path className={styles.around} d={bars(false)} />
      <path className={styles.actual} d={bars(true)} />
      <path className={styles.expected} d={stepsPath(expected, peak)} />
    </svg>
  );
}
