import { useMemo, useState } from "react";
import { useStore } from "zustand";
import { formatBytes } from "../../../engine/core/values/byte-size";
import { useNotebook, useSession } from "../../notebook/context";
import { Button, download, Notice, plural } from "../../ui";
import { explain } from "../../ui/explain";
import styles from "../Files.module.css";
import { FileTree } from "./FileTree";
import { nodesIn, type TreeNode } from "./tree";

/** The files that paragraphs have written. */
export function WrittenFiles({ revealed }: { revealed?: string }) {
  const session = useSession();
  const files = useStore(session.written.store, (state) => state.files);
  const busy = useNotebook((state) => Boolean(state.running));
  const nodes = useMemo(() => nodesIn("", files), [files]);
  const [deleting, setDeleting] = useState<string>();
  const [problem, setProblem] = useState<string>();
  if (files.length === 0) return null;

  function attempt(task: Promise<unknown>) {
    setProblem(undefined);
    return task.catch((error) => setProblem(explain(error)));
  }

  function confirmationOf(node: TreeNode) {
    if (node.path !== deleting) return null;
    const remove = () => {
      setDeleting(undefined);
      void attempt(
        session.written.change(
          [],
          node.files.map(({ path }) => path),
        ),
      );
    };
    const actions = (
      <>
        <Button onClick={remove}>Delete</Button>
        <Button autoFocus onClick={() => setDeleting(undefined)}>
          Keep
        </Button>
      </>
    );
    return (
      <Notice tone="warning" actions={actions}>
        Delete <strong>{node.path}</strong>? That cannot be undone.
      </Notice>
    );
  }

  const bytes = nodes.reduce((sum, node) => sum + node.bytes, 0);
  return (
    <section className={styles.group} aria-label="Written files">
      <h3 className={styles.heading}>
        Written by paragraphs{" "}
        <span className={styles.muted}>
          {plural(files.length, "file")}, {formatBytes(bytes)}. Click a file to see what is inside.
        </span>
      </h3>
      {problem && <Notice tone="danger">{problem}</Notice>}
      <FileTree
        nodes={nodes}
        depth={0}
        revealed={revealed}
        actions={{ busy, save: (node) => attempt(save(node)), askToDelete: setDeleting, confirmationOf }}
      />
    </section>
  );
}

async function save(node: TreeNode): Promise<void> {
  if (node.isFolder) download(`${node.name}.zip`, await (await import("./zip")).zipOf(node));
  else download(node.name, node.files[0].blob);
}
