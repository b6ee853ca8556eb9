import { Download, RotateCcw, Trash2 } from "lucide-react";
import { type FormEvent, useCallback, useEffect, useState } from "react";
import type { Notebook } from "@/engine/notebook/document/document";
import { parseSavedNotebook, serializeNotebook } from "@/engine/notebook/document/file";
import type { Revision } from "@/engine/notebook/document/revision";
import { useSession } from "../notebook/context";
import { Report } from "../notebook/Report";
import { exportedNotebook } from "../notebook/stale";
import { downloadNotebook } from "../share/download-notebook";
import { Button, Dialog, IconButton, Input, Notice, plural } from "../ui";
import { describeFailure } from "./database";
import { changesAfter } from "./history";
import { RevisionChanges } from "./RevisionChanges";
import { addRevision, deleteRevision, listRevisions, loadRevision, markRevisionsSeen } from "./revisions";
import styles from "./Storage.module.css";

const moment = new Intl.DateTimeFormat("en-US", { dateStyle: "medium", timeStyle: "medium" });

/** By revision. They come one by one, since each revision has to be read. */
function useChanges(revisions: readonly Revision[] | undefined, current: Notebook): ReadonlyMap<string, string[]> {
  const { id } = useSession();
  const [changes, setChanges] = useState(new Map<string, string[]>());
  useEffect(() => {
    let isWanted = true;
    async function gather() {
      for await (const [revision, found] of changesAfter(id, revisions ?? [], current)) {
        if (!isWanted) return;
        setChanges((known) => new Map(known).set(revision, found));
      }
    }
    void gather();
    return () => {
      isWanted = false;
    };
  }, [id, revisions, current]);
  return changes;
}

/** It opens at `revision`, or else at the newest. */
export function RevisionsDialog({ revision, onClose }: { revision?: string; onClose(): void }) {
  const session = useSession();
  // It goes through a file's text as the revisions have, so that equal outputs are spelled alike.
  const [current] = useState(() => parseSavedNotebook(serializeNotebook(exportedNotebook(session.state))));
  const [revisions, setRevisions] = useState<readonly Revision[]>();
  const [chosenId, setChosenId] = useState(revision);
  const [name, setName] = useState("");
  const [problem, setProblem] = useState<string>();
  const chosen = revisions?.find(({ id }) => id === chosenId) ?? revisions?.[0];
  const changes = useChanges(revisions, current);

  const act = useCallback(
    async (action: () => Promise<unknown>) => {
      setProblem(undefined);
      const report = (error: unknown) => setProblem(describeFailure(error));
      await action().catch(report);
      await listRevisions(session.id).then(setRevisions, report);
    },
    [session],
  );
  useEffect(() => void act(() => session.autosave.flush().then(() => markRevisionsSeen(session.id))), [act, session]);

  function keep(event: FormEvent) {
    event.preventDefault();
    void act(async () => {
      if (session.state.removed === "deleted") await session.autosave.bringBack();
      await addRevision(session.id, exportedNotebook(session.state), { name: name.trim() });
      setName("");
      setChosenId(undefined);
    });
  }

  const restore = (notebook: Notebook) =>
    act(async () => {
      await session.restore(notebook);
      session.update({ dialog: undefined });
    });

  return (
    <Dialog
      wide
      title="Revisions"
      description="Earlier versions of this notebook, with their results and what was changed after each."
      onClose={onClose}
    >
      {problem && <Notice tone="danger">{problem}</Notice>}
      <div className={styles.revisions}>
        <div className={styles.side}>
          <form className={styles.naming} onSubmit={keep}>
            <Input
              data-autofocus
              aria-label="Name for the current version"
              placeholder="Name the current version"
              maxLength={100}
              value={name}
              onChange={(event) => setName(event.target.value)}
            />
            <Button once type="submit" disabled={name.trim() === ""}>
              Save
            </Button>
          </form>
          <ul className={styles.list} aria-label="Revisions">
            {revisions?.map(({ id, at, name }) => (
              <li key={id}>
                <button type="button" aria-current={id === chosen?.id} onClick={() => setChosenId(id)}>
                  {name === undefined ? "Automatic" : <strong>{name}</strong>}
                  <time dateTime={new Date(at).toISOString()}>{moment.format(at)}</time>
                  {changes.has(id) && <span>Then: {changes.get(id)?.join(". ") || "No changes"}.</span>}
                </button>
              </li>
            ))}
          </ul>
        </div>
        {chosen && (
          <Preview
            key={chosen.id}
            revision={chosen}
            current={current}
            onRestore={restore}
            onDelete={() => act(() => deleteRevision(session.id, chosen.id).then(() => session.autosave.catchUp()))}
          />
        )}
        {revisions?.length === 0 && (
          <p className={styles.none}>No revisions yet. They are made as you edit, or when you name a version.</p>
        )}
      </div>
    </Dialog>
  );
}

type PreviewProps = { revision: Revision; current: Notebook; onRestore(notebook: Notebook): void; onDelete(): void };

function Preview({ revision, current, onRestore, onDelete }: PreviewProps) {
  const session = useSession();
  const [notebook, setNotebook] = useState<Notebook>();
  const [problem, setProblem] = useState<string>();
  const [deleting, setDeleting] = useState(false);
  useEffect(() => {
    loadRevision(session.id, revision.id).then(setNotebook, (error) => setProblem(describeFailure(error)));
  }, [session, revision.id]);

  return (
    <section className={styles.preview} aria-label="Chosen revision">
      <div className={styles.tools}>
        <p>{notebook && `${notebook.title} · ${plural(notebook.paragraphs.length, "paragraph")}`}</p>
        <Button variant="ghost" icon={Trash2} once onClick={deleting ? onDelete : () => setDeleting(true)}>
          {deleting ? "Delete for good?" : "Delete"}
        </Button>
        {notebook && (
          <>
            <IconButton
              icon={Download}
              label="Download this revision"
              once
              onClick={() => downloadNotebook(notebook)}
            />
            <Button variant="primary" icon={RotateCcw} once onClick={() => onRestore(notebook)}>
              Restore
            </Button>
          </>
        )}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div className={styles.paper} tabIndex={0}>
        {problem && <Notice tone="danger">{problem}</Notice>}
        {notebook && <RevisionChanges revision={notebook} current={current} />}
        {notebook && <Report notebook={notebook} showCode />}
      </div>
    </section>
  );
}
