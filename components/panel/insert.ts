import { endOfCode } from "@/engine/notebook/document/blank";
import { newParagraph } from "@/engine/notebook/document/document";
import { insertAtCaret } from "../editor/caret";
import { edit } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { insert } from "../notebook/state";
import { insertionBetween } from "./insertion";
import { exampleParagraph, type Item } from "./item";
import { uncover } from "./open";

/** Writes a name at the selected paragraph's caret. If that has none, a new paragraph at the end shows the item. */
export function insertName(session: Session, item: Item): void {
  uncover(session);
  function compose(text: string, start: number, end: number) {
    const insertion = insertionBetween(text.slice(0, start), text.slice(end), item);
    if (insertion) return insertion;
    const mend = `${item.name}.createOrReplaceTempView("${item.name}")`;
    session.update({ toast: { text: `SQL cannot see a variable. First run ${mend} in TypeScript.` } });
    return { text: text.slice(start, end) };
  }
  const { editing, selected } = session.state;
  if (editing?.id === selected && insertAtCaret(compose)) return;
  const paragraph = newParagraph({ text: exampleParagraph(item) });
  session.update((state) => insert(state, endOfCode(state.notebook), paragraph));
  edit(session, paragraph.id);
}
