import { type FocusEvent, useLayoutEffect, useRef } from "react";

const rowsIn = (section: HTMLElement) => [...section.querySelectorAll<HTMLElement>("[data-notebook]")];

/**
 * Keeps the focus in the list of notebooks when the control that had it goes. It passes to the row that took the place
 * of its own, or else to the heading. `follow` names a notebook that is about to appear, whose row then gets it.
 */
export function useKeptFocus() {
  const ref = useRef<HTMLElement>(null);
  const last = useRef<{ control: Element; row: number }>(undefined);
  const followed = useRef<string>(undefined);

  function onFocus({ currentTarget, target }: FocusEvent<HTMLElement>) {
    // React also sends the events of menus and dialogs here, and those give the focus back by themselves.
    if (!currentTarget.contains(target)) return;
    if (!target.matches("h2")) followed.current = undefined;
    last.current = { control: target, row: rowsIn(currentTarget).findIndex((row) => row.contains(target)) };
  }

  useLayoutEffect(() => {
    if (!ref.current || !last.current) return;
    const rows = rowsIn(ref.current);
    const arrived = rows.find((row) => row.dataset.notebook === followed.current);
    const isLost = !last.current.control.isConnected && document.activeElement === document.body;
    if (!arrived && !isLost) return;
    const row: HTMLElement | undefined = arrived ?? rows[Math.min(last.current.row, rows.length - 1)];
    (row?.querySelector("button") ?? ref.current.querySelector("h2"))?.focus();
  });

  function follow(id: string) {
    followed.current = id;
  }
  return { section: { ref, onFocus }, follow };
}
