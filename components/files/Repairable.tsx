import { Wrench } from "lucide-react";
import { type ReactNode, useCallback } from "react";
import { isRepairable } from "@/engine/local/formats/log/errors";
import { useNotebook, useSession } from "../notebook/context";
import { ShowRejected } from "../output/rejected-link";
import { CheckFields } from "../output/WarningView";
import { Button } from "../ui";
import styles from "./Files.module.css";
import { errorOf, readerOf } from "./reads";

/** Leads from a paragraph's outputs to the repair: by its rejected lines, a warning, or when none of its log reads. */
export function Repairable({ id, children }: { id: string; children: ReactNode }) {
  const session = useSession();
  const failed = useNotebook((state) => isRepairable(errorOf(state, id)));
  const showRejected = useCallback(
    () => session.update({ dialog: { kind: "rejected", id: readerOf(session.state.notebook, id) } }),
    [session, id],
  );
  const checkFields = useCallback(
    (file?: string) => session.update({ dialog: { kind: "fields", id: readerOf(session.state.notebook, id), file } }),
    [session, id],
  );
  return (
    <ShowRejected value={showRejected}>
      <CheckFields value={checkFields}>{children}</CheckFields>
      {failed && (
        <Button className={styles.offer} icon={Wrench} onClick={() => checkFields()}>
          Name its fields
        </Button>
      )}
    </ShowRejected>
  );
}
