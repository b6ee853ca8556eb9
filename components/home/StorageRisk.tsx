import { Download } from "lucide-react";
import { useState } from "react";
import { lastBackup } from "../storage/last-backup";
import type { NotebookSummary } from "../storage/library";
import { askToPersist, canAskToPersist } from "../storage/space";
import { Button } from "../ui";
import styles from "./Notebooks.module.css";
import { describeBackup, policyOf } from "./risk";

type Props = { notebooks: readonly NotebookSummary[]; onBackUp(): void; onGranted(): void };

/** For a browser that has not promised to keep the notebooks: what that means, and the two things to do about it. */
export function StorageRisk({ notebooks, onBackUp, onGranted }: Props) {
  const [request, setRequest] = useState<"waiting" | "declined">();
  const { risk, advice } = policyOf(navigator.userAgent);

  async function ask() {
    setRequest("waiting");
    if (await askToPersist()) onGranted();
    else setRequest("declined");
  }

  return (
    <div className={styles.risk} data-testid="storage-risk">
      <div aria-live="polite">
        <p>
          {risk}
          {!canAskToPersist() && !isSecureContext && " Over plain http it cannot be asked to keep them."}
        </p>
        <p className={styles.backup}>{describeBackup(lastBackup(), notebooks)}</p>
        {request === "waiting" && <p>If the browser asks you, allow it to keep this site's data.</p>}
        {request === "declined" && <p>The browser declined to keep them. {advice}</p>}
      </div>
      <div className={styles.remedies}>
        <Button size="small" icon={Download} once onClick={onBackUp}>
          Back up now
        </Button>
        {canAskToPersist() && (
          <Button variant="ghost" size="small" onClick={ask}>
            Ask it to keep them
          </Button>
        )}
      </div>
    </div>
  );
}
