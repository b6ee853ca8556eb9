import { editor, KeyCode, MarkerSeverity, Range, Uri } from "monaco-editor/editor";
import type { ErrorData } from "@/engine/core/plan/errors";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { languageOf } from "@/engine/notebook/document/language";
import { leaveEditor, setFields } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { Assistant } from "./assistant";
import type { Compose } from "./caret";
import styles from "./Editor.module.css";
import { keepSuggestionsFresh } from "./fresh-suggestions";
import { createEditor } from "./monaco";
import { runError } from "./run-error";
import { configureTypeScript } from "./typescript";

/** Paragraphs whose undo history is kept after the editor has moved on. */
const MOST_MODELS = 30;

const ESCAPE_IS_FREE =
  "!suggestWidgetVisible && !parameterHintsVisible && !findWidgetVisible && !editorHasMultipleSelections && !inSnippetMode";

type Attachment = Readonly<{
  session: Session;
  id: string;
  host: HTMLElement;
  /** The text area whose selection and focus the editor takes over. */
  from: HTMLTextAreaElement;
  /** Aborted when the editor is to leave. */
  signal: AbortSignal;
}>;

let made: Promise<LiveEditor> | undefined;

export function liveEditor(): Promise<LiveEditor> {
  made ??= (async () => {
    await configureTypeScript();
    const element = document.createElement("div");
    return new LiveEditor(element, await createEditor(element));
  })();
  return made;
}

/** The page's one Monaco editor, lent to the paragraph that is being edited. */
export class LiveEditor {
  private readonly models = new Map<string, editor.ITextModel>();
  private readonly assistant = new Assistant();
  private current?: Attachment;

  constructor(
    private readonly element: HTMLElement,
    private readonly monaco: editor.IStandaloneCodeEditor,
  ) {
    monaco.addCommand(
      KeyCode.Escape,
      () => this.current && leaveEditor(this.current.session, this.current.id),
      ESCAPE_IS_FREE,
    );
    monaco.onDidContentSizeChange(() => this.fit());
    monaco.onDidChangeCursorPosition(() => this.revealCaret());
    keepSuggestionsFresh(monaco);
  }

  attach(attachment: Attachment): void {
    const { session, id, host, from, signal } = attachment;
    const model = this.modelFor(session.id, id);
    this.current = attachment;
    follow(model, paragraphOf(session.state.notebook, id)?.text ?? "");
    // Sized before it has text, or it would first wrap that to the last paragraph's width, or to none.
    this.monaco.layout({ width: from.offsetWidth, height: from.offsetHeight });
    host.append(this.element);
    this.monaco.setModel(model);
    this.monaco.updateOptions({ placeholder: from.placeholder });
    const focused = document.activeElement === from;
    this.monaco.setSelection(
      Range.fromPositions(model.getPositionAt(from.selectionStart), model.getPositionAt(from.selectionEnd)),
    );
    // The text area gives way at once, or for a frame the code would show twice.
    from.parentElement?.setAttribute("hidden", "");
    this.fit();
    if (focused) this.monaco.focus();

    const resizing = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    resizing.observe(host);
    const unbind = this.bind(attachment, model);
    this.assistant.help(session, id, model, signal);
    signal.addEventListener("abort", () => {
      resizing.disconnect();
      unbind();
      if (this.current !== attachment) return;
      this.current = undefined;
      this.monaco.setModel(null);
      this.element.remove();
    });
  }

  focus(offset?: number): void {
    const model = this.monaco.getModel();
    this.monaco.focus();
    if (model && offset !== undefined) this.monaco.setPosition(model.getPositionAt(offset));
    this.revealCaret();
  }

  /** Replaces the selection, as one step for Undo. */
  insert(compose: Compose): void {
    const [model, range] = [this.monaco.getModel(), this.monaco.getSelection()];
    if (!model || !range) return;
    const start = model.getOffsetAt(range.getStartPosition());
    const end = model.getOffsetAt(range.getEndPosition());
    const { text, replacesBack = 0, caretBack = 0 } = compose(model.getValue(), start, end);
    const from = model.getPositionAt(start - replacesBack);
    this.monaco.pushUndoStop();
    this.monaco.executeEdits("insert", [{ range: range.setStartPosition(from.lineNumber, from.column), text }]);
    this.monaco.pushUndoStop();
    this.focus(start - replacesBack + text.length - caretBack);
  }

  /** Keeps the model and the paragraph the same, and marks the last run's error. */
  private bind({ session, id }: Attachment, model: editor.ITextModel): () => void {
    const typing = model.onDidChangeContent(({ isFlush, isEolChange }) => {
      // Following the paragraph is not an edit of it, and must not be saved over another tab's next one.
      if (!isFlush && !isEolChange) setFields(session, id, { text: model.getValue() });
    });
    const faultyLine = this.monaco.createDecorationsCollection();
    let marked: ErrorData | undefined | null = null;
    const sync = () => {
      const text = paragraphOf(session.state.notebook, id)?.text;
      if (text !== undefined) follow(model, text);
      const error = runError(session.state, id);
      if (error === marked) return;
      marked = error;
      const markers = errorMarkers(model, error);
      editor.setModelMarkers(model, "run", markers);
      faultyLine.set(markers.map((range) => ({ range, options: { isWholeLine: true, className: styles.faulty } })));
    };
    sync();
    const unsubscribe = session.store.subscribe((state, before) => {
      sync();
      if (state.running?.id === id && before.running?.id !== id) this.closeHints();
    });
    return () => {
      typing.dispose();
      unsubscribe();
      faultyLine.clear();
    };
  }

  private closeHints(): void {
    for (const action of ["hideSuggestWidget", "closeParameterHints"]) this.monaco.trigger("run", action, undefined);
  }

  private modelFor(notebook: string, id: string): editor.ITextModel {
    const path = `/paragraphs/${notebook}-${id}.ts`;
    const model = this.models.get(path) ?? editor.createModel("", "typescript", Uri.file(path));
    model.updateOptions({
      tabSize: 2,
      insertSpaces: true,
      bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
    });
    this.models.delete(path);
    this.models.set(path, model);
    for (const [oldPath, old] of [...this.models].slice(0, -MOST_MODELS)) {
      old.dispose();
      this.models.delete(oldPath);
    }
    return model;
  }

  /** The editor is as tall as its text. */
  private fit(): void {
    const width = this.current?.host.clientWidth;
    if (!width) return;
    const height = this.monaco.getContentHeight();
    const now = this.monaco.getLayoutInfo();
    if (now.width !== width || now.height !== height) this.monaco.layout({ width, height });
  }

  /** Monaco scrolls only itself, and here it is the page that must scroll. */
  private revealCaret(): void {
    const position = this.monaco.getPosition();
    if (!position || !this.monaco.hasTextFocus()) return;
    const top =
      this.element.getBoundingClientRect().top + this.monaco.getTopForPosition(position.lineNumber, position.column);
    const [highest, lowest] = [64, window.innerHeight - 40];
    window.scrollBy(0, top - Math.max(highest, Math.min(top, lowest)));
  }
}

/** Brings a model up to a paragraph's text, and to the language that the text opens with. */
function follow(model: editor.ITextModel, text: string): void {
  const language = languageOf(text).replace("unsupported", "plaintext");
  if (model.getLanguageId() !== language) editor.setModelLanguage(model, language);
  if (model.getValue() === text.replace(/\r\n?/g, "\n")) return;
  model.setValue(text);
  model.setEOL(editor.EndOfLineSequence.LF);
}

function errorMarkers(model: editor.ITextModel, error: ErrorData | undefined): editor.IMarkerData[] {
  if (!error?.position) return [];
  const start = model.validatePosition({ lineNumber: error.position.line, column: error.position.column });
  const end = error.position.length
    ? model.getPositionAt(model.getOffsetAt(start) + error.position.length)
    : start.with(undefined, model.getLineMaxColumn(start.lineNumber));
  const message = [error.message, error.hint].filter(Boolean).join("\n");
  return [{ ...Range.fromPositions(start, end), severity: MarkerSeverity.Error, message }];
}
