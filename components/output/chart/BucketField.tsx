import { useId, useState } from "react";
import { Input } from "@/components/ui";
import { errorData } from "@/engine/core/plan/errors";
import { bucketOf } from "@/engine/notebook/display/options";
import { HOUR_OF_WEEK } from "@/engine/notebook/display/time-grid";
import styles from "./PivotEditor.module.css";

const USUAL = ["auto", "1 second", "1 minute", "5 minutes", "15 minutes", "1 hour", "1 day", "1 week", "1 month"];

type Props = { bucket?: string; isHeatMap: boolean; onChange(bucket: string | undefined): void };

/** What is typed takes effect on Enter or on leaving the field, since "1 m" is on the way to "1 month". */
export function BucketField({ bucket = "", isHeatMap, onChange }: Props) {
  const [typed, setTyped] = useState<{ over: string; text: string; problem?: string }>();
  // Or else it would come back when the chart next has the bucket that it was typed over.
  if (typed && typed.over !== bucket) setTyped(undefined);
  const { text, problem } = typed?.over === bucket ? typed : { text: bucket, problem: undefined };
  const [list, alert] = [useId(), useId()];
  const choices = isHeatMap ? [...USUAL, HOUR_OF_WEEK] : USUAL;

  function apply(chosen: string) {
    if (chosen === bucket) return;
    try {
      onChange(chosen.trim() === "" ? undefined : bucketOf(chosen));
    } catch (error) {
      const { message, hint } = errorData(error);
      setTyped({ over: bucket, text: chosen, problem: `${message} ${hint}` });
    }
  }

  return (
    <fieldset className={styles.shelf}>
      <legend>bucket</legend>
      <Input
        aria-label="Bucket"
        aria-invalid={problem !== undefined}
        aria-describedby={problem && alert}
        list={list}
        placeholder="auto, or 5 minutes"
        value={text}
        onChange={({ target: { value } }) => {
          setTyped({ over: bucket, text: value });
          if (choices.includes(value)) apply(value);
        }}
        onBlur={() => apply(text)}
        onKeyDown={(event) => event.key === "Enter" && apply(text)}
      />
      <datalist id={list}>
        {choices.map((choice) => (
          <option key={choice} value={choice} />
        ))}
      </datalist>
      {problem && (
        <p id={alert} className={styles.problem} role="alert">
          {problem}
        </p>
      )}
    </fieldset>
  );
}
