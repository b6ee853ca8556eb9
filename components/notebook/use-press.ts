import { type MouseEvent, useRef } from "react";

/**
 * The handlers of a button that turns from Run to Stop. Pressing it takes the focus from a form's text box, which
 * starts a run, so a click must do what the button said when it was pressed.
 */
export function usePress(action: () => void) {
  const pressed = useRef(action);
  return {
    onPointerDown() {
      pressed.current = action;
    },
    // A click that comes from the keyboard has a `detail` of 0.
    onClick: ({ detail }: MouseEvent) => (detail > 0 ? pressed.current : action)(),
  };
}
