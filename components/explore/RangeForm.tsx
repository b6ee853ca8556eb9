import { type FormEvent, useCallback, useState } from "react";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import type { TimeRange } from "@/engine/notebook/display/time-range";
import { comparisonsFor, presetsFor, typedRange, typedText } from "@/engine/notebook/explore/typed-range";
import { useNotebook, useSession } from "../notebook/context";
import { useAsync } from "../output/use-async";
import { Button, Input } from "../ui";
import { compareLast } from "./actions";
import styles from "./Range.module.css";
import { logSpan, showWholeLog, zoomTo } from "./zoom-actions";

type Props = { zoom?: TimeRange; onDone(): void };

/** The fields are plain text, which nothing reads or rewrites until the form is sent. */
export function RangeForm({ zoom, onDone }: Props) {
  const session = useSession();
  const zone = useNotebook(({ notebook }) => notebook.timeZone);
  const { value: span, error: unread } = useAsync(
    useCallback((signal: AbortSignal) => logSpan(session, signal), [session]),
  );
  const [typed, setTyped] = useState<{ from?: string; to?: string }>({});
  const [refusal, setRefusal] = useState<ErrorData>();
  const log = span ?? undefined;
  const shown = zoom ?? log;
  const textOf = (end: "from" | "to") => typed[end] ?? (shown ? typedText(shown[end], zone) : "");
  const error = refusal ?? unread;

  async function attempt(action: () => Promise<void>) {
    try {
      await action();
      onDone();
    } catch (thrown) {
      setRefusal(errorData(thrown));
    }
  }

  const choose = (range: () => TimeRange) => attempt(() => zoomTo(session, range()));
  const comparisons = log ? comparisonsFor(log) : [];

  function submit(event: FormEvent) {
    event.preventDefault();
    void choose(() => typedRange(textOf("from"), textOf("to"), zone, log, shown));
  }

  function showAll() {
    showWholeLog(session);
    onDone();
  }

  const field = (end: "from" | "to", label: string) => (
    // biome-ignore lint/a11y/noLabelWithoutControl: Input is one
    <label className={styles.field}>
      {label}
      <Input
        value={textOf(end)}
        placeholder="2025-06-12 14:30"
        onChange={({ target }) => {
          setTyped({ ...typed, [end]: target.value });
          setRefusal(undefined);
        }}
      />
    </label>
  );

  // A range that was chosen for another log can still be taken away.
  if (span === null) {
    return (
      <div className={styles.form}>
        <span role="status">No request in this log has a time, so there is no range to choose.</span>
        {zoom && <Button onClick={showAll}>Whole log</Button>}
      </div>
    );
  }
  return (
    <form className={styles.form} onSubmit={submit}>
      {field("from", "From")}
      {field("to", "To")}
      {error && (
        <p className={styles.error} role="alert">
          {error.message} {error.hint}
        </p>
      )}
      <div className={styles.send}>
        <span>Times in {zone}</span>
        <Button type="submit" variant="primary">
          Zoom
        </Button>
      </div>
      <fieldset className={styles.presets}>
        <legend>Up to the log's last line</legend>
        {(log ? presetsFor(log) : []).map(({ label, range }) => (
          <Button key={label} size="small" onClick={() => choose(() => range)}>
            {label}
          </Button>
        ))}
        <Button size="small" onClick={showAll}>
          Whole log
        </Button>
      </fieldset>
      {comparisons.length > 0 && (
        <fieldset className={styles.presets}>
          <legend>The log's last against the one before</legend>
          {comparisons.map(({ name, length }) => (
            <Button key={name} once size="small" onClick={() => attempt(() => compareLast(session, length))}>
              Compare {name}s
            </Button>
          ))}
        </fieldset>
      )}
    </form>
  );
}
