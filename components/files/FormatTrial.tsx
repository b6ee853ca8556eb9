import { useEffect, useState } from "react";
import type { Read } from "@/engine/core/plan/plan";
import { Runtime } from "@/engine/hosts/browser/runtime";
import { SAMPLE_FILE, type Sample, sampleText, type Trial, tryFormat } from "@/engine/notebook/files/repair";
import { useSession } from "../notebook/context";
import { settingsOf } from "../notebook/start";
import { Button, classes, formatCount, Notice, plural } from "../ui";
import { explain } from "../ui/explain";
import styles from "./Files.module.css";
import { notebookFile } from "./picked";

const PLACEHOLDER = `LogFormat "%h %l %u %t \\"%r\\" %>s %b %D" timed
log_format timed '$remote_addr [$time_local] "$request" $status $request_time';`;

type Props = { read: Read; sample: Sample; onApply?(format: string): void };

/** Takes a format, and shows what it makes of the sample as it is typed. */
export function FormatTrial({ read, sample, onApply }: Props) {
  const [typed, setTyped] = useState(read.options.logformat ?? "");
  const format = typed.trim();
  const tried = useTrial(format, read, sample);
  const trial = format === "" ? undefined : tried?.trial;
  const isCurrent = tried?.format === format;
  const reads = trial !== undefined && trial.rows.length > 0;
  return (
    <section className={styles.stack} aria-label="Format">
      <label className={styles.stack}>
        <span className={styles.heading}>
          Log format <span className={styles.muted}>Paste Apache's LogFormat or nginx's log_format, whole.</span>
        </span>
        <textarea
          className={styles.format}
          rows={3}
          spellCheck={false}
          placeholder={PLACEHOLDER}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      </label>
      {reads && <Columns trial={trial} />}
      {reads && trial.kept < sample.read.length && (
        <Notice tone="warning">
          It rejects {formatCount(sample.read.length - trial.kept)} of {plural(sample.read.length, "sample line")} that
          read now. If the log has two formats, paste both directives.
        </Notice>
      )}
      <div className={styles.verdict}>
        <span role="status" className={classes(!reads && styles.muted)}>
          {trial && verdictOf(trial, sample)}
          {reads && !onApply && " Give it as the option logFormat where the log is read."}
        </span>
        {onApply && (
          <Button variant="primary" disabled={!reads || !isCurrent} onClick={() => onApply(format)}>
            Apply and run
          </Button>
        )}
      </div>
    </section>
  );
}

function verdictOf({ mended, kept, problem }: Trial, { rejected, read }: Sample): string {
  const [count, among] =
    rejected.length > 0 ? [mended, plural(rejected.length, "rejected line")] : [kept, plural(read.length, "line")];
  const others = rejected.length > 0 && kept > 0 ? `, and ${formatCount(kept)} of the other ${read.length}` : "";
  return `It reads ${formatCount(count)} of ${among} in the sample${others}. ${problem ?? ""}`;
}

/** The sample gets an engine of its own, so that trying formats cannot hold up the notebook or unload its log. */
function useTrial(format: string, read: Read, sample: Sample) {
  const session = useSession();
  const [runtime, setRuntime] = useState<Runtime>();
  const [tried, setTried] = useState<Readonly<{ format: string; trial: Trial }>>();

  useEffect(() => {
    const own = new Runtime();
    own.setFiles([notebookFile(SAMPLE_FILE, new Blob([sampleText(sample)]))]);
    setRuntime(own);
    return () => own.dispose();
  }, [sample]);

  useEffect(() => {
    if (!runtime || format === "") return;
    const stopper = new AbortController();
    const asking = { backend: runtime.backend, settings: settingsOf(session), job: { signal: stopper.signal } };
    void runtime
      .ready()
      .then(() => tryFormat(format, read, sample, asking))
      .catch((error): Trial => ({ mended: 0, kept: 0, columns: [], rows: [], problem: explain(error) }))
      .then((trial) => stopper.signal.aborted || setTried({ format, trial }));
    return () => stopper.abort();
  }, [session, runtime, format, read, sample]);

  return tried;
}

function Columns({ trial: { columns, rows } }: { trial: Trial }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: many columns must be scrollable by keyboard
    <div className={styles.scroller} tabIndex={0}>
      <table className={classes(styles.table, styles.parsed)} aria-label="Parsed columns">
        <thead>
          <tr>
            {columns.map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ line, cells }) => (
            <tr key={line}>
              {columns.map((name, at) => (
                <td key={name} title={cells[at]}>
                  {cells[at]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
