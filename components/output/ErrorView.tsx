import { CircleAlert } from "lucide-react";
import type { ErrorData, Position, Span } from "@/engine/core/plan/errors";
import styles from "./Outputs.module.css";

/** How much of a long line is kept on each side of the fault. */
const CONTEXT = 80;

/** The lines of SQL that hold the fault, with the fault underlined. */
function Excerpt({ span: { text, start, end } }: { span: Span }) {
  const before = text.slice(0, start).split("\n").at(-1)?.trimStart() ?? "";
  const [after] = text.slice(end).split("\n");
  return (
    <pre className={styles.excerpt}>
      {before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before}
      <mark>{text.slice(start, end) || "\u00a0\u00a0"}</mark>
      {after.length > CONTEXT ? `${after.slice(0, CONTEXT)}…` : after}
    </pre>
  );
}

export function ErrorView({ error, onGoTo }: { error: ErrorData; onGoTo?(position: Position): void }) {
  const { code, message, hint, span, position } = error;
  const line = position && `Line ${position.line}${position.paragraph ? " of another paragraph" : ""}`;
  return (
    <div className={styles.error} role="alert">
      <CircleAlert aria-hidden />
      <div>
        <p className={styles.message}>{message}</p>
        {span && <Excerpt span={span} />}
        {hint && <p className={styles.hint}>{hint}</p>}
        <p className={styles.where}>
          {position && onGoTo ? (
            <button type="button" onClick={() => onGoTo(position)}>
              {line}
            </button>
          ) : (
            line && <span>{line}</span>
          )}
          <code>{code}</code>
        </p>
      </div>
    </div>
  );
}
