import { Copy, Ellipsis, NotebookText, Pencil, Trash2 } from "lucide-react";
import Link from "next/link";
import { type KeyboardEvent, useEffect, useRef, useState } from "react";
import { duplicateNotebook, type NotebookSummary, renameNotebook, setTrashed } from "../storage/library";
import { Button, formatAgo, IconButton, Input, Menu, plural } from "../ui";
import styles from "./Notebooks.module.css";

type Props = { notebook: NotebookSummary; act(action: Promise<unknown>): void; onDelete(): void };

function Facts({ notebook: { title, files, savedAt, trashedAt } }: Pick<Props, "notebook">) {
  const at = trashedAt ?? savedAt;
  return (
    <>
      <NotebookText aria-hidden />
      <strong>{title}</strong>
      <span>{files.length > 1 ? plural(files.length, "file") : files[0] !== title && files[0]}</span>
      <time dateTime={new Date(at).toISOString()}>{`${trashedAt ? "deleted " : ""}${formatAgo(at)}`}</time>
    </>
  );
}

export function NotebookRow({ notebook, act, onDelete }: Props) {
  const { id, title } = notebook;
  const [renaming, setRenaming] = useState(false);
  const actions = useRef<HTMLButtonElement>(null);

  function rename(to: string) {
    setRenaming(false);
    if (to !== "" && to !== title) act(renameNotebook(id, to));
  }

  return (
    <li data-notebook={id}>
      {renaming ? (
        <TitleField title={title} onDone={rename} onLeave={() => actions.current?.focus()} />
      ) : (
        // Fetching a notebook's page ahead would load its editor and charts here.
        <Link className={styles.facts} href={`/notebook/${id}`} prefetch={false}>
          <Facts notebook={notebook} />
        </Link>
      )}
      <Menu
        trigger={<IconButton ref={actions} size="small" icon={Ellipsis} label={`Actions for ${title}`} />}
        items={[
          { label: "Rename", icon: Pencil, onSelect: () => setRenaming(true) },
          { label: "Duplicate", icon: Copy, onSelect: () => act(duplicateNotebook(id)) },
          "separator",
          { label: "Move to the trash", icon: Trash2, danger: true, onSelect: onDelete },
        ]}
      />
    </li>
  );
}

/** The title counts when the field is left. Escape puts the old one back first. */
function TitleField({ title, onDone, onLeave }: { title: string; onDone(title: string): void; onLeave(): void }) {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => {
    field.current?.focus();
    field.current?.select();
  }, []);

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    if (event.nativeEvent.isComposing || !["Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Escape") event.currentTarget.value = title;
    onLeave();
  }

  return (
    <Input
      ref={field}
      aria-label="New title"
      defaultValue={title}
      onKeyDown={onKeyDown}
      onBlur={(event) => onDone(event.target.value.trim())}
    />
  );
}

export function TrashedRow({ notebook, act, onDelete }: Props) {
  const { id, title } = notebook;
  return (
    <li data-notebook={id}>
      <div className={styles.facts}>
        <Facts notebook={notebook} />
      </div>
      <Button size="small" aria-label={`Restore ${title}`} onClick={() => act(setTrashed(id, false))}>
        Restore
      </Button>
      <IconButton size="small" icon={Trash2} label={`Delete ${title} for good`} onClick={onDelete} />
    </li>
  );
}
