import { useEffect, useState } from "react";
import { useNotebook, useSession } from "../notebook/context";
import { isRunning, type NotebookState } from "../notebook/state";
import { Button, Dialog, plural, Spinner } from "../ui";
import styles from "./Share.module.css";
import { ShareChoices } from "./ShareChoices";
import { snapshotOf } from "./snapshot";

const take = (state: NotebookState) => ({ notebook: snapshotOf(state), files: state.files });

/** What is shared is the notebook as it was when the dialog opened, or when the run that was going on then ended. */
export function ShareDialog({ onClose }: { onClose(): void }) {
  const session = useSession();
  const busy = useNotebook(isRunning);
  const [taken, setTaken] = useState(() => (busy ? undefined : take(session.state)));
  useEffect(() => {
    if (!busy && !taken) setTaken(take(session.state));
  }, [busy, taken, session]);

  function runFirst(ids: readonly string[]) {
    // After an early snapshot, some of them may have run since, or be about to.
    const { paragraphs } = snapshotOf(session.state);
    const due = paragraphs.filter(({ id, stale }) => stale && ids.includes(id) && id !== session.state.running?.id);
    void session.runner.run(due.map(({ id }) => id));
    setTaken(undefined);
  }

  return (
    <Dialog wide title="Share" description="Your own copy stays as it is." onClose={onClose}>
      {taken ? <ShareChoices {...taken} onRun={runFirst} /> : <Waiting onSkip={() => setTaken(take(session.state))} />}
    </Dialog>
  );
}

function Waiting({ onSkip }: { onSkip(): void }) {
  const left = useNotebook(({ queue, running }) => queue.length + (running ? 1 : 0));
  return (
    <div className={styles.waiting}>
      <p role="status">
        <Spinner /> The notebook is still running{left > 0 && `, with ${plural(left, "paragraph")} to go`}.
      </p>
      <p className={styles.aside}>You can share it as soon as its results are in.</p>
      <Button once onClick={onSkip}>
        Share it unfinished
      </Button>
    </div>
  );
}
