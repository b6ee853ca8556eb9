import { useStore } from "zustand";
import { useShallow } from "zustand/shallow";
import { listedFrames } from "@/engine/notebook/catalog/listed-frames";
import { isEmpty } from "@/engine/notebook/document/blank";
import { footprintOf } from "@/engine/notebook/document/dependencies";
import { needsRewrite } from "@/engine/notebook/document/language";
import { AddLog } from "../notebook/AddLog";
import { runAll } from "../notebook/actions";
import { useNotebook, useSession } from "../notebook/context";
import type { NotebookState } from "../notebook/state";
import { FileEntry } from "./FileEntry";
import { FrameEntry } from "./FrameEntry";
import { NoteButton } from "./NoteButton";
import styles from "./Panel.module.css";
import { ranOf } from "./ran";

export function DataTab() {
  return (
    <>
      <p className={styles.note}>Click a name to insert it in your code.</p>
      <Files />
      <Frames />
    </>
  );
}

/** A write ends by putting this file in its folder. */
const WRITTEN_MARK = "/_SUCCESS";

function Files() {
  const session = useSession();
  const named = useNotebook((state) => state.notebook.files);
  const written = useStore(session.written.store, (state) => state.files);
  const folders = written
    .filter(({ path }) => path.endsWith(WRITTEN_MARK))
    .map(({ path }) => path.slice(0, -WRITTEN_MARK.length));
  return (
    <section className={styles.list} aria-label="Files">
      <h2>Files</h2>
      {named.map(({ path }) => (
        <FileEntry key={path} path={path} />
      ))}
      {folders.map((path) => (
        <FileEntry key={`${path}/`} path={path} isWritten />
      ))}
      {named.length === 0 && <NoFiles />}
    </section>
  );
}

function NoFiles() {
  // An empty notebook has the same buttons on the page.
  const empty = useNotebook((state) => isEmpty(state.notebook));
  return (
    <div className={styles.note}>
      Drop a log or a table anywhere on the page.
      {!empty && (
        <div className={styles.buttons}>
          <AddLog size="small" />
        </div>
      )}
    </div>
  );
}

/** Whether a paragraph that declares something has yet to run in this browser, and is not about to. */
function hasUnrun({ notebook, runs, running, queue }: NotebookState): boolean {
  if (running || queue.length > 0) return false;
  return notebook.paragraphs.some(
    (each) => footprintOf(each).gives.size > 0 && !needsRewrite(each.text) && !runs.get(each.id)?.ended,
  );
}

/** Views come first: they are few, and would be lost below an open DataFrame. */
const SECTIONS = [
  { kind: "view", title: "Views", empty: "SQL reads views. Make one with createOrReplaceTempView." },
  {
    kind: "name",
    title: "DataFrames",
    empty: "A variable that holds a DataFrame is listed once its paragraph has run.",
  },
] as const;

function Frames() {
  const session = useSession();
  const ran = useNotebook(useShallow(ranOf));
  const selected = useNotebook((state) => state.selected);
  const unrun = useNotebook(hasUnrun);
  const frames = listedFrames(ran, selected);
  const first = frames.find(({ kind }) => kind === "name") ?? frames[0];
  return (
    <>
      {SECTIONS.map(({ kind, title, empty }) => (
        <section key={kind} className={styles.list} aria-label={title}>
          <h2>{title}</h2>
          {frames
            .filter((frame) => frame.kind === kind)
            .map((frame) => (
              <FrameEntry key={frame.name} frame={frame} frames={frames} startsOpen={frame === first} />
            ))}
          {!frames.some((frame) => frame.kind === kind) && <p className={styles.note}>{empty}</p>}
        </section>
      ))}
      {unrun && (
        <div className={styles.note}>
          Some paragraphs have not run, so their DataFrames are not listed.
          <div className={styles.buttons}>
            <NoteButton onPress={() => void runAll(session)}>Run the notebook</NoteButton>
          </div>
        </div>
      )}
    </>
  );
}
