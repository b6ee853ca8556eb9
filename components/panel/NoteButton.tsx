import type { MouseEvent } from "react";
import { Button } from "../ui";
import { stepFocus } from "./stops";

/** A button in a note, which goes once it has done its work. So it first hands the focus to what comes before it. */
export function NoteButton({ onPress, children }: { onPress(): void; children: string }) {
  function onClick({ currentTarget }: MouseEvent<HTMLElement>) {
    stepFocus(currentTarget, -1);
    onPress();
  }

  return (
    <Button size="small" onClick={onClick}>
      {children}
    </Button>
  );
}
