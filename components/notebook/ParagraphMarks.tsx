import { Check } from "lucide-react";
import { useShallow } from "zustand/shallow";
import { awaitingRewrite } from "@/engine/notebook/document/awaiting-rewrite";
import type { StaleReason } from "@/engine/notebook/document/basis";
import { flowsOf } from "@/engine/notebook/document/dependencies";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { bodyOf, isProse, needsRewrite } from "@/engine/notebook/document/language";
import { Button, classes, formatDuration, Notice, Spinner } from "../ui";
import styles from "./Card.module.css";
import { useActivity, useNotebook, useParagraph, useSession } from "./context";
import { staleParagraphs } from "./stale";

const STALE_BECAUSE: Record<StaleReason, string> = {
  backend: "it ran elsewhere",
  code: "code changed",
  forms: "form changed",
  timeZone: "time zone changed",
  files: "file changed",
  lookups: "address data changed",
  needs: "an earlier paragraph changed",
  unknown: "run it again",
};

export function RewriteMark({ id }: { id: string }) {
  const own = needsRewrite(useParagraph(id, "text") ?? "");
  const awaited = useNotebook(({ notebook }) => {
    const { name, paragraph } = awaitingRewrite(notebook).get(id) ?? {};
    return (
      paragraph && `It uses ${name}, which comes from “${labelOf(paragraph)}”. That needs rewriting in TypeScript.`
    );
  });
  if (!own && !awaited) return null;
  return (
    <span
      className={styles.stale}
      title={awaited ?? "Blimp runs TypeScript, SQL and Markdown. Remove the % line, and rewrite the code."}
    >
      {own ? "Needs rewriting" : "Waits"}
      <span className={styles.reason}>{own ? " in TypeScript" : " for a rewrite"}</span>
    </span>
  );
}

export function StaleMark({ id }: { id: string }) {
  const reason = useNotebook((state) => staleParagraphs(state).get(id));
  if (useActivity(id) || !reason) return null;
  return (
    <span className={styles.stale} title={`Stale: ${STALE_BECAUSE[reason]}`} data-testid="stale">
      Stale<span className={styles.reason}>: {STALE_BECAUSE[reason]}</span>
    </span>
  );
}

export function RunStatus({ id }: { id: string }) {
  const session = useSession();
  const activity = useActivity(id);
  const ended = useNotebook((state) => state.runs.get(id)?.ended);
  if (activity) return <span className={styles.status}>{activity === "running" ? <Spinner /> : "Queued"}</span>;
  if (!ended) return <NotRun id={id} />;
  const { status, milliseconds, at } = ended;
  const text = status === "finished" ? formatDuration(milliseconds) : status === "failed" ? "Failed" : "Stopped";
  return (
    <Button
      variant="ghost"
      size="small"
      className={classes(styles.ended, status === "failed" && styles.failed)}
      icon={status === "finished" ? Check : undefined}
      title={`Ran at ${new Date(at).toLocaleString()}. Click for details.`}
      aria-label={`Run details: ${text}`}
      onClick={() => session.update({ dialog: { kind: "details", id } })}
    >
      <span className={classes(status === "finished" && styles.quiet)}>{text}</span>
    </Button>
  );
}

function NotRun({ id }: { id: string }) {
  const text = useNotebook(({ notebook }) => {
    const { text, outputs } = paragraphOf(notebook, id) ?? { text: "", outputs: [] };
    if (isProse(text) || needsRewrite(text) || bodyOf(text).trim() === "") return undefined;
    return outputs.length > 0 ? "Not run here" : "Not run";
  });
  return text && <span className={styles.status}>{text}</span>;
}

const NONE = new Map<string, string>();

/** It follows from the paragraphs above, so it is worked out as they change and is no output of a run. */
export function RedeclaredNotice({ id }: { id: string }) {
  const names = useNotebook(useShallow(({ notebook }) => flowsOf(notebook).get(id)?.redeclared ?? NONE));
  if (names.size === 0) return null;
  return (
    <div className={styles.outputs}>
      <Notice tone="warning">
        {[...names].map(([name, user]) => (
          <p key={name}>
            <code>{name}</code> is declared again here, and <code>{user}</code> above still reads it. From here down,{" "}
            <code>{user}</code> uses the new value. To keep the old one, give this one another name.
          </p>
        ))}
      </Notice>
    </div>
  );
}
