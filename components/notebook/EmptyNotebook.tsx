import { FileUp } from "lucide-react";
import { useShallow } from "zustand/shallow";
import { nameOfFiles } from "../files/titles";
import styles from "../home/Home.module.css";
import { Button } from "../ui";
import { AddLog } from "./AddLog";
import { useNotebook, useSession } from "./context";
import { readFirst } from "./first-paragraph";

/** It stands below the paragraphs, so that nothing moves under the caret when typing sends it away. */
export function EmptyNotebook() {
  const session = useSession();
  const paths = useNotebook(useShallow(({ files }) => files.map(({ path }) => path)));
  return (
    <section className={styles.drop} aria-label="Start with a log">
      <span className={styles.badge}>
        <FileUp aria-hidden />
      </span>
      <h2>Drop a log here to start</h2>
      <p>
        A first paragraph will read it as <code>logs</code>, for TypeScript and SQL. It is never uploaded.
      </p>
      <div className={styles.buttons}>
        {paths.length > 0 && (
          <Button once onClick={() => void readFirst(session, paths)}>
            Read {nameOfFiles(paths)}
          </Button>
        )}
        <AddLog />
      </div>
    </section>
  );
}
