import {
  ArrowDown,
  ArrowDownToLine,
  ArrowLeftRight,
  ArrowUp,
  ArrowUpToLine,
  BetweenHorizontalEnd,
  BetweenHorizontalStart,
  BookOpen,
  Code,
  Copy,
  Download,
  Eraser,
  Eye,
  FilePlus,
  FolderOpen,
  Globe,
  History,
  LayoutDashboard,
  List,
  ListTree,
  type LucideIcon,
  MapPin,
  PanelLeft,
  Pencil,
  Play,
  Plus,
  Power,
  Presentation,
  RefreshCw,
  RotateCcw,
  Save,
  Search,
  Server,
  Share2,
  Square,
  SquareFunction,
  SunMoon,
  Table2,
  Trash2,
  Undo2,
} from "lucide-react";
import { GRID_COLUMNS } from "@/engine/notebook/document/document";
import { indexOf, paragraphOf } from "@/engine/notebook/document/edit";
import type { Language } from "@/engine/notebook/document/language";
import { logLoader } from "@/engine/notebook/explore/searched-log";
import { isFolded } from "@/engine/notebook/overview/folding";
import { hasOverview } from "@/engine/notebook/overview/rebuild";
import { chooseBackend } from "../cluster/choose";
import { focusSearch } from "../explore/search-actions";
import { pickAndAddFiles } from "../files/changes";
import { closePanel, isInPanel, openPanel } from "../panel/open";
import { downloadOwnCopy } from "../share/download-notebook";
import { toggleTheme } from "../ui/theme";
import * as act from "./actions";
import { renewOverview } from "./rebuild";
import type { Session } from "./session";
import { staleIds } from "./stale";
import { clearOutputs, duplicate, undoRemove } from "./state";

/** One thing that the user can do. Menus, the palette and the keyboard all work from these. */
export type Command = Readonly<{
  label: string;
  icon?: LucideIcon;
  shortcut?: string;
  /** The shortcut also works while typing. Others need the focus to be outside any field. */
  whileTyping?: boolean;
  disabled?: boolean;
  danger?: boolean;
  onSelect(): void;
}>;

export function notebookCommands(session: Session) {
  const { state } = session;
  const { report, panel, notebook } = state;
  const add = (language: Language) => () => act.addParagraph(session, notebook.paragraphs.length, language);
  const open = (kind: "share" | "commands" | "timeZone" | "lookups") => () => session.update({ dialog: { kind } });
  return {
    runAll: {
      label: "Run all",
      icon: Play,
      shortcut: "Mod+Shift+Enter",
      whileTyping: true,
      onSelect: () => void act.runAll(session),
    },
    runStale: {
      label: "Run stale",
      icon: RefreshCw,
      shortcut: "Alt+Shift+Enter",
      whileTyping: true,
      disabled: staleIds(state).length === 0,
      onSelect: () => void session.runner.run(staleIds(session.state)),
    },
    stop: {
      label: "Stop",
      icon: Square,
      shortcut: "Mod+.",
      whileTyping: true,
      disabled: !state.running,
      onSelect: () => session.runner.stop(),
    },
    search: {
      label: "Search the log",
      icon: Search,
      shortcut: "/",
      disabled: report || logLoader(notebook) === undefined,
      onSelect: focusSearch,
    },
    restart: { label: "Restart", icon: Power, onSelect: () => void act.restart(session) },
    addCode: { label: "Add a TypeScript paragraph", icon: Plus, onSelect: add("typescript") },
    addSql: { label: "Add a SQL paragraph", icon: Plus, onSelect: add("sql") },
    addMarkdown: { label: "Add a Markdown paragraph", icon: Plus, onSelect: add("markdown") },
    undo: {
      label: "Undo delete",
      icon: Undo2,
      shortcut: "Mod+Z",
      disabled: state.deleted.length === 0,
      onSelect: () => act.changeAndFollow(session, undoRemove),
    },
    report: {
      label: report ? "Leave report view" : "Report view",
      icon: Presentation,
      onSelect: () => session.update({ report: !report, editing: undefined }),
    },
    panel: {
      label: panel ? "Hide the side panel" : "Show the side panel",
      icon: PanelLeft,
      onSelect: () => (panel ? closePanel(session) : openPanel(session, "data")),
    },
    goToPanel: {
      label: "Go to the side panel",
      icon: PanelLeft,
      shortcut: "Mod+B",
      whileTyping: true,
      onSelect: () => (isInPanel() ? closePanel(session) : openPanel(session, panel?.tab ?? "data")),
    },
    data: { label: "Show DataFrames, views and columns", icon: Table2, onSelect: () => openPanel(session, "data") },
    recipes: { label: "Find a recipe", icon: BookOpen, onSelect: () => openPanel(session, "recipes") },
    functions: { label: "Find a function", icon: SquareFunction, onSelect: () => openPanel(session, "functions") },
    outline: {
      label: panel?.tab === "outline" ? "Hide outline" : "Show outline",
      icon: List,
      onSelect: () => (panel?.tab === "outline" ? closePanel(session) : openPanel(session, "outline")),
    },
    timeZone: { label: "Change time zone", icon: Globe, onSelect: open("timeZone") },
    backend: {
      label: notebook.onSpark ? "Run in this browser" : "Run on Spark",
      icon: Server,
      onSelect: () => void chooseBackend(session, !notebook.onSpark),
    },
    files: { label: "Show the files", icon: FolderOpen, onSelect: () => session.update({ dialog: { kind: "files" } }) },
    lookups: { label: "Places and networks", icon: MapPin, onSelect: open("lookups") },
    replaceData: {
      label: "Replace data",
      icon: ArrowLeftRight,
      onSelect: () => session.update({ dialog: { kind: "files" } }),
    },
    addFiles: {
      label: "Add files",
      icon: FilePlus,
      onSelect: () => void pickAndAddFiles(session),
    },
    overview: {
      label: hasOverview(state.notebook) ? "Rebuild the overview" : "Add an overview of the files",
      icon: LayoutDashboard,
      disabled: (state.files.length === 0 && !state.notebook.onSpark) || state.start === "overview",
      onSelect: () => void renewOverview(session),
    },
    share: { label: "Share", icon: Share2, onSelect: open("share") },
    download: {
      label: "Download your own copy, unmasked",
      icon: Download,
      onSelect: () => downloadOwnCopy(session),
    },
    revisions: { label: "Revisions", icon: History, onSelect: () => session.update({ dialog: { kind: "revisions" } }) },
    save: {
      label: "Save now",
      icon: Save,
      shortcut: "Mod+S",
      whileTyping: true,
      onSelect: () => void session.autosave.flush(),
    },
    theme: { label: "Switch between light and dark", icon: SunMoon, onSelect: toggleTheme },
    commands: { label: "Commands", icon: Search, shortcut: "Mod+K", whileTyping: true, onSelect: open("commands") },
  } satisfies Record<string, Command>;
}

export function paragraphCommands(session: Session, id: string) {
  const { state } = session;
  const { paragraphs } = state.notebook;
  const paragraph = paragraphOf(state.notebook, id);
  if (!paragraph) return undefined;
  const { width, hideOutput, views, outputs } = paragraph;
  const index = indexOf(state.notebook, id);
  const above = paragraphs.findLastIndex((each, at) => at < index && !isFolded(each));
  const below = paragraphs.findIndex((each, at) => at > index && !isFolded(each));
  const [first, last] = [above < 0, below < 0];
  const showsCode = act.showsCode(state, id);
  const set = (fields: Parameters<typeof act.setFields>[2]) => () => act.setFields(session, id, fields);
  return {
    run: {
      label: "Run paragraph",
      icon: Play,
      shortcut: "Shift+Enter",
      whileTyping: true,
      onSelect: () => act.runParagraph(session, id),
    },
    runAbove: {
      label: "Run all above",
      icon: ArrowUpToLine,
      shortcut: "Mod+Shift+Up",
      disabled: first,
      onSelect: () => void act.runAbove(session, id),
    },
    runBelow: {
      label: "Run this and all below",
      icon: ArrowDownToLine,
      shortcut: "Mod+Shift+Down",
      onSelect: () => void act.runBelow(session, id),
    },
    edit: { label: "Edit code", icon: Pencil, shortcut: "Enter", onSelect: () => act.edit(session, id) },
    code: {
      label: showsCode ? "Hide code" : "Show code",
      icon: Code,
      shortcut: "C",
      onSelect: () => (showsCode ? act.hideCode(session, id) : act.showCode(session, id)),
    },
    output: {
      label: hideOutput ? "Show output" : "Hide output",
      icon: Eye,
      shortcut: "O",
      onSelect: set({ hideOutput: !hideOutput }),
    },
    details: {
      label: "Run details",
      icon: ListTree,
      shortcut: "I",
      disabled: !state.runs.get(id)?.ended,
      onSelect: () => session.update({ dialog: { kind: "details", id } }),
    },
    insertAbove: {
      label: "Insert above",
      icon: BetweenHorizontalStart,
      shortcut: "A",
      onSelect: () => act.addParagraph(session, index),
    },
    insertBelow: {
      label: "Insert below",
      icon: BetweenHorizontalEnd,
      shortcut: "B",
      onSelect: () => act.addParagraph(session, index + 1),
    },
    duplicate: {
      label: "Duplicate",
      icon: Copy,
      shortcut: "D",
      onSelect: () => act.changeAndFollow(session, (now) => duplicate(now, id)),
    },
    moveUp: {
      label: "Move up",
      icon: ArrowUp,
      shortcut: "Alt+Up",
      disabled: first,
      onSelect: () => act.moveTo(session, id, above),
    },
    moveDown: {
      label: "Move down",
      icon: ArrowDown,
      shortcut: "Alt+Down",
      disabled: last,
      onSelect: () => act.moveTo(session, id, below),
    },
    narrower: {
      label: "Make narrower",
      shortcut: "Shift+Left",
      disabled: width === 1,
      onSelect: set({ width: width - 1 }),
    },
    wider: {
      label: "Make wider",
      shortcut: "Shift+Right",
      disabled: width === GRID_COLUMNS,
      onSelect: set({ width: width + 1 }),
    },
    previous: {
      label: "Go to the previous paragraph",
      shortcut: "Up",
      disabled: first,
      onSelect: () => act.focusParagraph(paragraphs[above].id),
    },
    next: {
      label: "Go to the next paragraph",
      shortcut: "Down",
      disabled: last,
      onSelect: () => act.focusParagraph(paragraphs[below].id),
    },
    resetViews: {
      label: "Use the code's chart options",
      icon: RotateCcw,
      disabled: !views.some(Boolean),
      onSelect() {
        act.setFields(session, id, { views: [] });
        act.runParagraph(session, id);
      },
    },
    clear: {
      label: "Clear output",
      icon: Eraser,
      disabled: outputs.length === 0 || state.running?.id === id,
      onSelect: () => session.update((now) => clearOutputs(now, id)),
    },
    remove: {
      label: "Delete",
      icon: Trash2,
      shortcut: "Del",
      danger: true,
      onSelect: () => act.deleteParagraph(session, id),
    },
  } satisfies Record<string, Command>;
}
