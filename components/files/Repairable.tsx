import { Wrench } from "lucide-react";
import { type ReactNode, useCallback } from "react";
import { useNotebook, useSession } from "../notebook/context";
import { ShowRejected } from "../output/rejected-link";
import { Button } from "../ui";
import styles from "./Files.module.css";
import { errorOf, readerOf, wantsFormat } from "./reads";

/** Leads from a paragraph's outputs to the repair: by its count of rejected lines, or when none of its log reads. */
export function Repairable({ id, children }: { id: string; children: ReactNode }) {
  const session = useSession();
  const failed = useNotebook((state) => wantsFormat(errorOf(state, id)));
  const open = useCallback(
    () => session.update({ dialog: { kind: "rejected", id: readerOf(session.state.notebook, id) } }),
    [session, id],
  );
  return (
    <ShowRejected value={open}>
      {children}
      {failed && (
        <Button className={styles.offer} icon={Wrench} onClick={open}>
          Paste its format
        </Button>
      )}
    </ShowRejected>
  );
}
