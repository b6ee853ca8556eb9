import { ArrowLeftRight, FilePlus } from "lucide-react";
import { useCallback, useEffect, useRef, useState } from "react";
import { useShallow } from "zustand/shallow";
import type { Job } from "@/engine/core/ports/backend";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { formatBytes } from "../../engine/core/values/byte-size";
import { useNotebook, useSession } from "../notebook/context";
import { isRunning } from "../notebook/state";
import { useAsync } from "../output/use-async";
import { Button, Notice, Spinner } from "../ui";
import { explain } from "../ui/explain";
import { dataAmong, listOfFiles, pickAndAddFiles, removeFile, replacedFiles, undoReplacement } from "./changes";
import styles from "./Files.module.css";
import { FileTable } from "./FileTable";
import { pickFiles } from "./picked";
import { usageOfFiles } from "./reads";
import { replaceData } from "./replace";

/** The files that the user gave the notebook. */
export function GivenFiles() {
  const session = useSession();
  const files = useNotebook((state) => state.files);
  const named = useNotebook((state) => state.notebook.files.length > 0);
  const running = useNotebook(isRunning);
  const replaced = useNotebook(useShallow(replacedFiles));
  const [removing, setRemoving] = useState<string>();
  const { replace, progress, problem } = useReplace();

  // biome-ignore lint/correctness/useExhaustiveDependencies: the answer changes with the files, and when runs end
  const task = useCallback((signal: AbortSignal) => usageOfFiles(session, signal), [session, files, running]);
  const { value: usage } = useAsync(task);
  const busy = running || progress !== undefined;

  function remove(path: string) {
    setRemoving(undefined);
    void removeFile(session, path);
  }

  return (
    <section className={styles.stack} aria-label="Data">
      {files.length === 0 ? (
        <p className={styles.muted}>This notebook has no files. Add a log, or a CSV or JSON file.</p>
      ) : (
        <FileTable
          files={files}
          usage={usage}
          busy={busy}
          onReplace={(path) => void pickFiles().then((picked) => replace(picked, path))}
          onRemove={setRemoving}
        />
      )}
      {removing !== undefined && (
        <Notice
          tone="warning"
          actions={
            <>
              <Button onClick={() => remove(removing)}>Remove</Button>
              <Button autoFocus onClick={() => setRemoving(undefined)}>
                Keep
              </Button>
            </>
          }
        >
          Remove <strong>{removing}</strong> from this notebook? The original on your disk is not touched.
        </Notice>
      )}
      {replaced.length > 0 && (
        <Notice actions={<Button onClick={() => undoReplacement(session)}>Undo</Button>}>
          Replaced <strong>{listOfFiles(replaced)}</strong>. You can undo that until you leave this notebook.
        </Notice>
      )}
      {problem && <Notice tone="danger">Nothing was replaced. {problem}</Notice>}
      <div className={styles.buttons}>
        <Button icon={FilePlus} disabled={progress !== undefined} onClick={() => void pickAndAddFiles(session)}>
          Add files
        </Button>
        <Button icon={ArrowLeftRight} disabled={busy || !named} onClick={() => void pickFiles().then(replace)}>
          Replace data
        </Button>
        <span className={styles.muted} role="status">
          {progress === undefined ? (
            "Replace data runs this notebook again on other files, such as next week's."
          ) : (
            <>
              <Spinner /> {progress}
            </>
          )}
        </span>
      </div>
    </section>
  );
}

/** Closing the panel calls a replacement off. */
function useReplace() {
  const session = useSession();
  const [progress, setProgress] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const stopper = useRef<AbortController>(undefined);
  useEffect(() => () => stopper.current?.abort(), []);

  async function replace(files: readonly NotebookFile[], only?: string) {
    const picked = await dataAmong(session, files);
    if (!picked) return;
    stopper.current = new AbortController();
    setProblem(undefined);
    setProgress("Reading the new files…");
    const report: Job["report"] = (event) => {
      if (event.kind !== "progress" || event.unit !== "bytes") return;
      setProgress(`Reading ${event.label}: ${formatBytes(event.done)} of ${formatBytes(event.total)}`);
    };
    try {
      await replaceData(session, picked, { signal: stopper.current.signal, report }, only);
      session.update({ dialog: undefined });
    } catch (error) {
      setProblem(explain(error));
      setProgress(undefined);
    }
  }
  return { replace, progress, problem };
}
