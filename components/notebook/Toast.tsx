import { X } from "lucide-react";
import { useEffect } from "react";
import { Button, IconButton } from "../ui";
import { changeAndFollow } from "./actions";
import { useNotebook, useSession } from "./context";
import styles from "./NotebookPage.module.css";
import { undoRemove } from "./state";

const SHOWN_MILLISECONDS = 20_000;

export function Toast() {
  const session = useSession();
  const toast = useNotebook((state) => state.toast);

  useEffect(() => {
    if (!toast) return;
    const timer = setTimeout(() => session.update({ toast: undefined }), SHOWN_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [session, toast]);

  return (
    <div className={styles.toasts} role="status" aria-label="Messages">
      {toast && (
        <div className={styles.toast}>
          {toast.text}
          {toast.undo && (
            <Button
              size="small"
              onClick={toast.undo === true ? () => changeAndFollow(session, undoRemove) : toast.undo}
            >
              Undo
            </Button>
          )}
          {toast.action && (
            <Button size="small" once onClick={toast.action.onSelect}>
              {toast.action.label}
            </Button>
          )}
          <IconButton size="small" icon={X} label="Dismiss" onClick={() => session.update({ toast: undefined })} />
        </div>
      )}
    </div>
  );
}
