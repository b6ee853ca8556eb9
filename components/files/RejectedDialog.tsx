import { useCallback, useState } from "react";
import { errorData } from "@/engine/core/plan/errors";
import type { Read } from "@/engine/core/plan/plan";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { type ReadCall, withLogFormat } from "@/engine/notebook/files/read-calls";
import {
  isFormatError,
  type RejectedGroup,
  rejectedGroups,
  rejectedLines,
  sampleOf,
} from "@/engine/notebook/files/repair";
import { setFields } from "../notebook/actions";
import { useSession } from "../notebook/context";
import type { Session } from "../notebook/session";
import { rerun, sortFiles } from "../notebook/start";
import { useAsync } from "../output/use-async";
import { Button, Dialog, formatCount, Notice, plural, Spinner } from "../ui";
import styles from "./Files.module.css";
import { FormatTrial } from "./FormatTrial";
import { askingOf, repairTarget } from "./reads";

async function examine(session: Session, id: string, file: string | undefined, signal: AbortSignal) {
  const target = await repairTarget(session.state, id, file);
  if (!target) return { target };
  const { read } = target;
  const asking = askingOf(session, signal);
  // Without groups, no line reads at all.
  const groups = await rejectedGroups(read, file, asking).catch((error) => {
    if (!isFormatError(errorData(error))) throw error;
  });
  const isLog =
    read.format === "file" ? (await sortFiles(session, read.paths)).logs.length > 0 : /^accessLog$/i.test(read.format);
  return { target, groups: groups ?? undefined, sample: isLog ? await sampleOf(read, file, asking) : undefined };
}

/** The lines that a paragraph's read rejected, in all its files or in one, and a place to give their format. */
export function RejectedDialog({ id, file, onClose }: { id: string; file?: string; onClose(): void }) {
  const session = useSession();
  const { value, error } = useAsync(useCallback((signal) => examine(session, id, file, signal), [session, id, file]));
  const { target, groups, sample } = value ?? {};

  function apply(call: ReadCall, format: string) {
    const text = paragraphOf(session.state.notebook, id)?.text ?? "";
    setFields(session, id, { text: withLogFormat(text, call, format) });
    onClose();
    void rerun(session);
  }

  const call = target?.call;
  return (
    <Dialog wide title={file === undefined ? "Rejected lines" : `Rejected lines in ${file}`} onClose={onClose}>
      <div className={styles.sections}>
        {error && <Notice tone="danger">{`${error.message} ${error.hint ?? ""}`}</Notice>}
        {!value && !error && (
          <p className={styles.muted} role="status">
            <Spinner /> Finding them…
          </p>
        )}
        {value && !target && <p>This paragraph reads no file here. Run it, and look again.</p>}
        {groups?.length === 0 && <p>No line was rejected.</p>}
        {target && groups && groups.length > 0 && (
          <div className={styles.stack}>
            {groups.map((group) => (
              <Group key={group.reason} read={target.read} file={file} group={group} />
            ))}
          </div>
        )}
        {sample && !groups && (
          <section className={styles.stack} aria-label="First lines">
            <h3 className={styles.heading}>No line reads as a request. These are the first:</h3>
            <pre className={styles.lines}>{sample.rejected.slice(0, FIRST_LINES).map(shortened).join("\n")}</pre>
          </section>
        )}
        {target && sample && (
          <FormatTrial read={target.read} sample={sample} onApply={call && ((format) => apply(call, format))} />
        )}
      </div>
    </Dialog>
  );
}

const FIRST_LINES = 3;
const MOST_LINES = 1000;
const LONGEST_SHOWN = 600;

const shortened = (text: string) => (text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);

function Group({ read, file, group: { reason, count } }: { read: Read; file?: string; group: RejectedGroup }) {
  const session = useSession();
  const [most, setMost] = useState(FIRST_LINES);
  const { value: lines, error } = useAsync(
    useCallback(
      (signal) => rejectedLines(read, { file, reason, most }, askingOf(session, signal)),
      [session, read, file, reason, most],
    ),
  );
  return (
    <section className={styles.group} aria-label={reason}>
      <div className={styles.groupHead}>
        <h3 className={styles.heading}>
          {reason} <span className={styles.muted}>{plural(count, "line")}</span>
        </h3>
        {most < Math.min(count, MOST_LINES) && (
          <Button variant="ghost" size="small" onClick={() => setMost(MOST_LINES)}>
            {count > MOST_LINES ? `Show the first ${formatCount(MOST_LINES)}` : "Show all"}
          </Button>
        )}
        {most === MOST_LINES && count > most && (
          <span className={styles.muted}>The DataFrame's rejected() has them all.</span>
        )}
      </div>
      {error && <Notice tone="danger">{error.message}</Notice>}
      <ol className={styles.lines}>
        {lines?.map(({ file: name, line, text }, index) => (
          <li key={`${name}:${line ?? index}`}>
            <span className={styles.place}>{line === undefined ? name : `${name}:${line}`}</span>{" "}
            <span>{shortened(text)}</span>
          </li>
        ))}
      </ol>
    </section>
  );
}
