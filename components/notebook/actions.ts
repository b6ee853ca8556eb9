import { flushSync } from "react-dom";
import { newParagraph, type Paragraph } from "@/engine/notebook/document/document";
import { indexOf, moveParagraph, paragraphOf } from "@/engine/notebook/document/edit";
import { isProse, type Language, languageOf, needsRewrite } from "@/engine/notebook/document/language";
import { filtersIn } from "@/engine/notebook/explore/filter-code";
import { isFolded } from "@/engine/notebook/overview/folding";
import type { Session } from "./session";
import { type Caret, type Change, insert, type NotebookState, patch, remove } from "./state";

export const paragraphElementId = (id: string) => `paragraph-${id}`;

/** Puts the focus on a paragraph as a whole, where single keys act on it. */
export function focusParagraph(id: string | undefined, block: ScrollLogicalPosition = "nearest"): void {
  const element = id === undefined ? null : document.getElementById(paragraphElementId(id));
  element?.focus({ preventScroll: true });
  // The middle of a paragraph that all but fills the window would leave its title under the toolbar.
  const isTall = (element?.offsetHeight ?? 0) > window.innerHeight * 0.75;
  element?.scrollIntoView({ block: block === "center" && isTall ? "start" : block });
}

/** Makes a change, then follows the selected paragraph to wherever that left it. */
export function changeAndFollow(session: Session, change: (state: NotebookState) => Change): void {
  flushSync(() => session.update(change));
  focusParagraph(session.state.selected);
}

/** Goes to a paragraph. A panel that has folded away comes back, with its code open. */
export function goTo(session: Session, id: string): void {
  const paragraph = paragraphOf(session.state.notebook, id);
  if (paragraph && isFolded(paragraph)) flushSync(() => setFields(session, id, { hideCode: false }));
  focusParagraph(id, "start");
}

export const setFields = (session: Session, id: string, fields: Partial<Paragraph>) =>
  session.update((state) => patch(state, id, fields));

export function edit(session: Session, id: string, caret?: Caret): void {
  const hidden = paragraphOf(session.state.notebook, id)?.hideCode;
  session.update((state) => ({
    ...(hidden && patch(state, id, { hideCode: false })),
    editing: { id, caret },
    selected: id,
    report: false,
  }));
}

/** Markdown shows its source only while it is being edited. */
export function showsCode(state: NotebookState, id: string): boolean {
  const paragraph = paragraphOf(state.notebook, id);
  if (!paragraph || state.report) return false;
  return languageOf(paragraph.text) === "markdown" ? state.editing?.id === id : !paragraph.hideCode;
}

/** With its code hidden, a paragraph that only names or filters rows is one line, which gives the start of that code. */
export function isSlim(state: NotebookState, id: string): boolean {
  const paragraph = paragraphOf(state.notebook, id);
  if (!paragraph?.hideCode || paragraph.outputs.length > 0 || languageOf(paragraph.text) === "markdown") return false;
  return state.runs.get(id)?.ended?.status === "finished" || filtersIn(paragraph.text) !== undefined;
}

export function hideCode(session: Session, id: string): void {
  session.update((state) => ({
    ...patch(state, id, { hideCode: true }),
    editing: state.editing?.id === id ? undefined : state.editing,
  }));
}

/** Markdown closes its source. Code stays as it is, so that nothing moves. */
export function leaveEditor(session: Session, id: string): void {
  const { notebook, editing } = session.state;
  if (editing?.id !== id) return;
  focusParagraph(id);
  if (languageOf(paragraphOf(notebook, id)?.text ?? "") === "markdown") session.update({ editing: undefined });
}

const OPENINGS: Partial<Record<Language, string>> = { sql: "%sql\n", markdown: "%md\n" };

export function addParagraph(session: Session, index: number, language: Language = "typescript"): void {
  const paragraph = newParagraph({ text: OPENINGS[language] ?? "" });
  session.update((state) => insert(state, index, paragraph));
  edit(session, paragraph.id);
}

export function deleteParagraph(session: Session, id: string): void {
  if (session.state.running?.id === id) session.runner.stop();
  changeAndFollow(session, (state) => remove(state, id));
}

export const moveTo = (session: Session, id: string, index: number) =>
  changeAndFollow(session, ({ notebook }) => ({ notebook: moveParagraph(notebook, id, index), selected: id }));

export function runParagraph(session: Session, id: string): void {
  if (languageOf(paragraphOf(session.state.notebook, id)?.text ?? "") === "markdown") leaveEditor(session, id);
  void session.runner.run([id]);
}

function runRange(session: Session, from: number, to?: number): Promise<void> {
  const paragraphs = session.state.notebook.paragraphs
    .slice(from, to)
    .filter(({ text }) => !isProse(text) && !needsRewrite(text));
  return session.runner.run(paragraphs.map(({ id }) => id));
}

export const runAll = (session: Session) => runRange(session, 0);
export const runAbove = (session: Session, id: string) => runRange(session, 0, indexOf(session.state.notebook, id));
export const runBelow = (session: Session, id: string) => runRange(session, indexOf(session.state.notebook, id));

/** Ends all that is running, and forgets every variable and view, as a reload would. */
export async function restart(session: Session): Promise<void> {
  session.runner.stop();
  session.runtime.restartKernel();
  await session.runner.run([]);
  const text = "Restarted. Variables and views are made again as paragraphs need them.";
  session.update({ toast: { text, action: { label: "Run all", onSelect: () => void runAll(session) } } });
}

export function showCode(session: Session, id: string): void {
  if (languageOf(paragraphOf(session.state.notebook, id)?.text ?? "") === "markdown") edit(session, id);
  else setFields(session, id, { hideCode: false });
}

/** A way on from a file that is not a log. */
export function readAsText(session: Session): void {
  const paths = session.state.files.map(({ path }) => path);
  const text = `z.show(spark.read.text(${JSON.stringify(paths.length === 1 ? paths[0] : paths)}));`;
  const paragraph = newParagraph({ title: "Lines", text });
  session.update((state) => ({ ...insert(state, state.notebook.paragraphs.length, paragraph), unreadable: false }));
  runParagraph(session, paragraph.id);
}
