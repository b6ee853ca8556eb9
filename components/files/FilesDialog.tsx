import { MapPin } from "lucide-react";
import { useSession } from "../notebook/context";
import { Button, Dialog } from "../ui";
import styles from "./Files.module.css";
import { GivenFiles } from "./GivenFiles";
import { WrittenFiles } from "./written/WrittenFiles";

/** The files panel. It opens at `folder`, if that has been written. */
export function FilesDialog({ folder, onClose }: { folder?: string; onClose(): void }) {
  const session = useSession();
  return (
    <Dialog wide title="Files" description="They are kept in this browser, with the notebook." onClose={onClose}>
      <div className={styles.sections}>
        <GivenFiles />
        <WrittenFiles revealed={folder} />
        <div className={styles.buttons}>
          <Button icon={MapPin} onClick={() => session.update({ dialog: { kind: "lookups" } })}>
            Places and networks
          </Button>
          <span className={styles.muted}>The data that all notebooks look addresses up in.</span>
        </div>
      </div>
    </Dialog>
  );
}
