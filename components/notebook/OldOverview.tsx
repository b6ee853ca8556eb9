import { useState } from "react";
import { hasOldOverview } from "@/engine/notebook/overview/rebuild";
import { Button, Notice } from "../ui";
import { withStorage } from "../ui/web-storage";
import { useNotebook, useSession } from "./context";
import { renewOverview } from "./rebuild";

/** Offers today's overview to a notebook that was saved with an earlier one. */
export function OldOverview() {
  const session = useSession();
  const key = `blimp-keeps-overview-${session.id}`;
  const [declined, setDeclined] = useState(() => Boolean(withStorage("local", (storage) => storage.getItem(key))));
  const isOffered = useNotebook(
    ({ notebook, files, report }) =>
      !declined && !report && (files.length > 0 || Boolean(notebook.onSpark)) && hasOldOverview(notebook),
  );
  if (!isOffered) return null;

  function decline() {
    withStorage("local", (storage) => storage.setItem(key, "yes"));
    setDeclined(true);
  }

  const actions = (
    <>
      <Button onClick={() => void renewOverview(session)}>Rebuild the overview</Button>
      <Button variant="ghost" onClick={decline}>
        Keep this one
      </Button>
    </>
  );
  return (
    <Notice actions={actions}>
      These panels were written for the log that they were first run on. New ones fit any log and any filter, and your
      own paragraphs stay as they are.
    </Notice>
  );
}
