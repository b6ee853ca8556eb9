import { useCallback } from "react";
import { useShallow } from "zustand/shallow";
import { planKey } from "@/engine/core/plan/key";
import type { Read } from "@/engine/core/plan/plan";
import { readsOf } from "@/engine/core/plan/walk";
import { formatBytes } from "@/engine/core/values/byte-size";
import { filesNamed } from "../files/swap-files";
import { useNotebook, useSession } from "../notebook/context";
import type { NotebookState } from "../notebook/state";
import { useAsync } from "../output/use-async";
import { Columns } from "./Columns";
import { Expandable } from "./Expandable";
import { insertName } from "./insert";
import styles from "./Panel.module.css";

/** A file that was given to the notebook, or a folder that one of its paragraphs wrote. */
export function FileEntry({ path, isWritten = false }: { path: string; isWritten?: boolean }) {
  const session = useSession();
  const size = useNotebook(({ files }) => files.find((file) => file.path === path)?.blob.size);
  const isMissing = size === undefined && !isWritten;
  return (
    <Expandable
      name={path}
      aside={isWritten ? "written" : size === undefined ? "missing" : formatBytes(size)}
      onInsert={() => insertName(session, { kind: "file", name: path })}
    >
      {isMissing ? (
        <p className={styles.note}>This browser does not have it. Drop it on the page.</p>
      ) : (
        <FileColumns path={path} />
      )}
    </Expandable>
  );
}

/** A file is read as the notebook reads it, since its format may be the user's own. Else its format is detected. */
async function readOfFile(path: string, reads: readonly Read[]): Promise<Read> {
  for (const read of reads) {
    if ((await filesNamed(read.paths, [path])).length > 0) return { ...read, paths: [path] };
  }
  return { kind: "read", format: "file", paths: [path], options: {} };
}

function FileColumns({ path }: { path: string }) {
  const reads = useNotebook(useShallow(readsOfFrames));
  const { value: plan } = useAsync(useCallback(() => readOfFile(path, reads), [path, reads]));
  return plan && <Columns plan={plan} table={{ kind: "file", name: path }} />;
}

/** The first of each, so that the list stays the same as more paragraphs use the same log. */
function readsOfFrames({ notebook, runs }: NotebookState): Read[] {
  const frames = notebook.paragraphs.flatMap(({ id }) => runs.get(id)?.frames ?? []);
  const reads = frames.flatMap(({ plan }) => readsOf(plan));
  return reads.filter((read, at) => reads.findIndex((other) => planKey(other) === planKey(read)) === at);
}
