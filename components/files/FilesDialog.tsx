import { Dialog } from "../ui";
import styles from "./Files.module.css";
import { GivenFiles } from "./GivenFiles";
import { WrittenFiles } from "./written/WrittenFiles";

/** The files panel. It opens at `folder`, if that has been written. */
export function FilesDialog({ folder, onClose }: { folder?: string; onClose(): void }) {
  return (
    <Dialog wide title="Files" description="They are kept in this browser, with the notebook." onClose={onClose}>
      <div className={styles.sections}>
        <GivenFiles />
        <WrittenFiles revealed={folder} />
      </div>
    </Dialog>
  );
}
