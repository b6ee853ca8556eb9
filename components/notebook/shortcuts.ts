import { useEffect } from "react";
import { type Command, notebookCommands, paragraphCommands } from "./commands";
import { shortcutOf } from "./keys";
import type { Session } from "./session";

function commandFor(session: Session, event: KeyboardEvent): Command | undefined {
  const { target } = event;
  if (!(target instanceof HTMLElement) || event.isComposing || target.closest("[role=dialog], [role=menu]"))
    return undefined;
  const shortcut = shortcutOf(event);
  const typing = target.closest("input, textarea, select, .monaco-editor") !== null;
  // Most key presses are letters on their way to the editor.
  if (typing && event.key.length === 1 && !shortcut.startsWith("Mod")) return undefined;
  const find = (commands: Record<string, Command> | undefined, anyKey: boolean) =>
    Object.values(commands ?? {}).find((each) => each.shortcut === shortcut && (anyKey || each.whileTyping));
  const card = target.closest<HTMLElement>("[data-paragraph]");
  const own = card && !session.state.report ? paragraphCommands(session, card.dataset.paragraph ?? "") : undefined;
  return find(notebookCommands(session), !typing) ?? find(own, target === card);
}

export function useShortcuts(session: Session): void {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const command = commandFor(session, event);
      if (!command || command.disabled) return;
      event.preventDefault();
      event.stopPropagation();
      // A form's text box hands over its text when it is left, and the command must see that text.
      if (event.target instanceof HTMLInputElement) {
        event.target.blur();
        event.target.focus();
      }
      command.onSelect();
    }
    // Capturing comes ahead of the editor's own bindings.
    window.addEventListener("keydown", onKeyDown, true);
    return () => window.removeEventListener("keydown", onKeyDown, true);
  }, [session]);
}
