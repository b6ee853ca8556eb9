// Lets the rest of the page write at the caret of the paragraph that is being edited.

/**
 * What takes the place of the selection, and of the `replacesBack` characters before it. The caret ends `caretBack`
 * characters before its end.
 */
export type Insertion = Readonly<{ text: string; replacesBack?: number; caretBack?: number }>;

/** Works out what to insert, from the paragraph's text and the offsets of its selection. */
export type Compose = (text: string, start: number, end: number) => Insertion;

let insert: ((compose: Compose) => void) | undefined;

/** The open editor offers its caret until it calls the function that this returns. */
export function offerCaret(offered: (compose: Compose) => void): () => void {
  insert = offered;
  return () => {
    if (insert === offered) insert = undefined;
  };
}

/** Inserts and gives the editor the focus. It returns false if no editor is open. */
export function insertAtCaret(compose: Compose): boolean {
  insert?.(compose);
  return insert !== undefined;
}

export function insertInTextArea(area: HTMLTextAreaElement, compose: Compose): void {
  const { value, selectionStart, selectionEnd } = area;
  const { text, replacesBack = 0, caretBack = 0 } = compose(value, selectionStart, selectionEnd);
  const start = selectionStart - replacesBack;
  const caret = start + text.length - caretBack;
  area.setRangeText(text, start, selectionEnd);
  area.setSelectionRange(caret, caret);
  area.focus();
}
