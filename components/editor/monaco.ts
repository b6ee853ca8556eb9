import "monaco-editor/features/register.all";
import "monaco-editor/languages/definitions/markdown/register";
import "monaco-editor/languages/definitions/typescript/register";
import { editor, KeyCode, languages } from "monaco-editor/editor";
import { currentTheme, onThemeChange } from "../ui/theme";
import styles from "./Editor.module.css";
import { SQL_WORDS } from "./tokens";

const FONTS = ['13px "JetBrains Mono Variable"', "16px codicon"];

const token = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

/** The stylesheet's minifier shortens `#ffffff` to `#fff`, which Monaco refuses. */
const colour = (name: string) => token(name).replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3");

/** The editor takes its colours from the page's tokens. */
function applyTheme(): void {
  const rule = (token: string, name: string) => ({ token, foreground: colour(name) });
  editor.defineTheme("blimp", {
    base: currentTheme() === "dark" ? "vs-dark" : "vs",
    inherit: false,
    rules: [
      rule("", "--text"),
      rule("comment", "--code-comment"),
      rule("keyword", "--code-keyword"),
      rule("number", "--code-number"),
      ...["string", "regexp", "variable"].map((kind) => rule(kind, "--code-string")),
    ],
    colors: {
      "editor.background": colour("--surface-2"),
      "editor.foreground": colour("--text"),
      "editor.placeholder.foreground": colour("--text-muted"),
      "editor.selectionBackground": `${colour("--accent")}40`,
      "editorLineNumber.foreground": colour("--code-comment"),
      "editorLineNumber.activeForeground": colour("--text"),
      "editorError.foreground": colour("--danger"),
      "editorWarning.foreground": colour("--warning"),
      "editorWidget.background": colour("--surface"),
      "editorWidget.border": colour("--border-strong"),
      "editorSuggestWidget.selectedBackground": colour("--accent-soft"),
      "editorSuggestWidget.selectedForeground": colour("--text"),
      "editorSuggestWidget.selectedIconForeground": colour("--accent-text"),
      "editorSuggestWidget.highlightForeground": colour("--accent-text"),
      "editorSuggestWidget.focusHighlightForeground": colour("--accent-text"),
      focusBorder: colour("--accent"),
    },
  });
  editor.setTheme("blimp");
}

/** Monaco's own SQL is SQL Server's, where `[x]` is a name and `"x"` is not text. */
function registerSql(): void {
  languages.register({ id: "sql" });
  languages.setLanguageConfiguration("sql", {
    comments: { lineComment: "--", blockComment: ["/*", "*/"] },
    brackets: [["(", ")"]],
  });
  languages.setMonarchTokensProvider("sql", {
    ignoreCase: true,
    keywords: SQL_WORDS,
    tokenizer: {
      root: [
        [/--.*|^\s*%sql/, "comment"],
        [/\/\*/, "comment", "@comment"],
        [/"(\\.|[^"\\])*"?|'(\\.|[^'\\])*'?/, "string"],
        [/\d[\d.]*/, "number"],
        [/\w+/, { cases: { "@keywords": "keyword", "@default": "identifier" } }],
      ],
      comment: [
        [/\*\//, "comment", "@pop"],
        [/./, "comment"],
      ],
    },
  });
}

const OPTIONS: editor.IStandaloneEditorConstructionOptions = {
  model: null,
  ariaLabel: "Code. Shift+Enter runs it, and Escape leaves the editor.",
  fontSize: 13,
  lineHeight: 20,
  padding: { top: 10, bottom: 10 },
  lineNumbersMinChars: 3,
  lineDecorationsWidth: 17,
  wordWrap: "on",
  wrappingIndent: "none",
  // The page scrolls, not the editor.
  scrollBeyondLastLine: false,
  scrollbar: { vertical: "hidden", horizontal: "hidden", handleMouseWheel: false, verticalScrollbarSize: 10 },
  overviewRulerLanes: 0,
  minimap: { enabled: false },
  stickyScroll: { enabled: false },
  guides: { indentation: false },
  folding: false,
  links: false,
  contextmenu: false,
  renderLineHighlight: "none",
  occurrencesHighlight: "off",
  wordBasedSuggestions: "off",
  quickSuggestions: { other: true, strings: true, comments: false },
  // What is typed is what is written. A list opens with nothing chosen, so that Enter starts a line until an arrow key
  // picks something, and nothing is closed or indented for the typist, who would then have it twice.
  suggest: { selectionMode: "never" },
  acceptSuggestionOnCommitCharacter: false,
  autoClosingBrackets: "never",
  autoClosingQuotes: "never",
  autoClosingComments: "never",
  autoSurround: "never",
  autoIndent: "none",
  fixedOverflowWidgets: true,
};

/** Sets Monaco up, and makes the one editor that moves from paragraph to paragraph. */
export async function createEditor(element: HTMLElement): Promise<editor.IStandaloneCodeEditor> {
  globalThis.MonacoEnvironment = {
    getWorker: (_id, label) =>
      new Worker(`/runtime/${label === "typescript" ? "typescript" : "editor"}-worker.js`, {
        type: "module",
        name: label,
      }),
  };
  // Monaco measures its font once. And a font that arrives lays the whole page out again, which must not happen mid-word.
  await Promise.allSettled(FONTS.map((font) => document.fonts.load(font)));
  registerSql();
  editor.addKeybindingRule({
    keybinding: KeyCode.Tab,
    command: "focusAndAcceptSuggestion",
    when: "textInputFocus && suggestWidgetVisible && !suggestWidgetHasFocusedSuggestion",
  });
  applyTheme();
  onThemeChange(applyTheme);
  const widgets = Object.assign(document.createElement("div"), { className: `monaco-editor ${styles.widgets}` });
  document.body.append(widgets);
  return editor.create(element, { ...OPTIONS, fontFamily: token("--font-mono"), overflowWidgetsDomNode: widgets });
}
