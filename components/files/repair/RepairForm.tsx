import { useCallback, useMemo, useState } from "react";
import { columnsFilledBy } from "@/engine/core/plan/field-overlap";
import { DOUBTFUL_FIELDS } from "@/engine/core/plan/log-fields";
import { type Repair, repairCode } from "@/engine/notebook/files/read-calls";
import { SAMPLE_LINES, type Sample, type Subject } from "@/engine/notebook/files/sample";
import type { Trial } from "@/engine/notebook/files/trial";
import { useSession } from "../../notebook/context";
import type { Session } from "../../notebook/session";
import { useAsync } from "../../output/use-async";
import { Button, classes, formatCount, Notice, plural } from "../../ui";
import files from "../Files.module.css";
import { askingOf } from "../reads";
import { type Choices, meaningsAfter, namesRequest, withChoice } from "./choices";
import { areMessages, cuttingOf, withHeaderApart } from "./cutting";
import { FieldMenus } from "./FieldMenus";
import { neighboursOf, reachOf } from "./neighbours";
import { objectionsTo } from "./objections";
import { shortened } from "./RejectedLines";
import styles from "./Repair.module.css";
import { TrialRows } from "./TrialRows";
import { useTrial } from "./use-trial";

const PLACEHOLDER = `LogFormat "%h %l %u %t \\"%r\\" %>s %b %D" timed
log_format timed '$remote_addr [$time_local] "$request" $status $request_time';`;

const isDoubted = ({ state }: Session) =>
  state.notebook.paragraphs.some(({ outputs }) =>
    outputs.some((each) => each.kind === "warning" && each.code === DOUBTFUL_FIELDS),
  );

type Props = Omit<Subject, "reason"> & { sample: Sample; onApply?(repair: Repair): void };

/** Takes a meaning for each field, or else a format, and shows at once what that makes of the sample. */
export default function RepairForm({ read, files: paths, file, sample: taken, onApply }: Props) {
  const session = useSession();
  const sample = useMemo(() => withHeaderApart(taken), [taken]);
  const hasOnlyMessages = useMemo(() => areMessages(sample), [sample]);
  const cutting = useMemo(() => cuttingOf(read, sample, isDoubted(session)), [session, read, sample]);
  const [choices, setChoices] = useState<Choices>([]);
  const [isPasting, setPasting] = useState(!cutting && !hasOnlyMessages);
  const [typed, setTyped] = useState(read.options.logformat ?? "");
  const meanings = useMemo(
    () => meaningsAfter(cutting?.fields.map(({ meaning }) => meaning) ?? [], choices),
    [cutting, choices],
  );
  const objection = useMemo(() => objectionsTo(cutting?.fields ?? [], meanings).join(" "), [cutting, meanings]);
  const repair = useMemo((): Repair | undefined => {
    // A format says what each of its fields means, so meanings chosen earlier give way to it.
    if (isPasting) return typed.trim() === "" ? undefined : { logFormat: typed.trim(), fields: {} };
    return namesRequest(meanings) && !objection ? cutting?.repairFor(meanings) : undefined;
  }, [isPasting, typed, cutting, meanings, objection]);

  const neighbours = useAsync(
    useCallback(
      (signal) => neighboursOf({ read, files: paths, file }, askingOf(session, signal)),
      [session, read, paths, file],
    ),
  );
  const reach = repair && neighbours.value && reachOf(read, repair, neighbours.value);
  // Apply waits for the other files, so that it cannot come before the notice about them.
  const isChecked = Boolean(neighbours.value ?? neighbours.error);

  const tried = useTrial(repair, read, sample);
  const trial = tried?.trial;
  const reads = trial !== undefined && trial.rows.length > 0;
  const line = cutting?.line ?? sample.rejected[0] ?? sample.read[0];
  if (hasOnlyMessages && !isPasting) {
    const lines = sample.rejected.length < SAMPLE_LINES ? "These lines" : `The first ${SAMPLE_LINES} of these lines`;
    return (
      <section className={files.groupHead} aria-label="Repair">
        <p>{lines} look like the server's own messages, which need no repair.</p>
        <Button variant="ghost" size="small" onClick={() => setPasting(true)}>
          Paste a format
        </Button>
      </section>
    );
  }
  return (
    <section className={files.stack} aria-label="Repair">
      <div className={files.groupHead}>
        <h3 className={files.heading}>
          {isPasting ? "Log format " : "Fields "}
          <span className={files.muted}>
            {isPasting
              ? "Paste Apache's LogFormat or nginx's log_format, whole."
              : "This is what Blimp takes each one for. Correct any that is wrong."}
          </span>
        </h3>
        {cutting && (
          <Button variant="ghost" size="small" onClick={() => setPasting(!isPasting)}>
            {isPasting ? "Name the fields instead" : "Paste a format instead"}
          </Button>
        )}
      </div>
      <pre className={classes(files.lines, styles.line)}>{shortened(line)}</pre>
      {cutting && !isPasting ? (
        <FieldMenus
          fields={cutting.fields}
          meanings={meanings}
          onChoose={(at, meaning) => setChoices(withChoice(choices, at, meaning))}
        />
      ) : (
        <textarea
          className={styles.format}
          aria-label="Log format"
          rows={3}
          spellCheck={false}
          placeholder={PLACEHOLDER}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
      {objection && !isPasting && <Notice tone="danger">{objection}</Notice>}
      {reads && (
        <TrialRows
          trial={trial}
          changed={isPasting ? [] : choices.flatMap(({ meaning }) => columnsFilledBy(meaning))}
        />
      )}
      {reads && trial.kept < sample.read.length && (
        <Notice tone="warning">
          It rejects {formatCount(sample.read.length - trial.kept)} of {plural(sample.read.length, "sample line")} that
          read now. {isPasting && "If the log has two formats, paste both directives."}
        </Notice>
      )}
      {reads && trial.lost.length > 0 && (
        <Notice tone="warning">The lines that read now would no longer fill {trial.lost.join(", ")}.</Notice>
      )}
      {reads && reach && <Notice tone="warning">{reach}</Notice>}
      {neighbours.error && (
        <Notice tone="warning">
          A repair also applies to the other files of this read, which could not be checked.
        </Notice>
      )}
      {reads && !onApply && repair && <pre className={files.lines}>{repairCode(repair).join(",\n")}</pre>}
      <div className={files.verdict}>
        <span role="status" className={classes(!reads && files.muted)}>
          {!isPasting && !namesRequest(meanings) && "Say which fields are the path and the status."}
          {trial && verdictOf(trial, sample)}
          {reads && !onApply && " Give the options above where the log is read."}
        </span>
        {onApply && (
          <Button
            variant="primary"
            disabled={!reads || !isChecked || tried?.repair !== repair}
            onClick={() => repair && onApply(repair)}
          >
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
