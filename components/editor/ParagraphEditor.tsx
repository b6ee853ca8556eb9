import { type KeyboardEvent, useEffect, useRef, useState } from "react";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { edit, leaveEditor, setFields } from "../notebook/actions";
import { useNotebook, useParagraph, useSession } from "../notebook/context";
import type { Caret } from "../notebook/state";
import { insertInTextArea, offerCaret } from "./caret";
import styles from "./Editor.module.css";
import { Highlighted } from "./Highlighted";
import type { LiveEditor } from "./live-editor";
import { runError } from "./run-error";

async function loadEditor(): Promise<LiveEditor> {
  // The build drops this branch from the server's code, and so compiles Monaco once rather than twice.
  if (typeof window !== "undefined") return (await import("./live-editor")).liveEditor();
  throw new Error("The editor needs a browser");
}

function offsetOf(text: string, caret: Caret | undefined): number {
  if (!caret) return text.length;
  const before = text.split("\n").slice(0, caret.line - 1);
  return before.reduce((sum, line) => sum + line.length + 1, caret.column - 1);
}

/**
 * A paragraph's code. At rest it is coloured text under a transparent text area, which is cheap enough for hundreds
 * of paragraphs and takes the first keystrokes while Monaco loads. Monaco then takes over its text and selection.
 */
export function ParagraphEditor({ id }: { id: string }) {
  const session = useSession();
  const text = useParagraph(id, "text") ?? "";
  const editing = useNotebook((state) => (state.editing?.id === id ? state.editing : undefined));
  const faultyLine = useNotebook((state) => runError(state, id)?.position?.line);
  const [phase, setPhase] = useState<"plain" | "live" | "unavailable">("plain");
  const plain = useRef<HTMLTextAreaElement>(null);
  const host = useRef<HTMLDivElement>(null);
  const attached = useRef<LiveEditor>(undefined);
  const isEditing = editing !== undefined;

  useEffect(() => {
    if (!editing) return;
    const offset = offsetOf(paragraphOf(session.state.notebook, id)?.text ?? "", editing.caret);
    if (attached.current) attached.current.focus(editing.caret && offset);
    else if (plain.current && document.activeElement !== plain.current) {
      plain.current.focus();
      plain.current.setSelectionRange(offset, offset);
    }
  }, [session, id, editing]);

  useEffect(() => {
    if (!isEditing) return;
    const leaving = new AbortController();
    function takeOver(editor: LiveEditor) {
      if (leaving.signal.aborted || !host.current || !plain.current) return;
      editor.attach({ session, id, host: host.current, from: plain.current, signal: leaving.signal });
      attached.current = editor;
      setPhase("live");
    }
    // In a task of its own, so that the click or key that asked for it is answered first.
    loadEditor().then(
      (editor) => setTimeout(takeOver, 0, editor),
      () => setPhase("unavailable"),
    );
    return () => {
      leaving.abort();
      attached.current = undefined;
      setPhase("plain");
    };
  }, [session, id, isEditing]);

  useEffect(() => {
    if (!isEditing) return;
    return offerCaret((compose) => {
      if (attached.current) return attached.current.insert(compose);
      if (!plain.current) return;
      insertInTextArea(plain.current, compose);
      setFields(session, id, { text: plain.current.value });
    });
  }, [session, id, isEditing]);

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "Escape") leaveEditor(session, id);
  }

  return (
    <>
      <div className={styles.editor} data-testid="editor" data-editor={phase}>
        {phase !== "live" && (
          <div>
            <div aria-hidden>
              <Highlighted text={text} faultyLine={faultyLine} />
            </div>
            <textarea
              ref={plain}
              className={styles.plain}
              aria-label="Code"
              // Tab passes over code, since an editor keeps that key. Enter on the paragraph opens it.
              tabIndex={-1}
              spellCheck={false}
              autoCapitalize="off"
              value={text}
              placeholder={'z.show(spark.sql("SELECT …")), or start with %sql or %md. Shift+Enter runs.'}
              onChange={(event) => setFields(session, id, { text: event.target.value })}
              // Not on focus: Monaco must not take over in the middle of a drag that selects text.
              onClick={() => isEditing || edit(session, id)}
              onInput={() => isEditing || edit(session, id)}
              onKeyDown={onKeyDown}
              // A head start. A failure is shown if the user goes on to edit.
              onPointerEnter={() => loadEditor().catch(() => {})}
            />
          </div>
        )}
        <div ref={host} className={styles.live} />
      </div>
      {phase === "unavailable" && (
        <p className={styles.offline}>Hints could not be loaded. You can still edit and run; reload to try again.</p>
      )}
    </>
  );
}
