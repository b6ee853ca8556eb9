import {
  Check,
  CircleAlert,
  Ellipsis,
  FolderOpen,
  Globe,
  History,
  List,
  PanelLeft,
  Play,
  Power,
  Presentation,
  RefreshCw,
  Search,
  Share2,
  Square,
} from "lucide-react";
import { UNTITLED } from "@/engine/notebook/document/document";
import { BackendMenu } from "../cluster/BackendMenu";
import { useClusterName } from "../cluster/cluster";
import { Button, classes, IconButton, Menu, type MenuItem } from "../ui";
import { Spacer, TopBar } from "../ui/Page";
import { ThemeButton } from "../ui/ThemeButton";
import { notebookCommands } from "./commands";
import { useNotebook, useSession } from "./context";
import { shortcutLabel } from "./keys";
import { staleIds } from "./stale";
import styles from "./Toolbar.module.css";
import { usePress } from "./use-press";

function useCommand() {
  const session = useSession();
  return (name: keyof ReturnType<typeof notebookCommands>) => () => notebookCommands(session)[name].onSelect();
}

export function Toolbar() {
  const command = useCommand();
  const tab = useNotebook((state) => state.panel?.tab);
  const browsing = tab !== undefined && tab !== "outline";
  const report = useNotebook((state) => state.report);
  const timeZone = useNotebook((state) => state.notebook.timeZone);
  return (
    <TopBar>
      <Title />
      <SaveState />
      <Spacer />
      <RunButtons />
      <span className={styles.tools}>
        <IconButton
          icon={Power}
          label="Restart"
          title="Restart: forget all variables and views"
          onClick={command("restart")}
        />
        <BackendMenu />
        <Button
          variant="ghost"
          icon={PanelLeft}
          title={`Columns, recipes and functions (${shortcutLabel("Mod+B")})`}
          aria-label="Data & recipes"
          aria-pressed={browsing}
          onClick={command(browsing ? "panel" : "data")}
        >
          <span className={styles.label}>Data & recipes</span>
        </Button>
        <Button variant="ghost" icon={FolderOpen} onClick={command("files")}>
          Files
        </Button>
        <Button
          variant="ghost"
          icon={Globe}
          title="Change time zone"
          aria-label={`Time zone: ${timeZone}`}
          onClick={command("timeZone")}
        >
          <span className={styles.zone}>{timeZone}</span>
        </Button>
        <IconButton icon={History} label="Revisions" onClick={command("revisions")} />
        <IconButton icon={List} label="Outline" aria-pressed={tab === "outline"} onClick={command("outline")} />
        <IconButton icon={Presentation} label="Report view" aria-pressed={report} onClick={command("report")} />
        <ThemeButton />
        <IconButton
          icon={Search}
          label="Commands"
          title={`Commands (${shortcutLabel("Mod+K")})`}
          onClick={command("commands")}
        />
      </span>
      <ToolsMenu />
      <Button className={styles.main} variant="primary" icon={Share2} onClick={command("share")}>
        <span className={styles.words}>Share</span>
      </Button>
    </TopBar>
  );
}

/** Takes the place of the tools where the window is too narrow for them. */
function ToolsMenu() {
  const session = useSession();
  const cluster = useClusterName();
  function items(): MenuItem[] {
    const { notebook } = session.state;
    const commands = notebookCommands(session);
    const chosen = [
      { ...commands.files, label: "Files" },
      { ...commands.timeZone, label: `Time zone: ${notebook.timeZone}` },
      { ...commands.data, label: "Data & recipes" },
      commands.outline,
      commands.revisions,
      commands.report,
      commands.restart,
      ...(cluster || notebook.onSpark ? [commands.backend] : []),
      commands.theme,
    ];
    return [...chosen, "separator", { ...commands.commands, shortcut: undefined }];
  }
  return <Menu trigger={<IconButton className={styles.menu} icon={Ellipsis} label="Notebook menu" />} items={items} />;
}

function Title() {
  const session = useSession();
  const title = useNotebook((state) => state.notebook.title);
  const rename = (title: string) => session.update(({ notebook }) => ({ notebook: { ...notebook, title } }));
  return (
    <h1 className={styles.title}>
      <title>{`${title || UNTITLED} · Blimp`}</title>
      <input
        aria-label="Notebook title"
        value={title}
        spellCheck={false}
        onChange={(event) => rename(event.target.value)}
        onBlur={() => title.trim() === "" && rename(UNTITLED)}
        onKeyDown={(event) => event.key === "Enter" && event.currentTarget.blur()}
      />
    </h1>
  );
}

function SaveState() {
  const state = useNotebook(({ saving, copying, removed }) => {
    if (typeof saving === "object") return "Not saved";
    if (saving === "conflict") return "Conflict";
    if (removed === "deleted") return "Deleted";
    return saving === "saving" || copying > 0 ? "Saving…" : "Saved";
  });
  const failed = state === "Not saved" || state === "Conflict" || state === "Deleted";
  return (
    <span
      className={classes(styles.saved, failed && styles.failed)}
      title="Notebooks are kept in this browser"
      data-testid="save-state"
    >
      {failed ? <CircleAlert aria-hidden /> : state === "Saved" && <Check aria-hidden />}
      {state}
    </span>
  );
}

function RunButtons() {
  const command = useCommand();
  const left = useNotebook(({ queue, running }) => queue.length + (running ? 1 : 0));
  const stopping = useNotebook(({ running }) => running?.stopping);
  const stale = useNotebook((state) => staleIds(state).length);
  const busy = left > 0;
  const press = usePress(command(busy ? "stop" : "runAll"));
  return (
    <>
      {left > 1 && <span className={styles.saved}>{left} to run</span>}
      {stale > 0 && !busy && (
        <Button className={classes(styles.main, styles.stale)} icon={RefreshCw} onClick={command("runStale")}>
          <span>
            <span className={styles.words}>Run stale </span>({stale})
          </span>
        </Button>
      )}
      <Button className={styles.main} icon={busy ? Square : Play} {...press}>
        <span className={styles.words}>{stopping ? "Stopping…" : busy ? "Stop" : "Run all"}</span>
      </Button>
    </>
  );
}
