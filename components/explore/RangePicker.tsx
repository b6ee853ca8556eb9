import { CalendarRange, ZoomOut } from "lucide-react";
import { Popover } from "radix-ui";
import { useRef, useState } from "react";
import { useShallow } from "zustand/shallow";
import { zoomOf } from "@/engine/notebook/explore/zoom";
import { useNotebook, useSession } from "../notebook/context";
import { Button, IconButton } from "../ui";
import styles from "./Range.module.css";
import { RangeForm } from "./RangeForm";
import { zoomBack } from "./zoom-actions";

const PICKER_ID = "range-picker";

export const openRangePicker = () => document.getElementById(PICKER_ID)?.click();

/** The way back from a zoom, and a way to type a range. */
export function RangePicker({ hasLog }: { hasLog: boolean }) {
  const session = useSession();
  const zoom = useNotebook(useShallow(({ notebook }) => zoomOf(notebook)));
  const [isOpen, setOpen] = useState(false);
  const trigger = useRef<HTMLButtonElement>(null);

  function back() {
    zoomBack(session);
    // The button goes once the whole log is shown, and would take the focus with it.
    if (!zoomOf(session.state.notebook)) trigger.current?.focus();
  }

  if (!zoom && !hasLog) return null;
  return (
    <div className={styles.picker}>
      {zoom && <IconButton variant="default" icon={ZoomOut} label="Zoom back out" onClick={back} />}
      {hasLog && (
        <Popover.Root open={isOpen} onOpenChange={setOpen}>
          <Popover.Trigger asChild>
            <Button
              ref={trigger}
              id={PICKER_ID}
              icon={CalendarRange}
              aria-label="Time range"
              title="Choose a range of time"
            >
              <span className={styles.words}>Time range</span>
            </Button>
          </Popover.Trigger>
          <Popover.Portal>
            <Popover.Content
              className={styles.popover}
              align="end"
              sideOffset={6}
              collisionPadding={8}
              aria-label="Time range"
            >
              <RangeForm zoom={zoom} onDone={() => setOpen(false)} />
            </Popover.Content>
          </Popover.Portal>
        </Popover.Root>
      )}
    </div>
  );
}
