import { CircleCheck, Info } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { formatCount, usePrinting } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { type Finding, findingsOf, isOfFilteredRows, noFindingsText } from "@/engine/notebook/display/findings";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import chartStyles from "../chart/Chart.module.css";
import { Footer } from "../Footer";
import { EvidenceChart } from "./EvidenceChart";
import { FindingButtons } from "./FindingButtons";
import styles from "./Findings.module.css";

/** So few that the timeline below them still begins on a laptop's first screen. */
const FIRST_SHOWN = 3;

type Props = {
  output: DataOutput;
  query?: Query;
  /** A table's filters have left out some of the query's rows. */
  isFiltered: boolean;
  tools: ReactNode;
  busy?: boolean;
  onPick?(picked: Picked): void;
};

function notesOf(output: DataOutput): string[] {
  const { rows, total } = output;
  const notes: string[] = [];
  if (total > 0 && isOfFilteredRows(output)) notes.push("In what the filters leave");
  if (total > rows.length) notes.push(`${formatCount(rows.length)} of ${formatCount(total)} were saved`);
  return notes;
}

/** A list of findings, each with its sentence and its evidence. */
export function FindingsView({ output, query, isFiltered, tools, busy, onPick }: Props) {
  const findings = useMemo(() => findingsOf(output), [output]);
  const [showsAll, setShowsAll] = useState(false);
  const isPrinting = usePrinting();
  const shown = showsAll || isPrinting ? findings : findings.slice(0, FIRST_SHOWN);
  const isAllClear = !isFiltered && !isOfFilteredRows(output) && !output.hadNoRequests && !output.hadNoTimes;
  const evidenceOf = (finding: Finding) =>
    finding.evidence && <EvidenceChart finding={finding} evidence={finding.evidence} timeZone={output.timeZone} />;
  return (
    <div className={styles.findings} data-findings={findings.length} tabIndex={-1}>
      {output.total === 0 && (
        <p className={styles.nothing}>
          {isAllClear ? <CircleCheck aria-hidden /> : <Info aria-hidden />}
          {isFiltered ? "No finding passes the filters above." : noFindingsText(output)}
        </p>
      )}
      {findings.length > 0 && (
        <ol className={styles.list}>
          {shown.map((finding) => (
            <li key={`${finding.number} ${finding.summary}`}>
              <span className={styles.kind}>
                <b>{finding.number}</b> {finding.label}
              </span>
              {onPick && finding.scope ? (
                <FindingButtons
                  finding={finding}
                  scope={finding.scope}
                  columns={output.columns}
                  query={query}
                  onPick={onPick}
                >
                  {evidenceOf(finding)}
                </FindingButtons>
              ) : (
                <>
                  <p className={styles.summary}>{finding.summary}</p>
                  {evidenceOf(finding)}
                </>
              )}
            </li>
          ))}
        </ol>
      )}
      <Footer
        notes={notesOf(output)}
        busy={busy}
        action={
          <>
            {findings.length > FIRST_SHOWN && (
              <div className={chartStyles.more}>
                <button type="button" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
                  {showsAll ? "Show fewer" : `Show all ${formatCount(findings.length)}`}
                </button>
              </div>
            )}
            {shown.some(({ evidence }) => evidence) && (
              <p className={styles.legend}>
                <i data-series="actual" /> actual <i data-series="expected" /> expected
              </p>
            )}
          </>
        }
      >
        {tools}
      </Footer>
    </div>
  );
}
