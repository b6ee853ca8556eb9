import { ArchiveRestore, ArrowLeft, Download, Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useCallback, useEffect, useState } from "react";
import { pickFiles } from "../files/picked";
import type { Outcome } from "../storage/backup";
import { describeFailure, isFull } from "../storage/database";
import { onBackup, rememberBackup } from "../storage/last-backup";
import { deleteForGood, listNotebooks, type NotebookSummary, searchNotebooks, setTrashed } from "../storage/library";
import { followOtherTabs, settlePartings } from "../storage/partings";
import { isPersistent } from "../storage/space";
import { lastClosing, unstored } from "../storage/unstored";
import { Button, Dialog, download, Input, Notice, plural } from "../ui";
import { NotebookRow, TrashedRow } from "./NotebookRow";
import styles from "./Notebooks.module.css";
import { SpaceUsed } from "./SpaceUsed";
import { StorageRisk } from "./StorageRisk";
import { useKeptFocus } from "./use-kept-focus";

/** More would push the examples out of sight. */
const FIRST_SHOWN = 8;

type Message = Readonly<{ text: string; failed?: boolean; action?: ReactNode }>;

/** Backups need the SQL parser, to tell stale outputs, and the home page should open without it. */
const backups = () => import("../storage/backup");

async function backUp(): Promise<Message> {
  const { file, held } = await (await backups()).makeBackup();
  download(`blimp-backup-${new Date().toISOString().slice(0, 10)}.json`, file);
  rememberBackup(held);
  return { text: "The backup holds every notebook with its results and revisions, not masked. It holds no logs." };
}

const OUTCOMES: Record<Outcome, string> = {
  added: "restored",
  updated: "brought up to date (what was here is in Revisions)",
  kept: "newer here, and left alone (the backup's version is in Revisions)",
  same: "already here",
};

async function restore(file: Blob): Promise<Message> {
  const outcomes = await (await backups()).restoreBackup(await file.text());
  const sentences = Object.entries(OUTCOMES).flatMap(([outcome, words]) => {
    const count = outcomes.filter((each) => each === outcome).length;
    return count > 0 ? [`${plural(count, "notebook")} ${words}.`] : [];
  });
  return { text: sentences.join(" ") || "That backup holds no notebooks." };
}

/** The stored notebooks, kept up with other tabs, and a way to change them and say how that went. */
function useLibrary() {
  const [all, setAll] = useState<readonly NotebookSummary[]>();
  const [message, setMessage] = useState<Message>();
  const fail = useCallback((error: unknown) => setMessage({ text: describeFailure(error), failed: true }), []);
  const refresh = useCallback(() => void listNotebooks().then(setAll, fail), [fail]);

  useEffect(() => {
    const leaving = new AbortController();
    followOtherTabs(refresh, leaving.signal);
    onBackup(refresh, leaving.signal);
    void lastClosing().then(settlePartings).then(refresh);
    return () => leaving.abort();
  }, [refresh]);

  function act(action: Promise<unknown>) {
    setMessage(undefined);
    action.catch(fail).finally(refresh);
  }
  return { all, message, act, tell: (action: Promise<Message>) => act(action.then(setMessage)) };
}

export function Notebooks() {
  const { all, message, act, tell } = useLibrary();
  const [query, setQuery] = useState("");
  const [showsTrash, setShowsTrash] = useState(false);
  const [showsAll, setShowsAll] = useState(false);
  const [doomed, setDoomed] = useState<readonly NotebookSummary[]>();
  const [persistent, setPersistent] = useState<boolean>();
  const focus = useKeptFocus();
  // biome-ignore lint/correctness/useExhaustiveDependencies: another tab may have been given the promise meanwhile
  useEffect(() => void isPersistent().then(setPersistent), [all]);

  const kept = all?.filter(({ trashedAt }) => trashedAt === undefined) ?? [];
  const trash = all?.filter(({ trashedAt }) => trashedAt !== undefined) ?? [];
  const inTrash = showsTrash && trash.length > 0;
  const listed = inTrash ? trash : kept;
  const found = searchNotebooks(listed, query);
  const shown = showsAll || inTrash || query ? found : found.slice(0, FIRST_SHOWN);

  async function moveToTrash(notebook: NotebookSummary): Promise<Message> {
    const { id, title } = notebook;
    setShowsTrash(false);
    try {
      await setTrashed(id, true);
    } catch (error) {
      if (!isFull(error)) throw error;
      // Even that is a write, and deleting is the only way to make room.
      const action = <Button onClick={() => setDoomed([notebook])}>Delete it instead</Button>;
      return { text: `The browser's storage is too full to move “${title}” to the trash.`, failed: true, action };
    }
    function undo() {
      focus.follow(id);
      setShowsTrash(false);
      act(setTrashed(id, false));
    }
    return { text: `“${title}” is in the trash.`, action: <Button onClick={undo}>Undo</Button> };
  }

  function showAll() {
    focus.follow(found[shown.length].id);
    setShowsAll(true);
  }

  function destroy(notebooks: readonly NotebookSummary[]) {
    setDoomed(undefined);
    const deleting = Promise.all(notebooks.map(deleteForGood));
    tell(deleting.then((done) => ({ text: `${plural(done.filter(Boolean).length, "notebook")} deleted for good.` })));
  }

  return (
    <section className={styles.notebooks} aria-labelledby="notebooks" {...focus.section}>
      <div className={styles.bar}>
        <h2 id="notebooks" tabIndex={-1}>
          {inTrash ? "Trash" : "Your notebooks"}
        </h2>
        {listed.length > 0 && (
          <Input
            type="search"
            aria-label="Search notebooks"
            placeholder="Search titles, files and code"
            value={query}
            onChange={(event) => setQuery(event.target.value)}
          />
        )}
        {inTrash ? (
          <Button variant="ghost" icon={Trash2} onClick={() => setDoomed(trash)}>
            Empty the trash
          </Button>
        ) : (
          <>
            {Boolean(all?.length) && (
              <Button variant="ghost" icon={Download} once onClick={() => tell(backUp())}>
                Back up all
              </Button>
            )}
            <Button
              variant="ghost"
              icon={ArchiveRestore}
              disabled={!all}
              once
              onClick={() => pickFiles().then(([file]) => file && tell(restore(file.blob)))}
            >
              Restore a backup
            </Button>
          </>
        )}
        {trash.length > 0 && (
          <Button variant="ghost" icon={inTrash ? ArrowLeft : Trash2} onClick={() => setShowsTrash(!inTrash)}>
            {inTrash ? "Back to notebooks" : `Trash (${trash.length})`}
          </Button>
        )}
      </div>
      {all && <UnsavedNotebooks />}
      {message && (
        <Notice tone={message.failed ? "danger" : "info"} actions={message.action}>
          {message.text}
        </Notice>
      )}
      {shown.length > 0 && (
        <ul className={styles.list}>
          {shown.map((each) =>
            inTrash ? (
              <TrashedRow key={each.id} notebook={each} act={act} onDelete={() => setDoomed([each])} />
            ) : (
              <NotebookRow key={each.id} notebook={each} act={act} onDelete={() => tell(moveToTrash(each))} />
            ),
          )}
        </ul>
      )}
      {all && shown.length === 0 && (
        <p className={styles.muted}>
          {listed.length > 0
            ? "No notebook has those words. Try fewer."
            : `None yet at ${location.host}. A browser keeps notebooks apart for each address; a backup moves them.`}
        </p>
      )}
      {shown.length < found.length && <Button onClick={showAll}>Show all {found.length}</Button>}
      {persistent === false && kept.length > 0 && (
        <StorageRisk notebooks={kept} onBackUp={() => tell(backUp())} onGranted={() => setPersistent(true)} />
      )}
      {all && all.length > 0 && <SpaceUsed notebooks={all} persistent={persistent} />}
      {doomed && (
        <ConfirmDeletion notebooks={doomed} onConfirm={() => destroy(doomed)} onClose={() => setDoomed(undefined)} />
      )}
    </section>
  );
}

/** Those that were left while storage was full. */
function UnsavedNotebooks() {
  const router = useRouter();
  return [...unstored].map(([id, { saved }]) => (
    <Notice key={id} tone="danger" actions={<Button onClick={() => router.push(`/notebook/${id}`)}>Open it</Button>}>
      “{saved.notebook.title}” has changes that are only in this tab. Make room, then open it to save them.
    </Notice>
  ));
}

function ConfirmDeletion(props: { notebooks: readonly NotebookSummary[]; onConfirm(): void; onClose(): void }) {
  const { notebooks, onConfirm, onClose } = props;
  return (
    <Dialog
      title={`Delete ${notebooks.length === 1 ? `“${notebooks[0].title}”` : plural(notebooks.length, "notebook")} for good?`}
      description="Results, revisions and this browser's copies of the files go too. This cannot be undone."
      onClose={onClose}
    >
      <div className={styles.answers}>
        <Button data-autofocus onClick={onClose}>
          Cancel
        </Button>
        <Button variant="primary" onClick={onConfirm}>
          Delete for good
        </Button>
      </div>
    </Dialog>
  );
}
