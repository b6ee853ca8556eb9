import { X } from "lucide-react";
import { focusParagraph } from "../notebook/actions";
import { useNotebook, useSession } from "../notebook/context";
import type { Session } from "../notebook/session";
import { exportedNotebook } from "../notebook/stale";
import { downloadNotebook } from "../share/download-notebook";
import { Button, IconButton, Notice } from "../ui";
import { describeFailure } from "./database";
import { loadRevision } from "./revisions";
import styles from "./Storage.module.css";

/** What has become of the stored notebook, and the ways on. It stays in view, however far down the user is working. */
export function SavingNotice() {
  return (
    <div className={styles.pinned}>
      <NotSaved />
      <Conflict />
      <LostConflict />
      <Removed />
    </div>
  );
}

/** Does what a notice offers. The notice then goes, and so the focus returns to the paragraphs. */
function answer(session: Session, action: () => Promise<void> | void): void {
  const { selected, notebook } = session.state;
  focusParagraph(selected ?? notebook.paragraphs[0]?.id);
  Promise.resolve()
    .then(action)
    .catch((error) => session.update({ toast: { text: `Nothing was changed. ${describeFailure(error)}` } }));
}

function DownloadButton() {
  const session = useSession();
  return (
    <Button once onClick={() => downloadNotebook(exportedNotebook(session.state))}>
      Download the notebook
    </Button>
  );
}

function NotSaved() {
  const problem = useNotebook(({ saving }) => (typeof saving === "object" ? saving.problem : undefined));
  if (!problem) return null;
  const actions = (
    <>
      <DownloadButton />
      <Button once onClick={() => window.open("/#notebooks", "_blank", "noopener")}>
        Free some space
      </Button>
    </>
  );
  return (
    <Notice tone="danger" actions={actions}>
      Your changes are not being saved. {problem} You can go on working; download the notebook to keep them.
    </Notice>
  );
}

function Conflict() {
  const session = useSession();
  if (!useNotebook(({ saving }) => saving === "conflict")) return null;

  async function takeOther() {
    await session.stopRunning();
    await session.autosave.resolve("other");
    session.update({ toast: { text: "This tab's version is kept in Revisions." } });
  }

  const actions = (
    <>
      <Button onClick={() => answer(session, () => session.autosave.resolve("this"))}>Keep this version</Button>
      <Button onClick={() => answer(session, takeOther)}>Use the other version</Button>
    </>
  );
  return (
    <Notice tone="danger" actions={actions}>
      This notebook was also changed in another tab. Choose the version to go on with; the other is kept in Revisions.
    </Notice>
  );
}

function LostConflict() {
  const session = useSession();
  const revision = useNotebook((state) => state.lostVersion);
  if (revision === undefined) return null;
  const restore = () => loadRevision(session.id, revision).then((notebook) => session.restore(notebook));
  const dismiss = () => session.update({ lostVersion: undefined });
  const actions = (
    <>
      <Button onClick={() => session.update({ dialog: { kind: "revisions", revision } })}>See what differs</Button>
      <Button onClick={() => answer(session, restore)}>Restore my version</Button>
      <IconButton icon={X} label="Dismiss" onClick={() => answer(session, dismiss)} />
    </>
  );
  return (
    <Notice tone="danger" actions={actions}>
      This tab's version lost a conflict, and is kept in Revisions. You now see the other tab's.
    </Notice>
  );
}

function Removed() {
  const session = useSession();
  const removed = useNotebook((state) => state.removed);
  if (!removed) return null;
  const bringBack = () => answer(session, () => session.autosave.bringBack());
  if (removed === "trashed") {
    return (
      <Notice tone="warning" actions={<Button onClick={bringBack}>Take it out of the trash</Button>}>
        This notebook is in the trash. Changing it takes it out.
      </Notice>
    );
  }
  const actions = (
    <>
      <Button onClick={bringBack}>Save it again</Button>
      <DownloadButton />
    </>
  );
  return (
    <Notice tone="danger" actions={actions}>
      This notebook was deleted in another tab. The last copy is here, and goes when you leave, unless you change it or
      save it again.
    </Notice>
  );
}
