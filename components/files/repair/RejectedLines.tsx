import { useCallback, useState } from "react";
import type { Read } from "@/engine/core/plan/plan";
import { type RejectedGroup, rejectedLines } from "@/engine/notebook/files/repair";
import { useSession } from "../../notebook/context";
import { useAsync } from "../../output/use-async";
import { Button, formatCount, Notice, plural } from "../../ui";
import styles from "../Files.module.css";
import { askingOf } from "../reads";

const FIRST_LINES = 3;
const MOST_LINES = 1000;
const LONGEST_SHOWN = 600;

export const shortened = (text: string) => (text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);

/** `onChoose` makes these the lines to repair. */
type Props = { read: Read; file?: string; group: RejectedGroup; isChosen: boolean; onChoose?(): void };

/** The lines that were rejected for one reason. */
export function RejectedLines({ read, file, group: { reason, count }, isChosen, onChoose }: Props) {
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
        <div className={styles.buttons}>
          {most < Math.min(count, MOST_LINES) && (
            <Button variant="ghost" size="small" onClick={() => setMost(MOST_LINES)}>
              {count > MOST_LINES ? `Show the first ${formatCount(MOST_LINES)}` : "Show all"}
            </Button>
          )}
          {most === MOST_LINES && count > most && (
            <span className={styles.muted}>The DataFrame's rejected() has them all.</span>
          )}
          {onChoose && (
            <Button variant="ghost" size="small" aria-pressed={isChosen} onClick={onChoose}>
              Repair these
            </Button>
          )}
        </div>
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
