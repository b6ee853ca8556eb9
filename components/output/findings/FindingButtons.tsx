import { FunnelX, Logs, ZoomIn } from "lucide-react";
import { type ReactNode, use, useState } from "react";
import { Button, Notice, reveal, Spinner } from "@/components/ui";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import { cannotExplore } from "@/engine/core/plan/refusals";
import { sentenceParts } from "@/engine/notebook/card/picked-clients";
import type { Column } from "@/engine/notebook/display/data-output";
import { type Finding, type FindingScope, pickFinding, zoomScopeOf } from "@/engine/notebook/display/findings";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { ExplorerContext } from "../../explore/explorer";
import styles from "./Findings.module.css";

type Props = {
  finding: Finding;
  scope: FindingScope;
  columns: readonly Column[];
  query?: Query;
  /** What stands between the sentence and the buttons. */
  children: ReactNode;
  onPick(picked: Picked): void;
};

/** A finding's sentence, whose clients open their cards, and buttons to zoom to it, open its lines or exclude it. */
export function FindingButtons({ finding, scope, columns, query, children, onPick }: Props) {
  const explorer = use(ExplorerContext);
  const [refusal, setRefusal] = useState<ErrorData>();
  const [isBusy, setBusy] = useState(false);
  // The query goes while the paragraph runs again, but a finding that is still in view means the same requests.
  const [lastQuery, setLastQuery] = useState(query);
  if (query && query !== lastQuery) setLastQuery(query);
  const hasNoLines = finding.requests === 0;

  async function press(verb: "zoom" | "exclude" | "card", picked: Picked, button: HTMLElement): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    setRefusal(undefined);
    // The button goes with its finding, and a held key must not act on the one that takes its place.
    const leave = () => button.closest<HTMLElement>("[data-findings]")?.focus({ preventScroll: true });
    try {
      if (!lastQuery)
        throw cannotExplore("This is a saved result, with no query behind it.", "Run the paragraph again.");
      await explorer?.(verb, { query: lastQuery, columns, picked }, leave);
    } catch (error) {
      setRefusal(errorData(error));
    } finally {
      setBusy(false);
    }
  }

  const look = { once: true, size: "small", variant: "ghost" } as const;
  return (
    <>
      <p className={styles.summary}>
        {sentenceParts(finding).map(({ text, isClient }, i) =>
          isClient ? (
            <button
              // biome-ignore lint/suspicious/noArrayIndexKey: a part of a sentence is its place
              key={i}
              type="button"
              title="Open this client's card"
              onClick={(event) => press("card", { ...pickFinding(finding, scope), client: text }, event.currentTarget)}
            >
              {text}
            </button>
          ) : (
            text
          ),
        )}
      </p>
      {children}
      {isBusy && <Spinner />}
      <fieldset className={styles.buttons} aria-label={`Finding ${finding.number}`}>
        <Button
          {...look}
          icon={ZoomIn}
          title="Zoom and filter to this finding, in every panel"
          onClick={(event) => press("zoom", pickFinding(finding, zoomScopeOf(finding, scope)), event.currentTarget)}
        >
          Zoom
        </Button>
        <Button
          {...look}
          icon={Logs}
          title={hasNoLines ? "No request came in this stretch" : "Show its lines"}
          disabled={hasNoLines}
          onClick={() => onPick(pickFinding(finding, scope))}
        >
          Lines
        </Button>
        <Button
          {...look}
          icon={FunnelX}
          title={hasNoLines ? "No request came in this stretch" : "Leave its requests out of every panel"}
          disabled={hasNoLines}
          onClick={(event) => press("exclude", pickFinding(finding, scope), event.currentTarget)}
        >
          Exclude
        </Button>
      </fieldset>
      {refusal && (
        <div ref={reveal} className={styles.refusal}>
          <Notice tone="warning">
            {refusal.message} {refusal.hint}
          </Notice>
        </div>
      )}
    </>
  );
}
