import { endOfCode } from "@/engine/notebook/document/blank";
import { newParagraph } from "@/engine/notebook/document/document";
import { insertAtCaret } from "../editor/caret";
import { edit } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { insert } from "../notebook/state";
import { type Item, insertionAt } from "./insertion";
import { uncover } from "./open";

/** Writes a name at the caret. With no editor open, a new paragraph at the end gets `example`, which uses the name. */
export function insertName(session: Session, item: Item, example: string): void {
  uncover(session);
  const hasEditor = insertAtCaret((text, start, end) => {
    const insertion = insertionAt(text, start, item);
    if (insertion) return insertion;
    const mend = `${item.name}.createOrReplaceTempView("${item.name}")`;
    session.update({ toast: { text: `SQL cannot see a variable. First run ${mend} in TypeScript.` } });
    return { text: text.slice(start, end) };
  });
  if (hasEditor) return;
  const paragraph = newParagraph({ text: example });
  session.update((state) => insert(state, endOfCode(state.notebook), paragraph));
  edit(session, paragraph.id);
}
