import type { editor } from "monaco-editor/editor";

/**
 * Asks for suggestions afresh at each new word. Monaco asks nothing while an answer is awaited, and if the typist has
 * reached another word when it comes, filters the old word's list by all that was typed since, which leaves nothing.
 * A quote counts as a new word, since Monaco would not ask TypeScript for a string's values there.
 */
export function keepSuggestionsFresh(monaco: editor.ICodeEditor): void {
  monaco.onDidChangeModelContent(({ changes: [change], isFlush, isUndoing, isRedoing }) => {
    const [model, position] = [monaco.getModel(), monaco.getPosition()];
    if (!model || !position || isFlush || isUndoing || isRedoing || !change.text) return;
    const { word } = model.getWordUntilPosition(position);
    // Monaco runs the first only while a list shows, and the second only while none does.
    if (word === "") monaco.trigger("typing", "hideSuggestWidget", undefined);
    if (/^["'`]$/.test(change.text) || (word === change.text && /^\D$/.test(word)))
      monaco.trigger("typing", "editor.action.triggerSuggest", { auto: true });
  });
}
