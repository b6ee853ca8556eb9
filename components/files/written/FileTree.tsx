import { ChevronDown, ChevronRight, Download, File, Folder, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { isHiddenName } from "@/engine/local/formats/files/list";
import { formatBytes } from "../../../engine/core/values/byte-size";
import { Button, IconButton, plural, Spinner } from "../../ui";
import { Inspector } from "./Inspector";
import { nodesIn, type TreeNode } from "./tree";
import styles from "./Written.module.css";

type Actions = Readonly<{
  busy: boolean;
  save(node: TreeNode): Promise<unknown>;
  askToDelete(path: string): void;
  confirmationOf(node: TreeNode): ReactNode;
}>;

/** `revealed` is the path of a folder that starts open, with the focus. */
type Props = Readonly<{ depth: number; revealed?: string; actions: Actions }>;

const SHOWN_AT_ONCE = 100;
const INDENT = 18;

export function FileTree({ nodes, ...props }: Props & Readonly<{ nodes: readonly TreeNode[] }>) {
  const onTheWay = nodes.findIndex(({ path }) => `${props.revealed ?? ""}/`.startsWith(`${path}/`));
  const [most, setMost] = useState(Math.max(SHOWN_AT_ONCE, onTheWay + 1));
  return (
    <ul className={styles.tree}>
      {nodes.slice(0, most).map((node, at) => (
        <Entry
          key={node.name}
          node={node}
          startsOpen={node.isFolder && (nodes.length === 1 || at === onTheWay)}
          {...props}
        />
      ))}
      {nodes.length > most && (
        <li style={{ paddingLeft: props.depth * INDENT }}>
          <Button size="small" variant="ghost" onClick={() => setMost(most + 5 * SHOWN_AT_ONCE)}>
            Show more
          </Button>
        </li>
      )}
    </ul>
  );
}

function Entry({
  node,
  startsOpen,
  depth,
  revealed,
  actions,
}: Props & Readonly<{ node: TreeNode; startsOpen: boolean }>) {
  const [isOpen, setOpen] = useState(startsOpen);
  const [isSaving, setSaving] = useState(false);
  const { name, path, isFolder, files, bytes } = node;
  const [Chevron, Icon] = [isOpen ? ChevronDown : ChevronRight, isFolder ? Folder : File];
  const isMarker = !isFolder && isHiddenName(name);

  function save() {
    setSaving(true);
    void actions.save(node).finally(() => setSaving(false));
  }

  return (
    <li>
      <div className={styles.row} style={{ paddingLeft: depth * INDENT }}>
        <button
          type="button"
          className={styles.name}
          disabled={isMarker}
          aria-expanded={isOpen}
          aria-current={path === revealed || undefined}
          data-autofocus={path === revealed || undefined}
          onClick={() => setOpen(!isOpen)}
        >
          <Chevron aria-hidden />
          <Icon aria-hidden />
          {name}
        </button>
        <span className={styles.count}>{isSaving ? <Spinner /> : isFolder && plural(files.length, "file")}</span>
        <span className={styles.size}>{formatBytes(bytes)}</span>
        <IconButton
          size="small"
          icon={Download}
          label={`Download ${path}${isFolder ? " as a zip" : ""}`}
          disabled={isSaving}
          once
          onClick={save}
        />
        <IconButton
          size="small"
          icon={Trash2}
          label={`Delete ${path}`}
          disabled={actions.busy}
          onClick={() => actions.askToDelete(path)}
        />
      </div>
      {actions.confirmationOf(node)}
      {isOpen && isFolder && (
        <FileTree nodes={nodesIn(`${path}/`, files)} depth={depth + 1} revealed={revealed} actions={actions} />
      )}
      {isOpen && !isFolder && <Inspector path={path} />}
    </li>
  );
}
