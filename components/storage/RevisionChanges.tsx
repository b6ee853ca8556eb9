import { useMemo } from "react";
import { changedCode, describeChanges } from "@/engine/notebook/document/differences";
import type { Notebook } from "@/engine/notebook/document/document";
import styles from "./Storage.module.css";

/** All that has changed since a revision, which is what restoring it would undo. */
export function RevisionChanges({ revision, current }: { revision: Notebook; current: Notebook }) {
  const changes = useMemo(() => describeChanges(revision, current), [revision, current]);
  const code = useMemo(() => changedCode(revision, current), [revision, current]);
  if (changes.length === 0) return <p className={styles.since}>This is the same as the notebook is now.</p>;
  return (
    <div className={styles.since}>
      <p>
        <strong>Changed since this revision:</strong> {changes.join(". ")}.
      </p>
      {code.length > 0 && (
        <details open={code.length <= 3}>
          <summary>The lines that differ</summary>
          {code.map(({ id, label, lines }) => (
            <figure key={id}>
              <figcaption>{label}</figcaption>
              <pre>
                {lines.map(({ kind, text }, index) =>
                  // biome-ignore lint/suspicious/noArrayIndexKey: lines can repeat, and never move
                  kind === "added" ? <ins key={index}>{`+ ${text}`}</ins> : <del key={index}>{`− ${text}`}</del>,
                )}
              </pre>
            </figure>
          ))}
        </details>
      )}
    </div>
  );
}
