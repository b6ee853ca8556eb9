import { editor, languages, MarkerSeverity, type Position, Range } from "monaco-editor/editor";
import { indexOf } from "@/engine/notebook/document/edit";
import { bodyOf, languageOf } from "@/engine/notebook/document/language";
import type { Session } from "../notebook/session";
import { Schemas } from "./columns/schemas";
import { suggestionsAt } from "./columns/suggestions";
import { columnStringsIn, problemsIn } from "./problems";
import { typingFor } from "./typescript";
import type { NotebookTyping, Problem } from "./typing/protocol";

/** A pause in typing, after which the paragraph is checked. */
const PAUSE_MILLISECONDS = 350;

type Subject = {
  readonly session: Session;
  readonly id: string;
  readonly model: editor.ITextModel;
  /** The earlier paragraphs as the worker last heard of them. */
  told?: string;
  problems: readonly Problem[];
};

const { Field, Struct, Keyword, Function: Routine } = languages.CompletionItemKind;

/** In the order in which they are offered. */
const ITEM_KINDS = { column: Field, view: Struct, keyword: Keyword, function: Routine };

const schemasFor = ({ session, id }: Subject) => new Schemas(session.state, id, session.runtime.backend);

const rangeOf = (model: editor.ITextModel, start: number, end: number) =>
  Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));

/** Underlines what is wrong in the paragraph being edited, before it is run, and offers mends. */
export class Assistant {
  private subject?: Subject;

  constructor() {
    languages.registerCompletionItemProvider(["typescript", "sql"], {
      triggerCharacters: ["."],
      provideCompletionItems: async (model, position) => ({ suggestions: await this.complete(model, position) }),
    });
    languages.registerCodeActionProvider(["typescript", "sql"], {
      provideCodeActions: (model, range) => ({ actions: this.fixes(model, range), dispose() {} }),
    });
  }

  help(session: Session, id: string, model: editor.ITextModel, signal: AbortSignal): void {
    const subject: Subject = { session, id, model, problems: [] };
    this.subject = subject;
    let timer: ReturnType<typeof setTimeout>;
    const unsubscribe = session.store.subscribe((state, before) => {
      if (state.notebook === before.notebook && state.runs === before.runs) return;
      clearTimeout(timer);
      timer = setTimeout(() => void this.check(subject), PAUSE_MILLISECONDS);
    });
    const switching = model.onDidChangeLanguage(() => void this.check(subject));
    void this.check(subject);
    signal.addEventListener("abort", () => {
      clearTimeout(timer);
      unsubscribe();
      switching.dispose();
      if (this.subject === subject) this.subject = undefined;
    });
  }

  private async check(subject: Subject): Promise<void> {
    const { model } = subject;
    const version = model.getVersionId();
    const problems = await problemsIn(model.getValue(), () => this.typing(subject), schemasFor(subject));
    if (this.subject !== subject || model.getVersionId() !== version) return;
    subject.problems = problems;
    const markers = problems.map(({ start, end, message, severity }) => ({
      ...rangeOf(model, start, end),
      message,
      severity: severity === "error" ? MarkerSeverity.Error : MarkerSeverity.Warning,
    }));
    editor.setModelMarkers(model, "check", markers);
  }

  private async complete(model: editor.ITextModel, position: Position): Promise<languages.CompletionItem[]> {
    const { subject } = this;
    if (subject?.model !== model) return [];
    const offset = model.getOffsetAt(position);
    const around = (await columnStringsIn(model.getValue(), () => this.typing(subject))).find(
      ({ start, text }) => start <= offset && offset <= start + text.length,
    );
    if (!around) return [];
    const { start, end, items } = await suggestionsAt(around, offset - around.start, schemasFor(subject));
    const columnOf = (at: number) => position.column + around.start + at - offset;
    const range = new Range(position.lineNumber, columnOf(start), position.lineNumber, columnOf(end));
    return items.map(({ kind, label, text, detail, doc }) => ({
      label: { label, description: detail },
      kind: ITEM_KINDS[kind],
      insertText: text,
      // The typed part of a quoted name opens with its backtick.
      filterText: text,
      documentation: doc,
      sortText: `${Object.keys(ITEM_KINDS).indexOf(kind)}${label.replace(/^_/, "z")}`,
      range,
    }));
  }

  private async typing(subject: Subject): Promise<NotebookTyping> {
    const { session, id, model } = subject;
    const typing = await typingFor(model);
    const { notebook } = session.state;
    const above = notebook.paragraphs.slice(0, indexOf(notebook, id)).map(({ text }) => text);
    const earlier = above.filter((text) => languageOf(text) === "typescript").map(bodyOf);
    const told = JSON.stringify(earlier);
    if (this.subject === subject && subject.told !== told) {
      subject.told = told;
      await typing.setParagraphs(model.uri.toString(), earlier);
    }
    return typing;
  }

  private fixes(model: editor.ITextModel, near: Range): languages.CodeAction[] {
    if (this.subject?.model !== model) return [];
    return this.subject.problems.flatMap(({ start, end, fix }) => {
      const range = rangeOf(model, start, end);
      if (!fix || !Range.areIntersectingOrTouching(range, near)) return [];
      const edits = [{ resource: model.uri, textEdit: { range, text: fix.text }, versionId: model.getVersionId() }];
      return [{ title: fix.title, kind: "quickfix", isPreferred: true, edit: { edits } }];
    });
  }
}
