const isMac = () => /Mac|iPhone|iPad/.test(navigator.userAgent);

type KeyPress = Pick<KeyboardEvent, "key" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

/** A key press, spelt as commands spell their shortcuts. `Mod` is Ctrl, or ⌘ on a Mac. */
export function shortcutOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyPress): string {
  const name = key.length === 1 ? key.toUpperCase() : key.replace(/^Arrow/, "").replace(/^(Delete|Backspace)$/, "Del");
  // Many keyboards need Shift for a slash.
  const isShifted = shiftKey && key !== "/";
  return [(ctrlKey || metaKey) && "Mod", altKey && "Alt", isShifted && "Shift", name].filter(Boolean).join("+");
}

export function shortcutLabel(shortcut: string): string {
  const arrows = shortcut.replace("Up", "↑").replace("Down", "↓").replace("Left", "←").replace("Right", "→");
  return isMac() ? arrows.replace("Mod", "⌘").replace("Alt", "⌥") : arrows.replace("Mod", "Ctrl");
}
