import { useCallback, useMemo } from "react";
import { useShallow } from "zustand/shallow";
import type { Position } from "@/engine/core/plan/errors";
import { changeOutput, paragraphOf } from "@/engine/notebook/document/edit";
import { bodyOf, isProse, languageOf } from "@/engine/notebook/document/language";
import type { Output } from "@/engine/notebook/document/output";
import { findingsToMark } from "@/engine/notebook/overview/timeline-findings";
import { fileWarningsAbove } from "@/engine/notebook/overview/warnings";
import { explore } from "../explore/actions";
import { type Explorer, ExplorerContext } from "../explore/explorer";
import { ForwardedSwitch } from "../explore/ForwardedSwitch";
import { Repairable } from "../files/Repairable";
import { FolderLink } from "../files/written/FolderLink";
import { ForwardedControl } from "../output/forwarded-link";
import { Outputs } from "../output/Outputs";
import { WrittenPath } from "../output/WritesView";
import { Button, classes } from "../ui";
import { edit, isSlim, setFields, showsCode } from "./actions";
import styles from "./Card.module.css";
import { useActivity, useNotebook, useParagraph, useSession } from "./context";
import { InTurn } from "./InTurn";
import { ParagraphForms } from "./ParagraphForms";
import { queriesHold, staleParagraphs } from "./stale";

export function ParagraphOutputs({ id }: { id: string }) {
  const session = useSession();
  const hidden = useParagraph(id, "hideOutput");
  const empty = useNotebook(({ notebook }) => !paragraphOf(notebook, id)?.outputs.length);
  // Markdown with forms is shown as written until it has run.
  const prose = useNotebook(({ notebook }) => {
    const text = paragraphOf(notebook, id)?.text ?? "";
    return isProse(text) || (empty && languageOf(text) === "markdown") ? bodyOf(text) : undefined;
  });
  if (hidden) {
    return (
      <p className={styles.hint}>
        The output is hidden.
        <Button variant="ghost" size="small" onClick={() => setFields(session, id, { hideOutput: false })}>
          Show output
        </Button>
      </p>
    );
  }
  if (prose !== undefined) return <Prose id={id} text={prose} />;
  return empty ? <NoOutput id={id} /> : <Results id={id} />;
}

function Prose({ id, text }: { id: string; text: string }) {
  const session = useSession();
  const outputs = useMemo((): Output[] => [{ kind: "markdown", text }], [text]);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: Enter on the paragraph does the same
    <div
      className={styles.outputs}
      data-testid="outputs"
      onDoubleClick={() => session.state.report || edit(session, id)}
    >
      {text.trim() ? <Outputs outputs={outputs} /> : <p className={styles.muted}>Write Markdown after %md.</p>}
    </div>
  );
}

function NoOutput({ id }: { id: string }) {
  const code = useNotebook((state) => showsCode(state, id));
  const activity = useActivity(id);
  const slim = useNotebook((state) => isSlim(state, id));
  if (code || slim || activity === "running") return null;
  return <p className={styles.hint}>{activity ? "Waiting to run…" : "Run this paragraph to see its output."}</p>;
}

function Results({ id }: { id: string }) {
  const session = useSession();
  const outputs = useParagraph(id, "outputs");
  const inPanel = useParagraph(id, "panel");
  const queries = useNotebook((state) => state.runs.get(id)?.queries);
  const readable = useNotebook((state) => queriesHold(state, id));
  const said = useNotebook(useShallow(({ notebook }) => fileWarningsAbove(notebook, id)));
  const findings = useNotebook((state) =>
    findingsToMark(state.notebook, id, (each) => staleParagraphs(state).has(each)),
  );
  const outdated = useNotebook(({ running }) => running?.id === id && running.fresh === 0);

  const live = useMemo(
    () => ({ backend: session.runtime.backend, queryAt: (index: number) => (readable ? queries?.[index] : undefined) }),
    [session, queries, readable],
  );
  const onChange = useCallback(
    (index: number, output: Output) => {
      const paragraph = paragraphOf(session.state.notebook, id);
      const isEdited = staleParagraphs(session.state).get(id) === "code";
      if (paragraph) setFields(session, id, changeOutput(paragraph, index, output, isEdited));
    },
    [session, id],
  );
  const explorer = useCallback<Explorer>(
    (verb, click, onAccepted) => explore(session, verb, { ...click, paragraph: id }, onAccepted),
    [session, id],
  );
  const onGoTo = useCallback((position: Position) => edit(session, position.paragraph ?? id, position), [session, id]);

  return (
    <InTurn
      className={classes(styles.outputs, outdated && styles.outdated)}
      tall={outputs?.some(({ kind }) => kind === "data")}
    >
      <ParagraphForms id={id} />
      <Repairable id={id}>
        <ExplorerContext value={explorer}>
          <WrittenPath value={FolderLink}>
            <ForwardedControl value={ForwardedSwitch}>
              <Outputs
                outputs={outputs ?? []}
                said={said}
                inPanel={inPanel}
                findings={findings}
                live={live}
                onChange={onChange}
                onGoTo={onGoTo}
              />
            </ForwardedControl>
          </WrittenPath>
        </ExplorerContext>
      </Repairable>
    </InTurn>
  );
}
