import { lazy, Suspense, useCallback, useState } from "react";
import { errorData } from "@/engine/core/plan/errors";
import { BROKEN_JSON, ERROR_LOG, GLUED, HEADING, SSL_REQUEST_LOG } from "@/engine/local/formats/log/reasons";
import type { ReadCall, Repair } from "@/engine/notebook/files/read-calls";
import { isFormatError, type RejectedGroup, rejectedGroups } from "@/engine/notebook/files/repair";
import { sampleOf } from "@/engine/notebook/files/sample";
import { useSession } from "../../notebook/context";
import type { Session } from "../../notebook/session";
import { useAsync } from "../../output/use-async";
import { Dialog, Notice, Spinner } from "../../ui";
import styles from "../Files.module.css";
import { askingOf, isLogRead, repairTarget } from "../reads";
import { applyRepair } from "./apply";
import { RejectedLines } from "./RejectedLines";

/** It brings the log reader with it, which the page does not otherwise need. */
const RepairForm = lazy(() => import("./RepairForm"));

type Opened = Readonly<{ kind: "rejected" | "fields"; id: string; file?: string }>;

/** Damaged lines, and those known to be something else, are not requests in another format. */
const isMendable = ({ reason }: RejectedGroup) =>
  ![GLUED, BROKEN_JSON, ERROR_LOG, SSL_REQUEST_LOG, HEADING].includes(reason);

async function examine(session: Session, { kind, id, file }: Opened, signal: AbortSignal) {
  const target = await repairTarget(session.state, id, file);
  if (!target) return { target };
  const isLog = await isLogRead(session, target.read);
  if (kind === "fields") return { target, isLog };
  // Without groups, no line reads at all.
  const groups = await rejectedGroups(target.read, file, askingOf(session, signal)).catch((error) => {
    if (!isFormatError(errorData(error))) throw error;
    return undefined;
  });
  return { target, isLog, groups };
}

function titleOf({ kind, file }: Opened): string {
  if (kind === "fields") return `Fields of ${file ?? "the log"}`;
  return file === undefined ? "Rejected lines" : `Rejected lines in ${file}`;
}

/** A log's fields or its rejected lines, in all the files of a paragraph's read or in one, and a way to mend them. */
export function RepairDialog({ kind, id, file, onClose }: Opened & { onClose(): void }) {
  const session = useSession();
  const examined = useAsync(
    useCallback((signal) => examine(session, { kind, id, file }, signal), [session, kind, id, file]),
  );
  const { target, isLog, groups } = examined.value ?? {};
  const [chosen, setChosen] = useState<string>();
  const reason = chosen ?? groups?.find(isMendable)?.reason;
  const hasSubject = isLog && (!groups || reason !== undefined);
  const sampled = useAsync(
    useCallback(
      async (signal) => ({
        sample:
          target && hasSubject ? await sampleOf({ ...target, file, reason }, askingOf(session, signal)) : undefined,
      }),
      [session, target, hasSubject, file, reason],
    ),
  );
  const sample = sampled.value?.sample;
  const error = examined.error ?? sampled.error;

  function apply(call: ReadCall, repair: Repair) {
    onClose();
    applyRepair(session, id, call, repair);
  }

  const call = target?.call;
  const hasChoice = isLog && groups && groups.filter(isMendable).length > 1;
  return (
    <Dialog wide title={titleOf({ kind, id, file })} onClose={onClose}>
      <div className={styles.sections}>
        {error && <Notice tone="danger">{`${error.message} ${error.hint ?? ""}`}</Notice>}
        {examined.value && !target && <p>This paragraph reads no file here. Run it, and look again.</p>}
        {groups?.length === 0 && <p>No line was rejected.</p>}
        {target && groups && groups.length > 0 && (
          <div className={styles.stack}>
            {groups.map((group) => (
              <RejectedLines
                key={group.reason}
                read={target.read}
                file={file}
                group={group}
                isChosen={group.reason === reason}
                onChoose={hasChoice && isMendable(group) ? () => setChosen(group.reason) : undefined}
              />
            ))}
          </div>
        )}
        {!error && !(examined.value && sampled.value) && <Waiting />}
        {hasSubject && sampled.value && !sample && <p>There are no lines of a log here, and so no fields to name.</p>}
        {target && sample && (
          <Suspense fallback={<Waiting />}>
            <RepairForm
              read={target.read}
              files={target.files}
              file={file}
              sample={sample}
              onApply={call && ((repair) => apply(call, repair))}
            />
          </Suspense>
        )}
      </div>
    </Dialog>
  );
}

function Waiting() {
  return (
    <p className={styles.muted} role="status">
      <Spinner /> Reading the lines…
    </p>
  );
}
