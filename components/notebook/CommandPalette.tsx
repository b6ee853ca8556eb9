import { CornerDownRight } from "lucide-react";
import { flushSync } from "react-dom";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { Dialog } from "../ui";
import { type Choice, matches, Picker } from "../ui/Picker";
import { focusParagraph } from "./actions";
import { type Command, notebookCommands, paragraphCommands } from "./commands";
import { useSession } from "./context";
import { shortcutLabel } from "./keys";

export function CommandPalette({ onClose }: { onClose(): void }) {
  const session = useSession();
  const { notebook, selected, report } = session.state;
  const paragraph = selected === undefined || report ? undefined : paragraphOf(notebook, selected);

  function choices(search: string): Choice[] {
    const { commands: _itself, ...general } = notebookCommands(session);
    const commands: Command[] = [
      ...Object.values(general),
      ...Object.values((paragraph && paragraphCommands(session, paragraph.id)) ?? {}),
      ...notebook.paragraphs.map((each) => ({
        label: `Go to: ${labelOf(each)}`,
        icon: CornerDownRight,
        onSelect: () => focusParagraph(each.id, "start"),
      })),
    ];
    return commands
      .filter(({ label, disabled }) => !disabled && matches(search, label))
      .map(({ label, icon, shortcut, onSelect }) => ({
        label,
        icon,
        note: shortcut && shortcutLabel(shortcut),
        onSelect() {
          // The dialog must let go of the focus before a command can move it.
          flushSync(onClose);
          onSelect();
        },
      }));
  }

  const description = paragraph
    ? `Acting on “${labelOf(paragraph)}”. Single keys work once Esc has left the editor.`
    : "Click a paragraph first to see its commands too.";
  return (
    <Dialog title="Commands" description={description} onClose={onClose}>
      <Picker
        label="Command"
        placeholder="Type a command or a paragraph's title"
        empty="Nothing matches. Try fewer words."
        choices={choices}
      />
    </Dialog>
  );
}
