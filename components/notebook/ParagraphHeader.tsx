import { Code, Columns2, Ellipsis, GripVertical, Play, Square, X } from "lucide-react";
import { GRID_COLUMNS } from "@/engine/notebook/document/document";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { classes, IconButton, Menu, type MenuItem } from "../ui";
import { isSlim, runParagraph, setFields, showCode, showsCode } from "./actions";
import styles from "./Card.module.css";
import { type Command, paragraphCommands } from "./commands";
import { useActivity, useNotebook, useParagraph, useSession } from "./context";
import { shortcutLabel } from "./keys";
import { RewriteMark, RunStatus, StaleMark } from "./ParagraphMarks";
import { startDrag } from "./reorder";
import type { Session } from "./session";
import { usePress } from "./use-press";

export function ParagraphHeader({ id }: { id: string }) {
  const session = useSession();
  const title = useParagraph(id, "title") ?? "";
  const report = useNotebook((state) => state.report);
  const code = useNotebook((state) => showsCode(state, id));
  const slim = useNotebook((state) => isSlim(state, id));
  if (report) {
    return (
      <div className={styles.heading}>
        {title && <h2>{title}</h2>}
        <StaleMark id={id} />
      </div>
    );
  }
  return (
    <div className={classes(styles.header, slim && styles.slim)}>
      <span
        className={styles.grip}
        draggable
        title="Drag to move"
        aria-hidden
        onDragStart={(event) => startDrag(event, id)}
      >
        <GripVertical />
      </span>
      <input
        className={styles.title}
        aria-label="Paragraph title"
        placeholder="Add a title"
        spellCheck={false}
        size={slim ? title.length || undefined : undefined}
        value={title}
        onChange={(event) => setFields(session, id, { title: event.target.value })}
        onKeyDown={(event) => ["Enter", "Escape"].includes(event.key) && leaveTitle(event)}
      />
      {slim && <FirstStatement id={id} />}
      <RewriteMark id={id} />
      <StaleMark id={id} />
      <RunStatus id={id} />
      <IconButton
        size="small"
        icon={Code}
        label="Code"
        title={code ? "Hide code" : "Show code"}
        aria-pressed={code}
        onClick={() => paragraphCommands(session, id)?.code.onSelect()}
      />
      <RunButton id={id} />
      <Menu
        trigger={<IconButton size="small" icon={Ellipsis} label="Paragraph actions" />}
        items={() => menuItems(session, id)}
      />
    </div>
  );
}

function FirstStatement({ id }: { id: string }) {
  const session = useSession();
  const [statement] = (useParagraph(id, "text") ?? "").split(/;\s*\n/);
  return (
    // biome-ignore lint/a11y: the Code button beside it does the same, for the keyboard
    <code className={styles.statement} onClick={() => showCode(session, id)}>
      {statement.replace(/\n\s*(?=\.)/g, "")}
    </code>
  );
}

const leaveTitle = ({ currentTarget }: { currentTarget: HTMLElement }) => currentTarget.closest("article")?.focus();

function RunButton({ id }: { id: string }) {
  const session = useSession();
  const activity = useActivity(id);
  const { action, ...look } = {
    running: { icon: Square, label: "Stop paragraph", action: () => session.runner.stop() },
    queued: { icon: X, label: "Take out of the queue", action: () => session.runner.dequeue(id) },
    idle: { icon: Play, label: "Run paragraph", title: "Run (Shift+Enter)", action: () => runParagraph(session, id) },
  }[activity ?? "idle"];
  return <IconButton size="small" {...look} {...usePress(action)} />;
}

const WIDTH_NAMES: Record<number, string> = { 3: "quarter", 4: "third", 6: "half", 8: "two thirds", 12: "full" };

function menuItems(session: Session, id: string): MenuItem[] {
  const all = paragraphCommands(session, id);
  if (!all) return [];
  const item = (command: Command): MenuItem => ({
    ...command,
    shortcut: command.shortcut && shortcutLabel(command.shortcut),
  });
  const widths = Array.from({ length: GRID_COLUMNS }, (_, index) => GRID_COLUMNS - index).map((width) => ({
    label: `${width} of ${GRID_COLUMNS}${WIDTH_NAMES[width] ? ` (${WIDTH_NAMES[width]})` : ""}`,
    checked: paragraphOf(session.state.notebook, id)?.width === width,
    onSelect: () => setFields(session, id, { width }),
  }));
  return [
    ...[all.runAbove, all.runBelow, all.details].map(item),
    "separator",
    ...[all.insertAbove, all.insertBelow, all.duplicate, all.moveUp, all.moveDown].map(item),
    "separator",
    { label: "Width", icon: Columns2, items: widths },
    ...[all.output, all.clear, ...(all.resetViews.disabled ? [] : [all.resetViews])].map(item),
    "separator",
    item(all.remove),
  ];
}
